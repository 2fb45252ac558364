// What a run holds beside its options and its arrays.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>

#include <fluctlb/core/errors.hpp>

namespace fluctlb::detail {

/// How stored numbers become populations: f_i = (1 + excess) (stored_i + w_i reference).
struct Scaling {
    double reference = 1;
    /// Mass rescaling needs a global sum, so it is applied when the next step loads.
    double excess = 0;
};

/// What the densities of an initial state come to.
struct DensityRange {
    double lowest = 0;
    double highest = 0;
    double mean = 0;

    void include(double low, double high) {
        lowest = std::min(lowest, low);
        highest = std::max(highest, high);
    }
};

struct RunState {
    std::uint64_t time = 0;
    Scaling scaling;
    double stored_mass = 0; ///< the initial mass, less the reference density's
    DensityRange densities;
    std::uint64_t couplings = 0; ///< to particles since the last step; each has noise of its own
    /// What a force has added to the total momentum, and `conserve_momentum` has yet to take off.
    std::array<double, 3> excess_momentum{};

    [[nodiscard]] bool plausible() const {
        return time <= std::numeric_limits<std::int64_t>::max() && is_positive(scaling.reference) &&
               is_finite(scaling.excess) && is_finite(stored_mass) &&
               is_positive(densities.lowest) && is_positive(densities.highest) &&
               is_positive(densities.mean) && std::ranges::all_of(excess_momentum, is_finite);
    }

    static void describe(auto& self, auto& part) {
        part("time", self.time);
        part("reference_density", self.scaling.reference);
        part("mass_excess", self.scaling.excess);
        part("initial.stored_mass", self.stored_mass);
        part("initial.lowest_density", self.densities.lowest);
        part("initial.highest_density", self.densities.highest);
        part("initial.mean_density", self.densities.mean);
        part.since_version(2, "couplings", self.couplings, 0);
        part.since_version(3, "excess_momentum", self.excess_momentum, {});
    }
};

} // namespace fluctlb::detail
