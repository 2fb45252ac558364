// Which policies make a solver. The first fault ends in one message that says what to change.
#pragma once

#include <type_traits>
#include <utility>

#include <fluctlb/collision/collision.hpp>
#include <fluctlb/engine/scheme/traits.hpp>
#include <fluctlb/force/force.hpp>
#include <fluctlb/noise/kicks.hpp>
#include <fluctlb/noise/noise.hpp>
#include <fluctlb/simd/batch.hpp>
#include <fluctlb/thermo/free_energy.hpp>

namespace fluctlb::detail {

template <class>
inline constexpr bool never = false;

/// Each lane of a batch is a site, so site code must take more than a double.
template <class F, class V = Batch<double>>
concept EnergyOfBatches = requires(const F f, const V rho) {
    f.energy(rho);
    f.potential(rho);
    f.curvature(rho);
};

template <class C>
concept RatesOfBatches = requires(const C collision, Mode mode, const Batch<double> rho) {
    collision.relaxation_time(mode, rho);
};

struct AnyPlan {
    static bool density_is_given() { return false; }
    static void add(const auto& /*stage*/) {}
};

/// An optional member that is not const would be passed over in silence.
template <class P>
concept HasUnreachableMember =
    (requires(P policy) { policy.validate(); } && !requires(const P policy) { policy.validate(); }) ||
    (requires(P policy, AnyPlan plan) { policy.stages(plan); } &&
     !requires(const P policy, AnyPlan plan) { policy.stages(plan); });

template <class Policy>
constexpr bool has_sound_free_energy() {
    if constexpr (is_non_ideal<Policy> || transported_by<Policy> == Transported::composition) {
        using Energy = decltype(Policy::free_energy);
        return FreeEnergy<Energy> && EnergyOfBatches<Energy>;
    } else {
        return true;
    }
}

template <class Lattice, class Collision, class Force, class Noise, class Real>
constexpr bool check_combination() {
    if constexpr (!LatticePolicy<Lattice>) {
        static_assert(never<Real>,
                      "fluctlb: Solver's first argument must be a lattice, such as D2Q9.");
    } else if constexpr (!CollisionPolicy<Collision>) {
        static_assert(never<Real>,
                      "fluctlb: Solver's second argument must be a collision, such as MRT. "
                      "Your own needs `double relaxation_time(const Mode&) const`.");
    } else if constexpr (!HasUniformRates<Collision> && !RatesOfBatches<Collision>) {
        static_assert(
            never<Real>,
            "fluctlb: a relaxation time that depends on the density must take any value type: "
            "`template <class V> V relaxation_time(const Mode&, const V& density) const`.");
    } else if constexpr (!has_sound_free_energy<Collision>() || !has_sound_free_energy<Force>()) {
        static_assert(never<Real>, "fluctlb: a free energy needs `kappa`, and `energy`, "
                                   "`potential` and `curvature`, each as "
                                   "`template <class V> V energy(const V& rho) const`.");
    } else if constexpr (!ForcePolicy<Force, Lattice>) {
        static_assert(never<Real>,
                      "fluctlb: Solver's third argument must be a force, such as NoForce. "
                      "Your own needs `auto force_density(const auto& site) const`.");
    } else if constexpr (!NoisePolicy<Noise>) {
        static_assert(
            never<Real>,
            "fluctlb: Solver's fourth argument must be a noise, such as FDBENoise. "
            "Your own needs kT, seed, variate and `static constexpr bool kicks(const Mode&)`.");
    } else if constexpr (!requires { std::bool_constant<Noise::kicks(Mode{})>{}; }) {
        static_assert(never<Real>, "fluctlb: a noise's `kicks` must be static and constexpr.");
    } else if constexpr (!requires {
                             typename std::remove_cv_t<decltype(Noise::variate)>::template Block<
                                 double, 1>;
                         }) {
        static_assert(never<Real>,
                      "fluctlb: a noise's variate must be LaddVariate or GaussianVariate, or else "
                      "wrap your distribution as DistributionVariate<Distribution>.");
    } else if constexpr (HasUnreachableMember<Collision> || HasUnreachableMember<Force> ||
                         HasUnreachableMember<Noise>) {
        static_assert(never<Real>,
                      "fluctlb: a policy's `validate` and `stages` must be const or static.");
    } else if constexpr (!std::is_same_v<Real, double> && !std::is_same_v<Real, float>) {
        static_assert(never<Real>, "fluctlb: Solver's fifth argument must be double or float.");
    } else if constexpr (!is_valid_basis<
                             MomentSpace<Lattice, typename BasisOf<Collision>::type>>()) {
        static_assert(never<Real>,
                      "fluctlb: the moment basis must be orthogonal under the weights, and "
                      "run 1, c, bulk stress, shear stresses, ghosts. Mend it, or use MRT.");
    } else if constexpr (is_non_ideal<Collision> && radius_of<Force> >= 0) {
        static_assert(never<Real>,
                      "fluctlb: SwiftMRT holds the interaction already. Use it with NoForce or "
                      "BodyForce, or use this force with MRT.");
    } else if constexpr (ColoredNoise<Noise> && !is_non_ideal<Collision>) {
        static_assert(never<Real>,
                      "fluctlb: SpectralNoise is for SwiftMRT alone. With this collision use "
                      "FDBENoise, which is exact for it.");
    } else if constexpr (radius_of<Force> > widest_radius) {
        static_assert(never<Real>,
                      "fluctlb: a force's radius must be 0, 1 or 2. Add stages to reach further.");
    } else if constexpr (!carried_by<Force>.slots.empty() && radius_of<Force> < 0) {
        static_assert(never<Real>, "fluctlb: a force that carries numbers reads them as fields. "
                                   "Give it `static constexpr int radius = 0;`, or more.");
    } else if constexpr (!HasOwnForcing<Force, Lattice>) {
        // If it reads past its radius, the message comes from here and not from deep in a kernel.
        using Probe = Neighborhood<Lattice, radius_of<Force>, AnyReader>;
        static_assert(
            !std::is_void_v<decltype(std::declval<const Force&>().force_density(Probe{}))>);
    }
    return true;
}

} // namespace fluctlb::detail
