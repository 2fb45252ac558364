// What a lattice is: velocities c_i, weights w_i and a moment basis.
#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <string_view>

#include <fluctlb/core/site.hpp>

namespace fluctlb {

/// The squared sound speed of the ideal lattice gas.
inline constexpr double cs2 = 1.0 / 3.0;

/// One row T_a of a moment basis, as a function of the velocity (x, y, z).
struct Polynomial {
    std::string_view name;
    int degree;
    double (*value)(double x, double y, double z);
};

/// Velocity 0 is the rest velocity, and the others reach the nearest sites in opposite pairs.
template <class L>
concept LatticePolicy = requires {
    { L::name } -> std::convertible_to<std::string_view>;
    { L::velocities } -> std::convertible_to<std::array<Site<L::dimension>, L::size>>;
    { L::weights } -> std::convertible_to<std::array<double, L::size>>;
    { L::polynomials } -> std::convertible_to<std::array<Polynomial, L::size>>;
};

namespace detail {

template <class Lattice>
constexpr std::size_t opposite(std::size_t i) {
    std::size_t j = 0;
    while (Lattice::velocities[j] != scaled(Lattice::velocities[i], -1)) {
        ++j;
    }
    return j;
}

/// True for the first of each pair of opposite velocities.
template <class Lattice>
constexpr bool leads_pair(std::size_t i) {
    return i < opposite<Lattice>(i);
}

/// The squared speed, which labels the shells of equal weight: 0 to `dimension`.
template <class Lattice>
constexpr std::size_t shell_of(std::size_t i) {
    std::size_t shell = 0;
    for (const int c : Lattice::velocities[i]) {
        shell += c == 0 ? 0 : 1;
    }
    return shell;
}

template <class Lattice>
constexpr double shell_weight(std::size_t shell) {
    for (std::size_t i = 0; i < Lattice::size; ++i) {
        if (shell_of<Lattice>(i) == shell) {
            return Lattice::weights[i];
        }
    }
    return 0;
}

} // namespace detail
} // namespace fluctlb
