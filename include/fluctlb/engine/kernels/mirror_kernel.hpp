// The populations' side of the mirrored paths along walls that slip.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include <fluctlb/engine/kernels/row_books.hpp>
#include <fluctlb/engine/stages/mirror_paths.hpp>

namespace fluctlb::detail {

/// Its members do nothing for a force without `mirror_link`.
template <class Scheme, class Real>
struct MirrorKernel {
    using Lattice = typename Scheme::Lattice;
    using Storage = Populations<Lattice, Real>;
    using View = RowView<Lattice, Real>;

    const Scheme& scheme;
    const View& view;

    /// Before a collision: the second half of the force on what has arrived.
    void arrive(Storage& storage) const { arrive(storage.row(view.row)); }

    /// The same on a copy of the row, which lies in `room`.
    [[nodiscard]] std::array<const Real*, Scheme::Q> arrived(const Storage& storage,
                                                             std::vector<Real>& room) const {
        auto p = storage.row(view.row);
        if (!view.boundaries.mirror_paths(view.index()).empty()) {
            const auto width = static_cast<std::size_t>(view.boundaries.grid().padded_width());
            room.resize(Scheme::Q * width);
            const auto copy = array_of<Scheme::Q>([&](auto i) { return &room[i * width]; });
            for (std::size_t i = 0; i < Scheme::Q; ++i) {
                std::copy_n(p[i], view.boundaries.grid().width(), copy[i]);
                p[i] = copy[i];
            }
            arrive(copy);
        }
        return p;
    }

    /// After the row was put into equilibrium, so that it is there once it has arrived.
    void undo_arrival(Storage& storage) const {
        const auto p = storage.row(view.row);
        for_each([&](const SlipRun& run, int x, const MirrorLink& link, double passed) {
            const auto part = static_cast<Real>(passed * link.arriving);
            p[run.returning][x] += part;
            storage.carried(0, view.row)[x] -= part;
        });
    }

    /// After a collision: notes each link for the wall's rule, and books the force along the wall.
    void leave(Storage& storage, RowBooks<Scheme::D>& books) const {
        const auto sent = storage.row(view.row);
        for_each([&](const SlipRun& run, int x, const MirrorLink& link, double passed) {
            books.mirrors[run.first_link + static_cast<std::size_t>(x - run.x)] = link;
            const double gain =
                passed * (link.rise - link.leaving - link.arriving -
                          2 / Lattice::weights[run.returning] * link.lean * sent[run.returning][x]);
            const auto way = run.way<Lattice>();
            unroll<Scheme::D>([&](auto axis) { books.momentum_gain[axis] -= way[axis] * gain; });
        });
    }

private:
    void arrive(const std::array<Real*, Scheme::Q>& p) const {
        for_each([&](const SlipRun& run, int x, const MirrorLink& link, double passed) {
            p[run.returning][x] -= static_cast<Real>(passed * link.arriving);
        });
    }

    void for_each([[maybe_unused]] const auto& visit) const {
        if constexpr (Scheme::mirrors_links) {
            for_each_mirror_path(scheme, view, visit);
        }
    }
};

} // namespace fluctlb::detail
