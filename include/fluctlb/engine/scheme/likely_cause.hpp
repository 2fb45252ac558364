// Why a run may have diverged, or may be inaccurate.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/engine/scheme/traits.hpp>
#include <fluctlb/lattice/lattice.hpp>
#include <fluctlb/thermo/free_energy.hpp>

namespace fluctlb::detail {

/// Nonlinear terms make a fluid too warm by about 4 kT/rho.
template <class Scheme>
FLUCTLB_SETUP std::string inaccuracy(const Scheme& scheme, double lowest_density,
                                     double mean_density) {
    const double kT = scheme.noise().kT;
    if (const double error = 4 * kT / mean_density; error > 0.01) {
        return text("kT = ", kT, " makes a fluid of the density ", mean_density, " about ",
                    std::round(100 * error), "% too warm. For 1% keep kT below ",
                    mean_density / 400, ": use a larger spacing or a shorter time step.");
    }
    if (scheme.density_margin() > 0 &&
        may_reach_zero(lowest_density, scheme.sound_speed_squared(lowest_density, 2), kT)) {
        return text("at kT = ", kT, " the density ", lowest_density,
                    " may fluctuate below 0. The liquid is right, but do not publish properties of "
                    "that vapor. See docs/balanced-force.md.");
    }
    return {};
}

/// The first suspect that the options point to.
template <class Scheme>
FLUCTLB_SETUP std::string likely_cause(const Scheme& scheme, double lowest_density,
                                       double highest_density) {
    const double kT = scheme.noise().kT;
    if constexpr (Scheme::heats) {
        if (const double capacity = scheme.force().capacity; kT > 0.002 * capacity) {
            return text(
                "kT = ", kT, " is too large for the heat capacity ", capacity,
                ", and the temperature fluctuates below 0. Lower kT, or raise the capacity");
        }
    }
    const double contact_c2 = scheme.sound_speed_squared(lowest_density, 2);
    if constexpr (is_non_ideal<typename Scheme::Force> ||
                  is_non_ideal<typename Scheme::Collision>) {
        if (scheme.density_margin() == 0 && may_reach_zero(lowest_density, contact_c2, kT)) {
            return text("kT = ", kT, " is too large for the density ", lowest_density,
                        ", which fluctuates below 0. Use BalancedForce and leave out its "
                        "least_density. Or lower kT, which is the same as a coarser grid");
        }
    }
    if (Scheme::weighs_links && scheme.density_margin() == 0 &&
        highest_density > 50 * lowest_density) {
        return text(
            "so thin a vapor dips below 0 beside a moving interface. Leave out least_density");
    }
    if (kT > 0.01 * lowest_density * std::clamp(contact_c2, 0.01, cs2)) {
        return text("kT = ", kT, " is too large for the density ", lowest_density,
                    ". Lower kT, which is the same as a coarser grid");
    }
    if constexpr (Scheme::can_rescale_mass) {
        if (!scheme.force().rescale_mass) {
            return "this force lets the mass drift. Turn rescale_mass on";
        }
    }
    const auto rates = scheme.rates(lowest_density);
    if constexpr (Scheme::Kicked::coupled > 0) {
        bool exists = true;
        Scheme::Kicked::factor(0.0, rates, [&](double pivot) {
            exists = exists && pivot > 0;
            return std::sqrt(std::abs(pivot));
        });
        if (!exists) {
            return "tau_bulk and tau_ghost lie so far apart that the noise is not a covariance "
                   "inside an interface. Bring them closer";
        }
    }
    if (const double tau = 1 / *std::max_element(rates.begin(), rates.end()); tau < 0.56) {
        return text("the relaxation time ", tau, " is too close to 1/2 for this flow. Raise it");
    }
    if constexpr (is_non_ideal<typename Scheme::Collision> ||
                  is_non_ideal<typename Scheme::Force>) {
        return text("the free energy is too stiff (its sound speed squared reaches ",
                    scheme.sound_speed_squared(highest_density, 16.0 / 3),
                    " at short wavelengths) or the interface too sharp. Lower kappa, beta or the "
                    "density ratio, and ask predict_equilibration whether each phase is stable");
    } else if constexpr (Scheme::has_field) {
        return text("the ", name_of(Scheme::transports),
                    " has left the range in which its transport is stable, or the flow outruns its "
                    "diffusion. Stay further below the largest mobility or conductivity, and keep "
                    "speeds below 0.1");
    } else {
        return "the flow is too fast. Keep speeds below 0.1, and forces and density steps small";
    }
}

} // namespace fluctlb::detail
