#pragma once

#include <string_view>

#include <fluctlb/collision/trt.hpp>
#include <fluctlb/support/automatic.hpp>

namespace fluctlb {

/// Separate relaxation times for the shear stresses, the bulk stress and the ghosts. Those that are
/// left out are TRT's, so that a wall lies in the same place at any viscosity.
template <class MomentBasis>
struct BasicMRT {
    using Basis = MomentBasis;

    double tau_shear = 1;
    double tau_bulk = automatic;
    double tau_ghost = automatic;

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
        if (const double given = mode.kind == ModeKind::bulk ? tau_bulk : tau_ghost;
            given != automatic) {
            return given;
        }
        // Nearer to 1/2, TRT's ghosts are damped so little that fast flows diverge.
        return tau_shear < 0.55 ? 1 : TRT{tau_shear}.relaxation_time(mode);
    }

    void validate() const {
        detail::require_relaxation_time("tau_shear", tau_shear);
        detail::require_relaxation_time("tau_bulk", tau_bulk == automatic ? 1 : tau_bulk);
        detail::require_relaxation_time("tau_ghost", tau_ghost == automatic ? 1 : tau_ghost);
    }

    static constexpr std::string_view name = "MRT";
    static void describe(auto& self, auto& part) {
        part("tau_shear", self.tau_shear);
        part.or_automatic("tau_bulk", self.tau_bulk);
        part.or_automatic("tau_ghost", self.tau_ghost);
    }
};

using MRT = BasicMRT<StandardBasis>;

} // namespace fluctlb
