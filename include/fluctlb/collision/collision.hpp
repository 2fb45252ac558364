// What a collision is: the one owner of the relaxation times and of the moment basis.
#pragma once

#include <concepts>
#include <string_view>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/lattice/basis.hpp>

namespace fluctlb {

namespace detail {

template <class C>
concept HasUniformRates = requires(const C collision, Mode mode) {
    { collision.relaxation_time(mode) } -> std::convertible_to<double>;
};

template <class C>
concept HasLocalRates = requires(const C collision, Mode mode, double density) {
    { collision.relaxation_time(mode, density) } -> std::convertible_to<double>;
};

template <class Collision>
struct BasisOf {
    using type = StandardBasis;
};

template <class Collision>
    requires requires { typename Collision::Basis; }
struct BasisOf<Collision> {
    using type = typename Collision::Basis;
};

inline void require_relaxation_time(std::string_view name, double tau) {
    require_above(name, tau, 0.5, "The viscosity is (tau - 1/2)/3; try 1.");
}

FLUCTLB_SETUP inline void require_relaxation_time(const Mode& mode, double tau) {
    if (!is_positive(tau -
                     0.5)) { // Making the name takes long, and options may be set in each step.
        require_relaxation_time(text("the relaxation time of ", mode.name), tau);
    }
}

/// Solves nu = cs2 (tau - 1/2).
inline double tau_of_viscosity(std::string_view name, double viscosity) {
    require_above(name, viscosity, 0, "It is kinematic and in lattice units; try 1/6.");
    return viscosity / cs2 + 0.5;
}

} // namespace detail

/// Gives the relaxation time of each mode that is not conserved, as a constant or as a function of
/// the local density. It may name a `Basis`.
template <class C>
concept CollisionPolicy =
    std::copyable<C> && (detail::HasUniformRates<C> || detail::HasLocalRates<C>);

} // namespace fluctlb
