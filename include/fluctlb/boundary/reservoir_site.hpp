// What a site of held density sends back over its open links. docs/reservoirs.md has the reasons.
//
// Link j leads from the site into the fluid, and has the weight Y_j, which is w_j rho in a uniform
// fluid. A population p_j, less its value at rest, has the variance Y_j kT/cs2 in equilibrium.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include <fluctlb/lattice/flow.hpp>
#include <fluctlb/lattice/wavevector.hpp>

namespace fluctlb::detail {

/// feq_i / (w_i rho) - 1
template <class Lattice>
double flow_share(std::size_t i, const std::array<double, Lattice::dimension>& u) {
    const double along = phase(u, Lattice::velocities[i]) / cs2;
    return along + along * along / 2 - dot(u, u) / (2 * cs2);
}

/// u^2/cs2 of a flow through a surface, from the mean of p_j/Y_j = (u + u^2)/cs2 over links of this
/// total weight. Its thermal part is set to that of the fluid. The root must be exact: a series
/// would lower the pressure as the flow grows, and sound would feed on that.
inline double advected_share(double passed, double weight, double density, double kT) {
    const double u = (std::sqrt(std::max(1 + 4 * cs2 * passed, 0.0)) - 1) / 2;
    return u * u / cs2 + kT * (1 / (cs2 * density) - 1 / weight);
}

/// The open links of a site: bit j is set if x + c_j is fluid.
struct AnyLinks {
    std::uint32_t bits;

    FLUCTLB_INLINE void for_each(const auto& body) const { for_each_bit(bits, body); }
};

/// Those of a flat face across x, as constants. Such a face has a site in every row of the box.
template <class Lattice, int Side>
struct FaceLinks {
    static constexpr std::uint32_t bits = [] {
        std::uint32_t all = 0;
        for (std::size_t j = 0; j < Lattice::size; ++j) {
            all |= Lattice::velocities[j][0] == Side ? 1U << j : 0;
        }
        return all;
    }();

    FLUCTLB_INLINE static void for_each(const auto& body) {
        unroll<Lattice::size>([&](auto j) {
            if constexpr ((bits >> j & 1U) != 0) {
                body(j);
            }
        });
    }
};

/// Only the entries of the `open` links are set.
template <class Lattice, class Links>
struct ReservoirSite {
    using Values = std::array<double, Lattice::size>;

    Links open;
    double density;
    double kT;
    Values weights;
    Values kicks;       ///< a sample of equilibrium
    Values p;           ///< as they arrived, and then as they leave
    double outflow = 0; ///< the speed that `hold_density` finds

    /// It absorbs what came, and sends a fresh sample.
    FLUCTLB_INLINE void hold_all(const std::array<double, Lattice::dimension>& velocity) {
        open.for_each([&](std::size_t j) {
            p[j] = weights[j] * flow_share<Lattice>(j, velocity) + kicks[j];
        });
    }

    /// The mass that came goes on: it returns with its sign changed, which takes no energy. Half of
    /// it waits for a step, so that a flow which alternates in time is absorbed. All else keeps the
    /// share `kept`, as in a collision. Noise makes up for both losses, the second with the
    /// amplitude `restored`. Returns what waits.
    FLUCTLB_INLINE double hold_density(double kept, double restored, double waited) {
        double weight = 0;
        double mass = 0;
        double kicked = 0;
        open.for_each([&](std::size_t j) {
            weight += weights[j];
            mass += p[j];
            kicked += kicks[j];
        });
        const double inverse = 1 / weight;
        const double passed = ((mass + kicked) / 2 + waited) * inverse;
        outflow = cs2 * passed;
        const double advected = advected_share(passed, weight, density, kT);
        const double common = 2 * advected - passed - (kept * mass + restored * kicked) * inverse;
        open.for_each(
            [&](std::size_t j) { p[j] = kept * p[j] + restored * kicks[j] + weights[j] * common; });
        return (mass - kicked) / 2;
    }

    /// With fluid on opposite sides the site has no one surface, so each link stands alone.
    FLUCTLB_INLINE void hold_density_by_link() {
        open.for_each([&](std::size_t j) { p[j] = -p[j]; });
    }
};

} // namespace fluctlb::detail
