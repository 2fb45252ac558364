// The weights Y_i = w_i t_i of a site's links, where t_i is the mean of a smoothed density at the
// two ends, and the inertia that they give the site.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include <fluctlb/lattice/flow.hpp>

namespace fluctlb::detail {

template <class V, std::size_t D>
FLUCTLB_INLINE std::array<V, D> plus_times(std::array<V, D> sum, const auto& factor,
                                           const std::array<V, D>& v) {
    unroll<D>([&](auto axis) { sum[axis] += factor * v[axis]; });
    return sum;
}

/// The inertia is K = sum_i Y_i (c_i - center)(c_i - center)^T / cs2 = L L^T.
template <class Lattice, class V>
class LinkWeights {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t Q = Lattice::size;
    using Vector = std::array<V, D>;

public:
    std::array<V, Q> t;
    V mass; ///< M = sum_i Y_i
    V inverse_mass;
    Vector flux{};        ///< sum_i Y_i c_i
    Vector center{};      ///< flux / M
    V inertia{empty_sum}; ///< the mean of K's diagonal

    /// From the stencil of half the smoothed density, and M.
    FLUCTLB_INLINE LinkWeights(const auto& half, const V& sum)
        : t(array_of<Q>([&](auto i) { return half.here() + half.along(i); })), mass(sum),
          inverse_mass(1.0 / sum) {
        const Pairs<V, Q> pairs = pair_up<Lattice>(t);
        flux = vector_of<Lattice>(pairs.odd);
        std::array<Vector, D> K{};
        unroll<D>([&](auto a) {
            center[a] = flux[a] * inverse_mass;
            unroll<a + 1>([&](auto b) {
                K[a][b] = second_moment<a, b>(pairs) - (1 / cs2) * flux[a] * center[b];
            });
            inertia += (1.0 / D) * K[a][a];
        });
        invert(K);
    }

    /// L^-T z. For unit variates its covariance is K^-1.
    [[nodiscard]] FLUCTLB_INLINE Vector spread(const Vector& z) const {
        Vector u{};
        unroll<D>([&](auto b) {
            u[b] = empty_sum;
            unroll<b, D>([&](auto a) { u[b] += inverse_factor_[a][b] * z[a]; });
        });
        return u;
    }

    /// K^-1 j
    [[nodiscard]] FLUCTLB_INLINE Vector velocity(const Vector& j) const {
        return array_of<D>([&](auto a) { return dot(inverse_[a], j); });
    }

private:
    /// sum_i Y_i c_iA c_iB / cs2
    template <std::size_t A, std::size_t B>
    FLUCTLB_INLINE static V second_moment(const Pairs<V, Q>& pairs) {
        V sum = empty_sum;
        unroll<1, D + 1>([&](auto shell) {
            V part = empty_sum;
            for_each_pair<Lattice>([&](auto i, auto /*opposite*/) {
                if constexpr (shell_of<Lattice>(i) == shell) {
                    constexpr int sign = Lattice::velocities[i][A] * Lattice::velocities[i][B];
                    add_scaled(part, sign, pairs.even[i]);
                }
            });
            constexpr double weight = shell_weight<Lattice>(shell) / cs2;
            add_scaled(sum, weight, part);
        });
        return sum;
    }

    /// Row a of L^-1 is the last row of cofactors of K's leading block, over the roots of that
    /// block's determinant and the one before. Unlike Cholesky's, these roots need not queue.
    FLUCTLB_INLINE void invert(const std::array<Vector, D>& K) {
        const auto entry = [&](std::size_t a, std::size_t b) {
            return K[std::max(a % D, b % D)][std::min(a % D, b % D)];
        };
        std::array<Vector, D> cofactors{};
        unroll<D * D>([&](auto n) {
            constexpr std::size_t a = std::max(n / D, n % D);
            constexpr std::size_t b = std::min(n / D, n % D);
            if constexpr (D == 2) {
                cofactors[n / D][n % D] = a == b ? entry(a + 1, b + 1) : -entry(a, b);
            } else {
                cofactors[n / D][n % D] = entry(a + 1, b + 1) * entry(a + 2, b + 2) -
                                          entry(a + 1, b + 2) * entry(a + 2, b + 1);
            }
        });
        const V determinant = dot(cofactors[D - 1], K[D - 1]);
        const V scale = 1.0 / determinant;
        unroll<D * D>([&](auto n) { inverse_[n / D][n % D] = scale * cofactors[n / D][n % D]; });

        using std::sqrt;
        const V minor = cofactors[D - 1][D - 1];
        const V last = 1.0 / sqrt(determinant * minor);
        unroll<D>([&](auto b) { inverse_factor_[D - 1][b] = last * cofactors[D - 1][b]; });
        inverse_factor_[0][0] = 1.0 / sqrt(K[0][0]);
        if constexpr (D > 2) {
            const V middle = 1.0 / sqrt(K[0][0] * minor);
            inverse_factor_[1][0] = -K[1][0] * middle;
            inverse_factor_[1][1] = K[0][0] * middle;
        }
    }

    std::array<Vector, D> inverse_{};
    std::array<Vector, D> inverse_factor_{}; ///< L^-1
};

} // namespace fluctlb::detail
