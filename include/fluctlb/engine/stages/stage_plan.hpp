// Turns the stages that a scheme declares into row kernels, and works out how far ahead of the
// collision each must run and how many layers of its field must be kept.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

#include <fluctlb/engine/stages/link_variates.hpp>
#include <fluctlb/engine/stages/mirror_paths.hpp>
#include <fluctlb/engine/stages/slot_reach.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
class StagePlan {
public:
    /// The field that each slot stands for. A stage that writes a slot makes a new field.
    using Inputs = std::array<std::size_t, slot_count>;

    /// Fields by number: NaN for slots not yet written, then the sources, which are the population
    /// sum, each carried number and for a transported field the midway velocity, and then the
    /// stages' outputs.
    static constexpr std::size_t unwritten = 0;
    static constexpr std::size_t sum_field = 1;

    /// The same value of each field at every site.
    struct UniformReader {
        using Value = double;
        const double* fields;
        const Inputs& inputs;
        double added_potential = 0;

        double operator()(std::size_t slot, const Site<Lattice::dimension>& /*offset*/) const {
            return fields[inputs[slot]];
        }
        [[nodiscard]] double wall_potential() const { return added_potential; }
    };

    struct Pass {
        /// Fills one row of each of the stage's fields. Empty for the collision.
        std::function<void(const RowView<Lattice, Real>&, const SourceRows<Real>&)> kernel;
        Inputs inputs;
        SlotReach reach;
        int radius;
        std::size_t field; ///< the first that it writes
        std::size_t outputs;
        int lead = 0;              ///< layers ahead of the collision
        int margin = 0;            ///< how far past the collision's rows its fields are read
        bool writes_codes = false; ///< of variates, in place of numbers
        /// The stage's value in a uniform fluid, for a force that takes reservoirs.
        std::function<double(const UniformReader&)> at_rest{};
        /// What a sweep for the density lacks beside walls that slip.
        std::function<void(const RowView<Lattice, Real>&, Real*)> along_mirrors{};
    };

    /// Unless `Bounded`, its kernels serve only the open, periodic box.
    template <bool Bounded, class Scheme>
    FLUCTLB_SETUP static StagePlan of(const Scheme& scheme, bool density_is_given) {
        Builder<Bounded, Bounded && takes_reservoirs<typename Scheme::Force>, Scheme::slots,
                Scheme::codes_links>
            builder{{Scheme::radius >= 0, Scheme::slots, Scheme::carried_slots}, density_is_given};
        const int radius = std::max(Scheme::radius, 0);
        SlotReach reach = every_slot_within(radius);
        if constexpr (Scheme::has_field) {
            if (!density_is_given) {
                using Variates = LinkVariates<Scheme, Real, Bounded>;
                builder.plan.add_pass(Variates(scheme.noise()), 0, every_slot_within(-1),
                                      Variates::slots);
                builder.plan.passes_.back().writes_codes = Scheme::codes_links;
            }
            if (Scheme::codes_links) {
                builder.plan.code_amplitude_ = std::sqrt(scheme.noise().kT);
            }
            reach = reach_of_collision<Real>(scheme, density_is_given);
        }
        if constexpr (Bounded && Scheme::mirrors_links) {
            builder.along_mirrors = [scheme](const RowView<Lattice, Real>& view, Real* density) {
                sweep_mirror_paths(scheme, view, density);
            };
        }
        if constexpr (Bounded && Scheme::lets_phases_pass) {
            builder.plan.potential_ = [f = scheme.force().free_energy](double density) {
                return f.potential(density);
            };
        }
        scheme.add_stages(builder);
        builder.plan.finish(radius, reach);
        return std::move(builder.plan);
    }

    /// False for a scheme that reads no field, and so has no stages.
    [[nodiscard]] bool has_fields() const { return has_fields_; }
    /// How many fields come straight from a site's stored numbers, from `sum_field` on.
    [[nodiscard]] std::size_t sources() const { return sources_; }
    [[nodiscard]] std::size_t first_stage_field() const { return sum_field + sources_; }

    /// The stages in order, and last the collision.
    [[nodiscard]] const std::vector<Pass>& passes() const { return passes_; }
    /// The margin of the sources.
    [[nodiscard]] int depth() const { return depth_; }
    [[nodiscard]] std::size_t fields() const { return fields_; }
    [[nodiscard]] std::size_t slots() const { return slots_; }

    /// As in a BulkStencil.
    [[nodiscard]] const double* code_amplitude() const {
        return code_amplitude_ ? &*code_amplitude_ : nullptr;
    }
    [[nodiscard]] bool holds_codes(std::size_t field) const {
        const Pass& first = passes_.front();
        return first.writes_codes && first.field <= field && field < first.field + first.outputs;
    }

    /// Writes the value of each field in a uniform fluid of this density.
    void fields_at_rest(double density, double* values) const {
        std::fill_n(values, first_stage_field(), density);
        for (std::size_t n = 0; n + 1 < passes_.size(); ++n) {
            values[passes_[n].field] = passes_[n].at_rest({values, passes_[n].inputs});
        }
    }

    /// Of a uniform fluid, if the scheme lets phases pass through a reservoir.
    [[nodiscard]] double potential(double density) const { return potential_(density); }

    [[nodiscard]] int widest_pass() const { return widest_pass_; }

    /// How far ahead of the collision the passes read some fields.
    [[nodiscard]] int lead_of(std::size_t first, std::size_t count) const {
        return furthest(first, count, [](const Pass& by, Reach to) { return by.lead + to.ahead; });
    }

    /// How far past the collision's rows the passes read some fields.
    [[nodiscard]] int margin_of(std::size_t first, std::size_t count) const {
        return furthest(first, count,
                        [](const Pass& by, Reach to) { return by.margin + to.any_way; });
    }

    /// Layers from the newest of a field to the oldest that a pass still reads, if the collision
    /// may fall this many layers behind.
    [[nodiscard]] int layers_kept(std::size_t field, int source_lead, int delay) const {
        if (field == unwritten) {
            return 1;
        }
        int newest = source_lead;
        for (const Pass& pass : passes_) {
            newest = pass.field <= field ? pass.lead : newest;
        }
        return 1 + furthest(field, 1, [=](const Pass& by, Reach to) {
                   return newest - by.lead + to.behind + (by.kernel ? 0 : delay);
               });
    }

    /// How many carried numbers, from the field after the sum on, may be read where they are
    /// stored: those of a transported field, unless one is read after a collision has replaced it.
    [[nodiscard]] std::size_t readable_in_place() const {
        const std::size_t count = slots_ > plain_slot_count ? sources_ - 1 - Lattice::dimension : 0;
        const int too_late = furthest(sum_field + 1, count, [](const Pass& by, Reach to) {
            return by.kernel ? to.behind - by.lead : to.any_way;
        });
        return too_late > 0 ? 0 : count;
    }

private:
    /// The `plan` that a force's `stages` gets.
    template <bool Bounded, bool Held, std::size_t Slots, bool Codes>
    struct Builder {
        StagePlan plan;
        bool initializing;
        decltype(Pass::along_mirrors) along_mirrors{};

        /// True while a run is initialized: the population sum is then the observed density itself.
        [[nodiscard]] bool density_is_given() const { return initializing; }

        template <int Radius, class Formula, std::size_t... Id>
        FLUCTLB_SETUP void add(const Stage<Radius, Formula, Id...>& stage) {
            constexpr auto& outputs = Stage<Radius, Formula, Id...>::outputs;
            SlotReach reach = every_slot_within(Radius);
            if constexpr (Slots > plain_slot_count) {
                reach = reach_of<Lattice, Real, Radius, Bounded>(stage.formula);
            } else {
                static_assert(outputs.size() == 1 && outputs[0] < plain_slot_count,
                              "fluctlb: use Slot<0> to Slot<3>, one in each stage.");
            }
            plan.add_pass(
                StageKernel<Lattice, Real, Bounded, Radius, Slots, Codes, outputs.size(), Formula>{
                    stage.formula},
                Radius, reach, outputs);
            if constexpr (outputs[0] == density_estimate.id && Radius > 0) {
                plan.passes_.back().along_mirrors = along_mirrors;
            }
            if constexpr (Held) {
                plan.passes_.back().at_rest = [formula = stage.formula](const UniformReader& read) {
                    return formula(Neighborhood<Lattice, Radius, UniformReader>{read});
                };
            }
        }
    };

    FLUCTLB_SETUP StagePlan(bool has_fields, std::size_t slots, CarriedSlots carried)
        : has_fields_(has_fields), slots_(slots), sources_(1) {
        current_[population_sum.id] = current_[density_estimate.id] = sum_field;
        for (const std::size_t slot : carried) {
            current_[slot] = sum_field + sources_++;
        }
        for (std::size_t axis = 0; axis < Lattice::dimension && slots > plain_slot_count; ++axis) {
            current_[midway_velocity.id + axis] = sum_field + sources_++;
        }
        fields_ = first_stage_field();
    }

    FLUCTLB_SETUP void add_pass(decltype(Pass::kernel) kernel, int radius, const SlotReach& reach,
                                CarriedSlots outputs) {
        Pass pass{std::move(kernel), current_, reach, radius, fields(), outputs.size()};
        for (std::size_t slot = 0; slot < slots_; ++slot) {
            const bool is_output =
                outputs.size() > 1 && std::count(outputs.begin(), outputs.end(), slot) > 0;
            if (reach[slot].any_way < 0) {
                pass.inputs[slot] = unwritten;
            } else if (slots_ > plain_slot_count && (current_[slot] == unwritten || is_output)) {
                refuse<std::logic_error>(
                    "the force reads a slot that no earlier stage has written, or a stage reads "
                    "one of its several outputs. Check the order of the stages.");
            }
        }
        passes_.push_back(std::move(pass));
        for (const std::size_t slot : outputs) {
            current_[slot] = fields_++;
        }
    }

    /// Each pass runs as far ahead as the later ones read its fields.
    FLUCTLB_SETUP void finish(int collision_radius, const SlotReach& reach) {
        add_pass({}, collision_radius, reach, {});
        for (auto pass = passes_.rbegin(); pass != passes_.rend(); ++pass) {
            pass->lead = lead_of(pass->field, pass->outputs);
            pass->margin = margin_of(pass->field, pass->outputs);
            depth_ = std::max(depth_, pass->margin + pass->radius);
            widest_pass_ = std::max(widest_pass_, pass->radius);
        }
    }

    /// The largest distance(pass, reach) over all that read some fields, and at least 0.
    [[nodiscard]] FLUCTLB_SETUP int furthest(std::size_t first, std::size_t count,
                                             FunctionRef<int(const Pass&, Reach)> distance) const {
        int most = 0;
        for (const Pass& pass : passes_) {
            for (std::size_t slot = 0; slot < slots_; ++slot) {
                if (first <= pass.inputs[slot] && pass.inputs[slot] < first + count) {
                    most = std::max(most, distance(pass, pass.reach[slot]));
                }
            }
        }
        return most;
    }

    bool has_fields_;
    std::size_t slots_;
    std::size_t sources_;
    std::size_t fields_;
    Inputs current_{};
    std::vector<Pass> passes_;
    std::optional<double> code_amplitude_;
    std::function<double(double)> potential_;
    int depth_ = 0;
    int widest_pass_ = 0;
};

} // namespace fluctlb::detail
