// At the sites of a held density every field has the value that it has in that uniform fluid.
// Where another phase passes, that fluid has its density and the held chemical potential.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include <fluctlb/engine/stages/stage_plan.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
class HeldFields {
    using Plan = StagePlan<Lattice, Real>;
    using Boundaries = BoundaryHandling<Lattice, Real>;

public:
    [[nodiscard]] bool exist() const { return !values_.empty(); }

    void update(const Boundaries& boundaries, const Plan& plan) {
        const auto labels = boundaries.held_labels();
        if (labels.empty() || !plan.has_fields()) {
            values_.clear();
            return;
        }
        fields_ = plan.fields();
        values_.resize(fields_ * (labels.back() + 1U));
        for (const WallLabel label : labels) {
            plan.fields_at_rest(boundaries.walls().wall(label).density, &values_[fields_ * label]);
        }
    }

    /// After a stage has filled the row.
    void write(const Plan& plan, const typename Plan::Pass& pass,
               const RowView<Lattice, Real>& view, Real* out) const {
        const Real* densities = view.bulk.layer(density_estimate.id, 0) + view.bulk.lines[0];
        for (const SolidRun& run : view.boundaries.solids().runs(view.index())) {
            const double* values = values_.data() + fields_ * run.held;
            for (int x = run.first; x < run.first + run.count && run.held != 0; ++x) {
                const bool is_held =
                    densities[x] == static_cast<Real>(values[pass.inputs[density_estimate.id]]);
                out[x] = static_cast<Real>(
                    is_held ? values[pass.field]
                            : passing(plan, pass, view, x, values[Plan::sum_field]));
            }
        }
    }

private:
    [[gnu::noinline]] static double passing(const Plan& plan, const typename Plan::Pass& pass,
                                            const RowView<Lattice, Real>& view, int x,
                                            double held) {
        std::array<double, plain_slot_count> values{};
        typename Plan::Inputs own{};
        for (std::size_t slot = 0; slot < values.size(); ++slot) {
            values[slot] = SiteReader<Lattice::dimension, Real>{view.bulk, x}(slot, {});
            own[slot] = slot;
        }
        return pass.at_rest({values.data(), own,
                             plan.potential(held) - plan.potential(values[density_estimate.id])});
    }

    std::size_t fields_ = 0;
    std::vector<double> values_; ///< by label and field
};

} // namespace fluctlb::detail
