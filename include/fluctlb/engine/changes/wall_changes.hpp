// Adds, changes and removes walls. A run goes on: its populations stay, but at the sites that
// change.
#pragma once

#include <cmath>
#include <cstddef>
#include <functional>
#include <utility>

#include <fluctlb/engine/changes/freed_sites.hpp>
#include <fluctlb/engine/driver/boundary_setup.hpp>
#include <fluctlb/engine/observables/wall_force.hpp>

namespace fluctlb::detail {

/// Each public member is a call that all ranks make together. A refusal leaves the fluid as it was.
template <class Lattice, class Real>
class WallChanges {
public:
    static constexpr std::size_t D = Lattice::dimension;

    Engine<Lattice, Real>& engine;
    typename Engine<Lattice, Real>::MakeBounded make_bounded;
    InteractionPressure pressure;
    std::function<double(double)> affinity; ///< for a contact angle

    int add(const typename FlagField<Lattice>::Predicate& is_solid, const Wall<D>& wall) const;
    void set(int number, const Wall<D>& wall) const;
    void remove(int number) const;

private:
    using Boundaries = BoundaryHandling<Lattice, Real>;

    [[nodiscard]] const FlagField<Lattice>& walls() const { return engine.boundaries().walls(); }
    [[nodiscard]] WallSurface<D> surface_of(const Wall<D>& wall, const WallSurface<D>& old) const;
    void install(BoundaryConditions<Lattice, Real> given, bool restart) const;
    [[nodiscard]] double mass_in_transit(const FlagField<Lattice>& next) const;
    void spread_along(WallLabel wall, double mass) const;
    void require_sliding(WallLabel wall, const std::array<double, D>& velocity) const;
};

template <class Lattice, class Real>
FLUCTLB_SETUP int
WallChanges<Lattice, Real>::add(const typename FlagField<Lattice>::Predicate& is_solid,
                                const Wall<D>& wall) const {
    const auto add = [&] {
        auto given = engine.boundaries().conditions();
        const WallLabel label = given.walls.add(is_solid, surface_of(wall, {}), engine.domain());
        require_supported(engine.traits(), given.walls, given.plane);
        const bool takes_fluid =
            given.walls.fluid_sites() < walls().fluid_sites() && engine.is_under_way();
        const double mass = takes_fluid ? mass_in_transit(given.walls) : 0;
        install(std::move(given), true);
        if (takes_fluid) {
            spread_along(label, mass);
            engine.recount_mass();
        }
        return label - 1;
    };
    return engine.collectives().call(add, "add_wall", wall.velocity, wall.contact_angle_degrees);
}

template <class Lattice, class Real>
void WallChanges<Lattice, Real>::set(int number, const Wall<D>& wall) const {
    const auto set = [&] {
        const WallLabel label = walls().label_of(number);
        const WallSurface<D> old = walls().wall(label);
        const WallSurface<D> surface = surface_of(wall, old);
        const bool new_velocity = wall.velocity != old.given.velocity;
        if (new_velocity) {
            require_sliding(label, wall.velocity);
        }
        if (wall.contact_angle_degrees != old.given.contact_angle_degrees) {
            auto given = engine.boundaries().conditions();
            given.walls.set(label, surface);
            install(std::move(given), false);
        } else if (new_velocity) {
            keep_wall_forces(engine, {});
            engine.change_boundaries(make_bounded, false,
                                     [&](Boundaries& own) { own.set_sliding(label, surface); });
        }
    };
    engine.collectives().call(set, "set_wall", number, wall.velocity, wall.contact_angle_degrees);
}

template <class Lattice, class Real>
FLUCTLB_SETUP void WallChanges<Lattice, Real>::remove(int number) const {
    const auto remove = [&] {
        const WallLabel label = walls().label_of(number);
        const FreedSites<Lattice> freed(walls(), label, engine.domain());
        const bool frees_sites = walls().sites_of(label) > 0;
        auto given = engine.boundaries().conditions();
        given.walls.remove(label, engine.domain());
        install(std::move(given), false);
        engine.kept_wall_forces().forget(D * label, D);
        if (frees_sites && engine.holds_a_run()) {
            freed.fill(engine.populations());
            engine.recount_mass();
        }
    };
    engine.collectives().call(remove, "remove_wall", number);
}

template <class Lattice, class Real>
auto WallChanges<Lattice, Real>::surface_of(const Wall<D>& wall, const WallSurface<D>& old) const
    -> WallSurface<D> {
    WallSurface<D> surface{wall, old.affinity};
    surface.validate();
    if (const double angle = wall.contact_angle_degrees; angle != old.given.contact_angle_degrees) {
        surface.affinity = angle == 90 ? 0 : affinity(angle);
    }
    return surface;
}

template <class Lattice, class Real>
FLUCTLB_SETUP void WallChanges<Lattice, Real>::install(BoundaryConditions<Lattice, Real> given,
                                                       bool restart) const {
    Boundaries next(engine.grid(), std::move(given), engine.traits().reads_fields);
    keep_wall_forces(engine, pressure);
    engine.change_boundaries(make_bounded, restart,
                             [&](Boundaries& own) { own = std::move(next); });
}

/// What the populations of the sites that turn solid hold beyond those sites' densities. A force
/// that acts on links was about to hand it to their neighbors.
template <class Lattice, class Real>
FLUCTLB_SETUP double
WallChanges<Lattice, Real>::mass_in_transit(const FlagField<Lattice>& next) const {
    if (!engine.traits().reads_fields) {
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

template <class Lattice, class Real>
void WallChanges<Lattice, Real>::require_sliding(WallLabel wall,
                                                 const std::array<double, D>& velocity) const {
    SlidingCheck<Lattice> check(velocity);
    engine.boundaries().links().for_each_own(
        wall, [&](Row /*row*/, const BoundarySite& site) { check.add(site.returning); });
    check.require(engine.collectives());
}

FLUCTLB_PRECOMPILE_BY_ENGINE(WallChanges)

} // namespace fluctlb::detail
