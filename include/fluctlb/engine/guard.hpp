// Finds densities that are not positive numbers. It reads their bits, since -ffast-math lets the
// compiler assume that no comparison ever meets a NaN.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/core/instructions.hpp>
#include <fluctlb/core/ranks.hpp>
#include <fluctlb/core/site.hpp>
#include <fluctlb/engine/run_state.hpp>
#include <fluctlb/lattice/lattice.hpp>
#include <fluctlb/thermo/free_energy.hpp>

namespace fluctlb::detail {

struct BadSite {
    std::size_t index; ///< in the whole box
    double density;
};

/// Takes two integer instructions for a batch. It reads whole batches, so padding may set it off.
template <class Real>
FLUCTLB_INLINE bool may_hold_bad_density(const Real* densities, std::ptrdiff_t count) {
    using V = Batch<Real>;
    // In the word with the exponent, 0 - 1 and all that is negative or not finite come out large.
    const auto limit = std::bit_cast<Words>(V(0x1p100));
    Words largest = limit;
    for (std::ptrdiff_t x = 0; x < count; x += V::width) {
        largest = xsimd::max(largest, std::bit_cast<Words>(V::load(densities + x)) - Words(1));
    }
    if constexpr (sizeof(Real) == sizeof(std::uint32_t)) {
        return xsimd::any(largest != limit);
    } else {
        return xsimd::any((std::bit_cast<WideWords>(largest - limit) >> 32) != WideWords(0));
    }
}

/// Keeps the first bad density of a run of sites, unless one of a lower index is known.
template <class Number>
[[gnu::noinline]] void find_bad_site(std::optional<BadSite>& found, const Number* densities,
                                     int count, std::size_t first_site) {
    for (int x = 0; x < count; ++x) {
        const std::size_t index = first_site + static_cast<std::size_t>(x);
        if (!is_positive(densities[x]) && (!found || index < found->index)) {
            found = {index, densities[x]};
        }
    }
}

/// What each thread has found.
using BadSites = std::vector<std::optional<BadSite>>;

/// Of all threads and ranks.
inline std::optional<BadSite> first_bad_site(const BadSites& own, const Peers& peers) {
    const std::optional<BadSite> first = earliest(own);
    return peers.any(first.has_value()) ? earliest(peers.gather(std::span(&first, 1))) : first;
}

/// The first suspect that the options point to.
template <class Scheme>
std::string likely_cause(const Scheme& scheme, double lowest_density, double highest_density) {
    const double kT = scheme.noise().kT;
    const double contact_c2 = scheme.sound_speed_squared(lowest_density, 2);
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
    if constexpr (NonIdeal<typename Scheme::Collision> || NonIdeal<typename Scheme::Force>) {
        return text("the free energy is too stiff (its sound speed squared reaches ",
                    scheme.sound_speed_squared(highest_density, 16.0 / 3),
                    " at short wavelengths) or the interface too sharp. Lower kappa, beta or the "
                    "density ratio, and ask predict_equilibration whether each phase is stable");
    } else {
        return "the flow is too fast. Keep speeds below 0.1, and forces and density steps small";
    }
}

/// Empty if there is no bad site.
template <class Scheme>
std::string describe_divergence(const std::optional<BadSite>& bad, const Scheme& scheme,
                                const Site<Scheme::D>& size, const RunState& run) {
    if (!bad) {
        return {};
    }
    return text("fluctlb: the run diverged at step ", run.time, ": the density at site ",
                site_of(bad->index, size), " is ", bad->density,
                ", but must be finite and above 0. Likely cause: ",
                likely_cause(scheme, run.densities.lowest, run.densities.highest), ".");
}

} // namespace fluctlb::detail
