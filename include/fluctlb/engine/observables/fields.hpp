// The fields of a rank's own block, from the rows that the engine shows.
#pragma once

#include <algorithm>
#include <array>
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

template <std::size_t D>
void copy_moment(const ObservedRow& row, std::size_t a, Field<D>& field) {
    std::copy_n(row.values + a * row.pitch, row.width, field.data() + row.first_site);
}

template <class Lattice, class Real>
Field<Lattice::dimension> own_moment(const Engine<Lattice, Real>& engine, int moment) {
    const std::size_t a = checked_index("the moment", moment, Lattice::size);
    Field<Lattice::dimension> field(engine.grid().block().size);
    const auto copy = [&](const ObservedRow& row) { copy_moment(row, a, field); };
    a <= Lattice::dimension ? engine.observe(copy) : engine.observe_all_moments(copy);
    return field;
}

template <class Lattice, class Real>
std::vector<Field<Lattice::dimension>> own_moments(const Engine<Lattice, Real>& engine) {
    std::vector fields(Lattice::size, Field<Lattice::dimension>(engine.grid().block().size));
    engine.observe_all_moments([&](const ObservedRow& row) {
        for (std::size_t a = 0; a < fields.size(); ++a) {
            copy_moment(row, a, fields[a]);
        }
    });
    return fields;
}

/// Walls and reservoirs show their own velocity. Colloids are left for `paint_colloids`.
template <class Lattice, class Real, std::size_t D>
void copy_velocity(const Engine<Lattice, Real>& engine, const ObservedRow& row, std::size_t axis,
                   Field<D>& field) {
    using V = Batch<double>;
    double* out = field.data() + row.first_site;
    std::size_t x = 0;
    for (; x + V::width <= row.width; x += V::width) {
        row.velocities(axis, x).store(out + x);
    }
    std::array<double, V::width> last{};
    if (x < row.width) {
        row.velocities(axis, x).store(last.data());
        std::copy_n(last.begin(), row.width - x, out + x);
    }
    const auto& grid = engine.grid();
    for (x = 0; x < row.width && row.walls != nullptr; ++x) {
        if (row.wall(x) != 0 && (engine.bodies() == nullptr || row.wall(x) != colloid_label)) {
            const auto site = grid.whole_site(static_cast<int>(x), grid.own_row(row.index));
            const auto& wall = engine.boundaries().walls().wall(row.wall(x));
            out[x] = wall.velocity_at(position_of(site), grid.whole())[axis];
        }
    }
}

template <class Lattice, class Real, std::size_t D>
void paint_colloids(const Engine<Lattice, Real>& engine, std::size_t axis, Field<D>& field) {
    if (const auto* bodies = engine.bodies()) {
        const auto& grid = engine.grid();
        bodies->for_each_covered(engine, [&](const auto& site, const auto& velocity) {
            if (grid.subdomain.owning(row_of(site))) {
                field[moved(site, scaled(grid.block().first, -1))] = velocity[axis];
            }
        });
    }
}

template <class Lattice, class Real>
Field<Lattice::dimension> own_velocity(const Engine<Lattice, Real>& engine, int axis) {
    const std::size_t a = checked_index("the axis", axis, Lattice::dimension);
    Field<Lattice::dimension> field(engine.grid().block().size);
    engine.observe([&](const ObservedRow& row) { copy_velocity(engine, row, a, field); });
    paint_colloids(engine, a, field);
    return field;
}

template <std::size_t D>
struct FlowFields {
    Field<D> density;
    std::array<Field<D>, D> velocity;
};

template <class Lattice, class Real, std::size_t D = Lattice::dimension>
FlowFields<D> own_flow_fields(const Engine<Lattice, Real>& engine) {
    const Site<D> size = engine.grid().block().size;
    FlowFields<D> flow{Field<D>(size), array_of<D>([&](auto /*axis*/) { return Field<D>(size); })};
    engine.observe([&](const ObservedRow& row) {
        copy_moment(row, 0, flow.density);
        for (std::size_t axis = 0; axis < D; ++axis) {
            copy_velocity(engine, row, axis, flow.velocity[axis]);
        }
    });
    for (std::size_t axis = 0; axis < D; ++axis) {
        paint_colloids(engine, axis, flow.velocity[axis]);
    }
    return flow;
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
