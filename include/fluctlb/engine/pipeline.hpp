// One trip through the box. Each thread takes a slab of layers and runs the stages a few layers
// ahead of the collision, in small rings of layers that stay in cache.
//
// The collision works in place, so a thread first saves the sums of the layers that border its
// slab. From these it works out its neighbors' edge of each stage for itself, with the same code
// and so the same bits.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include <fluctlb/core/threads.hpp>
#include <fluctlb/engine/buffer.hpp>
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
    template <class Scheme>
    Pipeline(const Scheme& scheme, const Box& grid, int threads, bool density_is_given = false)
        : grid_(grid), plan_(scheme, density_is_given), has_fields_(Scheme::radius >= 0),
          has_estimate_(Scheme::carries_offset) {
        const int count = std::min(threads, grid.layers());
        for (int i = 0; i < count; ++i) {
            slabs_.push_back({share_start(grid.layers(), i, count),
                              share_start(grid.layers(), i + 1, count),
                              {},
                              {},
                              {}});
            if (has_fields_) {
                lay_out(slabs_.back());
            }
        }
        for (int line = -widest_radius; line < grid.lines() + widest_radius; ++line) {
            lines_.push_back(wrap(line, grid.lines()) * grid.pitch());
        }
    }

    [[nodiscard]] int slabs() const { return static_cast<int>(slabs_.size()); }
    [[nodiscard]] int depth() const { return plan_.depth(); }

    /// sum_row(row, sum, estimate) fills a row of the first fields from the populations.
    /// visit(slab, view) runs once for each row, and may overwrite that row's populations.
    template <class SumRow, class Visit>
    void run(const Around& around, const SumRow& sum_row, const Visit& visit) {
        if (has_fields_) {
            run_tasks(slabs(), [&](int i) {
                Slab& slab = slabs_[static_cast<std::size_t>(i)];
                for (int n = 0; n < depth(); ++n) {
                    sum_layer(slab, slab.begin - 1 - n, sum_row);
                    sum_layer(slab, slab.end + n, sum_row);
                }
            });
        }
        run_tasks(slabs(), [&](int i) {
            Slab& slab = slabs_[static_cast<std::size_t>(i)];
            for (int layer = slab.begin - 2 * depth(); layer < slab.end; ++layer) {
                if (has_fields_) {
                    if (slab.owns(layer + depth())) {
                        sum_layer(slab, layer + depth(), sum_row);
                    }
                    run_stages(around, slab, layer);
                }
                for (int line = 0; line < grid_.lines() && slab.owns(layer); ++line) {
                    const Row row{line, layer};
                    visit(i, View{around, row,
                                  has_fields_ ? window(slab, plan_.passes().back(), row)
                                              : Window<Real>{},
                                  slab.shifted.data()});
                }
            }
        });
    }

private:
    struct Slab {
        int begin;
        int end;
        Buffer<Real> memory;
        /// For each field, where each layer from begin - depth to end + depth starts in `memory`.
        std::vector<std::vector<std::ptrdiff_t>> starts;
        /// Room for the rows that a stencil sees across a sliding plane.
        std::vector<Real> shifted;

        [[nodiscard]] bool owns(int layer) const { return begin <= layer && layer < end; }
    };

    void lay_out(Slab& slab) const {
        const std::ptrdiff_t layer_size = grid_.start({0, 1});
        std::ptrdiff_t used = Box::gap;
        const auto take = [&](int layers) {
            return std::exchange(used, used + layers * layer_size);
        };
        for (std::size_t field = 0; field < plan_.fields(); ++field) {
            const bool saved =
                field == Plan::sum_field || (field == Plan::estimate_field && has_estimate_);
            const int kept = plan_.layers_kept(field);
            const std::ptrdiff_t ring = take(kept);
            auto& starts = slab.starts.emplace_back();
            for (int layer = slab.begin - depth(); layer < slab.end + depth(); ++layer) {
                starts.push_back(
                    saved && !slab.owns(layer) ? take(1) : ring + wrap(layer, kept) * layer_size);
            }
        }
        slab.memory.assign(static_cast<std::size_t>(used), std::numeric_limits<Real>::quiet_NaN());
        slab.shifted.resize(View::room_to_shift(grid_));
    }

    [[nodiscard]] const std::ptrdiff_t* start(const Slab& slab, std::size_t field,
                                              int layer) const {
        return slab.starts[field].data() + (layer - slab.begin + depth());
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

    template <class SumRow>
    void sum_layer(Slab& slab, int layer, const SumRow& sum_row) const {
        for (int line = 0; line < grid_.lines(); ++line) {
            Real* sum = output(slab, Plan::sum_field, {line, layer});
            Real* estimate = output(slab, Plan::estimate_field, {line, layer});
            sum_row(Row{line, wrap(layer, grid_.layers())}, sum, estimate);
            grid_.wrap_row(sum, widest_radius);
            if (has_estimate_) {
                grid_.wrap_row(estimate, widest_radius);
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
            const Row first{0, layer + pass.lead};
            View view{around, grid_.moved(first, 0, 0), window(slab, pass, first),
                      slab.shifted.data()};
            Real* out = output(slab, Plan::first_stage_field + n, first);
            for (; view.row.line < grid_.lines(); ++view.row.line, ++view.window.lines) {
                pass.kernel(view, out);
                grid_.wrap_row(out, widest_radius);
                out += grid_.pitch();
            }
        }
    }

    Box grid_;
    Plan plan_;
    bool has_fields_;
    bool has_estimate_;
    std::vector<Slab> slabs_;
    std::vector<std::ptrdiff_t> lines_;
};

} // namespace fluctlb::detail
