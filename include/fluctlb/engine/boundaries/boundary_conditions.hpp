// What the user has set to act on the fluid from outside, which is what a checkpoint holds.
#pragma once

#include <cmath>
#include <cstddef>

#include <fluctlb/engine/forces/force_field.hpp>
#include <fluctlb/engine/forces/outside_fields.hpp>
#include <fluctlb/engine/geometry/flag_field.hpp>
#include <fluctlb/engine/geometry/lees_edwards_plane.hpp>
#include <fluctlb/lattice/slots.hpp>

namespace fluctlb::detail {

/// What the boundaries must know of a scheme's type.
struct BoundaryTraits {
    bool reads_fields = false;
    bool wets_walls = false;
    bool weighs_links = false;
    bool lets_phases_pass = false; ///< through a reservoir
    bool mirrors_links = false;    ///< its force has `mirror_link`
    Transported transports = Transported::nothing;

    [[nodiscard]] bool has_field() const { return transports != Transported::nothing; }
    [[nodiscard]] bool heats() const { return transports == Transported::relative_temperature; }
    /// Into the density's chemical potential, rather than as an acceleration.
    [[nodiscard]] bool takes_potential() const { return wets_walls && !has_field(); }
};

template <class Lattice, class Real>
struct BoundaryConditions {
    explicit BoundaryConditions(const Grid<Lattice::dimension, Real>& grid)
        : walls(grid), plane(grid.whole()), force(grid), outside(grid) {}

    FlagField<Lattice> walls;
    LeesEdwardsPlane<Lattice::dimension> plane;
    ForceField<Lattice::dimension, Real> force;
    OutsideFields<Lattice::dimension, Real> outside;

    /// A reservoir has the chemical potential of its density where the outside potential is 0. So
    /// at a held site an ideal gas has this much of that density.
    [[nodiscard]] double boltzmann_factor(std::size_t index) const {
        return outside.has_potential() ? std::exp(-outside.potential(index) / cs2) : 1;
    }

    static void describe(auto& self, auto& part) {
        part("walls", self.walls);
        part("shear", self.plane);
        part("body_force", self.force);
        if (!part.predates(4)) {
            part("outside", self.outside);
        }
    }
};

} // namespace fluctlb::detail
