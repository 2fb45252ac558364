#pragma once

#include <string_view>

#include <fluctlb/collision/collision.hpp>

namespace fluctlb {

/// Separate relaxation times for the shear stresses, the bulk stress and the ghosts.
template <class MomentBasis>
struct BasicMRT {
    using Basis = MomentBasis;

    double tau_shear = 1;
    double tau_bulk = 1;
    double tau_ghost = 1;

    /// From kinematic viscosities. The bulk viscosity is (2/d) cs2 (tau_bulk - 1/2) in d
    /// dimensions.
    template <LatticePolicy Lattice>
    static BasicMRT from_viscosities(double shear, double bulk) {
        const double excess = detail::tau_of_viscosity("the bulk viscosity", bulk) - 0.5;
        return {.tau_shear = detail::tau_of_viscosity("the shear viscosity", shear),
                .tau_bulk = 0.5 + excess * Lattice::dimension / 2};
    }

    [[nodiscard]] double relaxation_time(const Mode& mode) const {
        if (mode.kind == ModeKind::shear) {
            return tau_shear;
        }
        return mode.kind == ModeKind::bulk ? tau_bulk : tau_ghost;
    }

    void validate() const {
        detail::require_relaxation_time("tau_shear", tau_shear);
        detail::require_relaxation_time("tau_bulk", tau_bulk);
        detail::require_relaxation_time("tau_ghost", tau_ghost);
    }

    static constexpr std::string_view name = "MRT";
    static void describe(auto& self, auto& part) {
        part("tau_shear", self.tau_shear);
        part("tau_bulk", self.tau_bulk);
        part("tau_ghost", self.tau_ghost);
    }
};

using MRT = BasicMRT<StandardBasis>;

} // namespace fluctlb
