// Sets walls, shear and the body force, and refuses what the scheme cannot honor. A refusal leaves
// the fluid as it was.
#pragma once

#include <utility>

#include <fluctlb/engine/engine.hpp>
#include <fluctlb/thermo/wetting.hpp>

namespace fluctlb::detail {

template <class Lattice>
void require_supported(const SchemeTraits& scheme, const WallMap<Lattice>& walls,
                       const SlidingPlane<Lattice::dimension>& plane) {
    walls.validate();
    plane.validate();
    if (!scheme.takes_walls && !walls.empty()) {
        refuse("SpectralNoise needs a periodic box, and so takes no walls. Use FDBENoise.");
    }
    if (plane.exists() && !scheme.takes_shear) {
        refuse("the shear rate is ", plane.rate(),
               ", but with these policies it must be 0. Shear works with NoForce, BodyForce and "
               "ReversibleForce, and not with SwiftMRT. Use one of those, or two sliding walls.");
    }
    if (plane.exists() && !walls.empty()) {
        if (const auto& solid = walls.solid_by_layer(1); solid.front() + solid.back() > 0) {
            refuse(
                "walls hold ", solid.front() + solid.back(),
                " sites at y = 0 and y = ", solid.size() - 1,
                ", but under shear must hold none: the sliding plane lies there. Move the walls, "
                "or shear the fluid with two sliding walls.");
        }
    }
}

template <std::size_t D, class Force>
WallSurface<D> surface_of(const Wall<D>& wall, const Force& force) {
    WallSurface<D> surface{wall};
    surface.validate();
    if (const double angle = wall.contact_angle_degrees; angle != 90) {
        if constexpr (WetsWalls<Force>) {
            surface.affinity = wall_affinity(force.free_energy, angle);
        } else {
            refuse("the contact angle is ", angle,
                   " degrees, but only ReversibleForce can honor one. Use it, or leave the angle "
                   "out.");
        }
    }
    return surface;
}

template <class Lattice, class Real>
struct ConditionSetter {
    static constexpr std::size_t D = Lattice::dimension;

    Engine<Lattice, Real>& engine;
    typename Engine<Lattice, Real>::BoundedCollision collision;

    [[nodiscard]] int add_wall(const typename WallMap<Lattice>::Predicate& is_solid,
                               const WallSurface<D>& surface) const {
        auto given = engine.around().given();
        given.walls.add(is_solid, surface, engine.division());
        require_supported(engine.traits(), given.walls, given.plane);
        auto next = engine.surroundings_of(std::move(given));
        engine.surround(collision, true, [&](auto& around) { around = std::move(next); });
        return engine.around().walls().count() - 1;
    }

    void set_shear_rate(double rate) const {
        auto plane = engine.around().plane();
        plane.set_rate(rate);
        require_supported(engine.traits(), engine.around().walls(), plane);
        engine.surround(collision, false, [&](auto& around) { around.plane() = plane; });
    }

    /// The observed velocity holds half of the force, so at time 0 the state is made anew: it then
    /// does not matter whether the force or `initialize` came first.
    void swap_body_force(ForceField<D, Real>& next) const {
        next.validate();
        engine.surround(collision, engine.time() == 0,
                        [&](auto& around) { std::swap(around.force(), next); });
    }
};

} // namespace fluctlb::detail
