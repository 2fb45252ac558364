// A rank's place in a divided box, and all that it exchanges with its neighbors.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include <fluctlb/core/field.hpp>
#include <fluctlb/engine/halo.hpp>
#include <fluctlb/engine/row_layout.hpp>
#include <fluctlb/lattice/stencil.hpp>

namespace fluctlb::detail {

template <std::size_t D>
struct Division {
    /// All of the box in this process.
    FLUCTLB_SETUP explicit Division(const Site<D>& size)
        : partition(Partition::undivided(size)), layout(size) {}

    /// `depth` is the sum of the radii of the scheme's stages and collision.
    FLUCTLB_SETUP Division(const Site<D>& size, const Ranks& ranks,
                           std::span<const Site<D>> velocities, int depth)
        : peers(peers_of(ranks)),
          // The outermost stage still reads walls around it, and so do a particle's weights.
          partition{Partition::undivided(size).whole,
                    best_parts(size, ranks.count(), RanksAccess::grid(ranks), std::max(depth, 1)),
                    depth + widest_radius},
          layout(size[0], partition.share_of(ranks.rank())),
          crossings(plan([=](const Share& share) { return entering(share, velocities); })),
          sums(plan([=](const Share& share) { return foreign_rows(share, depth); })),
          margins(
              plan([this](const Share& share) { return foreign_rows(share, partition.margin); })),
          sum_passage(sums.in.passages.empty() ? 0 : layout.rows()) {
        for (std::size_t n = 0; n < sums.in.passages.size(); ++n) {
            sum_passage[layout.index(sums.in.passages[n].row)] = n;
        }
    }

    Peers peers;
    Partition partition;
    RowLayout<D> layout;
    Halo crossings;                       ///< the populations that stream into the block
    Halo sums;                            ///< the rows from whose population sums the stages start
    Halo margins;                         ///< every foreign row that is held
    std::vector<std::size_t> sum_passage; ///< where among `sums.in` each held row arrives

    /// Completes an array of the held sites, of which each rank has set its own.
    template <class T>
    void fill_margins(T* held) const {
        if (!peers.alone()) {
            const std::size_t width = layout.sites_in(1);
            Mail<T> mail(margins, width);
            peers.meet("margins");
            mail.post(peers, margins, 1, [&](const Passage& passage, T* to) {
                std::copy_n(held + layout.first_site(passage.row), width, to);
            });
            mail.receive(peers, margins, 1, [&](const Passage& passage, const T* from) {
                std::copy_n(from, width, held + layout.first_site(passage.row));
            });
        }
    }

    /// The field of the whole box, from each rank's field of its block.
    [[nodiscard, gnu::noinline]] Field<D> gathered(Field<D> own) const {
        if (peers.alone()) {
            return own;
        }
        const std::size_t width = layout.sites_in(1);
        peers.require_memory(2.0 * static_cast<double>(volume(layout.whole())) * sizeof(double));
        Field<D> whole(layout.whole());
        const auto blocks = peers.gather(std::span<const double>(own.data(), own.size()), width);
        const double* from = blocks.data();
        for (int rank = 0; rank < peers.count(); ++rank) {
            const RowLayout<D> other(layout.width(), partition.share_of(rank));
            for (std::size_t n = 0; n < other.own_rows(); ++n, from += width) {
                std::copy_n(from, width,
                            whole.data() + width * other.whole_index(other.own_row(n)));
            }
        }
        return whole;
    }

private:
    [[nodiscard]] Halo plan(FunctionRef<std::vector<Need>(const Share&)> needs_of) const {
        return plan_halo(partition, peers.rank(), needs_of);
    }

    static std::vector<Need> foreign_rows(const Share& share, int reach) {
        std::vector<Need> needs;
        for (int layer = share.layers.begin(reach); layer < share.layers.end(reach); ++layer) {
            for (int line = share.lines.begin(reach); line < share.lines.end(reach); ++line) {
                if (const Row row{line, layer}; !share.owns(row)) {
                    needs.push_back({{row}, share.in_whole(row)});
                }
            }
        }
        return needs;
    }

    static std::vector<Need> entering(const Share& share, std::span<const Site<D>> velocities) {
        const RowLayout<D> rows(1, share);
        std::vector<Need> needs;
        for (std::size_t n = 0; n < rows.own_rows(); ++n) {
            const Row row = rows.own_row(n);
            for (std::size_t i = 0; i < velocities.size() && share.on_edge(row); ++i) {
                if (const Row from = rows.neighbor(row, scaled(velocities[i], -1));
                    !share.owns(from)) {
                    needs.push_back({{row, i}, share.in_whole(from)});
                }
            }
        }
        return needs;
    }
};

} // namespace fluctlb::detail
