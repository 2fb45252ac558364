// One trip through the box. Each thread takes a slab of layers and runs the stages a few layers
// ahead of the collision, in small rings of layers that stay in cache.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <fluctlb/engine/domain/decomposition.hpp>
#include <fluctlb/engine/domain/grid.hpp>
#include <fluctlb/engine/stages/held_fields.hpp>
#include <fluctlb/engine/stages/slab_fields.hpp>
#include <fluctlb/engine/stages/slab_sources.hpp>
#include <fluctlb/parallel/threads.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
class Pipeline {
    static constexpr std::size_t D = Lattice::dimension;
    using Plan = StagePlan<Lattice, Real>;
    using Storage = Populations<Lattice, Real>;
    using Box = Grid<D, Real>;
    using Boundaries = BoundaryHandling<Lattice, Real>;
    using View = RowView<Lattice, Real>;
    using Slab = ThreadSlab<D, Real>;
    using Sources = SlabSources<Lattice, Real>;

public:
    using Domain = Decomposition<D>;

    using SumRow = typename Sources::SumRow;
    /// Takes the number of a slab, and one of its rows.
    using Visit = FunctionRef<void(int, const View&)>;

    /// One that steps is given the storage in each run, and may put images beside its rows.
    FLUCTLB_SETUP Pipeline(Plan plan, const Domain& domain, int threads, bool steps = false)
        : grid_(domain.layout), plan_(std::move(plan)), overlap_(grid_.subdomain.split() ? 2 : 0),
          whole_fields_(plan_.has_fields() &&
                        std::min(threads, grid_.subdomain.layers.count) == 1 &&
                        suits_whole_fields()),
          sources_(plan_, domain, steps, overlap_, whole_fields_),
          lines_(static_cast<std::size_t>(grid_.lines() + 2 * widest_radius)) {
        const AxisRange& own = grid_.subdomain.layers;
        const int count = std::min(threads, own.count);
        slabs_ = std::vector<Slab>(static_cast<std::size_t>(count));
        for (int i = 0; i < count; ++i) {
            Slab& slab = slabs_[static_cast<std::size_t>(i)];
            slab.begin = own.begin() + chunk_start(own.count, i, count);
            slab.end = own.begin() + chunk_start(own.count, i + 1, count);
            if (plan_.has_fields()) {
                lay_out(slab);
            }
        }
        for (std::size_t n = 0; n < lines_.size(); ++n) {
            lines_[n] = wrap(static_cast<int>(n) - widest_radius, grid_.lines()) * grid_.pitch();
        }
    }

    [[nodiscard]] int slabs() const { return static_cast<int>(slabs_.size()); }

    /// Takes a plan that fits the memory of the present one, and else returns false.
    bool swap_plan(Plan& plan) {
        const auto alike = [](const auto& a, const auto& b) {
            return a.radius == b.radius && a.inputs == b.inputs && a.reach == b.reach &&
                   a.outputs == b.outputs;
        };
        const bool fits = std::ranges::equal(plan.passes(), plan_.passes(), alike);
        if (fits) {
            std::swap(plan, plan_);
        }
        return fits;
    }

    /// Those that are first read soon after this row's visit.
    [[nodiscard]] UpcomingRows upcoming(Row row) const {
        const AxisRange& own = grid_.subdomain.layers;
        const auto after = [&](int lead) -> Row {
            return {row.line, own.begin() + wrap(row.layer - own.begin() + lead + 1, own.count)};
        };
        return {after(sources_.lead()), after(depth())};
    }

    /// `visit` runs once for each own row, and may overwrite that row's populations.
    /// Among ranks, `send` runs once the block's edge is visited, and before its last inner rows.
    void run(const Domain& domain, const Boundaries& boundaries, std::uint64_t step,
             const SumRow& sum_row, const Visit& visit, Storage* storage = nullptr,
             Action send = {}) {
        step_ = step;
        for (Slab& slab : slabs_) {
            slab.fields.begin_trip();
        }
        held_.update(boundaries, plan_);
        if (whole_fields_) {
            run_stage_by_stage(domain, boundaries, sum_row, visit, storage);
            return;
        }
        if (plan_.has_fields()) {
            sources_.save(domain, slabs_, sum_row);
        }
        const int rounds = grid_.subdomain.split() ? 2 : 1;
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
                        sources_.read_in_place(slab, layer + depth(), storage);
                        sources_.complete(domain, slab, layer + sources_.lead(), sum_row);
                        run_stages(boundaries, slab, layer);
                    }
                    if (slab.owns(layer)) {
                        visit_layer(boundaries, i, layer, late, visit);
                    }
                    if (late && send && i == 0) { // Task 0 runs on the caller's thread.
                        domain.collectives.communicator().poll();
                    }
                }
            });
        }
    }

private:
    [[nodiscard]] int depth() const { return plan_.depth(); }

    /// A slab that wraps around to itself would work out its own edge again, many times over if it
    /// is thin. Whole fields avoid that, if they are no larger than the rings, or fit the cache
    /// along with the populations.
    [[nodiscard]] bool suits_whole_fields() const {
        constexpr std::size_t cached_bytes = 1U << 20U;
        const auto numbers = static_cast<std::size_t>(grid_.start({0, grid_.layers()}));
        return !grid_.subdomain.split() &&
               (grid_.layers() <= depth() ||
                (fields_ + Lattice::size) * numbers * sizeof(Real) <= cached_bytes);
    }

    [[gnu::noinline]] void run_stage_by_stage(const Domain& domain, const Boundaries& boundaries,
                                              const SumRow& sum_row, const Visit& visit,
                                              Storage* storage) {
        Slab& slab = slabs_.front();
        for (int layer = -depth(); layer < slab.end + depth(); ++layer) {
            sources_.read_in_place(slab, layer, storage);
        }
        for (int layer = 0; layer < slab.end; ++layer) {
            sources_.complete(domain, slab, layer, sum_row);
        }
        for (std::size_t n = 0; n + 1 < plan_.passes().size(); ++n) {
            for (int layer = 0; layer < slab.end; ++layer) {
                run_stage(boundaries, slab, n, layer);
            }
        }
        for (int layer = 0; layer < slab.end; ++layer) {
            visit_layer(boundaries, 0, layer, false, visit);
        }
    }

    /// From this layer on, inner rows wait for the second round. Fields would not last long.
    [[nodiscard]] int first_late(const Slab& slab) const {
        return plan_.has_fields() || overlap_ == 0 ? std::max(slab.begin, slab.end - overlap_)
                                                   : slab.begin;
    }

    FLUCTLB_SETUP void lay_out(Slab& slab) const {
        const auto kept = [&](std::size_t field) {
            return sources_.is_in_place(field) ? 0
                   : whole_fields_
                       ? grid_.layers()
                       : plan_.layers_kept(field, sources_.lead(), std::max(overlap_ - 1, 0));
        };
        const auto saved = [&](std::size_t field, int layer) {
            return sources_.is_saved(slab, field, layer);
        };
        const auto codes = [&](std::size_t field) { return plan_.holds_codes(field); };
        slab.fields = {grid_, slab.begin - depth(), slab.end + depth(), fields_, kept, saved,
                       codes};
        slab.shifted = std::vector<Real>(View::room_to_shift(grid_, plan_.slots()));
    }

    [[nodiscard]] BulkStencil<Real> bulk(Slab& slab, const typename Plan::Pass& pass,
                                         Row row) const {
        return {slab.fields.of_layer(row.layer), static_cast<std::ptrdiff_t>(fields_),
                pass.inputs.data(), lines_.data() + widest_radius + row.line,
                plan_.code_amplitude()};
    }

    void visit_layer(const Boundaries& boundaries, int i, int layer, bool late,
                     const Visit& visit) {
        Slab& slab = slabs_[static_cast<std::size_t>(i)];
        const auto& collision = plan_.passes().back();
        const bool may_wait = layer >= first_late(slab);
        for (Row row{grid_.subdomain.lines.begin(), layer}; row.line < grid_.subdomain.lines.end();
             ++row.line) {
            if (late == (may_wait && !grid_.subdomain.on_edge(row))) {
                visit(i, View{boundaries, row,
                              plan_.has_fields() ? bulk(slab, collision, row) : BulkStencil<Real>{},
                              slab.shifted.data(), step_});
            }
        }
    }

    /// Brings each stage as far as the collision of `layer` needs it.
    void run_stages(const Boundaries& boundaries, Slab& slab, int layer) const {
        for (std::size_t n = 0; n + 1 < plan_.passes().size(); ++n) {
            if (const auto& pass = plan_.passes()[n];
                layer + pass.lead >= slab.begin - pass.margin) {
                run_stage(boundaries, slab, n, layer + pass.lead);
            }
        }
    }

    [[gnu::always_inline]] void run_stage(const Boundaries& boundaries, Slab& slab, std::size_t n,
                                          int layer) const {
        const auto& pass = plan_.passes()[n];
        const Row first{grid_.subdomain.lines.begin(pass.margin), layer};
        const int end = grid_.subdomain.lines.end(pass.margin);
        View view{boundaries, grid_.moved(first, 0, 0), bulk(slab, pass, first),
                  slab.shifted.data(), step_};
        SourceRows<Real> out;
        for (std::size_t k = 0; k < pass.outputs; ++k) {
            out[k] = rows_.of(slab, pass.field + k, {pass.writes_codes ? 0 : first.line, layer});
        }
        const std::size_t of_numbers = pass.writes_codes ? 0 : pass.outputs;
        for (; view.row.line < end; ++view.row.line, ++view.bulk.lines) {
            pass.kernel(view, out);
            if (pass.along_mirrors && !boundaries.mirror_paths(view.index()).empty()) {
                pass.along_mirrors(view, out[0]);
            }
            if (held_.exist()) {
                held_.write(plan_, pass, view, out[0]);
            }
            for (std::size_t k = 0; k < of_numbers; ++k) {
                rows_.add_images(out[k]);
                out[k] += grid_.pitch();
            }
        }
    }

    Box grid_;
    Plan plan_;
    std::size_t fields_ = plan_.fields();
    FieldRows<D, Real> rows_{grid_, plan_.widest_pass()};
    int overlap_; ///< layers of work that are done while a message travels
    bool whole_fields_;
    Sources sources_;
    std::uint64_t step_ = 0;
    HeldFields<Lattice, Real> held_;
    std::vector<Slab> slabs_;
    std::vector<std::ptrdiff_t> lines_;
};

} // namespace fluctlb::detail
