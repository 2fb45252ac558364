// Guo's forcing for F = rho g, or for F itself, where that and the rates are constants. Every term
// is then a constant times rho or j, which takes a third of the operations and no register.
#pragma once

#include <array>
#include <cstddef>

#include <fluctlb/lattice/flow.hpp>

namespace fluctlb::detail {

template <class Space, class V>
struct FallingTerms {
    using Lattice = typename Space::Lattice;
    static constexpr std::size_t D = Space::D;

    std::array<V, D> half_gravity;
    std::array<V, Space::Q> pushes;                          ///< S1(g)
    std::array<std::array<V, D>, Space::first_ghost> stress; ///< by mode and component of j

    /// As S2 - R S2/2 = R (tau - 1/2) S2, all of that term can go into the bracket.
    FLUCTLB_INLINE FallingTerms(const std::array<double, D>& gravity,
                                const std::array<double, Space::Q>& rates) {
        unroll<D>([&](auto axis) { half_gravity[axis] = gravity[axis] / 2; });
        for_each_pair<Lattice>([&](auto i, auto /*opposite*/) {
            pushes[i] = Lattice::weights[i] / cs2 * along_velocity<Lattice, i>(gravity);
        });
        for_each_stress_term([&](auto a, auto b) {
            double sum = empty_sum;
            unroll<D>([&](auto c) {
                constexpr double share = Space::stress_moment(a, b, c);
                add_scaled(sum, share, gravity[c]);
            });
            stress[a][b] = (2 / rates[a] - 1) * sum;
        });
    }

    /// Calls body(mode, component) for those that are not 0.
    FLUCTLB_INLINE static void for_each_stress_term(const auto& body) {
        unroll<Space::first_stress * D, Space::first_ghost * D>([&](auto n) {
            constexpr std::size_t a = n / D;
            constexpr std::size_t b = n % D;
            if constexpr (Space::stress_moment(a, b, 0) != 0 ||
                          Space::stress_moment(a, b, 1) != 0 ||
                          Space::stress_moment(a, b, D - 1) != 0) {
                body(Index<a>{}, Index<b>{});
            }
        });
    }
};

/// It serves the collision alone.
template <class Space, class V>
struct FallingForcing {
    using Moments = std::array<V, Space::Q>;

    const FallingTerms<Space, V>& terms;
    V density;

    [[nodiscard]] FLUCTLB_INLINE Moments observe(const Pairs<V, Space::Q>& f) const {
        Moments m = to_moments<Space>(f);
        unroll<Space::D>([&](auto axis) { m[1 + axis] += terms.half_gravity[axis] * density; });
        return m;
    }

    FLUCTLB_INLINE void add_half_source(Moments& h, const Flow<V, Space::D>& flow) const {
        terms.for_each_stress_term(
            [&](auto a, auto b) { h[a] -= terms.stress[a][b] * flow.momentum[b]; });
    }

    template <class Relax>
    [[nodiscard]] FLUCTLB_INLINE auto change(const Moments& h, const Flow<V, Space::D>& /*flow*/,
                                             const Relax& relax) const {
        auto halves = to_halves<Space, Space::first_stress>(relax(h));
        for_each_pair<typename Space::Lattice>(
            [&](auto i, auto /*opposite*/) { halves.lead[i] += terms.pushes[i] * density; });
        return halves;
    }
};

/// For a constant F, and one rate for all shear modes. With j the observed momentum and
/// J = j + (tau - 1/2) F, the stress to relax to is (J J - (tau - 1/2)^2 F F)/rho. Only the bulk
/// mode, with its own tau, needs more.
template <class Space>
struct PushedTerms {
    using Lattice = typename Space::Lattice;
    static constexpr std::size_t D = Space::D;
    static constexpr std::size_t bulk = Space::first_stress;

    std::array<double, D> shift;                   ///< J, less the populations' momentum
    std::array<double, Space::Q> pushes;           ///< S1(F)
    std::array<double, Space::first_ghost> square; ///< what rho h gains in each stress mode
    std::array<double, D> swell;                   ///< and in the bulk mode, by component of J

    FLUCTLB_INLINE PushedTerms(const std::array<double, D>& force, double tau_shear,
                               double tau_bulk) {
        const double lead = tau_shear - 0.5;
        const double more = 2 * (tau_bulk - tau_shear);
        unroll<D>([&](auto axis) {
            constexpr double share = Space::stress_moment(bulk, axis, axis);
            shift[axis] = tau_shear * force[axis];
            swell[axis] = -more * share * force[axis];
        });
        for_each_pair<Lattice>([&](auto i, auto /*opposite*/) {
            pushes[i] = Lattice::weights[i] / cs2 * along_velocity<Lattice, i>(force);
        });
        unroll<bulk, Space::first_ghost>([&](auto a) {
            square[a] =
                lead * (a == bulk ? lead + more : lead) *
                moment_of_stress<Space, a>([&](auto b, auto c) { return force[b] * force[c]; });
        });
    }
};

/// It serves the collision alone, and shows it J in place of the momentum.
template <class Space, class V>
struct PushedForcing {
    using Moments = std::array<V, Space::Q>;

    const PushedTerms<Space>& terms;

    [[nodiscard]] FLUCTLB_INLINE Moments observe(const Pairs<V, Space::Q>& f) const {
        Moments m = to_moments<Space>(f);
        unroll<Space::D>([&](auto axis) { m[1 + axis] += terms.shift[axis]; });
        return m;
    }

    FLUCTLB_INLINE void add_half_source(Moments& h, const Flow<V, Space::D>& flow) const {
        unroll<Space::first_stress, Space::first_ghost>([&](auto a) {
            V gain = terms.square[a];
            unroll<a == Space::first_stress ? Space::D : 0>(
                [&](auto axis) { gain += terms.swell[axis] * flow.momentum[axis]; });
            h[a] += gain * flow.inverse_density;
        });
    }

    template <class Relax>
    [[nodiscard]] FLUCTLB_INLINE auto change(const Moments& h, const Flow<V, Space::D>& /*flow*/,
                                             const Relax& relax) const {
        return to_halves<Space, Space::first_stress>(relax(h), terms.pushes);
    }
};

} // namespace fluctlb::detail
