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
        {"rho", 0, [](double, double, double) { return 1.0; }},
        {"jx", 1, [](double x, double, double) { return x; }},
        {"jy", 1, [](double, double y, double) { return y; }},
        {"e", 2, [](double x, double y, double) { return 3 * (x * x + y * y) - 2; }},
        {"pww", 2, [](double x, double y, double) { return x * x - y * y; }},
        {"pxy", 2, [](double x, double y, double) { return x * y; }},
        {"qx", 3, [](double x, double y, double) { return (3 * (x * x + y * y) - 4) * x; }},
        {"qy", 3, [](double x, double y, double) { return (3 * (x * x + y * y) - 4) * y; }},
        {"eps", 4,
         [](double x, double y, double) {
             const double s = x * x + y * y;
             return 9 * s * s - 15 * s + 2;
         }},
    }};
};

} // namespace fluctlb
