// A small mass m that rests at a site, and trades momentum with a part of the fluid there.
//
// A velocity with c.(u(x) + u(x + c)) = 0 on every open link only changes its sign in each step, so
// no viscosity damps it. The resting mass does, and leaves a steady flow as it is. The two meet as
// in a collision without bounce, and noise restores the energy that this takes.
#pragma once

#include <fluctlb/support/attributes.hpp>

namespace fluctlb::detail {

/// m beside a solid, over the fluid's density.
inline constexpr double resting_mass_beside_solids = 1.0 / 16;
/// m at every site, over kT, where links have weights. Those fluctuate, and would amplify a frozen
/// momentum by up to 0.6 kT/rho in each step.
inline constexpr double resting_mass_of_noise = 3;

/// What the resting mass gives to a fluid of the mass M and the momentum j, if its own momentum is
/// k. The share is m/(m + M), and the noise has the variance share M kT.
template <class V>
FLUCTLB_INLINE V resting_impulse(const V& k, const V& j, const V& share, const V& noise) {
    return k - (share * (j + k) + noise);
}

} // namespace fluctlb::detail
