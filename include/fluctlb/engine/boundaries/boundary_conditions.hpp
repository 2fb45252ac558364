// What the user has set to act on the fluid from outside, which is what a checkpoint holds.
#pragma once

#include <fluctlb/engine/boundaries/flag_field.hpp>
#include <fluctlb/engine/boundaries/force_field.hpp>
#include <fluctlb/engine/boundaries/lees_edwards_plane.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
struct BoundaryConditions {
    explicit BoundaryConditions(const Grid<Lattice::dimension, Real>& grid)
        : walls(grid), plane(grid.whole()), force(grid) {}

    FlagField<Lattice> walls;
    LeesEdwardsPlane<Lattice::dimension> plane;
    ForceField<Lattice::dimension, Real> force;

    static void describe(auto& self, auto& part) {
        part("walls", self.walls);
        part("shear", self.plane);
        part("body_force", self.force);
    }
};

} // namespace fluctlb::detail
