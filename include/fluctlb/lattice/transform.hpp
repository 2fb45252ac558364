// From populations to moments and back, for any basis. Opposite populations enter as their sum
// and difference, and terms are grouped by shell, so the compiler finds the shared partial sums.
#pragma once

#include <array>
#include <cstddef>
#include <utility>

#include <fluctlb/lattice/basis.hpp>
#include <fluctlb/lattice/parity.hpp>
#include <fluctlb/support/unroll.hpp>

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

/// True if row a depends on the speed alone.
template <class Space>
inline constexpr auto is_isotropic = [] {
    std::array<bool, Space::Q> rows{};
    for (std::size_t a = 0; a < Space::Q; ++a) {
        rows[a] = true;
        for (std::size_t i = 0; i < Space::Q && rows[a]; ++i) {
            rows[a] =
                Space::T[a][i] == leading_entry<Space>(a, shell_of<typename Space::Lattice>(i));
        }
    }
    return rows;
}();

/// The terms of a sum that are not 0. Listing them first spares the compiler a look at the others.
template <std::size_t Q>
struct Terms {
    std::size_t count = 0;
    std::size_t index[Q]{}; // Plain arrays fold at once, with no call to inline first.
    double sign[Q]{};
    double size[Q]{};

    constexpr void add(std::size_t at, double coefficient) {
        if (coefficient != 0) {
            index[count] = at;
            sign[count] = coefficient < 0 ? -1 : 1;
            size[count++] = coefficient < 0 ? -coefficient : coefficient;
        }
    }
};

/// The even and odd parts of populations: f_i + f_i' and f_i - f_i', at the first i of each pair.
template <class V, std::size_t Q>
struct Pairs {
    std::array<V, Q> even; ///< with the rest population at 0
    std::array<V, Q> odd;
};

template <class Lattice>
inline constexpr auto pair_leaders = [] {
    Terms<Lattice::size> leaders;
    for (std::size_t i = 1; i < Lattice::size; ++i) {
        leaders.add(i, i < opposite<Lattice>(i) ? 1 : 0);
    }
    return leaders;
}();

template <class Lattice, class Body, std::size_t... K>
FLUCTLB_INLINE void visit_pairs(Body& body, std::index_sequence<K...> /*pairs*/) {
    (body(Index<pair_leaders<Lattice>.index[K]>{},
          Index<opposite<Lattice>(pair_leaders<Lattice>.index[K])>{}),
     ...);
}

/// Calls body(i, i') for the first i of each pair of opposite velocities.
template <class Lattice, class Body>
FLUCTLB_INLINE void for_each_pair(Body body) {
    visit_pairs<Lattice>(body, std::make_index_sequence<pair_leaders<Lattice>.count>{});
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

/// Row A within a shell, at the first i of each pair, over its leading entry.
template <class Space, std::size_t A, std::size_t Shell>
inline constexpr auto shell_terms = [] {
    using Lattice = typename Space::Lattice;
    Terms<Space::Q> terms;
    for (std::size_t i = 0; i < Space::Q; ++i) {
        if (shell_of<Lattice>(i) == Shell && Space::T[A][i] != 0 && i <= opposite<Lattice>(i)) {
            terms.add(i, snap(Space::T[A][i] / leading_entry<Space>(A, Shell)));
        }
    }
    return terms;
}();

template <const auto& List, class V, std::size_t Q, std::size_t... K>
FLUCTLB_INLINE V sum_of(const std::array<V, Q>& values, std::index_sequence<K...> /*terms*/) {
    V sum = empty_sum;
    (add_scaled(sum, List.sign[K] * List.size[K], values[List.index[K]]), ...);
    return sum;
}

/// factor * sum_i T_Ai part_i over the first i of each pair, with w_i in the sum if Weighted.
template <class Space, std::size_t A, bool Weighted = false, class V>
FLUCTLB_INLINE V contract(const std::array<V, Space::Q>& part, double factor = 1) {
    V moment = empty_sum;
    unroll<Space::D + 1>([&](auto shell) {
        constexpr std::size_t s = shell;
        if constexpr (constexpr std::size_t count = shell_terms<Space, A, s>.count; count > 0) {
            constexpr double scale = leading_entry<Space>(A, s);
            constexpr double weight = Weighted ? shell_weight<typename Space::Lattice>(s) : 1;
            add_scaled(moment, factor * scale * weight,
                       sum_of<shell_terms<Space, A, s>>(part, std::make_index_sequence<count>{}));
        }
    });
    return moment;
}

/// The first velocity of each pair among the images of I, with its sign in the modes of a parity.
template <class Lattice, std::size_t I, std::size_t OddAxes>
inline constexpr auto image_terms = [] {
    Terms<Lattice::size> terms;
    for (std::size_t i = 0; i < Lattice::size; ++i) {
        if (positive_images<Lattice>[i] == I && i <= opposite<Lattice>(i)) {
            terms.add(i, parity_sign<Lattice>(OddAxes, i));
        }
    }
    return terms;
}();

/// The same as `contract`.
template <class Space, std::size_t A, class V>
FLUCTLB_INLINE V contract_by_parity(const std::array<V, Space::Q>& part) {
    using Lattice = typename Space::Lattice;
    V moment = empty_sum;
    unroll<Space::Q>([&](auto i) {
        if constexpr (positive_images<Lattice>[i] == i && Space::T[A][i] != 0) {
            constexpr auto& terms = image_terms<Lattice, i, parities<Space>[A]>;
            constexpr double entry = Space::T[A][i];
            add_scaled(moment, entry, sum_of<terms>(part, std::make_index_sequence<terms.count>{}));
        }
    });
    return moment;
}

/// m_a = sum_i T_ai f_i
template <class Space, class V>
FLUCTLB_INLINE std::array<V, Space::Q> to_moments(const Pairs<V, Space::Q>& f) {
    std::array<V, Space::Q> m{};
    unroll<Space::Q>([&](auto a) {
        const auto& part = Space::modes[a].degree % 2 == 0 ? f.even : f.odd;
        if constexpr (sums_by_parity<Space>) {
            m[a] = contract_by_parity<Space, a>(part);
        } else {
            m[a] = contract<Space, a>(part);
        }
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

/// w_I T_aI / N_a for the modes from First on that have the given parity. Isotropic modes go first:
/// their sum is the same all over a shell. OddAxes may narrow them down.
template <class Space, std::size_t I, std::size_t First, int Parity, std::size_t... OddAxes>
inline constexpr auto mode_terms = [] {
    Terms<Space::Q> terms;
    for (const bool isotropic : {true, false}) {
        for (std::size_t a = First; a < Space::Q; ++a) {
            if (Space::modes[a].degree % 2 == Parity && is_isotropic<Space>[a] == isotropic &&
                ((parities<Space>[a] == OddAxes) && ...)) {
                terms.add(a, Space::Lattice::weights[I] * Space::T[a][I] / Space::modes[a].norm);
            }
        }
    }
    return terms;
}();

template <const auto& List, class Factor, class V, std::size_t Q, std::size_t... K>
FLUCTLB_INLINE V sum_of(const FactoredMoments<Factor, V, Q>& m, V sum,
                        std::index_sequence<K...> /*terms*/) {
    (add_scaled(sum, List.sign[K],
                List.size[K] * m.factors[List.index[K]] * m.values[List.index[K]]),
     ...);
    return sum;
}

/// The share of population I in those modes, added to `start`.
template <class Space, std::size_t I, std::size_t First, int Parity, class Factor, class V>
FLUCTLB_INLINE V population_part(const FactoredMoments<Factor, V, Space::Q>& m,
                                 const V& start = empty_sum) {
    if constexpr (sums_by_parity<Space>) {
        using Lattice = typename Space::Lattice;
        V sum = start;
        unroll<parity_count<Space>>([&](auto odd_axes) {
            constexpr auto& terms =
                mode_terms<Space, positive_images<Lattice>[I], First, Parity, odd_axes>;
            constexpr int sign = terms.count > 0 ? parity_sign<Lattice>(odd_axes, I) : 0;
            add_scaled(sum, sign,
                       sum_of<terms>(m, V(empty_sum), std::make_index_sequence<terms.count>{}));
        });
        return sum;
    } else {
        constexpr auto& terms = mode_terms<Space, I, First, Parity>;
        return sum_of<terms>(m, start, std::make_index_sequence<terms.count>{});
    }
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

/// The same, with more added to each `lead`. That costs nothing where a product and a sum fuse.
template <class Space, std::size_t First, class Factor, class V>
FLUCTLB_INLINE Halves<V, Space::Q> to_halves(const FactoredMoments<Factor, V, Space::Q>& m,
                                             const std::array<double, Space::Q>& leads) {
    auto f = to_halves<Space, First>(m);
    for_each_pair<typename Space::Lattice>([&](auto i, auto /*opposite*/) {
        f.lead[i] = population_part<Space, i, First, 1>(m, V(leads[i]));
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

} // namespace fluctlb::detail
