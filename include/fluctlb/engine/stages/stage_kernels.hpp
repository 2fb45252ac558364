// The loops that fill one row of a stage's fields.
#pragma once

#include <array>
#include <cstddef>

#include <fluctlb/engine/scheme/carried_numbers.hpp>
#include <fluctlb/engine/stages/row_view.hpp>

namespace fluctlb::detail {

/// A row of each field that the stages start from, or that one stage writes.
template <class Real>
using SourceRows = std::array<Real*, first_variate_slot>;

/// Unless `Bounded`, it serves only the open, periodic box.
template <class Lattice, class Real, bool Bounded, int Radius, std::size_t Slots, bool Codes,
          std::size_t Outputs, class Formula>
struct StageKernel {
    Formula formula;

    void operator()(const RowView<Lattice, Real>& view, const SourceRows<Real>& out) const {
        if constexpr (!Bounded) {
            fill(formula, view.bulk, out, {0, view.boundaries.grid().width()});
        } else if (!view.boundaries.solids().is_solid(view.index())) {
            // Gravity and the potential do not act on a transported field.
            view.template cover<Radius, Slots, Slots == plain_slot_count>(
                view.boundaries.outside().has_potential(),
                [&](const auto& rows, Stretch sites) { fill(formula, rows, out, sites); });
        }
    }

private:
    FLUCTLB_KERNEL static void fill(const Formula& formula, const auto& rows,
                                    const SourceRows<Real>& to, Stretch sites) {
        const auto fields = fields_of<Lattice, Radius, Slots, Reading{Codes, true}>(rows);
        const LocalCopy<Formula> local = formula;
        const auto out = array_of<Outputs>([&](auto k) { return to[k]; });
        for (std::ptrdiff_t x = sites.begin; x < sites.end; x += Batch<Real>::width) {
            const auto values = local(fields.at(x));
            unroll<Outputs>([&](auto k) { Batch<Real>(output_of(values, k)).store(out[k] + x); });
        }
    }
};

} // namespace fluctlb::detail
