// The rule of a Lees-Edwards plane that colloids may block.
//
// The whole part of the offset pairs the sites on either side, and so tells which links are open.
// The all-pass filter for the rest runs over those links alone, and keeps their mass and energy.
#pragma once

#include <array>
#include <cstddef>
#include <numeric>
#include <vector>

#include <fluctlb/engine/colloids/colloid_shape.hpp>
#include <fluctlb/engine/driver/engine_declaration.hpp>
#include <fluctlb/parallel/exact_sum.hpp>

namespace fluctlb::detail {

/// For a row beside the plane. Returns the mass that the change of frame has left on the open
/// links of each direction.
template <int Side, class Lattice, class Real>
std::array<double, Lattice::size> take_in_past_colloids(Engine<Lattice, Real>& engine, Row row) {
    const auto& boundaries = engine.boundaries();
    const auto& grid = engine.grid();
    const int width = grid.width();
    const int shift = whole_shift(boundaries.plane());
    const auto p = engine.populations().row(row);
    const WallLabel* receivers = boundaries.labels_from(grid.first_site(row));
    std::array<std::vector<int>, Lattice::size> open;
    std::vector<Real> arrived;
    std::vector<Real> shifted;
    std::array<double, Lattice::size> gains{};
    for_each_crossing<Lattice, -Side>([&](std::size_t i) {
        const auto& c = Lattice::velocities[i];
        const WallLabel* senders =
            boundaries.labels_from(grid.first_site(grid.neighbor(row, scaled(c, -1))));
        arrived.clear();
        for (int x = 0; x < width; ++x) {
            const int from = wrap(x - Side * shift, width);
            if (receivers[x] == 0 && senders[wrap_once(from - c[0], width)] == 0) {
                open[i].push_back(x);
                arrived.push_back(p[i][from]);
            }
        }
        const auto count = static_cast<int>(arrived.size());
        const double sum = std::accumulate(arrived.begin(), arrived.end(), 0.0);
        gains[i] = -sum;
        // The change of frame needs all of a site's links, so the closed ones get the row's mean.
        std::fill_n(p[i], width, static_cast<Real>(sum / std::max(count, 1)));
        if (count > 0) {
            shifted.resize(arrived.size());
            FractionalShift(boundaries.plane().offset(0.5) - shift, count)
                .apply(Side, arrived.data(), shifted.data());
            for (std::size_t n = 0; n < shifted.size(); ++n) {
                p[i][open[i][n]] = shifted[n];
            }
        }
    });
    for (int x = 0; x < width; ++x) {
        change_frame<Lattice, -Side>(Side * boundaries.plane().jump(),
                                     engine.populations().scaling.reference,
                                     [&](std::size_t i) -> Real& { return p[i][x]; });
    }
    for (std::size_t i = 0; i < open.size(); ++i) {
        for (const int x : open[i]) {
            gains[i] += p[i][x];
        }
    }
    return gains;
}

/// Returns the mass and the momentum that the fluid of all ranks has gained. Along x the plane
/// conserves none, and it returns 0. It overwrites what the colloids' links have sent across.
template <class Lattice, class Real, std::size_t D = Lattice::dimension>
std::array<double, 1 + D> cross_plane_past_colloids(Engine<Lattice, Real>& engine) {
    const auto& grid = engine.grid();
    const auto& plane = engine.boundaries().plane();
    std::vector<Row> rows;
    for (std::size_t n = 0; n < grid.own_rows(); ++n) {
        if (plane.side_of(grid, grid.own_row(n)) != 0) {
            rows.push_back(grid.own_row(n));
        }
    }
    std::vector<std::array<double, Lattice::size>> gains(rows.size());
    run_throwing_tasks(rows.size(), engine.slabs(), [&](std::size_t n) {
        gains[n] = plane.side_of(grid, rows[n]) < 0 ? take_in_past_colloids<-1>(engine, rows[n])
                                                    : take_in_past_colloids<1>(engine, rows[n]);
    });
    std::array<ExactSum, 1 + D> sums{};
    for (const auto& of_row : gains) {
        for (std::size_t i = 0; i < Lattice::size; ++i) {
            sums[0].add(of_row[i]);
            unroll<1, D>(
                [&](auto axis) { sums[1 + axis].add(of_row[i] * Lattice::velocities[i][axis]); });
        }
    }
    return totals(sums, engine.collectives());
}

} // namespace fluctlb::detail
