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

/// The mass and then the momentum, of the fluid and its colloids.
template <class Lattice, class Real>
auto conserved_totals(const Engine<Lattice, Real>& engine) {
    constexpr std::size_t count = 1 + Lattice::dimension;
    auto all = sum_over_sites<count>(engine, [](const ObservedRow& row, std::size_t x) {
        return array_of<count>([&](auto a) { return row.moment(a, x); });
    });
    if (const auto* bodies = engine.bodies()) {
        std::ranges::transform(all, bodies->totals(engine), all.begin(), std::plus{});
    }
    return all;
}

} // namespace fluctlb::detail
