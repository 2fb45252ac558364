// Maxwell's construction for any free energy.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/numerics/calculus.hpp>
#include <fluctlb/thermo/free_energy.hpp>

namespace fluctlb {

/// The two densities that have the same chemical potential and the same pressure. Of a mixture they
/// are compositions, and the higher one counts as the liquid.
struct Coexistence {
    double liquid = 0;
    double vapor = 0;
    double potential = 0;
    double pressure = 0;
};

namespace detail {

/// An energy states `order_parameter = true` if its argument may be negative.
template <class F>
concept OfOrderParameter = requires { requires F::order_parameter; };

/// Where the vapor's branch starts, where f0'' turns negative and positive again, and where the
/// liquid's branch ends. Nothing if the energy has one phase.
template <FreeEnergy F>
std::optional<std::array<double, 4>> branch_ends(const F& f) {
    constexpr double highest = OfOrderParameter<F> ? 1e3 : 1e6;
    const auto next = [](double x) {
        return OfOrderParameter<F> ? x + 0.002 * std::max(std::abs(x), 1e-4) : x * 1.0005;
    };
    const auto defined = [&](double rho) { return is_finite(f.potential(rho)); };
    std::array<double, 4> ends{1e-40};
    double rho = 1e-6;
    if constexpr (OfOrderParameter<F>) {
        for (rho = -highest; rho < highest && !(defined(rho) && f.curvature(rho) > 0);) {
            rho = next(rho);
        }
        ends[0] = rho;
    }
    for (std::size_t branch = 1; branch < ends.size(); ++branch) {
        const auto inside = [&](double x) {
            return x < highest && defined(x) && (f.curvature(x) > 0) == (branch != 2);
        };
        if (!inside(rho)) {
            return std::nullopt;
        }
        double last = rho;
        while (inside(rho)) {
            last = std::exchange(rho, next(rho));
        }
        ends[branch] = bisect(last, rho, inside);
    }
    return ends;
}

/// The phases of equal chemical potential in which the liquid's pressure exceeds the vapor's by
/// `jump`, or by as much as their branches allow.
template <FreeEnergy F>
Coexistence phases_with_jump(const F& f, double jump) {
    const auto found = branch_ends(f);
    if (!found) {
        refuse(
            "this free energy has no liquid and vapor that coexist: its curvature must be "
            "positive, negative and positive again. Lower its temperature below the critical one. "
            "If its argument may be negative, give it `static constexpr bool order_parameter = "
            "true;`.");
    }
    const std::array<double, 4>& ends = *found;
    const auto phases_at = [&](double mu) {
        const auto too_thin = [&](double rho) { return f.potential(rho) < mu; };
        const double vapor = bisect(ends[0], ends[1], too_thin);
        return Coexistence{bisect(ends[2], ends[3], too_thin), vapor, mu,
                           mu * vapor - f.energy(vapor)};
    };
    // dp = rho dmu, so the liquid's pressure gains on the vapor's all the way.
    return phases_at(bisect(f.potential(ends[2]), f.potential(ends[1]), [&](double mu) {
        const Coexistence trial = phases_at(mu);
        return mu * trial.liquid - f.energy(trial.liquid) < trial.pressure + jump;
    }));
}

template <FreeEnergy F>
std::optional<Coexistence> phases_if_any(const F& f) {
    return branch_ends(f) ? std::optional(phases_with_jump(f, 0)) : std::nullopt;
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
