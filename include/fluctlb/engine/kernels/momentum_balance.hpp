// `conserve_momentum` for a collision that does not keep the books itself: a pass over the row on
// either side of it. A run without that option then keeps its kernel as it is.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include <fluctlb/engine/kernels/row_books.hpp>
#include <fluctlb/engine/stages/row_view.hpp>
#include <fluctlb/engine/storage/populations.hpp>
#include <fluctlb/lattice/flow.hpp>

namespace fluctlb::detail {

/// Takes a row's momentum off the gain. Before the collision it also takes the body force and
/// gravity off, and accelerates the row. After it, each population is in the place of its opposite.
template <class Lattice, class Real>
FLUCTLB_KERNEL void book_momentum(Populations<Lattice, Real>& storage,
                                  const RowView<Lattice, Real>& view,
                                  RowBooks<Lattice::dimension>& books, bool before) {
    using V = Batch<Real>;
    using Space = MomentSpace<Lattice>;
    constexpr std::size_t D = Lattice::dimension;
    const auto p = storage.row(view.row);
    const double reference = storage.scaling.reference;
    const auto acceleration = books.acceleration;
    const int width = view.boundaries.grid().width();
    const Drive<D, Real> drive = view.drive();
    const Real* estimate = view.bulk.starts == nullptr
                               ? nullptr
                               : view.bulk.layer(density_estimate.id, 0) + view.bulk.lines[0];
    std::array<Real, 2 * V::width> ones{}; // They mask the padding of the last batch.
    std::fill_n(ones.begin(), V::width, Real{1});

    std::array<V, D> sums{};
    for (int x = 0; x < width; x += V::width) {
        const auto f =
            pair_up<Lattice>(V::load(p[0] + x), [&](auto i) { return V::load(p[i] + x); });
        const V inside = V::load(ones.data() + std::max(x + V::width - width, 0));
        const V density = contract<Space, 0>(f.even) + reference;
        const auto force = drive.force(x, estimate == nullptr ? density : V::load(estimate + x));
        unroll<D>([&](auto axis) {
            const V j = contract<Space, 1 + axis>(f.odd);
            sums[axis] += inside * (before ? j + force[axis] : j);
        });
        if (before) {
            for_each_pair<Lattice>([&](auto i, auto j) {
                const double push =
                    Lattice::weights[i] / cs2 * along_velocity<Lattice, i>(acceleration);
                (V::load(p[i] + x) + push * density).store(p[i] + x);
                (V::load(p[j] + x) - push * density).store(p[j] + x);
            });
        }
    }
    unroll<D>([&](auto axis) { books.momentum_gain[axis] -= sum_of_lanes(sums[axis]); });
}

} // namespace fluctlb::detail
