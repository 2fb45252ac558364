// The whole momentum flux: that of the populations halfway through the next collision, that of the
// interaction force, and that inside colloids.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include <fluctlb/engine/kernels/scheme_code.hpp>
#include <fluctlb/engine/observables/fields.hpp>
#include <fluctlb/engine/observables/pressure_tensor.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real, std::size_t D>
void add_interaction_stress(const Engine<Lattice, Real>& engine, InteractionPressure pressure,
                            std::size_t alpha, std::size_t beta, Field<D>& stress) {
    const auto& grid = engine.grid();
    const auto& boundaries = engine.boundaries();
    pressure.origin = engine.traits().origin;
    const Field<D> density = held_density(engine);
    const FractionalShift shift(boundaries.plane().offset(), grid.width());
    Field<2> across({grid.width(), 3}); // the rows beyond a sliding plane, by their offset along z
    for (std::size_t n = 0; n < grid.own_rows(); ++n) {
        const Row row = grid.own_row(n);
        const int side = boundaries.plane().side_of(grid, row);
        for (int z = -1; z <= 1 && side != 0; ++z) {
            const Row beyond = D > 2 ? grid.moved(row, side, z) : grid.moved(row, 0, side);
            shift.apply(side, density.data() + grid.first_site(beyond), &across[{0, z}]);
        }
        for (Site<D> site = grid.site_at(0, row); site[0] < grid.width(); ++site[0]) {
            const auto beside = [&](const Site<D>& c) {
                return side != 0 && c[1] == side ? across[{site[0] + c[0], D > 2 ? c[D - 1] : 0}]
                                                 : density[moved(site, c)];
            };
            if (boundaries.walls().at(site) == 0) {
                stress.data()[grid.sites_in(n) + static_cast<std::size_t>(site[0])] +=
                    excess_pressure(pressure, boundaries.walls(), site, beside)[alpha][beta];
            }
        }
    }
}

template <class Lattice, class Real>
Field<Lattice::dimension> own_stress(const Engine<Lattice, Real>& engine,
                                     const StressMethod<Lattice, Real>& method,
                                     const InteractionPressure& pressure, int alpha, int beta) {
    constexpr std::size_t D = Lattice::dimension;
    constexpr std::size_t modes = MomentSpace<Lattice>::first_ghost;
    const std::size_t first = checked_index("the first axis", alpha, D);
    const std::size_t second = checked_index("the second axis", beta, D);
    engine.require_run();
    if (pressure.bulk && engine.bodies() != nullptr) {
        refuse("the stress is unknown in a mixture with colloids, where it lacks the part of their "
               "surfaces. Take the forces on the colloids, or the change of `total_momentum`.");
    }
    const auto kernels = engine.kernels().clone(); // Drawing the noise must not touch the run.
    kernels->begin_step(engine.noise_step());

    const Grid<D, Real> one_row(engine.grid().site_at(engine.grid().width(), {1, 1}));
    Populations<Lattice, Real> blank(one_row, engine.traits().stored_numbers);
    blank.clear(1);
    std::vector copies(static_cast<std::size_t>(engine.slabs()), blank);
    Field<D> field(engine.grid().block().size);
    const auto flux = [shares = &method.shares[(first * D + second) * modes]](
                          const ObservedRow& row, std::size_t x) {
        double sum = 0;
        for (std::size_t a = 0; a < modes; ++a) {
            sum += shares[a] * row.moment(a, x);
        }
        return sum;
    };
    engine.observe_all_moments(
        write_to(field, flux), [&](std::size_t slab, const auto& view, double* out) {
            method.add_half_collision(*kernels, engine.populations(), copies[slab], view, out);
        });
    if (pressure.bulk) {
        add_interaction_stress(engine, pressure, first, second, field);
    }
    if (const auto* bodies = engine.bodies()) {
        bodies->paint_stress(engine, first, second, field);
    }
    return field;
}

} // namespace fluctlb::detail
