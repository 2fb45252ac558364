// The change of frame for the populations that cross a Lees-Edwards plane together.
#pragma once

#include <cstddef>
#include <type_traits>

#include <fluctlb/lattice/lattice.hpp>
#include <fluctlb/support/unroll.hpp>

namespace fluctlb::detail {

/// Calls body(i) for each velocity whose y component is Cy.
template <class Lattice, int Cy, class Body>
void for_each_crossing(Body body) {
    unroll<Lattice::size>([&](auto i) {
        if constexpr (Lattice::velocities[i][1] == Cy) {
            body(i);
        }
    });
}

/// Adds the speed U along x to the populations f(i) + w_i reference that have c_y = Cy. Their mass
/// M stays, their momentum P gains M U along x, and their second moments gain P U + U P + M U U.
template <class Lattice, int Cy, class Population>
void change_frame(double U, double reference, const Population& f) {
    constexpr std::size_t D = Lattice::dimension;
    constexpr double crossing_weight = cs2 / 2;
    const auto cz = [](std::size_t i) { return D > 2 ? Lattice::velocities[i][D - 1] : 0; };
    double mass = crossing_weight * reference;
    double px = 0;
    double pz = 0;
    for_each_crossing<Lattice, Cy>([&](auto i) {
        const double value = f(i);
        mass += value;
        px += Lattice::velocities[i][0] * value;
        pz += cz(i) * value;
    });
    for_each_crossing<Lattice, Cy>([&](auto i) {
        const double cx = Lattice::velocities[i][0];
        const double second = (cx * cx - cs2) * (px + mass * U / 2) + cx * cz(i) * pz;
        const double gain =
            Lattice::weights[i] / (crossing_weight * cs2) * U * (cx * mass + second / cs2);
        auto& stored = f(i);
        stored += static_cast<std::remove_reference_t<decltype(stored)>>(gain);
    });
}

} // namespace fluctlb::detail
