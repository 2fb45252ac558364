// Sets walls, shear and the body force, and refuses what the scheme cannot honor. A refusal leaves
// the fluid as it was.
#pragma once

#include <utility>

#include <fluctlb/engine/engine.hpp>
#include <fluctlb/noise/kicks.hpp>
#include <fluctlb/thermo/wetting.hpp>

namespace fluctlb::detail {

template <class Scheme>
constexpr bool allows_shear =
    Scheme::radius < 0 || requires { requires Scheme::Force::crosses_sliding_planes; };

template <class Scheme, class Lattice>
void require_supported(const WallMap<Lattice>& walls,
                       const SlidingPlane<Lattice::dimension>& plane) {
    walls.validate();
    plane.validate();
    if (ColoredNoise<typename Scheme::Noise> && !walls.empty()) {
        refuse("SpectralNoise needs a periodic box, and so takes no walls. Use FDBENoise.");
    }
    if (plane.exists() && !allows_shear<Scheme>) {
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

template <class Scheme, class Real>
int add_wall(Engine<Scheme, Real>& engine,
             const typename WallMap<typename Scheme::Lattice>::Predicate& is_solid,
             const Wall<Scheme::D>& wall) {
    WallSurface<Scheme::D> surface{wall};
    surface.validate();
    if (const double angle = wall.contact_angle_degrees; angle != 90) {
        if constexpr (WetsWalls<typename Scheme::Force>) {
            surface.affinity = wall_affinity(engine.scheme().force().free_energy, angle);
        } else {
            refuse("the contact angle is ", angle,
                   " degrees, but only ReversibleForce can honor one. Use it, or leave the angle "
                   "out.");
        }
    }
    auto given = engine.around().given();
    given.walls.add(is_solid, surface, engine.division());
    require_supported<Scheme>(given.walls, given.plane);
    auto next = engine.surroundings_of(std::move(given));
    engine.surround(true, [&](auto& around) { around = std::move(next); });
    return engine.around().walls().count() - 1;
}

template <class Scheme, class Real>
void set_shear_rate(Engine<Scheme, Real>& engine, double rate) {
    auto plane = engine.around().plane();
    plane.set_rate(rate);
    require_supported<Scheme>(engine.around().walls(), plane);
    engine.surround(false, [&](auto& around) { around.plane() = plane; });
}

/// Swaps `next` in. The observed velocity holds half of the force, so at time 0 the state is made
/// anew: it then does not matter whether the force or `initialize` came first.
template <class Scheme, class Real>
void swap_body_force(Engine<Scheme, Real>& engine, ForceField<Scheme::D, Real>& next) {
    next.validate();
    engine.surround(engine.time() == 0, [&](auto& around) { std::swap(around.force(), next); });
}

} // namespace fluctlb::detail
