// The SIMD operations that xsimd lacks: an x86 instruction where there is one, or a plain loop.
//
// Without noexcept GCC 12 takes each intrinsic for a call that may throw. That splits the kernel's
// loop, and leaves products of constants inside it.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include <fluctlb/simd/batch.hpp>

// NOLINTBEGIN(portability-simd-intrinsics)
namespace fluctlb::detail {

using Words = xsimd::batch<std::uint32_t>;
using WideWords = xsimd::batch<std::uint64_t>;

/// Asks for a cache line. Without the empty statement GCC deletes a loop that only prefetches.
FLUCTLB_INLINE void prefetch(const void* address) {
    __builtin_prefetch(address, 0, 2);
    asm volatile("");
}

/// Asks for a line that the step will soon change. Intel's last cache may drop one that was only
/// asked for to be read.
FLUCTLB_INLINE void prefetch_to_change(const void* address) {
    __builtin_prefetch(address, FLUCTLB_FOR_INTEL);
}

/// The 64-bit product of the low halves of each lane.
FLUCTLB_INLINE WideWords multiply_low_halves(WideWords a, WideWords b) noexcept {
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

/// The high half of each lane in its low half. What the high half then holds is not defined.
FLUCTLB_INLINE WideWords high_halves(WideWords a) noexcept {
#if XSIMD_WITH_AVX2 && !XSIMD_WITH_AVX512F
    return _mm256_shuffle_epi32(a, 0b11'11'01'01); // A shift has fewer ports to run on.
#else
    return a >> 32;
#endif
}

/// A batch of either precision, from floats.
template <class Real>
FLUCTLB_INLINE Batch<Real> load_floats(const float* from) noexcept {
#if XSIMD_WITH_AVX512F
    if constexpr (std::is_same_v<Real, double>) {
        return Batch<Real>(_mm512_maskz_cvtps_pd(0xFF, _mm256_loadu_ps(from)));
    }
#elif XSIMD_WITH_AVX
    if constexpr (std::is_same_v<Real, double>) {
        return Batch<Real>(_mm256_cvtps_pd(_mm_loadu_ps(from)));
    }
#endif
    return Batch<Real>(Batch<Real>::Register::load_unaligned(from));
}

/// The batch that starts `by` lanes from an aligned one, for a constant `by` of at most 2. Intel's
/// CPUs take so long over a load across two cache lines that they had better shift whole lines.
template <class Real>
FLUCTLB_INLINE Batch<Real> load_shifted(const Real* aligned, int by) noexcept {
#if XSIMD_WITH_AVX512F && FLUCTLB_FOR_INTEL && !defined(FLUCTLB_INSTRUMENTED)
    constexpr int words = sizeof(Real) / 4;
    const Real* lower = by < 0 ? aligned - Batch<Real>::width : aligned;
    const __m512i low = _mm512_loadu_si512(lower);
    const __m512i high = _mm512_loadu_si512(lower + Batch<Real>::width);
    const __m512i shifted = by == 1    ? _mm512_maskz_alignr_epi32(0xFFFF, high, low, words)
                            : by == 2  ? _mm512_maskz_alignr_epi32(0xFFFF, high, low, 2 * words)
                            : by == -1 ? _mm512_maskz_alignr_epi32(0xFFFF, high, low, 16 - words)
                            : by == -2
                                ? _mm512_maskz_alignr_epi32(0xFFFF, high, low, 16 - 2 * words)
                                : low;
    if constexpr (std::is_same_v<Real, float>) {
        return Batch<Real>(_mm512_castsi512_ps(shifted));
    } else {
        return Batch<Real>(_mm512_castsi512_pd(shifted));
    }
#else
    return Batch<Real>::load(aligned + by);
#endif
}

#if XSIMD_WITH_AVX2
/// Each lane has its bit as its sign.
template <class Real>
FLUCTLB_INLINE __m256i signs_of(std::uint64_t bits) noexcept {
    const __m256i all = _mm256_set1_epi32(static_cast<int>(bits));
    return std::is_same_v<Real, float>
               ? _mm256_sllv_epi32(all, _mm256_setr_epi32(31, 30, 29, 28, 27, 26, 25, 24))
               : _mm256_sllv_epi64(all, _mm256_setr_epi64x(63, 62, 61, 60));
}
#endif

/// The lanes whose bit is set. The others are 0 and are not read, so a thread may be writing them.
template <class Real>
FLUCTLB_INLINE Batch<Real> load_where(std::uint64_t bits, const Real* from) noexcept {
#if XSIMD_WITH_AVX512F && !defined(FLUCTLB_INSTRUMENTED)
    if constexpr (std::is_same_v<Real, float>) {
        return Batch<Real>(_mm512_maskz_loadu_ps(static_cast<__mmask16>(bits), from));
    } else {
        return Batch<Real>(_mm512_maskz_loadu_pd(static_cast<__mmask8>(bits), from));
    }
#elif XSIMD_WITH_AVX2 && !defined(FLUCTLB_INSTRUMENTED)
    if constexpr (std::is_same_v<Real, float>) {
        return Batch<Real>(_mm256_maskload_ps(from, signs_of<Real>(bits)));
    } else {
        return Batch<Real>(_mm256_maskload_pd(from, signs_of<Real>(bits)));
    }
#else
    std::array<Real, Batch<Real>::width> lanes{};
    for_each_bit(static_cast<std::uint32_t>(bits % (1U << lanes.size())),
                 [&](std::size_t lane) { lanes[lane] = from[lane]; });
    return Batch<Real>::load(lanes.data());
#endif
}

/// The lanes whose bit is set, and 0 in the others.
template <class Real>
FLUCTLB_INLINE Batch<Real> only_where(std::uint64_t bits, Batch<Real> value) noexcept {
#if XSIMD_WITH_AVX512F
    if constexpr (std::is_same_v<Real, float>) {
        return Batch<Real>(_mm512_maskz_mov_ps(static_cast<__mmask16>(bits), value.lanes()));
    } else {
        return Batch<Real>(_mm512_maskz_mov_pd(static_cast<__mmask8>(bits), value.lanes()));
    }
#else
    constexpr std::size_t width = Batch<Real>::width;
    static constexpr auto flags = [] {
        std::array<Real, (width << width)> all{};
        for (std::size_t n = 0; n < all.size(); ++n) {
            all[n] = static_cast<Real>(n / width >> n % width & 1U);
        }
        return all;
    }();
    return choose(Batch<Real>::load(&flags[bits % (1U << width) * width]), value, 0.0);
#endif
}

/// Stores the lanes whose bit is set. The others may be written too, with the value that they have.
template <class Real>
FLUCTLB_INLINE void store_where(std::uint64_t bits, Batch<Real> value, Real* to) noexcept {
#if XSIMD_WITH_AVX512F && !defined(FLUCTLB_INSTRUMENTED)
    if constexpr (std::is_same_v<Real, float>) {
        _mm512_mask_storeu_ps(to, static_cast<__mmask16>(bits), value.lanes());
    } else {
        _mm512_mask_storeu_pd(to, static_cast<__mmask8>(bits), value.lanes());
    }
#elif XSIMD_WITH_AVX2 && !defined(FLUCTLB_INSTRUMENTED) // A masked store is slow on AMD's CPUs.
    const __m256i signs = signs_of<Real>(bits);
    if constexpr (std::is_same_v<Real, float>) {
        _mm256_storeu_ps(
            to, _mm256_blendv_ps(_mm256_loadu_ps(to), value.lanes(), _mm256_castsi256_ps(signs)));
    } else {
        _mm256_storeu_pd(
            to, _mm256_blendv_pd(_mm256_loadu_pd(to), value.lanes(), _mm256_castsi256_pd(signs)));
    }
#else
    std::array<Real, Batch<Real>::width> lanes{};
    value.store(lanes.data());
    for_each_bit(static_cast<std::uint32_t>(bits % (1U << lanes.size())),
                 [&](std::size_t lane) { to[lane] = lanes[lane]; });
#endif
}

/// Turns three random bits into one of 0, 0, 0, 0, a, b, -a, -b, with one permute for a batch.
template <class Real>
struct SignedLookup {
    /// From bytes that hold 0 to 7, the bytes that `load` takes.
    FLUCTLB_INLINE static Words encode(Words indices) noexcept {
#if XSIMD_WITH_AVX2 && !XSIMD_WITH_AVX512F
        if constexpr (std::is_same_v<Real, double>) {
            // AVX2 permutes 32-bit halves only, so each nibble of a code names one half.
            return _mm256_shuffle_epi8(_mm256_set1_epi64x(0x7250'3210'4444'4444), indices);
        }
#endif
        return indices;
    }

    /// The values that the codes name, times `scale`.
    FLUCTLB_INLINE static Batch<Real> load(const unsigned char* codes, double a, double b,
                                           double scale) noexcept {
        [[maybe_unused]] const auto first = static_cast<Real>(scale * a);
        [[maybe_unused]] const auto second = static_cast<Real>(scale * b);
#if XSIMD_WITH_AVX512F
        if constexpr (std::is_same_v<Real, float>) {
            const __m512 table = _mm512_setr_ps(0, 0, 0, 0, first, second, -first, -second, //
                                                0, 0, 0, 0, 0, 0, 0, 0);
            const __m512i index = _mm512_maskz_cvtepu8_epi32(0xFFFF, read<__m128i>(codes));
            return Batch<Real>(_mm512_maskz_permutexvar_ps(0xFFFF, index, table));
        } else {
            const __m512d table = _mm512_setr_pd(0, 0, 0, 0, first, second, -first, -second);
            const __m128i bytes = _mm_cvtsi64_si128(read<std::int64_t>(codes));
            const __m512i index = _mm512_maskz_cvtepu8_epi64(0xFF, bytes);
            return Batch<Real>(_mm512_maskz_permutexvar_pd(0xFF, index, table));
        }
#elif XSIMD_WITH_AVX2
        if constexpr (std::is_same_v<Real, float>) {
            const __m256 table = _mm256_setr_ps(0, 0, 0, 0, first, second, -first, -second);
            const __m128i bytes = _mm_cvtsi64_si128(read<std::int64_t>(codes));
            return Batch<Real>(_mm256_permutevar8x32_ps(table, _mm256_cvtepu8_epi32(bytes)));
        } else {
            // -a has the same low half as a, so that place can hold the 0.
            const __m256d values = scale * _mm256_setr_pd(a, b, -a, -b);
            const __m256 table = _mm256_castsi256_ps(
                _mm256_castpd_si256(values) & _mm256_setr_epi32(-1, -1, -1, -1, 0, -1, -1, -1));
            const __m256i index = _mm256_srlv_epi32(_mm256_set1_epi32(read<std::int32_t>(codes)),
                                                    _mm256_setr_epi32(0, 4, 8, 12, 16, 20, 24, 28));
            return Batch<Real>(_mm256_castps_pd(_mm256_permutevar8x32_ps(table, index)));
        }
#else
        const std::array<Real, 8> table{0, 0, 0, 0, first, second, -first, -second};
        std::array<Real, Batch<Real>::width> lanes{};
        unroll<Batch<Real>::width>([&](auto i) { lanes[i] = table[codes[i]]; });
        return Batch<Real>::load(lanes.data());
#endif
    }

private:
    template <class T>
    FLUCTLB_INLINE static T read(const unsigned char* bytes) {
        T value;
        std::memcpy(&value, bytes, sizeof value);
        return value;
    }
};

} // namespace fluctlb::detail
// NOLINTEND(portability-simd-intrinsics)
