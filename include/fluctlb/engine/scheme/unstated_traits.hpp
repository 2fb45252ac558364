// Policies that were written for release 0.1 could not state these traits, and keep the meaning
// that they had there. No built-in policy relies on this.
#pragma once

#include <fluctlb/lattice/stencil.hpp>

namespace fluctlb::detail::unstated {

template <class Policy>
concept NonIdeal = requires(const Policy policy) { policy.free_energy; };

template <class Force>
concept LosesMass = requires(const Force force) { force.rescale_mass; };

template <class Force>
constexpr auto carried() {
    if constexpr (requires { requires Force::carries_density_offset; }) {
        return Carried{density_estimate};
    } else {
        return Carried<>{};
    }
}

} // namespace fluctlb::detail::unstated
