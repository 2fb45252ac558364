// Which policies make a solver. The first fault ends in one message that says what to change.
#pragma once

#include <type_traits>

#include <fluctlb/collision/collision.hpp>
#include <fluctlb/force/force.hpp>
#include <fluctlb/noise/kicks.hpp>
#include <fluctlb/noise/noise.hpp>
#include <fluctlb/thermo/free_energy.hpp>

namespace fluctlb::detail {

template <class>
inline constexpr bool never = false;

template <class Lattice, class Collision, class Force, class Noise, class Real>
constexpr bool check_combination() {
    if constexpr (!LatticePolicy<Lattice>) {
        static_assert(never<Real>,
                      "fluctlb: Solver's first argument must be a lattice, such as D2Q9.");
    } else if constexpr (!CollisionPolicy<Collision>) {
        static_assert(never<Real>,
                      "fluctlb: Solver's second argument must be a collision, such as MRT. "
                      "Your own needs `double relaxation_time(const Mode&) const`.");
    } else if constexpr (!ForcePolicy<Force, Lattice>) {
        static_assert(never<Real>,
                      "fluctlb: Solver's third argument must be a force, such as NoForce. "
                      "Your own needs `auto force_density(const auto& site) const`.");
    } else if constexpr (!NoisePolicy<Noise>) {
        static_assert(
            never<Real>,
            "fluctlb: Solver's fourth argument must be a noise, such as FDBENoise. "
            "Your own needs kT, seed, variate and `static constexpr bool kicks(const Mode&)`.");
    } else if constexpr (!std::is_same_v<Real, double> && !std::is_same_v<Real, float>) {
        static_assert(never<Real>, "fluctlb: Solver's fifth argument must be double or float.");
    } else if constexpr (!is_valid_basis<
                             MomentSpace<Lattice, typename BasisOf<Collision>::type>>()) {
        static_assert(never<Real>,
                      "fluctlb: the moment basis must be orthogonal under the weights, and "
                      "run 1, c, bulk stress, shear stresses, ghosts. Mend it, or use MRT.");
    } else if constexpr (NonIdeal<Collision> && radius_of<Force>() >= 0) {
        static_assert(never<Real>,
                      "fluctlb: SwiftMRT holds the interaction already. Use it with NoForce or "
                      "BodyForce, or use this force with MRT.");
    } else if constexpr (ColoredNoise<Noise> && !NonIdeal<Collision>) {
        static_assert(never<Real>,
                      "fluctlb: SpectralNoise is for SwiftMRT alone. With this collision use "
                      "FDBENoise, which is exact for it.");
    } else if constexpr (radius_of<Force>() > widest_radius) {
        static_assert(never<Real>,
                      "fluctlb: a force's radius must be 0, 1 or 2. Add stages to reach further.");
    }
    return true;
}

} // namespace fluctlb::detail
