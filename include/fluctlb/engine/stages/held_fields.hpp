// At the sites of a held density every field has the value that it has in that uniform fluid.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <fluctlb/engine/stages/stage_plan.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
class HeldFields {
    using Boundaries = BoundaryHandling<Lattice, Real>;

public:
    [[nodiscard]] bool exist() const { return !values_.empty(); }

    void update(const Boundaries& boundaries, const StagePlan<Lattice, Real>& plan) {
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

    void write(const Boundaries& boundaries, std::size_t row, std::size_t field, Real* out) const {
        for (const SolidRun& run : boundaries.solids().runs(row)) {
            if (run.held != 0) {
                std::fill_n(out + run.first, run.count,
                            static_cast<Real>(values_[fields_ * run.held + field]));
            }
        }
    }

private:
    std::size_t fields_ = 0;
    std::vector<double> values_; ///< by label and field
};

} // namespace fluctlb::detail
