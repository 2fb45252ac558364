// Turns the stages that a scheme declares into row kernels, and works out how far ahead of the
// collision each must run and how many layers of its field must be kept.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <vector>

#include <fluctlb/core/batch.hpp>
#include <fluctlb/lattice/stencil.hpp>

namespace fluctlb::detail {

/// Where the fields around one row lie in memory.
template <class Real>
struct Window {
    const Real* memory;
    /// layers[slot][n] is the start of the layer that is n ahead of this row's.
    std::array<const std::ptrdiff_t*, slot_count> layers;
    /// lines[n] is the start, within a layer, of the line that is n ahead of this row's.
    const std::ptrdiff_t* lines;
};

/// A window's pointers as local values, which the compiler can keep out of the loop over x.
template <class Lattice, class Real, int Radius>
class RowFields {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t span = 2 * std::max(Radius, 0) + 1;

public:
    struct Reader {
        using Value = Batch<Real>;
        const RowFields& fields;
        std::ptrdiff_t x;

        FLUCTLB_INLINE Value operator()(std::size_t slot, const Site<D>& offset) const {
            const auto place = [](std::ptrdiff_t n) {
                return static_cast<std::size_t>(n + Radius);
            };
            const Real* layer = fields.layers_[slot][place(offset[D - 1])];
            return Value::load(layer + (D > 2 ? fields.lines_[place(offset[1])] : 0) + x +
                               offset[0]);
        }
    };

    FLUCTLB_INLINE explicit RowFields(const Window<Real>& window) {
        if constexpr (Radius >= 0) {
            unroll<span>([&](auto n) {
                const std::ptrdiff_t ahead = static_cast<std::ptrdiff_t>(n) - Radius;
                lines_[n] = window.lines[ahead];
                for (std::size_t slot = 0; slot < slot_count; ++slot) {
                    layers_[slot][n] = window.memory + window.layers[slot][ahead];
                }
            });
        }
    }

    /// The batch of sites from x on.
    [[nodiscard]] FLUCTLB_INLINE Neighborhood<Lattice, Radius, Reader> at(std::ptrdiff_t x) const {
        return {{*this, x}};
    }

private:
    std::array<std::array<const Real*, span>, slot_count> layers_;
    std::array<std::ptrdiff_t, span> lines_;
};

template <class Lattice, class Real>
class StagePlan {
public:
    /// The field that each slot stands for. A stage that writes a slot makes a new field.
    using Inputs = std::array<std::size_t, slot_count>;

    /// Fields by number: NaN for slots not yet written, the two that come from the populations,
    /// and then one for each stage.
    static constexpr std::size_t unwritten = 0;
    static constexpr std::size_t sum_field = 1;
    static constexpr std::size_t estimate_field = 2;
    static constexpr std::size_t first_stage_field = 3;

    struct Pass {
        std::function<void(const Window<Real>&, Real*, int)> kernel; ///< empty for the collision
        Inputs inputs;
        int radius;
        int lead = 0; ///< layers ahead of the collision
    };

    template <class Scheme>
    StagePlan(const Scheme& scheme, bool density_is_given) : density_is_given_(density_is_given) {
        current_[population_sum.id] = sum_field;
        current_[density_estimate.id] = Scheme::carries_offset ? estimate_field : sum_field;
        scheme.add_stages(*this);
        passes_.push_back({{}, current_, std::max(Scheme::radius, 0)});
        for (auto pass = passes_.rbegin(); pass != passes_.rend(); ++pass) {
            pass->lead = depth_;
            depth_ += pass->radius;
        }
    }

    /// True while a run is initialized: the population sum is then the observed density itself.
    [[nodiscard]] bool density_is_given() const { return density_is_given_; }

    template <int Radius, std::size_t Id, class Formula>
    void add(const Stage<Radius, Id, Formula>& stage) {
        passes_.push_back({RowKernel<Radius, Formula>{stage.formula}, current_, Radius});
        current_[Id] = first_stage_field + passes_.size() - 1;
    }

    /// The stages in order, and last the collision.
    [[nodiscard]] const std::vector<Pass>& passes() const { return passes_; }
    /// How far ahead of the collision the populations are summed.
    [[nodiscard]] int depth() const { return depth_; }
    [[nodiscard]] std::size_t fields() const { return first_stage_field + passes_.size() - 1; }

    /// Layers from the newest of a field to the oldest that a pass still reads.
    [[nodiscard]] int layers_kept(std::size_t field) const {
        const int newest =
            field < first_stage_field ? depth_ : passes_[field - first_stage_field].lead;
        int oldest = newest;
        for (const Pass& pass : passes_) {
            if (std::find(pass.inputs.begin(), pass.inputs.end(), field) != pass.inputs.end()) {
                oldest = std::min(oldest, pass.lead - pass.radius);
            }
        }
        return field == unwritten ? 1 : newest - oldest + 1;
    }

private:
    template <int Radius, class Formula>
    struct RowKernel {
        Formula formula;

        FLUCTLB_KERNEL void operator()(const Window<Real>& window, Real* out, int width) const {
            const RowFields<Lattice, Real, Radius> fields(window);
            const LocalCopy<Formula> local = formula;
            for (std::ptrdiff_t x = 0; x < width; x += Batch<Real>::width) {
                const Batch<Real> value = local(fields.at(x));
                value.store(out + x);
            }
        }
    };

    bool density_is_given_;
    Inputs current_{};
    std::vector<Pass> passes_;
    int depth_ = 0;
};

} // namespace fluctlb::detail
