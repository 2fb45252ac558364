// From populations to moments and back, for any basis. Opposite populations enter as their sum
// and difference, and terms are grouped by shell, so the compiler finds the shared partial sums.
#pragma once

#include <array>
#include <cstddef>

#include <fluctlb/core/unroll.hpp>
#include <fluctlb/lattice/basis.hpp>

namespace fluctlb::detail {

/// The first entry of row a within a shell that is not 0, or else 0.
template <class Space>
constexpr double leading_entry(std::size_t a, std::size_t shell) {
    for (std::size_t i = 0; i < Space::Q; ++i) {
        if (shell_of<typename Space::Lattice>(i) == shell && Space::T[a][i] != 0) {
            return Space::T[a][i];
        }
    }
    return 0;
}

/// True if row A depends on the speed alone. Clang would work a function out anew at each use.
template <class Space, std::size_t A>
inline constexpr bool is_isotropic = [] {
    for (std::size_t i = 0; i < Space::Q; ++i) {
        if (Space::T[A][i] != leading_entry<Space>(A, shell_of<typename Space::Lattice>(i))) {
            return false;
        }
    }
    return true;
}();

/// The even and odd parts of populations: f_i + f_i' and f_i - f_i', at the first i of each pair.
template <class V, std::size_t Q>
struct Pairs {
    std::array<V, Q> even; ///< with the rest population at 0
    std::array<V, Q> odd;
};

/// Calls body(i, i') for the first i of each pair of opposite velocities.
template <class Lattice, class Body>
FLUCTLB_INLINE void for_each_pair(Body body) {
    unroll<1, Lattice::size>([&](auto i) {
        if constexpr (constexpr std::size_t j = opposite<Lattice>(i); i < j) {
            body(i, Index<j>{});
        }
    });
}

/// The pairs of the moving populations f(i), and of a given one at rest.
template <class Lattice, class V, class Moving>
FLUCTLB_INLINE Pairs<V, Lattice::size> pair_up(const V& at_rest, const Moving& f) {
    Pairs<V, Lattice::size> pairs{};
    pairs.even[0] = at_rest;
    for_each_pair<Lattice>([&](auto i, auto j) {
        const V forward = f(i);
        const V backward = f(j);
        pairs.even[i] = forward + backward;
        pairs.odd[i] = forward - backward;
    });
    return pairs;
}

template <class Lattice, class V, std::size_t Q>
FLUCTLB_INLINE Pairs<V, Q> pair_up(const std::array<V, Q>& f) {
    return pair_up<Lattice>(f[0], [&](auto i) { return f[i]; });
}

/// Populations as f_i = mean + lead and f_i' = mean - lead, at the first i of each pair.
template <class V, std::size_t Q>
struct Halves {
    std::array<V, Q> mean; ///< with the rest population at 0
    std::array<V, Q> lead;
};

template <class Lattice, class V, std::size_t Q>
FLUCTLB_INLINE std::array<V, Q> join(const Halves<V, Q>& halves) {
    std::array<V, Q> f{};
    f[0] = halves.mean[0];
    for_each_pair<Lattice>([&](auto i, auto j) {
        f[i] = halves.mean[i] + halves.lead[i];
        f[j] = halves.mean[i] - halves.lead[i];
    });
    return f;
}

/// factor * sum_i T_Ai part_i over the first i of each pair, with w_i in the sum if
/// Weighted.
template <class Space, std::size_t A, bool Weighted = false, class V>
FLUCTLB_INLINE V contract(const std::array<V, Space::Q>& part, double factor = 1) {
    using Lattice = typename Space::Lattice;
    V moment = empty_sum;
    unroll<Space::D + 1>([&](auto shell) {
        constexpr std::size_t s = shell;
        constexpr double scale = leading_entry<Space>(A, s);
        if constexpr (scale != 0) {
            V partial = empty_sum;
            unroll<Space::Q>([&](auto i) {
                if constexpr (shell_of<Lattice>(i) == s && i <= opposite<Lattice>(i)) {
                    constexpr double entry = snap(Space::T[A][i] / scale);
                    add_scaled(partial, entry, part[i]);
                }
            });
            constexpr double weight = Weighted ? shell_weight<Lattice>(s) : 1;
            add_scaled(moment, factor * scale * weight, partial);
        }
    });
    return moment;
}

/// m_a = sum_i T_ai f_i, with w_i in the sum if Weighted.
template <class Space, bool Weighted = false, class V>
FLUCTLB_INLINE std::array<V, Space::Q> to_moments(const Pairs<V, Space::Q>& f) {
    std::array<V, Space::Q> m{};
    unroll<Space::Q>([&](auto a) {
        m[a] = contract<Space, a, Weighted>(Space::modes[a].degree % 2 == 0 ? f.even : f.odd);
    });
    return m;
}

/// Moments factors[a] * values[a], with the products put off so that uniform factors can merge with
/// the constants of the transform.
template <class Factor, class V, std::size_t Q>
struct FactoredMoments {
    std::array<Factor, Q> factors;
    std::array<V, Q> values;

    [[nodiscard]] FLUCTLB_INLINE std::array<V, Q> moments() const {
        std::array<V, Q> m{};
        unroll<Q>([&](auto a) { m[a] = factors[a] * values[a]; });
        return m;
    }
};

/// The share of population I in the modes from First on that have the given parity.
template <class Space, std::size_t I, std::size_t First, int Parity, class Factor, class V>
FLUCTLB_INLINE V population_part(const FactoredMoments<Factor, V, Space::Q>& m) {
    V sum = empty_sum;
    // Isotropic modes go first: their sum is the same all over a shell.
    unroll<2 * Space::Q>([&](auto turn) {
        constexpr std::size_t a = turn % Space::Q;
        if constexpr (a >= First && Space::modes[a].degree % 2 == Parity &&
                      is_isotropic<Space, a> == (turn < Space::Q)) {
            constexpr double entry =
                Space::Lattice::weights[I] * Space::T[a][I] / Space::modes[a].norm;
            add_scaled(sum,
                       entry < 0   ? -1
                       : entry > 0 ? 1
                                   : 0,
                       (entry < 0 ? -entry : entry) * m.factors[a] * m.values[a]);
        }
    });
    return sum;
}

/// f_i = w_i sum_a T_ai m_a / N_a, over the modes from First on.
template <class Space, std::size_t First, class Factor, class V>
FLUCTLB_INLINE Halves<V, Space::Q> to_halves(const FactoredMoments<Factor, V, Space::Q>& m) {
    Halves<V, Space::Q> f{};
    f.mean[0] = population_part<Space, 0, First, 0>(m);
    for_each_pair<typename Space::Lattice>([&](auto i, auto /*opposite*/) {
        f.mean[i] = population_part<Space, i, First, 0>(m);
        f.lead[i] = population_part<Space, i, First, 1>(m);
    });
    return f;
}

template <class Space, std::size_t First, class V>
FLUCTLB_INLINE Halves<V, Space::Q> to_halves(const std::array<V, Space::Q>& m) {
    FactoredMoments<double, V, Space::Q> plain{};
    unroll<Space::Q>([&](auto a) {
        plain.factors[a] = 1;
        plain.values[a] = m[a];
    });
    return to_halves<Space, First>(plain);
}

template <class Space, class V>
FLUCTLB_INLINE std::array<V, Space::Q> to_populations(const std::array<V, Space::Q>& m) {
    return join<typename Space::Lattice>(to_halves<Space, 0>(m));
}

/// Factoring this out of a stress mode's sum saves a product.
template <class Space>
constexpr double leading_stress_share(std::size_t a) {
    for (std::size_t entry = 0; entry < Space::D * Space::D; ++entry) {
        if (const double share = Space::stress_moment(a, entry / Space::D, entry % Space::D);
            share != 0) {
            return entry / Space::D == entry % Space::D ? share : 2 * share;
        }
    }
    return 1;
}

/// Moment A of the populations that carry the symmetric tensor factor * stress(alpha, beta).
template <class Space, std::size_t A, class Tensor>
FLUCTLB_INLINE auto moment_of_stress(const Tensor& stress, double factor = 1) {
    constexpr double scale = leading_stress_share<Space>(A);
    decltype(stress(0U, 0U)) moment = empty_sum;
    unroll<Space::D * Space::D>([&](auto entry) {
        constexpr std::size_t alpha = entry / Space::D;
        constexpr std::size_t beta = entry % Space::D;
        constexpr double share =
            snap(Space::stress_moment(A, alpha, beta) * (alpha == beta ? 1 : 2) / scale);
        if constexpr (alpha <= beta) {
            add_scaled(moment, share, stress(alpha, beta));
        }
    });
    return factor * scale == 1 ? moment : factor * scale * moment;
}

/// Adds `factor` times a symmetric tensor to the stress modes.
template <class Space, class V, class Tensor>
FLUCTLB_INLINE void add_stress(std::array<V, Space::Q>& m, double factor, const Tensor& stress) {
    unroll<Space::first_stress, Space::first_ghost>(
        [&](auto a) { m[a] += moment_of_stress<Space, a>(stress, factor); });
}

template <class V, std::size_t D>
FLUCTLB_INLINE V dot(const std::array<V, D>& a, const std::array<V, D>& b) {
    V sum = empty_sum;
    unroll<D>([&](auto axis) { sum += a[axis] * b[axis]; });
    return sum;
}

/// c_I . v
template <class Lattice, std::size_t I, class V, std::size_t D>
FLUCTLB_INLINE V along_velocity(const std::array<V, D>& v) {
    V sum = empty_sum;
    unroll<D>([&](auto axis) { add_scaled(sum, Lattice::velocities[I][axis], v[axis]); });
    return sum;
}

/// factor * sum_i w_i c_i g_i, given g_i - g_i' at the first i of each pair.
template <class Lattice, class V, std::size_t Q>
FLUCTLB_INLINE std::array<V, Lattice::dimension> vector_of(const std::array<V, Q>& odd,
                                                           double factor = 1) {
    std::array<V, Lattice::dimension> v{};
    unroll<Lattice::dimension>(
        [&](auto axis) { v[axis] = contract<MomentSpace<Lattice>, 1 + axis, true>(odd, factor); });
    return v;
}

/// The hydrodynamic state of one site.
template <class V, std::size_t D>
struct Flow {
    V density;
    V inverse_density;
    std::array<V, D> momentum;
    std::array<V, D> velocity;
};

template <class Space, class V>
FLUCTLB_INLINE Flow<V, Space::D> flow_of(const std::array<V, Space::Q>& m) {
    Flow<V, Space::D> flow{m[0], 1.0 / m[0], {}, {}};
    unroll<Space::D>([&](auto axis) {
        flow.momentum[axis] = m[1 + axis];
        flow.velocity[axis] = m[1 + axis] * flow.inverse_density;
    });
    return flow;
}

} // namespace fluctlb::detail
