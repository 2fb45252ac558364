// Adds, changes and removes walls and reservoirs. A run goes on: its populations stay, but at the
// sites that change.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include <fluctlb/engine/changes/freed_sites.hpp>
#include <fluctlb/engine/changes/waiting_walls.hpp>
#include <fluctlb/engine/driver/boundary_setup.hpp>
#include <fluctlb/engine/observables/totals.hpp>
#include <fluctlb/engine/observables/wall_force.hpp>

namespace fluctlb::detail {

/// Each public member is a call that all ranks make together. A refusal leaves the fluid as it was.
template <class Lattice, class Real>
class WallChanges {
public:
    static constexpr std::size_t D = Lattice::dimension;
    using Predicate = typename FlagField<Lattice>::Predicate;
    using Boundaries = BoundaryHandling<Lattice, Real>;

    Engine<Lattice, Real>& engine;
    typename Engine<Lattice, Real>::MakeBounded make_bounded;
    InteractionPressure pressure;
    std::function<double(double)> affinity; ///< for a contact angle

    int add(const Predicate& is_solid, const Wall<D>& wall) const;
    /// Nothing, unless the wall can wait. The engine may lack those that already do.
    std::optional<int> add_later(WaitingWalls<Lattice, Real>& waiting, const Predicate& is_solid,
                                 const Wall<D>& wall) const;
    int add(const Predicate& is_held, const Reservoir<D>& reservoir) const;
    void set(int number, const Wall<D>& wall) const;
    void set(int number, const Reservoir<D>& reservoir) const;
    void remove(Kind kind, int number) const;

    [[nodiscard]] Boundaries tables_for(BoundaryConditions<Lattice, Real> given) const;
    void install(Boundaries next, bool restart) const;

private:
    [[nodiscard]] const FlagField<Lattice>& walls() const { return engine.boundaries().walls(); }
    [[nodiscard]] WallSurface<D> surface_of(const Wall<D>& wall, const WallSurface<D>& old) const;
    [[nodiscard]] WallSurface<D> surface_of(const Reservoir<D>& reservoir) const;
    int add_surface(const Predicate& holds, const WallSurface<D>& surface) const;
    void set_surface(WallLabel label, const WallSurface<D>& surface) const;
    void require_motion(const Boundaries& tables, WallLabel label, const WallSurface<D>& surface,
                        const WallSurface<D>& old) const;
    [[nodiscard]] double mass_in_transit(const FlagField<Lattice>& next) const;
    void spread_along(WallLabel wall, double mass) const;
};

/// The frame of a call, with all that ranks must agree on.
template <std::size_t D>
auto call_with(const Collectives& collectives, const auto& action, const Wall<D>& wall,
               const auto&... head) {
    return collectives.call(action, head..., wall.velocity, wall.contact_angle_degrees,
                            wall.rotation.center, wall.rotation.rate, wall.slip_length,
                            wall.relative_temperature.value_or(0));
}

template <std::size_t D>
auto call_with(const Collectives& collectives, const auto& action, const Reservoir<D>& held,
               const auto&... head) {
    return collectives.call(action, head..., held.density.has_value(), held.density.value_or(0),
                            held.velocity.has_value(),
                            held.velocity.value_or(std::array<double, D>{}));
}

template <class Lattice, class Real>
FLUCTLB_SETUP int WallChanges<Lattice, Real>::add(const Predicate& is_solid,
                                                  const Wall<D>& wall) const {
    const auto add = [&] { return add_surface(is_solid, surface_of(wall, {})); };
    return call_with(engine.collectives(), add, wall, "add_wall");
}

template <class Lattice, class Real>
FLUCTLB_SETUP std::optional<int>
WallChanges<Lattice, Real>::add_later(WaitingWalls<Lattice, Real>& waiting,
                                      const Predicate& is_solid, const Wall<D>& wall) const {
    if (walls().empty() || engine.holds_a_run() || !engine.collectives().serial() ||
        engine.bodies() != nullptr || engine.boundaries().plane().exists()) {
        return std::nullopt;
    }
    const WallSurface<D> surface = surface_of(wall, {});
    if (surface.moves() || surface.slips()) {
        return std::nullopt;
    }
    if (!waiting.walls) {
        for (int label = 1; label <= walls().count(); ++label) {
            if (const auto& old = walls().wall(static_cast<WallLabel>(label));
                old.removed || old.slips()) {
                return std::nullopt;
            }
        }
        const auto install = [](Engine<Lattice, Real>& run,
                                const WaitingWalls<Lattice, Real>& all) {
            const WallChanges changes{run, all.make_bounded, {}, {}};
            auto given = run.boundaries().conditions();
            given.walls = all.walls.value();
            given.walls.complete(run.domain());
            changes.install(changes.tables_for(std::move(given)), false);
        };
        waiting = {walls(), walls().numbers_of(Kind::wall), make_bounded, install};
    }
    return waiting.walls.value().append(is_solid, surface) ? std::optional(waiting.next_number++)
                                                           : std::nullopt;
}

template <class Lattice, class Real>
FLUCTLB_SETUP int WallChanges<Lattice, Real>::add(const Predicate& is_held,
                                                  const Reservoir<D>& reservoir) const {
    const auto add = [&] { return add_surface(is_held, surface_of(reservoir)); };
    return call_with(engine.collectives(), add, reservoir, "add_reservoir");
}

template <class Lattice, class Real>
void WallChanges<Lattice, Real>::set(int number, const Wall<D>& wall) const {
    const auto set = [&] {
        const WallLabel label = walls().label_of(Kind::wall, number);
        set_surface(label, surface_of(wall, walls().wall(label)));
    };
    call_with(engine.collectives(), set, wall, "set_wall", number);
}

template <class Lattice, class Real>
void WallChanges<Lattice, Real>::set(int number, const Reservoir<D>& reservoir) const {
    const auto set = [&] {
        const WallLabel label = walls().label_of(Kind::reservoir, number);
        set_surface(label, surface_of(reservoir));
    };
    call_with(engine.collectives(), set, reservoir, "set_reservoir", number);
}

template <class Lattice, class Real>
FLUCTLB_SETUP void WallChanges<Lattice, Real>::remove(Kind kind, int number) const {
    const auto remove = [&] {
        const WallLabel label = walls().label_of(kind, number);
        const FreedSites<Lattice> freed(engine.boundaries(), label, engine.domain());
        const bool frees_sites = walls().sites_of(label) > 0;
        auto given = engine.boundaries().conditions();
        given.walls.remove(label, engine.domain());
        install(tables_for(std::move(given)), false);
        engine.kept_wall_forces().forget(label, D);
        if (frees_sites && engine.holds_a_run()) {
            freed.fill(engine.populations());
            engine.recount_mass();
        }
    };
    engine.collectives().call(remove, kind == Kind::wall ? "remove_wall" : "remove_reservoir",
                              number);
}

template <class Lattice, class Real>
auto WallChanges<Lattice, Real>::surface_of(const Wall<D>& wall, const WallSurface<D>& old) const
    -> WallSurface<D> {
    WallSurface<D> surface{wall, old.affinity};
    surface.temperature = wall.relative_temperature.value_or(0);
    surface.validate();
    require_surface(engine.traits(), surface);
    if (surface.holds_temperature() && surface.temperature != old.temperature) {
        engine.kernels().require_stable(
            {{surface.temperature},
             engine.holds_a_run() ? 1 / engine.state().densities.lowest : 0,
             true});
    }
    if (const double angle = wall.contact_angle_degrees; angle != old.given.contact_angle_degrees) {
        surface.affinity = angle == 90 ? 0 : affinity(angle);
    }
    return surface;
}

template <class Lattice, class Real>
auto WallChanges<Lattice, Real>::surface_of(const Reservoir<D>& reservoir) const -> WallSurface<D> {
    const auto surface = WallSurface<D>::of(reservoir);
    require_surface(engine.traits(), surface);
    if (surface.is_open()) {
        engine.kernels().require_holdable(surface.density);
    }
    return surface;
}

template <class Lattice, class Real>
FLUCTLB_SETUP int WallChanges<Lattice, Real>::add_surface(const Predicate& holds,
                                                          const WallSurface<D>& surface) const {
    auto given = engine.boundaries().conditions();
    const WallLabel label = given.walls.add(holds, surface, engine.domain());
    require_supported(engine, given, given.plane);
    Boundaries next = tables_for(std::move(given));
    if (surface.turns()) {
        require_motion(next, label, surface, {});
    }
    const bool takes_fluid =
        next.walls().fluid_sites() < walls().fluid_sites() && engine.is_under_way();
    const double mass = takes_fluid ? mass_in_transit(next.walls()) : 0;
    install(std::move(next), true);
    if (takes_fluid) {
        spread_along(label, mass);
        engine.recount_mass();
    }
    return walls().number_of(label);
}

template <class Lattice, class Real>
void WallChanges<Lattice, Real>::set_surface(WallLabel label, const WallSurface<D>& surface) const {
    const WallSurface<D> old = walls().wall(label);
    if (engine.bodies() != nullptr) {
        require_wall_for_colloids(surface);
    }
    const bool new_motion = surface.given.velocity != old.given.velocity ||
                            surface.given.rotation != old.given.rotation;
    if (new_motion && !surface.is_reservoir) {
        require_motion(engine.boundaries(), label, surface, old);
    }
    if (surface.given.contact_angle_degrees != old.given.contact_angle_degrees ||
        surface.temperature != old.temperature || surface.slips() != old.slips() ||
        surface.is_open() != old.is_open()) {
        auto given = engine.boundaries().conditions();
        given.walls.set(label, surface);
        install(tables_for(std::move(given)), surface.is_reservoir);
    } else if (new_motion || surface.slip_length() != old.slip_length() ||
               surface.density != old.density || surface.holds_velocity != old.holds_velocity) {
        keep_wall_forces(engine, surface.density != old.density ? pressure : InteractionPressure{});
        engine.change_boundaries(make_bounded, surface.is_reservoir,
                                 [&](Boundaries& own) { own.adjust(label, surface); });
    }
}

/// A wall that only changes the speed of its turning is as round as it was.
template <class Lattice, class Real>
void WallChanges<Lattice, Real>::require_motion(const Boundaries& tables, WallLabel label,
                                                const WallSurface<D>& surface,
                                                const WallSurface<D>& old) const {
    if (!surface.turns()) {
        SlidingCheck<Lattice> check(surface.given.velocity);
        tables.links().for_each_own(
            label, [&](Row /*row*/, const BoundarySite& site) { check.add(site.returning); });
        check.require(engine.collectives());
        return;
    }
    require_slow_turning(tables.links(), label, surface, engine.domain());
    const auto now = components(surface.given.rotation.rate);
    const auto before = components(old.given.rotation.rate);
    const bool same_axis =
        old.turns() && surface.given.rotation.center == old.given.rotation.center &&
        std::pow(dot(now, before), 2) > (1 - 1e-12) * dot(now, now) * dot(before, before);
    if (!same_axis || surface.slides() || old.slides()) {
        require_round(tables.links(), label, surface, engine.domain());
    }
}

template <class Lattice, class Real>
FLUCTLB_SETUP auto
WallChanges<Lattice, Real>::tables_for(BoundaryConditions<Lattice, Real> given) const
    -> Boundaries {
    Boundaries next(engine.domain(), std::move(given), engine.traits());
    if (next.walls().any(&WallSurface<D>::slips)) {
        require_flat_slip(next.walls(), next.links(), engine.domain());
    }
    if (const auto* bodies = engine.bodies()) {
        bodies->require_fit(engine, next);
    }
    return next;
}

template <class Lattice, class Real>
FLUCTLB_SETUP void WallChanges<Lattice, Real>::install(Boundaries next, bool restart) const {
    keep_wall_forces(engine, pressure);
    std::vector<double> supplied = engine.holds_a_run() ? engine.supplied() : std::vector<double>{};
    engine.change_boundaries(make_bounded, restart, [&](Boundaries& own) {
        if (engine.holds_a_run() && next.held() != nullptr) {
            next.held()->open_links(engine.populations(), next.walls(), &own.walls(), {});
        }
        own = std::move(next);
    });
    if (engine.holds_a_run()) {
        supplied.resize(static_cast<std::size_t>(walls().count()) + 1);
        for (std::size_t label = 1; label < supplied.size(); ++label) {
            if (walls().wall(static_cast<WallLabel>(label)).removed) {
                supplied[label] = 0;
            }
        }
        engine.set_supplied(std::move(supplied));
    }
}

/// What the populations of the sites that turn solid hold beyond those sites' densities. A force
/// that acts on links was about to hand it to their neighbors.
template <class Lattice, class Real>
FLUCTLB_SETUP double
WallChanges<Lattice, Real>::mass_in_transit(const FlagField<Lattice>& next) const {
    if (!engine.traits().reads_fields || engine.traits().has_field()) {
        return 0;
    }
    const auto& grid = engine.grid();
    const Scaling& scaling = engine.populations().scaling;
    return sum_over_sites<1>(engine, [&](const ObservedRow& seen, std::size_t x) {
        const Row row = grid.own_row(seen.index);
        if (next.at(grid.first_site(row) + x) == 0) {
            return std::array{0.0};
        }
        const double sum =
            density_at(engine.populations().row(row), static_cast<int>(x), scaling.reference);
        return std::array{sum - seen.moment(0, x) / (1 + scaling.excess)};
    })[0];
}

template <class Lattice, class Real>
FLUCTLB_SETUP void WallChanges<Lattice, Real>::spread_along(WallLabel wall, double mass) const {
    std::array<std::int64_t, 1> count{};
    const auto& links = engine.boundaries().links();
    links.for_each_own(wall, [&](Row /*row*/, const BoundarySite& /*site*/) { ++count[0]; });
    engine.collectives().sum(count);
    links.for_each_own(wall, [&](Row row, const BoundarySite& site) {
        engine.populations().row(row)[0][site.x] +=
            static_cast<Real>(mass / static_cast<double>(count[0]));
    });
}

FLUCTLB_PRECOMPILE_BY_ENGINE(WallChanges)

} // namespace fluctlb::detail
