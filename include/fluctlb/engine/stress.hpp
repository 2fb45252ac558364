// The momentum flux, taken halfway through the next collision.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include <fluctlb/engine/access.hpp>
#include <fluctlb/engine/own_fields.hpp>

namespace fluctlb::detail {

/// sum_i c_alpha c_beta f_i, from the moments at one site.
template <class Space>
double second_moment(std::size_t alpha, std::size_t beta, const ObservedRow& row, std::size_t x) {
    static constexpr auto shares = [] {
        std::array<std::array<double, Space::first_ghost>, Space::D * Space::D> table{};
        for (std::size_t entry = 0; entry < table.size(); ++entry) {
            for (std::size_t a = 0; a < Space::first_ghost; ++a) {
                table[entry][a] = Space::project(a, [=](std::size_t i) {
                    const auto& c = Space::Lattice::velocities[i];
                    return c[entry / Space::D] * c[entry % Space::D] / Space::modes[a].norm;
                });
            }
        }
        return table;
    }();
    double sum = 0;
    for (std::size_t a = 0; a < Space::first_ghost; ++a) {
        sum += shares[alpha * Space::D + beta][a] * row.moment(a, x);
    }
    return sum;
}

/// add_half_collision(copy, view, moments) gets room for a copy of the row.
template <class Space, class Lattice, class Real>
Field<Space::D>
midway_stress(const Engine<Lattice, Real>& engine, std::size_t alpha, std::size_t beta,
              FunctionRef<void(Populations<Lattice, Real>&, const RowView<Lattice, Real>&, double*)>
                  add_half_collision) {
    const Grid<Space::D, Real> one_row(engine.grid().site_at(engine.grid().width(), {1, 1}));
    Populations<Lattice, Real> blank(one_row, engine.traits().carries_offset);
    blank.clear(1);
    std::vector copies(static_cast<std::size_t>(engine.slabs()), blank);
    Field<Space::D> field(engine.grid().block().size);
    const auto flux = [=](const ObservedRow& row, std::size_t x) {
        return second_moment<Space>(alpha, beta, row, x);
    };
    engine.observe(write_to(field, flux), {}, [&](std::size_t slab, const auto& view, double* out) {
        add_half_collision(copies[slab], view, out);
    });
    return field;
}

template <class Scheme, class Lattice, class Real>
Field<Scheme::D> own_stress(const Engine<Lattice, Real>& engine, int alpha, int beta) {
    const std::size_t first = checked_index("the first axis", alpha, Scheme::D);
    const std::size_t second = checked_index("the second axis", beta, Scheme::D);
    engine.require_run();
    auto work = work_in<Scheme>(engine); // Drawing the next step's noise must not touch the run.
    work.begin_step(engine.time());
    return midway_stress<typename Scheme::Space, Lattice, Real>(
        engine, first, second, [&](auto& copy, const auto& view, double* out) {
            work.add_half_collision(engine.populations(), copy, view, out);
        });
}

} // namespace fluctlb::detail
