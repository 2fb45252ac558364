// Square roots and inverses where the CPU's divider would be the bottleneck. Its multipliers then
// refine an estimate, to a few units in the last place.
#pragma once

#include <cmath>
#include <cstddef>
#include <type_traits>

#include <fluctlb/simd/batch.hpp>

// NOLINTBEGIN(portability-simd-intrinsics)
namespace fluctlb::detail {

#if XSIMD_WITH_AVX512F
/// From an estimate y, by the series of y (1 - e)^(-1/2) for e = 1 - x y^2.
FLUCTLB_INLINE Batch<double> refined_inverse_root(const Batch<double>& x) noexcept {
    const Batch<double> y(_mm512_maskz_rsqrt14_pd(0xFF, x.lanes()));
    const Batch<double> e = 1.0 - x * y * y;
    return y + y * e * (0.5 + e * (0.375 + 0.3125 * e));
}
#elif XSIMD_WITH_AVX
/// AVX's own estimate differs between makers of CPUs, and so would the bits of a run.
FLUCTLB_INLINE Batch<double> refined_inverse_root(const Batch<double>& x) noexcept {
    const __m128 estimate = _mm_set1_ps(1) / _mm_sqrt_ps(_mm256_cvtpd_ps(x.lanes()));
    const Batch<double> y(_mm256_cvtps_pd(estimate));
    const Batch<double> e = 1.0 - x * y * y;
    return y + y * e * (0.5 + 0.375 * e);
}
#endif

template <std::size_t N, class V>
constexpr bool is_refined = N % 2 == 0 && std::is_same_v<V, Batch<double>> && XSIMD_WITH_AVX;

/// sqrt(x), where x is the N-th of many. The divider takes every other one. It shares its work with
/// `over_root`.
template <std::size_t N, class V>
FLUCTLB_INLINE V root(const V& x) {
    using std::sqrt;
    if constexpr (is_refined<N, V>) {
        return x * refined_inverse_root(x);
    } else {
        return sqrt(x);
    }
}

template <std::size_t N, class V>
FLUCTLB_INLINE V over_root(const V& value, const V& x) {
    if constexpr (is_refined<N, V>) {
        return value * refined_inverse_root(x);
    } else {
        return value / root<N>(x);
    }
}

/// 1/x and sqrt(x), where a kernel waits for both.
template <class V>
FLUCTLB_INLINE V early_inverse(const V& x) {
    return 1.0 / x;
}

template <class V>
FLUCTLB_INLINE V early_root(const V& x) {
    using std::sqrt;
    return sqrt(x);
}

// Intel's divider takes 50 cycles for the two, and AMD's a third of that.
#if XSIMD_WITH_AVX512F && FLUCTLB_FOR_INTEL
/// An estimate y of x^(-1/2), with e = 1 - x y^2.
struct RootEstimate {
    Batch<double> y;
    Batch<double> root;
    Batch<double> e;

    FLUCTLB_INLINE explicit RootEstimate(const Batch<double>& x) noexcept
        : y(_mm512_maskz_rsqrt14_pd(0xFF, x.lanes())), root(x * y), e(1.0 - root * y) {}
};

FLUCTLB_INLINE Batch<double> early_inverse(const Batch<double>& x) {
    const auto [y, root, e] = RootEstimate(x);
    const Batch<double> better = y * y + (y * y) * e;
    return better + better * (e * e);
}

FLUCTLB_INLINE Batch<double> early_root(const Batch<double>& x) {
    const auto [y, root, e] = RootEstimate(x);
    return root + (root * e) * (0.5 + 0.375 * e + 0.3125 * (e * e));
}
#endif

} // namespace fluctlb::detail
// NOLINTEND(portability-simd-intrinsics)
