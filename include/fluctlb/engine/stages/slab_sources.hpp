// The fields that a slab's stages start from: the population sum and the carried numbers.
//
// The collision works in place, so a thread first saves those of the layers that border its slab.
// From these it works out its neighbors' edge of each stage for itself, with the same code and so
// the same bits. Ranks do the same, and exchange those rows in one message.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include <fluctlb/engine/domain/decomposition.hpp>
#include <fluctlb/engine/stages/slab_fields.hpp>
#include <fluctlb/engine/stages/stage_plan.hpp>
#include <fluctlb/engine/storage/populations.hpp>
#include <fluctlb/parallel/threads.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
class SlabSources {
    static constexpr std::size_t D = Lattice::dimension;
    using Plan = StagePlan<Lattice, Real>;
    using Domain = Decomposition<D>;
    using Slab = ThreadSlab<D, Real>;

public:
    /// Fills a row of each source: the population sum, and the slots of the carried numbers.
    using SumRow = FunctionRef<void(Row, const SourceRows<Real>&)>;

    /// A slab's first `early` layers are saved too: they are work to do while the ghost rows
    /// travel. `whole_fields` have no border to save.
    FLUCTLB_SETUP SlabSources(const Plan& plan, const Domain& domain, bool may_read_in_place,
                              int early, bool whole_fields)
        : rows_(Grid<D, Real>(domain.layout), plan.widest_pass()), count_(plan.sources()),
          depth_(plan.depth()), early_(early), whole_fields_(whole_fields),
          in_place_(may_read_in_place && !split() ? plan.readable_in_place() : 0),
          lead_(in_place_ > 0 ? std::max(plan.lead_of(Plan::sum_field, 1),
                                         plan.lead_of(first_carried + in_place_, D))
                              : depth_),
          ghosts_(domain.sums, count_ * static_cast<std::size_t>(grid().padded_width())) {
        for (std::size_t n = 0; n < count_; ++n) {
            margins_[n] = plan.margin_of(Plan::sum_field + n, 1);
        }
    }

    /// How many layers ahead of the collision the populations are summed.
    [[nodiscard]] int lead() const { return lead_; }

    [[nodiscard]] bool is_in_place(std::size_t field) const {
        return first_carried <= field && field < first_carried + in_place_;
    }

    /// Whether a layer's own rows of a field are filled before any row is visited.
    [[nodiscard]] bool is_saved(const Slab& slab, std::size_t field, int layer) const {
        if (field < Plan::sum_field || field >= Plan::sum_field + count_) {
            return false;
        }
        // A layer that no pass reads may as well be written into the ring.
        const int margin = is_in_place(field) ? depth_ : margins_[field - Plan::sum_field];
        return is_saved(slab, layer) && slab.begin - margin <= layer && layer < slab.end + margin;
    }

    /// Comes first in a trip. All ranks call it together.
    void save(const Domain& domain, std::vector<Slab>& slabs, const SumRow& sum_row) {
        const int threads = static_cast<int>(slabs.size());
        if (split()) {
            ghosts_.post(domain.collectives, domain.sums, threads,
                         [&](const HaloRow& halo_row, Real* to) {
                             SourceRows<Real> rows{};
                             for (std::size_t n = 0; n < count_; ++n, to += grid().padded_width()) {
                                 rows[n] = to;
                             }
                             sum_row(halo_row.row, rows);
                         });
        }
        run_tasks(threads, [&](int i) {
            Slab& slab = slabs[static_cast<std::size_t>(i)];
            for (int layer = slab.begin - depth_; layer < slab.end + depth_; ++layer) {
                if (is_saved(slab, layer)) {
                    sum_own_rows(slab, layer, sum_row);
                }
            }
        });
        if (split()) {
            domain.collectives.communicator().wait();
        }
    }

    /// Carried numbers need no ring, and then do not make the sums run as far ahead as they do.
    void read_in_place(Slab& slab, int layer, Populations<Lattice, Real>* storage) const {
        for (std::size_t k = 0; k < in_place_ && !is_saved(slab, layer); ++k) {
            Real* first = storage->carried(k, {0, wrap(layer, grid().layers())});
            slab.fields.of_layer(layer)[first_carried + k] = first;
            rows_.add_images_to_layer(first);
        }
    }

    /// Fills the rows of a layer that `save` has not.
    void complete(const Domain& domain, Slab& slab, int layer, const SumRow& sum_row) const {
        const int first = is_alone(slab) ? slab.begin - depth_ : slab.begin;
        if (first <= layer && layer < slab.end && !is_saved(slab, layer)) {
            sum_own_rows(slab, layer, sum_row);
        }
        if (split()) {
            copy_ghost_rows(domain, slab, layer);
        }
    }

private:
    static constexpr std::size_t first_carried = Plan::sum_field + 1;

    [[nodiscard]] const Grid<D, Real>& grid() const { return rows_.grid(); }
    [[nodiscard]] bool split() const { return grid().subdomain.split(); }

    /// The layers before such a slab are its own last ones, which it has not yet visited.
    [[nodiscard]] bool is_alone(const Slab& slab) const {
        return !whole_fields_ && !split() && slab.end - slab.begin == grid().layers();
    }

    [[nodiscard]] bool is_saved(const Slab& slab, int layer) const {
        const AxisRange& own = grid().subdomain.layers;
        const bool before = layer < slab.begin + early_ && !is_alone(slab);
        return !whole_fields_ && (before || layer >= slab.end) && (!own.split() || own.owns(layer));
    }

    void sum_own_rows(Slab& slab, int layer, const SumRow& sum_row) const {
        const AxisRange& lines = grid().subdomain.lines;
        const std::size_t count = count_;
        SourceRows<Real> rows;
        for (std::size_t n = 0; n < count; ++n) {
            rows[n] = rows_.of(slab, Plan::sum_field + n, {lines.begin(), layer});
        }
        std::fill_n(rows.begin() + 1, is_saved(slab, layer) ? 0 : in_place_, nullptr);
        for (Row row{lines.begin(), wrap(layer, grid().layers())}; row.line < lines.end();
             ++row.line) {
            sum_row(row, rows);
            for (std::size_t n = 0; n < count; ++n) {
                if (rows[n] != nullptr) {
                    rows_.add_images(rows[n]);
                    rows[n] += grid().pitch();
                }
            }
        }
    }

    [[gnu::noinline]] void copy_ghost_rows(const Domain& domain, Slab& slab, int layer) const {
        const AxisRange& lines = grid().subdomain.lines;
        for (Row row{lines.begin(depth_), wrap(layer, grid().layers())};
             row.line < lines.end(depth_); ++row.line) {
            if (grid().subdomain.owns(row)) {
                continue;
            }
            const Real* from = ghosts_.received(domain.sum_arrivals[grid().index(row)]);
            for (std::size_t n = 0; n < count_; ++n, from += grid().padded_width()) {
                Real* to = rows_.of(slab, Plan::sum_field + n, {row.line, layer});
                std::copy_n(from, grid().width(), to);
                rows_.add_images(to);
            }
        }
    }

    FieldRows<D, Real> rows_;
    std::size_t count_;
    int depth_;
    int early_;
    bool whole_fields_;
    std::size_t in_place_; ///< carried numbers that are read where they are stored
    int lead_;
    std::array<int, first_variate_slot> margins_{}; ///< of each source
    HaloExchange<Real> ghosts_;
};

} // namespace fluctlb::detail
