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

/// Calls add(i, gain) with what the speed U along x adds to each population f(i) + w_i reference
/// that has c_y = Cy. Their mass M stays, their momentum P gains M U along x, and their second
/// moments gain P U + U P + M U U.
template <class Lattice, int Cy, class V>
void for_each_frame_gain(double U, double reference, const auto& f, const auto& add) {
    constexpr std::size_t D = Lattice::dimension;
    constexpr double crossing_weight = cs2 / 2;
    const auto cz = [](std::size_t i) { return D > 2 ? Lattice::velocities[i][D - 1] : 0; };
    V mass = crossing_weight * reference;
    V px = 0;
    V pz = 0;
    for_each_crossing<Lattice, Cy>([&](auto i) {
        const V value = f(i);
        mass += value;
        px += Lattice::velocities[i][0] * value;
        pz += cz(i) * value;
    });
    for_each_crossing<Lattice, Cy>([&](auto i) {
        const double cx = Lattice::velocities[i][0];
        const V second = (cx * cx - cs2) * (px + mass * U / 2) + cx * cz(i) * pz;
        add(i, Lattice::weights[i] / (crossing_weight * cs2) * U * (cx * mass + second / cs2));
    });
}

/// Adds those gains to the stored numbers f(i).
template <class Lattice, int Cy, class Population>
void change_frame(double U, double reference, const Population& f) {
    for_each_frame_gain<Lattice, Cy, double>(U, reference, f, [&](std::size_t i, double gain) {
        auto& stored = f(i);
        stored += static_cast<std::remove_reference_t<decltype(stored)>>(gain);
    });
}

} // namespace fluctlb::detail
