// The domain decomposition: a rank's subdomain, and all that it exchanges with its neighbors.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include <fluctlb/core/field.hpp>
#include <fluctlb/engine/domain/halo_exchange.hpp>
#include <fluctlb/engine/domain/row_layout.hpp>
#include <fluctlb/lattice/stencil.hpp>

namespace fluctlb::detail {

template <std::size_t D>
struct Decomposition {
    /// All of the box in this process.
    FLUCTLB_SETUP explicit Decomposition(const Site<D>& size)
        : partition(Partition::undivided(size)), layout(size) {}

    /// `depth` is the sum of the radii of the scheme's stages and collision.
    FLUCTLB_SETUP Decomposition(const Site<D>& size, const Ranks& ranks,
                                std::span<const Site<D>> velocities, int depth)
        : collectives(collectives_of(ranks)), may_thread(RanksAccess::may_thread(ranks)),
          // The outermost stage still reads walls around it, and so do a particle's weights.
          partition{Partition::undivided(size).whole,
                    best_parts(size, ranks.count(), RanksAccess::grid(ranks), std::max(depth, 1)),
                    depth + widest_radius},
          layout(size[0], partition.subdomain_of(ranks.rank())),
          populations(
              plan([=](const Subdomain& subdomain) { return entering(subdomain, velocities); })),
          sums(plan([=](const Subdomain& subdomain) { return ghost_rows(subdomain, depth); })),
          ghost_layers(plan([this](const Subdomain& subdomain) {
              return ghost_rows(subdomain, partition.ghost_layers);
          })),
          sum_arrivals(arrivals(sums)), ghost_arrivals(arrivals(ghost_layers)) {}

    Collectives collectives;
    bool may_thread = true;
    Partition partition;
    RowLayout<D> layout;
    HaloPlan populations;  ///< the populations that stream into the block
    HaloPlan sums;         ///< the rows from whose population sums the stages start
    HaloPlan ghost_layers; ///< every ghost row
    // For each held row, its place among those that the last two plans bring in.
    std::vector<std::size_t> sum_arrivals;
    std::vector<std::size_t> ghost_arrivals;

    /// Completes an array of the held sites, of which each rank has set its own.
    template <class T>
    void fill_ghost_layers(T* held) const {
        if (!collectives.serial()) {
            const std::size_t width = layout.sites_in(1);
            HaloExchange<T> exchange(ghost_layers, width);
            collectives.synchronize("ghost layers");
            exchange.post(collectives, ghost_layers, 1, [&](const HaloRow& halo_row, T* to) {
                std::copy_n(held + layout.first_site(halo_row.row), width, to);
            });
            exchange.receive(collectives, ghost_layers, 1,
                             [&](const HaloRow& halo_row, const T* from) {
                                 std::copy_n(from, width, held + layout.first_site(halo_row.row));
                             });
        }
    }

    /// The field of the whole box, from each rank's field of its block.
    [[nodiscard, gnu::noinline]] Field<D> gathered(Field<D> own) const {
        if (collectives.serial()) {
            return own;
        }
        const std::size_t width = layout.sites_in(1);
        collectives.require_memory(2.0 * static_cast<double>(volume(layout.whole())) *
                                   sizeof(double));
        Field<D> whole(layout.whole());
        const auto blocks =
            collectives.all_gather(std::span<const double>(own.data(), own.size()), width);
        const double* from = blocks.data();
        for (int rank = 0; rank < collectives.count(); ++rank) {
            const RowLayout<D> other(layout.width(), partition.subdomain_of(rank));
            for (std::size_t n = 0; n < other.own_rows(); ++n, from += width) {
                std::copy_n(from, width,
                            whole.data() + width * other.whole_index(other.own_row(n)));
            }
        }
        return whole;
    }

private:
    [[nodiscard]] HaloPlan
    plan(FunctionRef<std::vector<GhostRow>(const Subdomain&)> ghosts_of) const {
        return plan_halo(partition, collectives.rank(), ghosts_of);
    }

    [[nodiscard]] std::vector<std::size_t> arrivals(const HaloPlan& halo) const {
        std::vector<std::size_t> places(halo.in.rows.empty() ? 0 : layout.rows());
        for (std::size_t n = 0; n < halo.in.rows.size(); ++n) {
            places[layout.index(halo.in.rows[n].row)] = n;
        }
        return places;
    }

    static std::vector<GhostRow> ghost_rows(const Subdomain& subdomain, int reach) {
        std::vector<GhostRow> ghosts;
        for (int layer = subdomain.layers.begin(reach); layer < subdomain.layers.end(reach);
             ++layer) {
            for (int line = subdomain.lines.begin(reach); line < subdomain.lines.end(reach);
                 ++line) {
                if (const Row row{line, layer}; !subdomain.owns(row)) {
                    ghosts.push_back({{row}, subdomain.in_whole(row)});
                }
            }
        }
        return ghosts;
    }

    static std::vector<GhostRow> entering(const Subdomain& subdomain,
                                          std::span<const Site<D>> velocities) {
        const RowLayout<D> rows(1, subdomain);
        std::vector<GhostRow> ghosts;
        for (std::size_t n = 0; n < rows.own_rows(); ++n) {
            const Row row = rows.own_row(n);
            for (std::size_t i = 0; i < velocities.size() && subdomain.on_edge(row); ++i) {
                if (const Row from = rows.neighbor(row, scaled(velocities[i], -1));
                    !subdomain.owns(from)) {
                    ghosts.push_back({{row, i}, subdomain.in_whole(from)});
                }
            }
        }
        return ghosts;
    }
};

} // namespace fluctlb::detail
