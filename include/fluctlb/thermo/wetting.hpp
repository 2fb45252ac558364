// The wall energy -h rho that gives a contact angle, by Cahn's construction for any free energy.
//
// At the wall each phase has the density rho_s at which sqrt(2 kappa W(rho_s)) = |h|, where
// W = f0 - mu rho + p. Its tension changes by -rho_s dh, so Young's law reads
//
//     sigma cos(theta) = integral from 0 to h of (rho_s of the liquid - rho_s of the vapor)
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include <fluctlb/thermo/coexistence.hpp>

namespace fluctlb::detail {

/// sqrt(2 kappa W), as a function of rho.
template <FreeEnergy F>
auto steepness_of(const F& f, const Coexistence& phases) {
    return [&f, phases](double rho) {
        return std::sqrt(2 * f.kappa * std::max(excess_energy(f, phases, rho), 0.0));
    };
}

template <FreeEnergy F>
double tension_between(const F& f, const Coexistence& phases) {
    return integral(phases.vapor, phases.liquid, steepness_of(f, phases));
}

/// h for an angle in degrees.
template <FreeEnergy F>
double wall_affinity(const F& f, double degrees) {
    const Coexistence phases = coexistence(f);
    require_above("kappa", f.kappa, 0, "A contact angle needs an interface; try 0.08.");
    const auto steepness = steepness_of(f, phases);
    const double gap = phases.liquid - phases.vapor;
    const double hump = barrier_density(f, phases);
    const double tension = tension_between(f, phases);

    // Each phase's wall density lies between its own and a limit, on the side that h points to.
    const bool wetting = degrees < 90;
    const double thinnest = OfOrderParameter<F> ? phases.vapor - gap : 1e-3 * phases.vapor;
    const double vapor_limit = wetting ? hump : thinnest;
    const double liquid_limit = wetting ? phases.liquid + gap : hump;
    const auto wall_tension = [&](double bulk, double limit, double strength) {
        const double rho = bisect(bulk, limit, [&](double trial) {
            return is_finite(f.energy(trial)) && steepness(trial) < strength;
        });
        return std::abs(integral(bulk, rho, steepness)) - (wetting ? strength : -strength) * rho;
    };
    const auto departure = [&](double strength) { // |cos(theta)|
        return std::abs(wall_tension(phases.vapor, vapor_limit, strength) -
                        wall_tension(phases.liquid, liquid_limit, strength)) /
               tension;
    };

    const double strongest = std::min(steepness(hump), steepness(vapor_limit));
    const double wanted = std::abs(std::cos(degrees * std::numbers::pi / 180));
    if (const double most = departure(strongest); wanted > most) {
        refuse("the contact angle is ", degrees, " degrees, but with this free energy it must be ",
               wetting ? "above " : "below ",
               std::floor(std::acos(wetting ? most : -most) * 180 / std::numbers::pi),
               ", where the vapor's density at the wall runs out. Bring it closer to 90, or lower "
               "the density ratio.");
    }
    const double strength = bisect(0, strongest, [&](double h) { return departure(h) < wanted; });
    return wetting ? strength : -strength;
}

} // namespace fluctlb::detail
