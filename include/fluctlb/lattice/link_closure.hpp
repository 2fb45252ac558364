// Which links a solid closes, and what the open ones then lack.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include <fluctlb/lattice/stencil.hpp>

namespace fluctlb::detail {

/// Above 0 if solids close the link c, where solid(offset) is 1 or 0. A link is open if steps along
/// the axes can go its way through fluid, so none passes between two solids that touch at an edge.
template <class Lattice, std::size_t D>
FLUCTLB_INLINE auto closure(const Site<D>& c, const auto& solid) {
    const auto only = [&](std::size_t axis) {
        Site<D> step{};
        step[axis] = c[axis];
        return solid(step);
    };
    int axes = 0;
    unroll<D>([&](auto axis) { axes += c[axis] * c[axis]; });
    if constexpr (D > 2 && shell_weight<Lattice>(D) != 0) {
        if (axes == 3) {
            const auto without = [&](std::size_t axis) {
                Site<D> steps = c;
                steps[axis] = 0;
                return solid(steps);
            };
            return solid(c) + (only(0) + without(1) * without(2)) *
                                  (only(1) + without(2) * without(0)) *
                                  (only(2) + without(0) * without(1));
        }
    }
    return axes == 2 ? solid(c) + only(c[0] != 0 ? 0 : 1) * only(c[D - 1] != 0 ? D - 1 : 1)
                     : solid(c);
}

/// G - 1 at a site whose closed links are the bits. With W = w/cs2 and sums over the open links,
///
///     G = n n^T + the pseudo-inverse of P (sum W c c^T) P,     P = 1 - n n^T
///
/// where n is the unit vector along sum W c, or 0. So G sum W c (p' - p) is the whole gradient
/// along the wall. To complete the normal part too would excite the frozen momenta. Where flat
/// walls meet at right angles, each has a normal of its own, and G leaves half of the gradient
/// along each.
template <class Lattice, std::size_t D = Lattice::dimension>
FLUCTLB_SETUP Triangle<double, D> completion_of(std::uint32_t closed) {
    using Matrix = std::array<double, D * D>;
    const auto product = [](const Matrix& a, const Matrix& b) {
        Matrix ab{};
        for (std::size_t n = 0; n < D * D * D; ++n) {
            ab[n / D] += a[n / D / D * D + n % D] * b[n % D * D + n / D % D];
        }
        return ab;
    };
    std::array<double, D> kept{}; // of the gradient along each axis
    std::uint32_t behind_faces = 0;
    for (std::size_t i = 1; i < Lattice::size; ++i) {
        for (std::size_t axis = 0; axis < D && shell_of<Lattice>(i) == 1; ++axis) {
            const int side = Lattice::velocities[i][axis];
            kept[axis] += side != 0 && (closed >> i & 1U) == 0 ? 0.5 : 0;
            for (std::size_t j = 1; j < Lattice::size && (closed >> i & 1U) != 0; ++j) {
                behind_faces |= side * Lattice::velocities[j][axis] > 0 ? 1U << j : 0;
            }
        }
    }
    const bool is_in_a_box = closed == behind_faces;
    std::array<double, D> normal{};
    Matrix K{};
    for (std::size_t i = 1; i < Lattice::size; ++i) {
        const Site<D>& c = Lattice::velocities[i];
        const double W = (closed >> i & 1U) == 0 ? Lattice::weights[i] / cs2 : 0;
        for (std::size_t n = 0; n < D * D; ++n) {
            normal[n / D] += n % D == 0 && !is_in_a_box ? W * c[n / D] : 0;
            K[n] += W * c[n / D] * c[n % D];
        }
    }
    const double square = dot(normal, normal);
    Matrix P{};
    for (std::size_t n = 0; n < D * D; ++n) {
        P[n] = (n / D == n % D ? 1 : 0) -
               (square > 1e-12 ? normal[n / D] * normal[n % D] / square : 0);
    }
    K = product(P, product(K, P));
    // Newton and Schulz's iteration. Each eigenvalue of K is 0, or lies between 0.001 and 1.
    Matrix X = K;
    for (int round = 0; round < 28; ++round) {
        const Matrix XKX = product(X, product(K, X));
        for (std::size_t n = 0; n < D * D; ++n) {
            X[n] = 2 * X[n] - XKX[n];
        }
    }
    for (int round = 0; round < 2; ++round) { // Round-off has grown where K is 0.
        X = product(X, product(K, X));
    }
    Triangle<double, D> entries{};
    for (std::size_t row = 0, n = 0; row < D; ++row) {
        for (std::size_t column = 0; column <= row; ++column) {
            entries[n++] =
                (is_in_a_box ? kept[row] : 1) * X[row * D + column] - P[row * D + column];
        }
    }
    return entries;
}

} // namespace fluctlb::detail
