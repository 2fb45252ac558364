// Square-gradient free energies, sum_x f0(rho) + (kappa/2) |grad rho|^2, and their pressure.
#pragma once

#include <concepts>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/support/unroll.hpp>

namespace fluctlb {

/// f0, f0' and f0'', each a template on the value type, and kappa.
template <class F>
concept FreeEnergy = requires(const F f, double rho) {
    { f.energy(rho) } -> std::convertible_to<double>;
    { f.potential(rho) } -> std::convertible_to<double>;
    { f.curvature(rho) } -> std::convertible_to<double>;
    { f.kappa } -> std::convertible_to<double>;
};

namespace detail {

/// p0 = rho f0' - f0
template <class F, class V>
FLUCTLB_INLINE V bulk_pressure(const F& f, const V& rho) {
    return rho * f.potential(rho) - f.energy(rho);
}

/// mu = f0'(rho) - kappa lap rho
template <class F, class Stencil>
FLUCTLB_INLINE auto chemical_potential(const F& f, const Stencil& rho) {
    return f.potential(rho.here()) - f.kappa * rho.laplacian();
}

/// c2(k) = rho f0'' + kappa rho K2, where -K2 is the Fourier symbol of the Laplacian.
template <class F, class V>
FLUCTLB_INLINE V sound_speed_squared(const F& f, const V& rho, double K2) {
    return rho * (f.curvature(rho) + f.kappa * K2);
}

/// Whether a site's density fluctuates by a tenth of itself, given c2 between neighboring sites.
inline bool may_reach_zero(double density, double c2, double kT) {
    return c2 > 0 && kT > 0.01 * density * c2;
}

} // namespace detail
} // namespace fluctlb
