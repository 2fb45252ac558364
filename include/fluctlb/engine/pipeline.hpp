// One trip through the box. Each thread takes a slab of layers and runs the stages a few layers
// ahead of the collision, in small rings of layers that stay in cache.
//
// The collision works in place, so a thread first saves the sums of the layers that border its
// slab. From these it works out its neighbors' edge of each stage for itself, with the same code
// and so the same bits. Ranks do the same, and send each other those sums in one message.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include <fluctlb/core/threads.hpp>
#include <fluctlb/engine/buffer.hpp>
#include <fluctlb/engine/division.hpp>
#include <fluctlb/engine/grid.hpp>
#include <fluctlb/engine/stage_plan.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
class Pipeline {
    using Plan = StagePlan<Lattice, Real>;
    using Box = Grid<Lattice::dimension, Real>;
    using Around = Surroundings<Lattice, Real>;
    using View = RowView<Lattice, Real>;

public:
    using Part = Division<Lattice::dimension>;

    /// Fills a row of the sum and of the estimate from the populations.
    using SumRow = FunctionRef<void(Row, Real*, Real*)>;
    /// Takes the number of a slab, and one of its rows.
    using Visit = FunctionRef<void(int, const View&)>;

    FLUCTLB_SETUP Pipeline(Plan plan, const Part& part, int threads)
        : grid_(part.layout), plan_(std::move(plan)), overlap_(grid_.share.split() ? 2 : 0),
          sums_(part.sums,
                static_cast<std::size_t>((plan_.has_estimate() ? 2 : 1) * grid_.padded_width())) {
        const AxisShare& own = grid_.share.layers;
        const int count = std::min(threads, own.count);
        slabs_ = std::vector<Slab>(static_cast<std::size_t>(count));
        for (int i = 0; i < count; ++i) {
            Slab& slab = slabs_[static_cast<std::size_t>(i)];
            slab.begin = own.begin() + share_start(own.count, i, count);
            slab.end = own.begin() + share_start(own.count, i + 1, count);
            if (plan_.has_fields()) {
                lay_out(slab);
            }
        }
        for (int line = -widest_radius; line < grid_.lines() + widest_radius; ++line) {
            lines_.push_back(wrap(line, grid_.lines()) * grid_.pitch());
        }
    }

    [[nodiscard]] int slabs() const { return static_cast<int>(slabs_.size()); }

    /// The row that is summed soon after this one's visit.
    [[nodiscard]] Row next_summed(Row row) const {
        const AxisShare& own = grid_.share.layers;
        return {row.line, own.begin() + wrap(row.layer - own.begin() + depth() + 1, own.count)};
    }

    /// `visit` runs once for each own row, and may overwrite that row's populations.
    /// Among ranks, `send` runs once the block's edge is visited, and before its last inner rows.
    void run(const Part& part, const Around& around, const SumRow& sum_row, const Visit& visit,
             Action send = {}) {
        if (plan_.has_fields()) {
            save_sums(part, sum_row);
        }
        const int rounds = grid_.share.split() ? 2 : 1;
        for (int round = 0; round < rounds; ++round) {
            const bool late = round > 0;
            if (late && send) {
                send();
            }
            run_tasks(slabs(), [&](int i) {
                Slab& slab = slabs_[static_cast<std::size_t>(i)];
                for (int layer = late ? first_late(slab) : slab.begin - 2 * depth();
                     layer < slab.end; ++layer) {
                    if (plan_.has_fields() && !late) {
                        complete_sums(part, slab, layer + depth(), sum_row);
                        run_stages(around, slab, layer);
                    }
                    if (slab.owns(layer)) {
                        visit_layer(around, i, layer, late, visit);
                    }
                    if (late && send && i == 0) { // Task 0 runs on the caller's thread.
                        part.peers.team().poll();
                    }
                }
            });
        }
    }

private:
    struct Slab {
        int begin;
        int end;
        Buffer<Real> memory;
        /// For each field, where each layer from begin - depth to end + depth starts in `memory`.
        std::vector<std::ptrdiff_t> starts;
        /// Room for the rows that a stencil sees across a sliding plane.
        std::vector<Real> shifted;

        [[nodiscard]] bool owns(int layer) const { return begin <= layer && layer < end; }
    };

    [[nodiscard]] int depth() const { return plan_.depth(); }

    /// From this layer on, inner rows wait for the second round. Fields would not last long.
    [[nodiscard]] int first_late(const Slab& slab) const {
        return plan_.has_fields() || overlap_ == 0 ? std::max(slab.begin, slab.end - overlap_)
                                                   : slab.begin;
    }

    /// Whether a layer's own rows are summed before any row is visited. A slab's first few need not
    /// be, but they are work to do while the foreign sums travel.
    [[nodiscard]] bool is_saved(const Slab& slab, int layer) const {
        const AxisShare& own = grid_.share.layers;
        return (layer < slab.begin + overlap_ || layer >= slab.end) &&
               (!own.split() || own.owns(layer));
    }

    FLUCTLB_SETUP void lay_out(Slab& slab) const {
        const std::ptrdiff_t layer_size = grid_.start({0, 1});
        std::ptrdiff_t used = Box::gap;
        const auto take = [&](int layers) {
            return std::exchange(used, used + layers * layer_size);
        };
        for (std::size_t field = 0; field < plan_.fields(); ++field) {
            const bool saved =
                field == Plan::sum_field || (field == Plan::estimate_field && plan_.has_estimate());
            const int kept = plan_.layers_kept(field, std::max(overlap_ - 1, 0));
            const std::ptrdiff_t ring = take(kept);
            for (int layer = slab.begin - depth(); layer < slab.end + depth(); ++layer) {
                slab.starts.push_back(saved && is_saved(slab, layer)
                                          ? take(1)
                                          : ring + wrap(layer, kept) * layer_size);
            }
        }
        slab.memory = Buffer<Real>(static_cast<std::size_t>(used));
        std::fill_n(slab.memory.data(), used, std::numeric_limits<Real>::quiet_NaN());
        slab.shifted = std::vector<Real>(View::room_to_shift(grid_));
    }

    [[nodiscard]] const std::ptrdiff_t* start(const Slab& slab, std::size_t field,
                                              int layer) const {
        const std::ptrdiff_t layers = slab.end - slab.begin + 2 * depth();
        return slab.starts.data() + static_cast<std::ptrdiff_t>(field) * layers +
               (layer - slab.begin + depth());
    }

    [[nodiscard]] Real* output(Slab& slab, std::size_t field, Row row) const {
        return slab.memory.data() + *start(slab, field, row.layer) + row.line * grid_.pitch();
    }

    [[nodiscard]] Window<Real> window(const Slab& slab, const typename Plan::Pass& pass,
                                      Row row) const {
        Window<Real> view{slab.memory.data(), {}, lines_.data() + widest_radius + row.line};
        for (std::size_t slot = 0; slot < slot_count; ++slot) {
            view.layers[slot] = start(slab, pass.inputs[slot], row.layer);
        }
        return view;
    }

    void save_sums(const Part& part, const SumRow& sum_row) {
        if (grid_.share.split()) {
            sums_.post(part.peers, part.sums, slabs(), [&](const Passage& passage, Real* to) {
                sum_row(passage.row, to, to + grid_.padded_width());
            });
        }
        run_tasks(slabs(), [&](int i) {
            Slab& slab = slabs_[static_cast<std::size_t>(i)];
            for (int layer = slab.begin - depth(); layer < slab.end + depth(); ++layer) {
                if (is_saved(slab, layer)) {
                    sum_own_rows(slab, layer, sum_row);
                }
            }
        });
        if (grid_.share.split()) {
            part.peers.team().wait();
        }
    }

    void complete_sums(const Part& part, Slab& slab, int layer, const SumRow& sum_row) const {
        if (slab.owns(layer) && !is_saved(slab, layer)) {
            sum_own_rows(slab, layer, sum_row);
        }
        if (grid_.share.split()) {
            copy_foreign_rows(part, slab, layer);
        }
    }

    void sum_own_rows(Slab& slab, int layer, const SumRow& sum_row) const {
        for (int line = grid_.share.lines.begin(); line < grid_.share.lines.end(); ++line) {
            Real* sum = output(slab, Plan::sum_field, {line, layer});
            Real* estimate = output(slab, Plan::estimate_field, {line, layer});
            sum_row(Row{line, wrap(layer, grid_.layers())}, sum, estimate);
            grid_.wrap_row(sum, widest_radius);
            if (plan_.has_estimate()) {
                grid_.wrap_row(estimate, widest_radius);
            }
        }
    }

    [[gnu::noinline]] void copy_foreign_rows(const Part& part, Slab& slab, int layer) const {
        const AxisShare& lines = grid_.share.lines;
        for (Row row{lines.begin(depth()), wrap(layer, grid_.layers())};
             row.line < lines.end(depth()); ++row.line) {
            if (grid_.share.owns(row)) {
                continue;
            }
            const Real* from = sums_.received(part.sum_passage[grid_.index(row)]);
            const std::size_t last = plan_.has_estimate() ? Plan::estimate_field : Plan::sum_field;
            for (std::size_t field = Plan::sum_field; field <= last; ++field) {
                Real* to = output(slab, field, {row.line, layer});
                std::copy_n(from, grid_.width(), to);
                grid_.wrap_row(to, widest_radius);
                from += grid_.padded_width();
            }
        }
    }

    void visit_layer(const Around& around, int i, int layer, bool late, const Visit& visit) {
        Slab& slab = slabs_[static_cast<std::size_t>(i)];
        const bool may_wait = layer >= first_late(slab);
        for (Row row{grid_.share.lines.begin(), layer}; row.line < grid_.share.lines.end();
             ++row.line) {
            if (late == (may_wait && !grid_.share.on_edge(row))) {
                visit(i, View{around, row,
                              plan_.has_fields() ? window(slab, plan_.passes().back(), row)
                                                 : Window<Real>{},
                              slab.shifted.data()});
            }
        }
    }

    /// Brings each stage as far as the collision of `layer` needs it.
    void run_stages(const Around& around, Slab& slab, int layer) const {
        for (std::size_t n = 0; n + 1 < plan_.passes().size(); ++n) {
            const auto& pass = plan_.passes()[n];
            if (layer < slab.begin - 2 * pass.lead) {
                continue;
            }
            const Row first{grid_.share.lines.begin(pass.lead), layer + pass.lead};
            const int end = grid_.share.lines.end(pass.lead);
            View view{around, grid_.moved(first, 0, 0), window(slab, pass, first),
                      slab.shifted.data()};
            Real* out = output(slab, Plan::first_stage_field + n, first);
            for (; view.row.line < end; ++view.row.line, ++view.window.lines) {
                pass.kernel(view, out);
                grid_.wrap_row(out, widest_radius);
                out += grid_.pitch();
            }
        }
    }

    Box grid_;
    Plan plan_;
    int overlap_; ///< layers of work that are done while a message travels
    Mail<Real> sums_;
    std::vector<Slab> slabs_;
    std::vector<std::ptrdiff_t> lines_;
};

} // namespace fluctlb::detail
