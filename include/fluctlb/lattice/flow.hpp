// Vectors and stresses at one site, and their moments.
#pragma once

#include <array>
#include <cstddef>

#include <fluctlb/lattice/transform.hpp>

namespace fluctlb::detail {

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
FLUCTLB_INLINE Flow<V, Space::D> flow_of(const std::array<V, Space::Q>& m,
                                         const V& inverse_density) {
    Flow<V, Space::D> flow{m[0], inverse_density, {}, {}};
    unroll<Space::D>([&](auto axis) {
        flow.momentum[axis] = m[1 + axis];
        flow.velocity[axis] = m[1 + axis] * flow.inverse_density;
    });
    return flow;
}

template <class Space, class V>
FLUCTLB_INLINE Flow<V, Space::D> flow_of(const std::array<V, Space::Q>& m) {
    return flow_of<Space>(m, V(1.0 / m[0]));
}

} // namespace fluctlb::detail
