// Two models of one phase that take both walls and shear.
#pragma once

#include <string>

#include <fluctlb/collision/mrt.hpp>
#include <fluctlb/force/reversible.hpp>
#include <fluctlb/noise/fdbe_noise.hpp>
#include <fluctlb/solver.hpp>

#include "settings.hpp"

namespace example {

/// A uniform fluid at rest.
template <class Lattice, class Noise = fluctlb::FDBENoise, class Collision, class Force>
auto make_fluid(const Settings& settings, const Collision& collision, const Force& force) {
    fluctlb::Solver<Lattice, Collision, Force, Noise> fluid(
        {box_of<Lattice::dimension>(settings),
         collision,
         force,
         {.kT = settings.kT, .seed = settings.seed}},
        settings.ranks);
    if (settings.threads > 0) {
        fluid.set_threads(settings.threads);
    }
    fluid.initialize(settings.density);
    return fluid;
}

inline fluctlb::Landau liquid_of(const Settings& settings) {
    return fluctlb::Landau::from_sound_speed(
        {.liquid = 1, .vapor = 0.5, .sound_speed = settings.sound_speed, .kappa = settings.kappa});
}

/// Calls use(fluid) for "ideal" or "reversible". Only the shear stress relaxes at the given tau.
template <class Use>
void with_simple_fluid(const std::string& name, const Settings& settings, const Use& use) {
    using namespace fluctlb;
    const MRT mrt{.tau_shear = settings.tau};
    if (name == "ideal") {
        use(make_fluid<D2Q9>(settings, mrt, NoForce{}));
    } else {
        use(make_fluid<D2Q9>(settings, mrt, ReversibleForce{liquid_of(settings)}));
    }
}

} // namespace example
