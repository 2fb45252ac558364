// Totals over the whole box, from the rows that the engine shows.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <vector>

#include <fluctlb/engine/driver/engine.hpp>
#include <fluctlb/parallel/exact_sum.hpp>

namespace fluctlb::detail {

/// The sums over the fluid of the N numbers terms(row, x). They ignore the threads and the ranks.
template <std::size_t N, class Engine, class Terms>
std::array<double, N> sum_over_sites(const Engine& engine, Terms terms) {
    std::vector<long double> rows(N * engine.grid().own_rows());
    engine.observe([&](const ObservedRow& row) {
        for (std::size_t x = 0; x < row.width; ++x) {
            if (row.wall(x) == 0) {
                const auto values = terms(row, x);
                unroll<N>([&](auto n) { rows[N * row.index + n] += values[n]; });
            }
        }
    });
    std::array<ExactSum, N> box{};
    for (std::size_t n = 0; n < rows.size(); ++n) {
        box[n % N].add(rows[n]);
    }
    return totals(box, engine.collectives());
}

/// A site's density, and then its momentum against a flow along x of this speed.
template <std::size_t D>
std::array<double, D + 1> conserved_at(const ObservedRow& row, std::size_t x, double speed) {
    std::array<double, D + 1> m{};
    for (std::size_t a = 0; a <= D; ++a) {
        m[a] = row.moment(a, x);
    }
    m[1] -= m[0] * speed;
    return m;
}

/// The total mass, and then the total momentum against the flow that a plane imposes.
template <std::size_t D, class Engine>
std::array<double, D + 1> conserved_totals(const Engine& engine, const LeesEdwardsPlane<D>& plane) {
    return sum_over_sites<D + 1>(engine, [&](const ObservedRow& row, std::size_t x) {
        return conserved_at<D>(row, x, plane.speed_at(row.y));
    });
}

/// Of the fluid and its colloids, in the frame of the box.
template <class Lattice, class Real>
auto conserved_totals(const Engine<Lattice, Real>& engine) {
    auto all =
        conserved_totals(engine, LeesEdwardsPlane<Lattice::dimension>(engine.grid().whole()));
    if (const auto* bodies = engine.bodies()) {
        std::ranges::transform(all, bodies->totals(engine), all.begin(), std::plus{});
    }
    return all;
}

} // namespace fluctlb::detail
