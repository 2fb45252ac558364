#pragma once

#include <fluctlb/lattice/lattice.hpp>

namespace fluctlb {

/// Two dimensions, nine velocities: rest, E, N, W, S, NE, NW, SW, SE.
struct D2Q9 {
    static constexpr std::string_view name = "D2Q9";
    static constexpr int dimension = 2;
    static constexpr int size = 9;

    static constexpr std::array<Site<2>, size> velocities{
        {{0, 0}, {1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 1}, {-1, 1}, {-1, -1}, {1, -1}}};

    static constexpr std::array<double, size> weights{
        4.0 / 9, 1.0 / 9, 1.0 / 9, 1.0 / 9, 1.0 / 9, 1.0 / 36, 1.0 / 36, 1.0 / 36, 1.0 / 36};

    static constexpr std::array<Polynomial, size> polynomials{{
        {"rho", 0, [](auto) { return 1.0; }},
        {"jx", 1, [](auto c) { return c.x; }},
        {"jy", 1, [](auto c) { return c.y; }},
        {"e", 2, [](auto c) { return 3 * c.s - 2; }},
        {"pww", 2, [](auto c) { return c.x * c.x - c.y * c.y; }},
        {"pxy", 2, [](auto c) { return c.x * c.y; }},
        {"qx", 3, [](auto c) { return (3 * c.s - 4) * c.x; }},
        {"qy", 3, [](auto c) { return (3 * c.s - 4) * c.y; }},
        {"eps", 4, [](auto c) { return 9 * c.s * c.s - 15 * c.s + 2; }},
    }};
};

} // namespace fluctlb
