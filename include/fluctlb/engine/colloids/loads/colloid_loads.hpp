// The forces and torques on one colloid, from the sums over its links and its sites.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>

#include <fluctlb/engine/colloids/held_shells.hpp>
#include <fluctlb/engine/colloids/midpoint_rule.hpp>
#include <fluctlb/engine/colloids/mixture/mixture_load.hpp>

namespace fluctlb::detail {

/// They add over ranks.
template <class Lattice, class Real>
struct ColloidSums {
    SurfaceSums<Lattice::dimension> surface;
    typename ColloidLinks<Lattice, Real>::Arriving arriving;
    Screw<Lattice::dimension, FixedSum> outside;
    Screw<Lattice::dimension, FixedSum> of_shell; ///< of its resting masses
    MixtureSums<Lattice::dimension> mixture;
};

/// About the center. The fluid's load is `at_rest` - `friction` Um.
template <std::size_t D>
struct ColloidLoads {
    typename Midpoint<D>::Matrix friction;
    Screw<D> at_rest;
    Screw<D> of_mixture; ///< a part of `at_rest`
    Screw<D> outside;
    // What the fluid loses beyond that load.
    std::array<double, D> on_walls;
    std::array<double, D> owed;
    double excess_density; ///< on its links
    double potential_rise; ///< of the mixture around it, over what it had so far
};

template <class Lattice, class Real>
bool is_driven(const Engine<Lattice, Real>& engine) {
    const SchemeTraits& traits = engine.traits();
    return (traits.has_force && !traits.reads_fields) || engine.boundaries().force().exists() ||
           engine.boundaries().outside().accelerates();
}

/// A colloid's mass as the lattice has it: what it has beyond the fluid's, and that of its sites.
template <std::size_t D>
double lattice_mass(const Colloid<D>& colloid, const ColloidShape<D>& shape, double density) {
    return colloid.mass + density * (shape.sites() - colloid.volume());
}

/// No site of a colloid can take a force of much more than this.
template <std::size_t D>
double outside_scale(const Colloid<D>& colloid, double density) {
    return density + colloid.mass / colloid.volume();
}

/// Of gravity, a potential and a body force on its own sites, about the base site. A colloid feels
/// what the fluid there would, with its excess mass spread over them. So the force on the whole box
/// does not change as it moves, and buoyancy is exact on the lattice.
template <class Lattice, class Real, std::size_t D = Lattice::dimension>
Screw<D, FixedSum> outside_load(const Engine<Lattice, Real>& engine, const RigidBody<D>& body,
                                const ColloidShape<D>& shape) {
    const auto& grid = engine.grid();
    const FixedPoint fixed(outside_scale<D>(body, engine.mean_density()));
    const double density = lattice_mass<D>(body, shape, engine.mean_density()) / shape.sites();
    Screw<D, FixedSum> sums{};
    shape.for_each_chord([&](Site<D> offset, const auto& chord) {
        const Site<D> site = shape.in_box(offset);
        const auto row = grid.subdomain.owning(row_of(site));
        if (!row) {
            return;
        }
        const RowView<Lattice, Real> view{engine.boundaries(), *row, {}, nullptr, engine.time()};
        OpenLinks<Lattice> felt;
        for (offset[0] = chord.begin; offset[0] < chord.end; ++offset[0]) {
            engine.kernels().find_links(view, wrap_once(site[0] + offset[0], grid.width()), 0,
                                        density, felt);
            add_force<D>(sums, array_of<D>([&](auto axis) { return fixed(felt.force[axis]); }),
                         offset);
        }
    });
    return sums;
}

/// Z = sum 2 w rho e e^T/cs2 and F = sum 2 (f - w rho) e, where each link also sends w `extra`
/// back.
template <class Lattice, class Real, std::size_t D = Lattice::dimension>
ColloidLoads<D> loads_on(const Engine<Lattice, Real>& engine, const RigidBody<D>& body,
                         const ColloidShape<D>& shape, const ColloidSums<Lattice, Real>& sums,
                         double extra) {
    using Vector = std::array<double, D>;
    constexpr std::size_t N = D + rotations<D>;
    const double density = engine.mean_density();
    const FixedPoint fixed(density);
    const auto value_of = [&](const Screw<D, FixedSum>& load, const FixedPoint& scale) {
        return load_about<D>(shape.center(),
                             array_of<N>([&](auto n) { return scale.value(load[n]); }));
    };
    const auto weighted = [&](const Screw<D, std::int64_t>& whole, double factor) {
        const auto part = [&](auto n) {
            return factor * weight_unit * static_cast<double>(whole[n]);
        };
        return load_about<D>(shape.center(), array_of<N>(part));
    };
    const SurfaceSums<D>& surface = sums.surface;
    const double weight = surface.total_weight();

    ColloidLoads<D> loads{};
    const auto half_moved =
        array_of<N>([&](auto n) { return weighted(surface.friction[n], 2 / cs2 * density); });
    for (std::size_t n = 0; n < N; ++n) {
        loads.friction[n] =
            load_about<D>(shape.center(), array_of<N>([&](auto m) { return half_moved[m][n]; }));
    }
    loads.outside =
        plus(body.applied, 1, value_of(sums.outside, FixedPoint(outside_scale<D>(body, density))));

    // Where links are missing, the mean pressure on the others stands in.
    const double stored_zero = engine.populations().scaling.reference - density;
    const Screw<D> opening = weighted(surface.opening, 2);
    // A flow at the colloid's velocity adds to the populations in second order, but is no density.
    const Vector& u = body.velocity;
    const Vector drag =
        array_of<D>([&](auto a) { return dot(linear_part<D>(loads.friction[a]), u); });
    const double of_flow = (dot(u, drag) / (2 * weight) - density * dot(u, u)) / (2 * cs2);
    loads.excess_density = stored_zero + fixed.value(sums.arriving.mass) / weight - of_flow;
    const MixtureSums<D>& mixture = sums.mixture;
    const Vector slope =
        array_of<D>([&](auto a) { return fixed.value(mixture.slope[a]) / density; });
    loads.of_mixture = plus(plus(value_of(mixture.load, fixed),
                                 -fixed.value(mixture.link_pressure) / (cs2 * weight), opening),
                            -mixture.mean(mixture.pressure, fixed), slope);
    loads.potential_rise = mixture.mean(mixture.potential, fixed);
    loads.at_rest = plus(plus(loads.of_mixture, 2, value_of(sums.arriving.momentum, fixed)),
                         stored_zero - body.excess_density + extra / 2, opening);
    loads.at_rest = plus(loads.at_rest, 1, value_of(sums.of_shell, fixed));
    loads.on_walls = array_of<D>([&](auto axis) {
        return -2 * body.excess_density * weight_unit * static_cast<double>(surface.to_walls[axis]);
    });

    // The mass that the links take brings no momentum in the frame of the colloid. Beyond a sliding
    // plane that frame is another, and the difference acts in the plane.
    const double jump = engine.boundaries().plane().jump();
    const auto [leak, by_image] = surface.inflow(shape.at_base(body.motion()), jump);
    const Vector carried = plus(Vector{}, density * leak, body.velocity);
    const Vector in_plane{density * jump * by_image};
    const Vector to_plane{0, -std::remainder(body.position[1] + 0.5, engine.grid().whole()[1])};
    loads.at_rest =
        plus(plus(loads.at_rest, -1, carried), 1, screw_of<D>(in_plane, cross(to_plane, in_plane)));
    loads.owed = plus(plus(carried, body.excess_density, opening), -1, loads.on_walls);
    return loads;
}

} // namespace fluctlb::detail
