// Sets gravity and the outside potential.
#pragma once

#include <array>
#include <cstddef>
#include <utility>

#include <fluctlb/engine/changes/wall_changes.hpp>

namespace fluctlb::detail {

/// Each member is a call that all ranks make together. A refusal leaves the fluid as it was. As
/// with a body force, a run that is not yet under way keeps its density and velocity.
template <class Lattice, class Real>
class OutsideChanges {
public:
    static constexpr std::size_t D = Lattice::dimension;

    WallChanges<Lattice, Real> walls;

    void set_gravity(const std::array<double, D>& gravity) const;
    void set_potential(FunctionRef<double(const Site<D>&)> potential) const;
};

template <class Lattice, class Real>
void OutsideChanges<Lattice, Real>::set_gravity(const std::array<double, D>& gravity) const {
    auto& engine = walls.engine;
    const auto set = [&] {
        OutsideFields<D, Real>::require_gravity(gravity);
        if (gravity == engine.boundaries().conditions().outside.gravity) {
            return;
        }
        if (engine.traits().takes_potential() && !engine.boundaries().walls().empty()) {
            keep_wall_forces(engine, walls.pressure);
        }
        engine.change_boundaries(walls.make_bounded, true,
                                 [&](auto& own) { own.set_gravity(gravity, engine.traits()); });
    };
    engine.collectives().call(set, "set_gravity", gravity);
}

template <class Lattice, class Real>
FLUCTLB_SETUP void
OutsideChanges<Lattice, Real>::set_potential(FunctionRef<double(const Site<D>&)> potential) const {
    auto& engine = walls.engine;
    const auto set = [&] {
        auto given = engine.boundaries().conditions();
        given.outside.set_potential(potential, given.walls, engine.domain());
        require_supported(engine, given, given.plane);
        walls.install(walls.tables_for(std::move(given)), true);
    };
    engine.collectives().call(set, "set_potential");
}

FLUCTLB_PRECOMPILE_BY_ENGINE(OutsideChanges)

} // namespace fluctlb::detail
