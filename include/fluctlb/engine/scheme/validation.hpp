// The checks of the policies' options.
#pragma once

#include <fluctlb/core/errors.hpp>
#include <fluctlb/engine/scheme/traits.hpp>
#include <fluctlb/support/automatic.hpp>

namespace fluctlb::detail {

/// Runs a policy's own checks, if it has any, and those of its free energy.
template <class Policy>
void validate_policy(const Policy& policy, int dimension) {
    if constexpr (requires { policy.validate(); }) {
        policy.validate();
    } else if constexpr (requires { policy.validate(dimension); }) {
        policy.validate(dimension);
    }
    if constexpr (is_non_ideal<Policy>) {
        validate_policy(policy.free_energy, dimension);
        require_at_least("kappa", policy.free_energy.kappa, 0, "Try 0.08.");
    }
}

template <class Collision, class Force, class Noise>
FLUCTLB_SETUP void validate_policies(const Collision& collision, const Force& force,
                                     const Noise& noise, int dimension, bool variate_is_checked) {
    validate_policy(collision, dimension);
    validate_policy(force, dimension);
    validate_policy(noise, dimension);
    if (!variate_is_checked) { // That takes a million draws of a distribution.
        validate_policy(noise.variate, dimension);
    }
    if (noise.kT == automatic) {
        refuse("the noise has no kT, but needs one. Give it in lattice units, as in {.kT = 1e-7}. "
               "For a fluid without noise give 0, or use NoNoise.");
    }
    require_at_least("kT", noise.kT, 0, "It is in lattice units; try 1e-7.");
}

/// False where a policy's free energy is not defined.
template <class Policy>
bool allows_density(const Policy& policy, double density) {
    if constexpr (is_non_ideal<Policy>) {
        return is_finite(policy.free_energy.potential(density));
    } else {
        return true;
    }
}

} // namespace fluctlb::detail
