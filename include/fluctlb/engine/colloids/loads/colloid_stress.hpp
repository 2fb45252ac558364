// The momentum flux inside a colloid, from the forces on its surface.
#pragma once

#include <array>
#include <cstddef>

#include <fluctlb/engine/colloids/colloid_shape.hpp>
#include <fluctlb/engine/driver/engine.hpp>

namespace fluctlb::detail {

/// -sum r_alpha F_beta over the links from own sites, made symmetric. F is what a link gave the
/// colloid in the last step beyond the mean pressure, and r leads to the link's middle.
template <class Lattice, class Real, std::size_t D>
ExactSum stress_of_links(const Engine<Lattice, Real>& engine, const RigidBody<D>& body,
                         const ColloidShape<D>& shape, std::size_t alpha, std::size_t beta) {
    const auto& grid = engine.grid();
    const double density = engine.mean_density();
    const double stored_zero = engine.populations().scaling.reference - density;
    ExactSum sum;
    shape.for_each_site_around(body.radius + 2, [&](const Site<D>& offset) {
        const Site<D> site = shape.in_box(offset);
        const auto row = grid.subdomain.owning(row_of(site));
        if (!row || !engine.boundaries().is_fluid(grid.first_site(*row) +
                                                  static_cast<std::size_t>(site[0]))) {
            return;
        }
        const auto p = engine.populations().row(*row);
        auto velocity = velocity_at_arm<D>(body.motion(), shape.arm(offset));
        velocity[0] -= shape.image_of(offset[1]) * engine.boundaries().plane().jump();
        for (std::size_t i = 1; i < Lattice::size; ++i) {
            const Site<D>& c = Lattice::velocities[i];
            if (const Site<D> inner = moved(offset, c); shape.chord(inner).holds(inner[0])) {
                const double returned =
                    p[opposites<Lattice>[i]][site[0]] + Lattice::weights[i] * stored_zero;
                const double push = 2 * returned + density * sliding_gain<Lattice>(i, velocity);
                const auto r = plus(shape.arm(offset), 0.5, position_of(c));
                sum.add(-push * (r[alpha] * c[beta] + r[beta] * c[alpha]) / 2);
            }
        }
    });
    return sum;
}

} // namespace fluctlb::detail
