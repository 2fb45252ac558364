#pragma once

#include <string_view>

#include <fluctlb/noise/ladd_variate.hpp>
#include <fluctlb/noise/noise.hpp>

namespace fluctlb {

/// The noise of the fluctuating discrete Boltzmann equation: every mode that relaxes gets a kick.
template <class Variate>
struct BasicFDBENoise {
    double kT = automatic; ///< which is refused: it must be given
    std::uint64_t seed = automatic;
    Variate variate{};

    static constexpr bool kicks(const Mode& mode) { return !mode.conserved(); }

    static constexpr std::string_view name = "FDBENoise";
    static void describe(auto& self, auto& part) {
        part("kT", self.kT);
        part.or_automatic("seed", self.seed);
        part("variate", self.variate);
    }
};

using FDBENoise = BasicFDBENoise<LaddVariate>;

} // namespace fluctlb
