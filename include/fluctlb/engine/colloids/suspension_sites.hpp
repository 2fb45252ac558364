// The members of a suspension that place its colloids on the lattice, and look at them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include <fluctlb/engine/colloids/covered_sites.hpp>
#include <fluctlb/engine/colloids/loads/colloid_stress.hpp>
#include <fluctlb/engine/colloids/suspension_step.hpp>
#include <fluctlb/support/precompiled.hpp>

namespace fluctlb::detail {

/// Under shear: takes a colloid into the box along y. Returns the image in which it was.
template <std::size_t D>
double fold_along_y(Colloid<D>& colloid, const Site<D>& box, const LeesEdwardsPlane<D>& plane) {
    const double image = plane.exists() ? std::floor((colloid.position[1] + 0.5) / box[1]) : 0;
    colloid.position[1] -= image * box[1];
    return image;
}

/// The same, for a colloid that has moved with its image.
template <std::size_t D>
void take_into_box(Colloid<D>& colloid, const Site<D>& box, const LeesEdwardsPlane<D>& plane) {
    if (const double image = fold_along_y(colloid, box, plane); image != 0) {
        colloid.position[0] -= image * plane.offset();
        colloid.velocity[0] -= image * plane.jump();
    }
}

template <class Lattice, class Real>
auto Suspension<Lattice, Real>::clone() const -> std::unique_ptr<Base> {
    return std::make_unique<Suspension>(*this);
}

template <class Lattice, class Real>
FLUCTLB_SETUP void Suspension<Lattice, Real>::require_place(const Run& engine, std::size_t number,
                                                            const RigidBody<D>& body) const {
    const Site<D> box = engine.grid().whole();
    if (number >= most_colloids) {
        refuse("the fluid has ", size(), " colloids, which is the limit. Use fewer, larger ones.");
    }
    const Suspension alone({.bodies = {body}, .wall_forces = {}});
    alone.require_fit(engine.kernels());
    alone.require_fit(engine, engine.boundaries(), number);
    for (std::size_t other = 0; other < size(); ++other) {
        const auto refuse_overlap = [&](const Vector& /*separation*/, double /*sliding*/,
                                        double gap) {
            require_apart(number, "colloid", other, gap, "Move it, or make it smaller.");
        };
        if (other != number) {
            for_each_near_image<D>(body, state_.bodies[other], 0, box, engine.boundaries().plane(),
                                   refuse_overlap);
        }
    }
}

template <class Lattice, class Real>
FLUCTLB_SETUP void Suspension<Lattice, Real>::require_fit(const Run& engine,
                                                          const Boundaries& boundaries,
                                                          std::size_t first) const {
    require_room_for_colloids(engine.traits(), boundaries.walls(), engine.populations());
    require_shear_for_colloids(engine.traits(), boundaries.plane());
    std::vector<ColloidShape<D>> shapes(size());
    for (std::size_t n = 0; n < size(); ++n) {
        shapes[n].place(state_.bodies[n], engine.grid().whole(), boundaries.plane());
    }
    for (const NearWall<D>& near :
         near_walls<Lattice, Real, D>(state_.bodies, shapes, 0, boundaries, engine.collectives())) {
        const int wall = boundaries.walls().number_of(static_cast<WallLabel>(near.label));
        require_apart(first + near.colloid, "wall", static_cast<std::size_t>(wall), near.gap,
                      "A wall's surface lies half a site beyond its sites. Move one of them.");
    }
}

template <class Lattice, class Real>
FLUCTLB_SETUP void
Suspension<Lattice, Real>::require_fit(const KernelInterface<Lattice, Real>& kernels) const {
    require_colloid_scheme(kernels.traits());
    std::vector<double> angles{90};
    for (const RigidBody<D>& body : state_.bodies) {
        if (const double angle = body.contact_angle_degrees;
            std::ranges::count(angles, angle) == 0) {
            if (!kernels.traits().has_field()) {
                refuse("the colloid's contact angle is ", angle,
                       " degrees, but only MixtureForce can honor one. Use it, or leave the angle "
                       "out.");
            }
            (void)kernels.mixture_wetting(angles.emplace_back(angle));
        }
    }
}

template <class Lattice, class Real>
FLUCTLB_SETUP void Suspension<Lattice, Real>::add(const Run& engine, Boundaries& boundaries,
                                                  const RigidBody<D>& body) {
    attach(engine, boundaries, false);
    shapes_.emplace_back().place(body, engine.grid().whole(), boundaries.plane());
    state_.bodies.push_back(body);
    links_.emplace_back();
    shells_are_stale_ = true;
    stale_.assign(size(), 1);
    CoveredSites(boundaries).cover(shapes_.back());
    wet(engine, boundaries, size() - 1);
}

template <class Lattice, class Real>
FLUCTLB_SETUP void Suspension<Lattice, Real>::set(Run& engine, Boundaries& boundaries,
                                                  std::size_t number, const RigidBody<D>& body) {
    const RigidBody<D> old = std::exchange(state_.bodies[number], body);
    shells_are_stale_ = shells_are_stale_ || old.is_held() || body.is_held();
    if (body.position != old.position || body.radius != old.radius ||
        body.contact_angle_degrees != old.contact_angle_degrees) {
        turn_over(engine, boundaries, number, 1, &old);
        for (std::size_t n = 0; n < size(); ++n) {
            for (const RigidBody<D>* place : {&old, &body}) {
                for_each_near_image<D>(*place, state_.bodies[n], link_range, engine.grid().whole(),
                                       boundaries.plane(), [&](const auto&...) { stale_[n] = 1; });
            }
        }
    }
}

template <class Lattice, class Real>
FLUCTLB_SETUP void Suspension<Lattice, Real>::attach(const Run& engine, Boundaries& boundaries,
                                                     bool new_options) {
    const LeesEdwardsPlane<D>& plane = boundaries.plane();
    if (boundaries.moving_solids().labels.empty() ||
        plane_ != std::pair(plane.offset(), plane.jump())) {
        CoveredSites covered(boundaries);
        covered.clear(engine.traits().reads_fields);
        shells_are_stale_ = true;
        shapes_.resize(size());
        links_.resize(size());
        stale_.assign(size(), 1);
        for (std::size_t n = 0; n < size(); ++n) {
            fold_along_y(state_.bodies[n], engine.grid().whole(), plane);
            shapes_[n].place(state_.bodies[n], engine.grid().whole(), plane);
            covered.cover(shapes_[n]);
        }
        plane_ = {plane.offset(), plane.jump()};
    } else if (!new_options) {
        return;
    }
    wettings_.clear();
    wet(engine, boundaries, 0);
}

/// From this colloid on. The first one starts from the walls' potential.
template <class Lattice, class Real>
void Suspension<Lattice, Real>::wet(const Run& engine, Boundaries& boundaries, std::size_t first) {
    CoveredSites covered(boundaries);
    if (first == 0) {
        covered.dry();
    }
    for (std::size_t n = first; n < size(); ++n) {
        const RigidBody<D>& body = state_.bodies[n];
        if (engine.traits().has_field()) {
            covered.mark_rows(shapes_[n]);
        }
        const auto [known, is_new] = wettings_.try_emplace(body.contact_angle_degrees);
        if (is_new) {
            known->second = engine.kernels().mixture_wetting(body.contact_angle_degrees);
        }
        if (const std::optional<Wetting>& wetting = known->second) {
            covered.wet({shapes_[n], body.radius}, wetting->affinity, ambient_potential(body));
        }
    }
}

template <class Lattice, class Real>
void Suspension<Lattice, Real>::begin_run(const Run& engine, Boundaries& boundaries) {
    state_.owed_mass = 0;
    state_.owed_momentum = {};
    for (RigidBody<D>& body : state_.bodies) {
        body.excess_density = body.excess_potential = body.composition = 0;
        body.set_motion(body.given_motion);
        body.forget_load();
    }
    wet(engine, boundaries, 0);
}

template <class Lattice, class Real>
void Suspension<Lattice, Real>::move(Run& engine, Boundaries& boundaries) {
    const LeesEdwardsPlane<D>& plane = boundaries.plane();
    for (std::size_t n = 0; n < size(); ++n) {
        RigidBody<D>& body = state_.bodies[n];
        body.position = plus(body.position, 1, midpoints_[n].motion);
        take_into_box(body, engine.grid().whole(), plane);
    }
    plane_ = {plane.offset(), plane.jump()};
    const std::vector<Screw<D>> impulses = turn_over(engine, boundaries, 0, size(), nullptr);
    for (std::size_t n = 0; n < size(); ++n) {
        state_.bodies[n].receive(impulses[n]);
    }
}

/// The sites are in the order of their colloids.
template <class Lattice, class Real>
void Suspension<Lattice, Real>::mark_neighbors(std::span<const ChangedSite<D>> sites) {
    const auto mark = [&](std::size_t changing, std::size_t other, const Vector& to_changing) {
        const auto first = std::ranges::lower_bound(sites, changing, {}, &ChangedSite<D>::colloid);
        for (auto site = first; site != sites.end() && site->colloid == changing; ++site) {
            if (length_of(plus(to_changing, 1, site->arm)) <
                state_.bodies[other].radius + link_range) {
                stale_[other] = 1;
            }
        }
    };
    for (const NearPair<D>& near : near_) {
        mark(near.first, near.second, near.separation);
        mark(near.second, near.first, plus(Vector{}, -1, near.separation));
    }
}

template <class Lattice, class Real>
auto Suspension<Lattice, Real>::turn_over(Run& engine, Boundaries& boundaries, std::size_t first,
                                          std::size_t count, const RigidBody<D>* replaced)
    -> std::vector<Screw<D>> {
    const LeesEdwardsPlane<D>& plane = boundaries.plane();
    next_shapes_.resize(size());
    const std::span bodies(&state_.bodies[first], count);
    const std::span shapes(&shapes_[first], count);
    const std::span next(&next_shapes_[first], count);
    run_throwing_tasks(count, count > 1 ? threads_for(engine) : 1, [&](std::size_t n) {
        next[n].place(bodies[n], engine.grid().whole(), plane);
    });
    ChangedSites<D> changed;
    for (std::size_t n = 0; n < count; ++n) {
        const auto list = [&](const auto& shape, const auto& other, const auto& body, auto& sites) {
            shape.for_each_site_outside(other, [&](const Site<D>& offset) {
                sites.push_back(ChangedSite<D>::at(shape.in_box(offset), n, body,
                                                   engine.grid().whole(), plane));
            });
        };
        if (!next[n].matches(shapes[n])) {
            stale_[first + n] = 1;
            list(shapes[n], next[n], replaced != nullptr ? *replaced : bodies[n],
                 changed.uncovered);
            list(next[n], shapes[n], bodies[n], changed.covered);
        }
    }
    std::ranges::swap_ranges(shapes, next);
    if (replaced == nullptr) {
        mark_neighbors(changed.uncovered);
        mark_neighbors(changed.covered);
    }

    std::vector<Screw<D>> impulses(count);
    if (engine.holds_a_run() && changed.uncovered.size() + changed.covered.size() > 0) {
        const std::vector<Turnover<D>> taken = SiteTurnover(engine).apply(changed, next);
        for (std::size_t n = 0; n < count; ++n) {
            state_.owed_mass += taken[n].mass;
            bodies[n].composition += taken[n].composition;
            if (taken[n].in_interface > 0) {
                warn_if_trembling(engine.traits().kT, any_wetting().tension);
            }
            impulses[n] = taken[n].impulse;
            const int gained_sites = shapes[n].sites() - next[n].sites();
            state_.owed_momentum = plus(state_.owed_momentum, engine.mean_density() * gained_sites,
                                        bodies[n].velocity);
        }
    }
    CoveredSites covered(boundaries);
    for (const ChangedSite<D>& site : changed.uncovered) {
        covered.set(site.site, false);
    }
    for (const ChangedSite<D>& site : changed.covered) {
        covered.set(site.site, true);
    }
    if (engine.traits().has_field()) {
        wet(engine, boundaries, 0);
    }
    return impulses;
}

template <class Lattice, class Real>
FLUCTLB_SETUP auto Suspension<Lattice, Real>::thermalize(double kT,
                                                         const PhiloxKeys<std::uint64_t>& keys,
                                                         std::uint64_t time) -> Totals {
    Totals gained{};
    for (std::size_t n = 0; n < size(); ++n) {
        RigidBody<D>& body = state_.bodies[n];
        const std::array z{normals(keys, {time, n, Stream::colloids}, 0),
                           normals(keys, {time, n, Stream::colloids}, 1)};
        const Screw<D> impulse =
            array_of<N>([&](auto m) { return std::sqrt(kT * body.inertia(m)) * z[m / 4][m % 4]; });
        if (!body.fixed) {
            body.push(impulse);
            gained[0] += body.mass;
            unroll<D>([&](auto axis) { gained[1 + axis] += impulse[axis]; });
        }
    }
    return gained;
}

template <class Lattice, class Real>
void Suspension<Lattice, Real>::accelerate(std::size_t axis, double speed) {
    for (RigidBody<D>& body : state_.bodies) {
        body.velocity[axis] += body.fixed ? 0 : speed;
    }
}

template <class Lattice, class Real>
auto Suspension<Lattice, Real>::totals(const Run& engine) const -> Totals {
    std::array<ExactSum, 1 + D> sums{};
    sums[0].add(state_.owed_mass);
    unroll<D>([&](auto axis) { sums[1 + axis].add(state_.owed_momentum[axis]); });
    for (std::size_t n = 0; n < size(); ++n) {
        const RigidBody<D>& body = state_.bodies[n];
        sums[0].add(lattice_mass<D>(body, shapes_[n], engine.mean_density()));
        unroll<D>([&](auto axis) { sums[1 + axis].add(body.mass * body.velocity[axis]); });
    }
    return detail::totals(sums, Collectives{});
}

template <class Lattice, class Real>
void Suspension<Lattice, Real>::for_each_covered(
    const Run& engine, FunctionRef<void(const Site<D>&, const Vector&)> visit) const {
    for (std::size_t n = 0; n < size(); ++n) {
        shapes_[n].for_each_site([&](const Site<D>& offset) {
            const auto at = ChangedSite<D>::at(shapes_[n].in_box(offset), n, state_.bodies[n],
                                               engine.grid().whole(), engine.boundaries().plane());
            visit(at.site, at.velocity);
        });
    }
}

template <class Lattice, class Real>
FLUCTLB_SETUP void Suspension<Lattice, Real>::paint_stress(const Run& engine, std::size_t alpha,
                                                           std::size_t beta, Field<D>& own) const {
    std::vector<ExactSum> of_links(size());
    for (std::size_t n = 0; n < size(); ++n) {
        of_links[n] = stress_of_links(engine, state_.bodies[n], shapes_[n], alpha, beta);
    }
    sum_over_ranks(of_links, engine.collectives());
    const auto& grid = engine.grid();
    const double density = engine.mean_density();
    for (std::size_t n = 0; n < size(); ++n) {
        const RigidBody<D>& body = state_.bodies[n];
        const double sum =
            of_links[n].total({}) + body.contact_stress[alpha * D + beta] +
            lattice_mass<D>(body, shapes_[n], density) * body.velocity[alpha] * body.velocity[beta];
        shapes_[n].for_each_site([&](const Site<D>& offset) {
            if (const Site<D> site = shapes_[n].in_box(offset);
                grid.subdomain.owning(row_of(site))) {
                own[moved(site, scaled(grid.block().first, -1))] =
                    (alpha == beta ? cs2 * density : 0) + sum / shapes_[n].sites();
            }
        });
    }
}

template <class Lattice, class Real>
auto Suspension<Lattice, Real>::force_on(WallLabel wall) const -> Vector {
    const std::size_t first = D * wall; // The wall may be newer than the step.
    return array_of<D>([&](auto axis) {
        return first + D <= state_.wall_forces.size() ? state_.wall_forces[first + axis] : 0;
    });
}

FLUCTLB_PRECOMPILE_BY_ENGINE(Suspension)

} // namespace fluctlb::detail
