// The momentum flux, taken halfway through the next collision.
#pragma once

#include <cstddef>
#include <vector>

#include <fluctlb/engine/kernels/scheme_code.hpp>
#include <fluctlb/engine/observables/fields.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
Field<Lattice::dimension> own_stress(const Engine<Lattice, Real>& engine,
                                     const StressMethod<Lattice, Real>& method, int alpha,
                                     int beta) {
    constexpr std::size_t D = Lattice::dimension;
    constexpr std::size_t modes = MomentSpace<Lattice>::first_ghost;
    const std::size_t first = checked_index("the first axis", alpha, D);
    const std::size_t second = checked_index("the second axis", beta, D);
    engine.require_run();
    const auto kernels = engine.kernels().clone(); // Drawing the noise must not touch the run.
    kernels->begin_step(engine.time());

    const Grid<D, Real> one_row(engine.grid().site_at(engine.grid().width(), {1, 1}));
    Populations<Lattice, Real> blank(one_row, engine.traits().carried_numbers);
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
    return field;
}

} // namespace fluctlb::detail
