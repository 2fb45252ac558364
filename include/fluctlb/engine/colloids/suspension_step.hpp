// The members of a suspension that exchange momentum with the fluid.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include <fluctlb/engine/colloids/plane_crossing.hpp>
#include <fluctlb/engine/colloids/suspension.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
void Suspension<Lattice, Real>::begin_step(Run& engine) {
    constexpr auto remedy = "No step was taken. Move one with set_colloid.";
    const auto& bodies = state_.bodies;
    for (std::size_t n = 0; n < size(); ++n) {
        if (const double speed = bodies[n].surface_speed(bodies[n].motion());
            !is_positive(fastest_boundary - speed)) {
            refuse<DivergenceError>("at step ", engine.time(), " the surface of colloid ", n,
                                    " has the speed ", speed, ", but must be slower than ",
                                    fastest_boundary,
                                    ", or half the speed of sound. No step was "
                                    "taken. Slow it with set_colloid, and lower what drives it.");
        }
    }
    const double density = engine.mean_density();
    const double viscosity = density * cs2 * (engine.kernels().shear_time(density) - 0.5);
    contacts_.clear();
    near_ = near_pairs<D>(bodies, link_range, engine.grid().whole(), engine.boundaries().plane());
    // Nothing stops what is fixed, so its next gap counts.
    for (const NearPair<D>& near : near_) {
        if (near.gap < contact_range<D>) {
            const auto& [a, b] = std::tie(bodies[near.first], bodies[near.second]);
            const auto& contact = contacts_.emplace_back(Contact<D>::of(near, a, b, viscosity));
            const double rate =
                dot(plus(a.velocity, -1, b.velocity), contact.normal) - contact.sliding;
            require_apart<DivergenceError>(near.first, "colloid", near.second,
                                           near.gap + (a.fixed && b.fixed ? rate : 0), remedy);
        }
    }
    for (const NearWall<D>& near : near_walls<Lattice, Real, D>(
             bodies, shapes_, contact_range<D>, engine.boundaries(), engine.collectives())) {
        const auto& body = bodies[near.colloid];
        const auto& contact = contacts_.emplace_back(Contact<D>::of(near, body, viscosity));
        const int wall = engine.boundaries().walls().number_of(static_cast<WallLabel>(near.label));
        require_apart<DivergenceError>(
            near.colloid, "wall", static_cast<std::size_t>(wall),
            near.gap + (body.fixed ? dot(body.velocity, contact.normal) : 0), remedy);
    }
    add_contact_noise<D>(contacts_, engine.traits().kT, engine.traits().seed, engine.noise_step());
    if (std::exchange(shells_are_stale_, false)) {
        shells_.place(engine, bodies, shapes_);
    }
}

template <class Lattice, class Real>
auto Suspension<Lattice, Real>::exchange(Run& engine) -> Vector {
    sort_by_memory();
    const std::vector<Sums> sums = sum_links(engine);
    if (engine.boundaries().plane().exists()) {
        const Totals gained = cross_plane_past_colloids(engine);
        state_.owed_mass -= gained[0];
        unroll<D>([&](auto axis) { state_.owed_momentum[axis] -= gained[1 + axis]; });
    }
    std::int64_t weight = 0;
    for (const Sums& own : sums) {
        weight += own.surface.weight;
    }
    const double extra =
        weight > 0 ? state_.owed_mass / (weight_unit * static_cast<double>(weight)) : 0;
    state_.owed_mass = weight > 0 ? 0 : state_.owed_mass;

    std::vector<Loads> loads(size());
    midpoints_.resize(size());
    parallel_for(size(), threads_for(engine), [&](std::size_t n, std::size_t /*thread*/) {
        const RigidBody<D>& body = state_.bodies[n];
        loads[n] = loads_on(engine, body, shapes_[n], sums[n], extra);
        loads[n].at_rest = plus(loads[n].at_rest, payment_rate / static_cast<double>(size()),
                                state_.owed_momentum);
        midpoints_[n] = {body, loads[n].friction, plus(loads[n].at_rest, 1, loads[n].outside)};
    });
    settle_contacts<D>(contacts_, midpoints_);
    finish_velocities(engine, loads);
    return_populations(engine, sums, extra);

    Vector from_mixture{};
    state_.owed_momentum = plus(state_.owed_momentum, -payment_rate, state_.owed_momentum);
    for (const Loads& own : loads) {
        state_.owed_momentum = plus(state_.owed_momentum, 1, own.owed);
        from_mixture = plus(from_mixture, 1, own.of_mixture);
    }
    return from_mixture;
}

/// Colloids that follow each other then share pages, which in a large box saves a quarter of their
/// cost. No result depends on the order.
template <class Lattice, class Real>
void Suspension<Lattice, Real>::sort_by_memory() {
    constexpr int layers_together = 8;
    by_memory_.resize(size());
    for (std::size_t n = 0; n < size(); ++n) {
        Site<D> key = shapes_[n].in_box({});
        std::ranges::reverse(key);
        key[0] /= layers_together;
        by_memory_[n] = {key, n};
    }
    std::ranges::sort(by_memory_);
}

template <class Lattice, class Real>
auto Suspension<Lattice, Real>::sum_links(Run& engine) -> std::vector<Sums> {
    std::optional<Mixture> mixture;
    if (engine.traits().has_field()) {
        mixture.emplace(engine);
    }
    const auto fluid = fluid_of(engine);
    const FixedPoint fixed(fluid.density);
    const bool driven = is_driven(engine);
    std::vector<Sums> sums(size());
    run_throwing_tasks(size(), threads_for(engine), [&](std::size_t turn) {
        const std::size_t n = by_memory_[turn].second;
        if (std::exchange(stale_[n], 0) != 0) {
            links_[n].find(shapes_[n], engine.populations(), engine.boundaries());
        }
        sums[n].surface = links_[n].surface();
        sums[n].arriving = links_[n].take_arriving(fluid, fixed);
        shells_.add_load(engine.resting().rows, n, fixed, sums[n].of_shell);
        if (driven) {
            sums[n].outside = outside_load(engine, state_.bodies[n], shapes_[n]);
        }
        if (mixture) {
            sums[n].mixture = MixtureLoad<Lattice, Real>{engine,
                                                         *mixture,
                                                         {shapes_[n], state_.bodies[n].radius},
                                                         ambient_potential(state_.bodies[n]),
                                                         fixed}
                                  .sums();
        }
    });
    sum_over_ranks(sums, engine.collectives());
    return sums;
}

template <class Lattice, class Real>
void Suspension<Lattice, Real>::finish_velocities(const Run& engine,
                                                  const std::vector<Loads>& loads) {
    for (std::size_t n = 0; n < size(); ++n) {
        RigidBody<D>& body = state_.bodies[n];
        body.excess_density += following_rate * (loads[n].excess_density - body.excess_density);
        body.excess_potential += following_rate * loads[n].potential_rise;
        body.forget_load();
        body.push(loads[n].outside);
        body.receive(array_of<N>([&](auto m) {
            return loads[n].at_rest[m] - dot(loads[n].friction[m], midpoints_[n].motion);
        }));
    }
    state_.wall_forces.assign(
        D * (static_cast<std::size_t>(engine.boundaries().walls().count()) + 1), 0);
    std::optional<std::size_t> last_at_wall; // A colloid's nearest wall comes first.
    for (const Contact<D>& contact : contacts_) {
        const Screw<D> impulse = plus(Screw<D>{}, contact.impulse, contact.normal);
        state_.bodies[contact.first].receive_at_contact(contact.impulse, contact.normal);
        if (contact.second) {
            state_.bodies[*contact.second].receive_at_contact(contact.impulse,
                                                              plus(Vector{}, -1, contact.normal));
            continue;
        }
        const bool nearest = std::exchange(last_at_wall, contact.first) != contact.first;
        for (std::size_t axis = 0; axis < D; ++axis) {
            state_.wall_forces[D * contact.wall + axis] +=
                (nearest ? loads[contact.first].on_walls[axis] : 0) - impulse[axis];
        }
    }
}

template <class Lattice, class Real>
void Suspension<Lattice, Real>::return_populations(Run& engine, const std::vector<Sums>& sums,
                                                   double extra) {
    const auto fluid = fluid_of(engine);
    const auto midway = [&](std::size_t n) { return shapes_[n].at_base(midpoints_[n].motion); };
    for (std::size_t n = 0; n < size(); ++n) {
        state_.owed_mass += fluid.density * sums[n].surface.inflow(midway(n), fluid.jump)[0];
    }
    parallel_for(size(), threads_for(engine), [&](std::size_t turn, std::size_t /*thread*/) {
        const std::size_t n = by_memory_[turn].second;
        links_[n].bounce_back(fluid, midway(n), extra);
    });
    if (!engine.traits().has_field()) {
        return;
    }
    // The composition has pushed, and now drifts at the new velocity, as in a leapfrog.
    std::vector<ExactSum> given(size());
    for (std::size_t n = 0; n < size(); ++n) { // In turn, since colloids share fluid sites.
        const RigidBody<D>& body = state_.bodies[n];
        const double returned = Mixture::return_rate(length_of(body.velocity)) * body.composition;
        given[n] =
            sweep_composition(engine.populations(), links_[n], shapes_[n].at_base(body.motion()),
                              returned / sums[n].surface.total_weight());
    }
    sum_over_ranks(given, engine.collectives());
    for (std::size_t n = 0; n < size(); ++n) {
        state_.bodies[n].composition -= given[n].total({});
    }
}

} // namespace fluctlb::detail
