#pragma once

#include <fluctlb/noise/ladd_variate.hpp>
#include <fluctlb/noise/noise.hpp>

namespace fluctlb {

/// Ladd's older scheme, for comparison. It leaves the ghosts out, and is too cold at finite k.
template <class Variate>
struct BasicStressNoise {
    double kT = 0;
    std::uint64_t seed = 0;
    Variate variate{};

    static constexpr bool kicks(const Mode& mode) {
        return mode.kind == ModeKind::bulk || mode.kind == ModeKind::shear;
    }
};

using StressNoise = BasicStressNoise<LaddVariate>;

} // namespace fluctlb
