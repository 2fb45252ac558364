#pragma once

#include <string_view>

#include <fluctlb/noise/ladd_variate.hpp>
#include <fluctlb/noise/noise.hpp>

namespace fluctlb {

/// Ladd's older scheme, for comparison. It leaves the ghosts out, and is too cold at finite k.
template <class Variate>
struct BasicStressNoise {
    double kT = automatic; ///< which is refused: it must be given
    std::uint64_t seed = automatic;
    Variate variate{};

    static constexpr bool kicks(const Mode& mode) {
        return mode.kind == ModeKind::bulk || mode.kind == ModeKind::shear;
    }

    static constexpr std::string_view name = "StressNoise";
    static void describe(auto& self, auto& part) {
        part("kT", self.kT);
        part.or_automatic("seed", self.seed);
        part("variate", self.variate);
    }
};

using StressNoise = BasicStressNoise<LaddVariate>;

} // namespace fluctlb
