// The fields of a rank's own block, from the rows that the engine shows.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include <fluctlb/core/field.hpp>
#include <fluctlb/engine/engine.hpp>

namespace fluctlb::detail {

/// An observer that sets each site of a field of the own block to value(row, x).
template <std::size_t D, class Value>
auto write_to(Field<D>& field, Value value) {
    return [out = field.data(), value](const ObservedRow& row) {
        for (std::size_t x = 0; x < row.width; ++x) {
            out[row.first_site + x] = value(row, x);
        }
    };
}

template <class Scheme, class Real, class Value>
Field<Scheme::D> own_field(const Engine<Scheme, Real>& engine, Value value) {
    Field<Scheme::D> field(engine.grid().block().size);
    engine.observe(write_to(field, value));
    return field;
}

template <class Scheme, class Real>
Field<Scheme::D> own_moment(const Engine<Scheme, Real>& engine, int moment) {
    const std::size_t a = checked_index("the moment", moment, Scheme::Q);
    return own_field(engine, [a](const auto& row, auto x) { return row.moment(a, x); });
}

template <class Scheme, class Real>
std::vector<Field<Scheme::D>> own_moments(const Engine<Scheme, Real>& engine) {
    std::vector fields(Scheme::Q, Field<Scheme::D>(engine.grid().block().size));
    engine.observe([&](const ObservedRow& row) {
        for (std::size_t a = 0; a < fields.size(); ++a) {
            std::copy_n(row.values + a * row.pitch, row.width, fields[a].data() + row.first_site);
        }
    });
    return fields;
}

template <class Scheme, class Real>
Field<Scheme::D> own_velocity(const Engine<Scheme, Real>& engine, int axis) {
    const std::size_t a = checked_index("the axis", axis, Scheme::D);
    return own_field(engine, [a, &walls = engine.around().walls()](const auto& row, auto x) {
        return row.wall(x) == 0 ? row.moment(1 + a, x) / row.moment(0, x)
                                : walls.wall(row.wall(x)).given.velocity[a];
    });
}

template <class Scheme, class Real>
Field<Scheme::D> own_solid(const Engine<Scheme, Real>& engine) {
    Field<Scheme::D> field(engine.grid().block().size);
    engine.grid().for_each_own_site([&](const auto& /*site*/, std::size_t held, std::size_t own) {
        field.data()[own] = engine.around().walls().at(held) != 0 ? 1 : 0;
    });
    return field;
}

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

template <class Scheme, class Real>
Field<Scheme::D> own_stress(const Engine<Scheme, Real>& engine, int alpha, int beta) {
    const std::size_t first = checked_index("the first axis", alpha, Scheme::D);
    const std::size_t second = checked_index("the second axis", beta, Scheme::D);
    Field<Scheme::D> field(engine.grid().block().size);
    engine.observe_midway(write_to(field, [=](const auto& row, auto x) {
        return second_moment<typename Scheme::Space>(first, second, row, x);
    }));
    return field;
}

} // namespace fluctlb::detail
