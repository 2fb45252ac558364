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

/// One row T_a of a moment basis, as a function of a lattice velocity.
struct Polynomial {
    struct Velocity {
        double x;
        double y;
        double z;
        double s; ///< the squared speed
    };

    std::string_view name;
    int degree;
    double (*value)(Velocity c);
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

/// How many pairs of opposite velocities start before i.
template <class Lattice>
constexpr std::size_t pair_number(std::size_t i) {
    std::size_t count = 0;
    for (std::size_t n = 1; n < i; ++n) {
        count += n < opposite<Lattice>(n) ? 1U : 0U;
    }
    return count;
}

/// For an index that is known only at run time.
template <class Lattice>
inline constexpr auto opposites = [] {
    std::array<std::size_t, Lattice::size> table{};
    for (std::size_t i = 0; i < table.size(); ++i) {
        table[i] = opposite<Lattice>(i);
    }
    return table;
}();

template <std::size_t D>
constexpr std::size_t squared_speed(const Site<D>& c) {
    std::size_t sum = 0;
    for (const int component : c) {
        sum += component == 0 ? 0U : 1U;
    }
    return sum;
}

/// Velocities of equal weight form a shell, which is labelled by its squared speed.
template <class Lattice>
constexpr std::size_t shell_of(std::size_t i) {
    return squared_speed(Lattice::velocities[i]);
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
