// What the three-dimensional lattices share.
#pragma once

#include <array>
#include <cstddef>

#include <fluctlb/lattice/lattice.hpp>

namespace fluctlb::detail {

/// The velocities in {-1, 0, 1}^3 whose squared speed has a weight: by speed, then x fastest.
template <std::size_t Q>
constexpr std::array<Site<3>, Q> cubic_velocities(const std::array<double, 4>& shell_weights) {
    std::array<Site<3>, Q> velocities{};
    std::size_t i = 0;
    for (std::size_t shell = 0; shell < shell_weights.size(); ++shell) {
        for (int n = 0; n < 27 && shell_weights[shell] > 0; ++n) {
            const Site<3> c{1 - n % 3, 1 - n / 3 % 3, 1 - n / 9};
            if (squared_speed(c) == shell) {
                velocities[i++] = c;
            }
        }
    }
    return velocities;
}

template <std::size_t Q>
constexpr std::array<double, Q> cubic_weights(const std::array<double, 4>& shell_weights) {
    std::array<double, Q> weights{};
    std::size_t i = 0;
    for (const Site<3>& c : cubic_velocities<Q>(shell_weights)) {
        weights[i++] = shell_weights[squared_speed(c)];
    }
    return weights;
}

/// Density, momentum and stress, and then the lattice's own ghosts.
template <std::size_t Ghosts>
constexpr std::array<Polynomial, 10 + Ghosts>
cubic_basis(const std::array<Polynomial, Ghosts>& ghosts) {
    std::array<Polynomial, 10 + Ghosts> basis{{
        {"rho", 0, [](auto) { return 1.0; }},
        {"jx", 1, [](auto c) { return c.x; }},
        {"jy", 1, [](auto c) { return c.y; }},
        {"jz", 1, [](auto c) { return c.z; }},
        {"e", 2, [](auto c) { return c.s - 1; }},
        {"pxx", 2, [](auto c) { return 3 * c.x * c.x - c.s; }},
        {"pww", 2, [](auto c) { return c.y * c.y - c.z * c.z; }},
        {"pxy", 2, [](auto c) { return c.x * c.y; }},
        {"pyz", 2, [](auto c) { return c.y * c.z; }},
        {"pzx", 2, [](auto c) { return c.z * c.x; }},
    }};
    for (std::size_t a = 0; a < Ghosts; ++a) {
        basis[10 + a] = ghosts[a];
    }
    return basis;
}

} // namespace fluctlb::detail
