// The temperature, from what is left of the momenta once any smooth flow is taken off.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include <fluctlb/engine/observables/thermal_energy.hpp>
#include <fluctlb/engine/observables/totals.hpp>

namespace fluctlb::detail {

/// Without solids or shear, a few momenta that alternate along x may never thermalize. Takes their
/// energy and their number off the totals.
template <class Lattice, std::size_t D = Lattice::dimension>
void leave_out_frozen(const std::vector<ThermalEnergy<D>>& rows, const Decomposition<D>& domain,
                      std::array<double, 2>& total) {
    const Site<D> size = domain.layout.whole();
    for (const auto& [n, axis] : frozen_patterns<Lattice>(size)) {
        if (n[0] == 0) {
            continue;
        }
        std::array<ExactSum, 2> sums{};
        for (std::size_t row = 0; row < rows.size(); ++row) {
            const int sign = sign_in(n, domain.layout.whole_site(0, domain.layout.own_row(row)));
            sums[0].add(sign * rows[row].alternating[axis][0]);
            sums[1].add(sign * rows[row].alternating[axis][1]);
        }
        const auto [j, u] = totals(sums, domain.collectives);
        total = {total[0] - j * u / static_cast<double>(volume(size)), total[1] - 1};
    }
}

template <class Lattice, class Real>
double temperature(const Engine<Lattice, Real>& engine) {
    constexpr std::size_t D = Lattice::dimension;
    std::vector<ThermalEnergy<D>> rows(engine.grid().own_rows());
    engine.observe([&](const ObservedRow& row) {
        const double* mass = row.motion == nullptr ? row.values : row.motion + D * row.pitch;
        rows[row.index].add_line(
            row.width, [=](std::size_t x) { return mass[x]; },
            [&](std::size_t axis, std::size_t x) { return row.moment(1 + axis, x); },
            [&](std::size_t axis, std::size_t x) { return row.thermal_velocity(axis, x); });
    });
    std::array<ExactSum, 2> sums{};
    for (const ThermalEnergy<D>& row : rows) {
        sums[0].add(row.twice_energy);
        sums[1].add(row.freedoms);
    }
    auto total = totals(sums, engine.collectives());
    const auto& boundaries = engine.boundaries();
    const bool open = boundaries.walls().empty() && !boundaries.has_colloids();
    if (open && !boundaries.plane().exists()) {
        leave_out_frozen<Lattice>(rows, engine.domain(), total);
    }
    if (total[1] < 1) {
        refuse("a box of size ", engine.grid().whole(), open ? "" : " with these walls",
               " has no temperature, since no fluctuation in it can be told from a flow. Give the "
               "fluid 3 or more sites along x.");
    }
    return total[0] / total[1];
}

} // namespace fluctlb::detail
