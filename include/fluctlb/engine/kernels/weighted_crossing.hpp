// Populations on weighted links that cross a Lees-Edwards plane.
//
// The plane's rule changes the frame of f_i + w_i reference, but such a population stands for
// f_i + Y_i. With the change B and E_i = Y_i - w_i reference, the sender makes up for that by
// adding E - B^-1 E. Only it knows the weights.
#pragma once

#include <array>
#include <cstddef>

#include <fluctlb/boundary/frame_change.hpp>
#include <fluctlb/engine/stages/row_view.hpp>
#include <fluctlb/engine/storage/populations.hpp>

namespace fluctlb::detail {

template <int Side, class Scheme, class Lattice, class Real>
FLUCTLB_KERNEL void prepare_crossing(const Scheme& scheme, Populations<Lattice, Real>& storage,
                                     const RowView<Lattice, Real>& view) {
    using V = Batch<Real>;
    const auto rows = view.template boundary_stencil<Scheme::radius, Scheme::slots>();
    const auto fields = fields_of<Lattice, Scheme::radius, Scheme::slots, Reading{}>(rows);
    const auto p = storage.row(view.row);
    for (std::ptrdiff_t x = 0; x < view.boundaries.grid().width(); x += V::width) {
        const auto site = fields.at(x);
        std::array<V, Lattice::size> excess{};
        for_each_crossing<Lattice, Side>([&](auto i) {
            excess[i] = scheme.forcing(site).link_weight(i) -
                        Lattice::weights[i] * storage.scaling.reference;
        });
        for_each_frame_gain<Lattice, Side, V>(
            Side * view.boundaries.plane().jump(), 0, [&](std::size_t i) { return excess[i]; },
            [&](std::size_t i, const V& gain) {
                Real* sent = p[opposites<Lattice>[i]] + x;
                (V::load(sent) - gain).store(sent);
            });
    }
    storage.finish_row(p);
}

/// Just after a row's collision.
template <class Scheme, class Lattice, class Real>
void prepare_crossing(const Scheme& scheme, Populations<Lattice, Real>& storage,
                      const RowView<Lattice, Real>& view) {
    if (view.side() > 0) {
        prepare_crossing<1>(scheme, storage, view);
    } else if (view.side() < 0) {
        prepare_crossing<-1>(scheme, storage, view);
    }
}

} // namespace fluctlb::detail
