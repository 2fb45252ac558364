// What a run holds beside its options and its arrays.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/force/force.hpp>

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

    static DensityRange joined(DensityRange all, const DensityRange& other) {
        all.include(other.lowest, other.highest);
        return all;
    }
};

/// For each label the components of a force, and those of its torque about the origin.
struct WallLoads {
    std::vector<double> forces;
    std::vector<double> torques;
};

/// The loads on the walls in the last step, set aside before a change would spoil what they are
/// read from. A part is empty if it can still be read.
struct KeptWallForces {
    WallLoads exchange;
    WallLoads excess;
    std::vector<std::int64_t> seams; ///< of that step

    void forget(std::size_t label, std::size_t dimension) {
        const auto clear = [&](std::vector<double>& part, std::size_t count) {
            for (std::size_t n = label * count; n < std::min((label + 1) * count, part.size());
                 ++n) {
                part[n] = 0;
            }
        };
        for (WallLoads* loads : {&exchange, &excess}) {
            clear(loads->forces, dimension);
            clear(loads->torques, dimension == 2 ? 1 : 3);
        }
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
    bool thermalized = false;
    bool stepped = false;
    mutable KeptWallForces wall_forces{};
    /// By label, what each reservoir has sent out less what it has taken in.
    std::vector<double> supplied{};
    RunStart start{};
    /// How many runs with this seed came before. Each has noise of its own.
    std::uint64_t stream = 0;
    double restored_mass = 0; ///< by rescaling, in all

    /// The step in the noise's address. Streams lie far apart on its circle of 2^64.
    [[nodiscard]] std::uint64_t noise_step() const { return time + stream * 0x9E37'79B9'7F4A'7C15; }

    [[nodiscard]] bool plausible() const {
        return time <= std::numeric_limits<std::int64_t>::max() && is_positive(scaling.reference) &&
               is_finite(scaling.excess) && is_finite(stored_mass) &&
               is_positive(densities.lowest) && is_positive(densities.highest) &&
               is_positive(densities.mean) &&
               is_finite(restored_mass + start.mean_density + start.mean_field) &&
               std::all_of(excess_momentum.begin(), excess_momentum.end(), is_finite);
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
        part.since_version(3, "thermalized", self.thermalized, false);
        part.since_version(3, "stepped", self.stepped, self.time > 0);
        if (!part.predates(3)) {
            part("wall_forces.exchange", self.wall_forces.exchange.forces);
            part("wall_forces.excess", self.wall_forces.excess.forces);
        }
        if (!part.predates(4)) {
            part("wall_torques.exchange", self.wall_forces.exchange.torques);
            part("wall_torques.excess", self.wall_forces.excess.torques);
            part("wall_torques.seams", self.wall_forces.seams);
            part("supplied", self.supplied);
        }
        if (!part.predates(6)) {
            part("start", self.start);
            part("stream", self.stream);
            part("restored_mass", self.restored_mass);
        } else if (bool unused = false; !part.predates(4)) {
            part("started_at_rest", unused);
        }
    }
};

} // namespace fluctlb::detail
