// The fields of a rank's own block, from the rows that the engine shows.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <fluctlb/core/field.hpp>
#include <fluctlb/engine/driver/engine.hpp>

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

template <class Lattice, class Real, class Value>
Field<Lattice::dimension> own_field(const Engine<Lattice, Real>& engine, Value value) {
    Field<Lattice::dimension> field(engine.grid().block().size);
    engine.observe(write_to(field, value));
    return field;
}

template <class Lattice, class Real>
Field<Lattice::dimension> own_moment(const Engine<Lattice, Real>& engine, int moment) {
    const std::size_t a = checked_index("the moment", moment, Lattice::size);
    return own_field(engine, [a](const auto& row, auto x) { return row.moment(a, x); });
}

template <class Lattice, class Real>
std::vector<Field<Lattice::dimension>> own_moments(const Engine<Lattice, Real>& engine) {
    std::vector fields(Lattice::size, Field<Lattice::dimension>(engine.grid().block().size));
    engine.observe([&](const ObservedRow& row) {
        for (std::size_t a = 0; a < fields.size(); ++a) {
            std::copy_n(row.values + a * row.pitch, row.width, fields[a].data() + row.first_site);
        }
    });
    return fields;
}

template <class Lattice, class Real>
Field<Lattice::dimension> own_velocity(const Engine<Lattice, Real>& engine, int axis) {
    const std::size_t a = checked_index("the axis", axis, Lattice::dimension);
    const auto& grid = engine.grid();
    auto field = own_field(engine, [&](const ObservedRow& row, std::size_t x) {
        if (row.wall(x) == 0) {
            return row.velocity(a, x);
        }
        if (engine.bodies() != nullptr && row.wall(x) == colloid_label) {
            return 0.0;
        }
        const auto site = grid.whole_site(static_cast<int>(x), grid.own_row(row.index));
        return engine.boundaries()
            .walls()
            .wall(row.wall(x))
            .velocity_at(position_of(site), grid.whole())[a];
    });
    if (const auto* bodies = engine.bodies()) {
        bodies->for_each_covered(engine, [&](const auto& site, const auto& velocity) {
            if (grid.subdomain.owns(grid.subdomain.holding(row_of(site)))) {
                field[moved(site, scaled(grid.block().first, -1))] = velocity[a];
            }
        });
    }
    return field;
}

template <class Lattice, class Real>
Field<Lattice::dimension> own_solid(const Engine<Lattice, Real>& engine) {
    Field<Lattice::dimension> field(engine.grid().block().size);
    engine.grid().for_each_own_site([&](const auto& /*site*/, std::size_t held, std::size_t own) {
        field.data()[own] = engine.boundaries().is_fluid(held) ? 0 : 1;
    });
    return field;
}

/// The frame of a public call that returns a field.
template <std::size_t D, class... Arguments>
[[gnu::noinline]] Field<D> field_call(const Decomposition<D>& domain, FunctionRef<Field<D>()> own,
                                      Sites sites, const char* name, Arguments... arguments) {
    const bool all = sites == Sites::all;
    return domain.collectives.call([&] { return all ? domain.gathered(own()) : own(); }, name,
                                   arguments..., all ? "Sites::all" : "Sites::own");
}

} // namespace fluctlb::detail
