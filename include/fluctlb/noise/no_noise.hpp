#pragma once

#include <string_view>

#include <fluctlb/noise/ladd_variate.hpp>
#include <fluctlb/noise/noise.hpp>

namespace fluctlb {

/// The deterministic lattice Boltzmann method.
struct NoNoise {
    static constexpr double kT = 0;
    static constexpr std::uint64_t seed = 0;
    static constexpr LaddVariate variate{};

    static constexpr bool kicks(const Mode& /*mode*/) { return false; }

    static constexpr std::string_view name = "NoNoise";
};

} // namespace fluctlb
