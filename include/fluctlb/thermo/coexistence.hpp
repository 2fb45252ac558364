// Maxwell's construction for any free energy.
#pragma once

#include <array>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/numerics/calculus.hpp>
#include <fluctlb/thermo/free_energy.hpp>

namespace fluctlb {

/// The two densities that have the same chemical potential and the same pressure.
struct Coexistence {
    double liquid = 0;
    double vapor = 0;
    double potential = 0;
    double pressure = 0;
};

namespace detail {

/// The densities at which f0'' first turns negative, positive again, and at which that branch ends.
template <FreeEnergy F>
std::array<double, 3> branch_ends(const F& f) {
    constexpr double lowest = 1e-6;
    constexpr double highest = 1e6;
    constexpr double growth = 1.0005;
    const auto defined = [&](double rho) { return is_finite(f.potential(rho)); };
    std::array<double, 3> ends{};
    double rho = lowest;
    for (std::size_t branch = 0; branch < ends.size(); ++branch) {
        const auto inside = [&](double x) {
            return x < highest && defined(x) && (f.curvature(x) > 0) == (branch != 1);
        };
        const double start = rho;
        while (inside(rho)) {
            rho *= growth;
        }
        if (rho == start) {
            refuse("this free energy has no liquid and vapor that coexist: between the densities ",
                   lowest, " and ", highest,
                   " its curvature must be positive, negative and positive again. Lower its "
                   "temperature below the critical one.");
        }
        ends[branch] = bisect(rho / growth, rho, inside);
    }
    return ends;
}

/// The phases of equal chemical potential in which the liquid's pressure exceeds the vapor's by
/// `jump`, or by as much as their branches allow.
template <FreeEnergy F>
Coexistence phases_with_jump(const F& f, double jump) {
    const std::array<double, 3> ends = branch_ends(f);
    const auto phases_at = [&](double mu) {
        const auto too_thin = [&](double rho) { return f.potential(rho) < mu; };
        constexpr double thinnest = 1e-40;
        const double vapor = bisect(thinnest, ends[0], too_thin);
        return Coexistence{bisect(ends[1], ends[2], too_thin), vapor, mu,
                           mu * vapor - f.energy(vapor)};
    };
    // dp = rho dmu, so the liquid's pressure gains on the vapor's all the way.
    return phases_at(bisect(f.potential(ends[1]), f.potential(ends[0]), [&](double mu) {
        const Coexistence trial = phases_at(mu);
        return mu * trial.liquid - f.energy(trial.liquid) < trial.pressure + jump;
    }));
}

/// W = f0 - mu rho + p, which is 0 in both phases.
template <FreeEnergy F>
double excess_energy(const F& f, const Coexistence& phases, double rho) {
    return f.energy(rho) - phases.potential * rho + phases.pressure;
}

/// The density between the phases at which W is highest, and an interface steepest.
template <FreeEnergy F>
double barrier_density(const F& f, const Coexistence& phases) {
    return bisect(phases.vapor + 1e-9 * (phases.liquid - phases.vapor), phases.liquid,
                  [&](double rho) { return f.potential(rho) > phases.potential; });
}

} // namespace detail

/// Throws std::invalid_argument if the free energy has only one phase.
template <FreeEnergy F>
Coexistence coexistence(const F& f) {
    if constexpr (requires { f.validate(); }) {
        f.validate();
    }
    return detail::phases_with_jump(f, 0);
}

} // namespace fluctlb
