// The SIMD operations that xsimd lacks: an x86 instruction where there is one, or a plain loop.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include <fluctlb/core/batch.hpp>

// NOLINTBEGIN(portability-simd-intrinsics)
namespace fluctlb::detail {

using Words = xsimd::batch<std::uint32_t>;
using WideWords = xsimd::batch<std::uint64_t>;

/// The 64-bit product of the low halves of each lane.
FLUCTLB_INLINE WideWords multiply_low_halves(WideWords a, WideWords b) {
#if XSIMD_WITH_AVX512F
    return _mm512_maskz_mul_epu32(0xFF, a, b);
#elif XSIMD_WITH_AVX2
    return _mm256_mul_epu32(a, b);
#elif XSIMD_WITH_SSE2 && !XSIMD_WITH_AVX
    return _mm_mul_epu32(a, b);
#else
    auto lanes = std::bit_cast<std::array<std::uint64_t, WideWords::size>>(a);
    const auto factors = std::bit_cast<decltype(lanes)>(b);
    for (std::size_t i = 0; i < lanes.size(); ++i) {
        lanes[i] = (lanes[i] & 0xFFFF'FFFF) * (factors[i] & 0xFFFF'FFFF);
    }
    return std::bit_cast<WideWords>(lanes);
#endif
}

/// Four values that three random bits pick from. The lowest bit gives 0 instead.
using Quartet = std::array<double, 4>;

constexpr double pick(const Quartet& values, std::uint32_t bits) {
    return std::array<double, 8>{0, values[0], 0, values[1], 0, values[2], 0, values[3]}[bits % 8];
}

/// Lane i gets pick(values, words[i] >> Shift). Shift is a multiple of 3.
template <class Real, int Shift>
FLUCTLB_INLINE Batch<Real> pick_lanes(const Quartet& values, const std::uint32_t* words) {
    std::array<Real, 16> table{};
    unroll<16>([&](auto i) { table[i] = static_cast<Real>(pick(values, i)); });
#if XSIMD_WITH_AVX512F
    if constexpr (std::is_same_v<Real, float>) {
        const Words index = Words::load_unaligned(words) >> Shift;
        return Batch<Real>(_mm512_maskz_permutexvar_ps(0xFFFF, index, _mm512_loadu_ps(table.data())));
    } else {
        const __m256i narrow = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(words));
        const WideWords index = WideWords(_mm512_maskz_cvtepu32_epi64(0xFF, narrow)) >> Shift;
        return Batch<Real>(_mm512_maskz_permutexvar_pd(0xFF, index, _mm512_loadu_pd(table.data())));
    }
#elif XSIMD_WITH_AVX2
    if constexpr (std::is_same_v<Real, float>) {
        const Words index = Words::load_unaligned(words) >> Shift;
        return Batch<Real>(_mm256_permutevar8x32_ps(_mm256_loadu_ps(table.data()), index));
    } else {
        // AVX2 permutes 32-bit halves only. Two bits pick a double, as halves 2n and 2n + 1.
        constexpr std::uint64_t lowest_bits = 01111111111;
        const __m128i narrow = _mm_loadu_si128(reinterpret_cast<const __m128i*>(words));
        const WideWords bits = _mm256_cvtepu32_epi64(narrow);
        const WideWords even = bits & WideWords(6 * lowest_bits);
        const WideWords halves = even | ((even | WideWords(lowest_bits)) << 32);
        const __m256 quartet = _mm256_castpd_ps(_mm256_loadu_pd(values.data()));
        const __m256d value = _mm256_castps_pd(_mm256_permutevar8x32_ps(quartet, halves >> Shift));
        const __m256d chosen = _mm256_castsi256_pd(bits << (63 - Shift));
        return Batch<Real>(_mm256_blendv_pd(_mm256_setzero_pd(), value, chosen));
    }
#else
    std::array<Real, Batch<Real>::width> lanes{};
    unroll<Batch<Real>::width>([&](auto i) { lanes[i] = table[(words[i] >> Shift) % 8]; });
    return Batch<Real>::load(lanes.data());
#endif
}

} // namespace fluctlb::detail
// NOLINTEND(portability-simd-intrinsics)
