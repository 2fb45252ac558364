// The fluctuation-dissipation theorem on the lattice: the covariance of the kicks.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <string>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/lattice/basis.hpp>
#include <fluctlb/support/unroll.hpp>

namespace fluctlb::detail {

/// The variance of an independent kick, over rho kT: N_a l_a (2 - l_a) / cs2.
template <class Rate>
FLUCTLB_INLINE Rate kick_variance(const Mode& mode, const Rate& rate) {
    return mode.norm / cs2 * rate * (2.0 - rate);
}

/// Which modes are kicked, and by which variate. With the pressure in the equilibrium, the modes
/// that involve the rest population get correlated kicks; these take the last variates.
template <class Space, class Noise, bool PressureInEquilibrium>
struct Kicks {
    static constexpr bool is_coupled(const Mode& mode) {
        return PressureInEquilibrium && mode.at_rest != 0;
    }

    static constexpr std::size_t count_modes(bool of_coupled) {
        std::size_t found = 0;
        for (const Mode& mode : Space::modes) {
            found +=
                !mode.conserved() && Noise::kicks(mode) && is_coupled(mode) == of_coupled ? 1U : 0U;
        }
        return found;
    }

    static constexpr std::size_t independent = count_modes(false);
    static constexpr std::size_t coupled = count_modes(true);
    static constexpr std::size_t count = independent + coupled;

    /// The mode that each variate drives.
    static constexpr auto mode_of = [] {
        std::array<std::size_t, count> list{};
        std::array<std::size_t, 2> next{0, independent};
        for (std::size_t a = Space::first_stress; a < Space::Q; ++a) {
            if (Noise::kicks(Space::modes[a])) {
                list[next[is_coupled(Space::modes[a]) ? 1 : 0]++] = a;
            }
        }
        return list;
    }();

    template <class V>
    using Factor = std::array<std::array<V, coupled>, coupled>;

    /// The lower Cholesky factor of the coupled kicks' covariance over rho kT,
    ///     [N_a delta_ab + (1 - c2/cs2) T_a0 T_b0] [1 - (1 - l_a)(1 - l_b)] / cs2.
    /// `root` takes the square root of each pivot. A negative pivot means there is no such noise.
    template <class V, class Rates, class Root>
    FLUCTLB_INLINE static Factor<V> factor(const V& c2, const Rates& rates, const Root& root) {
        Factor<V> lower{};
        const V softness = 1.0 - c2 * (1 / cs2);
        unroll<coupled * coupled>([&](auto entry) {
            constexpr std::size_t row = entry / coupled;
            constexpr std::size_t column = entry % coupled;
            constexpr std::size_t a = mode_of[independent + row];
            constexpr std::size_t b = mode_of[independent + column];
            if constexpr (column <= row) {
                constexpr double shared = Space::modes[a].at_rest * Space::modes[b].at_rest / cs2;
                V remainder = softness * (shared * (rates[a] + rates[b] - rates[a] * rates[b]));
                for (std::size_t j = 0; j < column; ++j) {
                    remainder -= lower[row][j] * lower[column][j];
                }
                if constexpr (column == row) {
                    lower[row][row] = root(remainder + kick_variance(Space::modes[a], rates[a]));
                } else {
                    lower[row][column] = remainder / lower[column][column];
                }
            }
        });
        return lower;
    }

    /// The same, or an error that says why it does not exist. `where()` tells what gave this c2.
    template <class Rates, class Where>
    static Factor<double> checked_factor(double c2, const Rates& rates, const Where& where) {
        return factor(c2, rates, [&](double pivot) {
            if (pivot <= 0) {
                explain_failure(c2, rates, where());
            }
            return std::sqrt(pivot);
        });
    }

private:
    template <class Rates>
    [[noreturn, gnu::noinline]] static void explain_failure(double c2, const Rates& rates,
                                                            const std::string& where) {
        const double limit = cs2 / (1 - Space::Lattice::weights[0]);
        const std::string problem = text("the noise of SwiftMRT is not a covariance ", where,
                                         ", where the squared sound speed is ", c2);
        if (c2 >= limit) {
            refuse<NoCovarianceError>(problem, ". It must stay below ", limit,
                                      ". Lower beta or kappa, or use MRT with ReversibleForce.");
        }
        refuse<NoCovarianceError>(
            problem, ", because tau_bulk = ", 1 / rates[Space::first_stress],
            " and tau_ghost = ", 1 / rates[mode_of.back()],
            " lie too far apart. Bring them closer; equal values always work.");
    }
};

/// A noise that correlates the coupled variates itself, from site to site and with each other.
template <class Noise>
concept ColoredNoise = Noise::colored;

} // namespace fluctlb::detail
