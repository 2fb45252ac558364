// The SIMD instructions that a program was compiled for, against those that its CPU offers.
#pragma once

#include <atomic>
#include <bit>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <string_view>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/simd/batch.hpp>

namespace fluctlb {

/// What the kernels of this source file use. It is fixed when you compile, by -march.
constexpr std::string_view instruction_set = XSIMD_WITH_AVX512F  ? "AVX-512"
                                             : XSIMD_WITH_AVX2   ? "AVX2"
                                             : XSIMD_WITH_AVX    ? "AVX"
                                             : XSIMD_WITH_SSE2   ? "SSE"
                                             : XSIMD_WITH_NEON64 ? "NEON"
                                                                 : xsimd::default_arch::name();

namespace detail {

/// The widest that this CPU has, if the library has kernels for it; or else empty.
inline std::string_view offered_instruction_set() {
#ifdef __x86_64__
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx512dq")) {
        return "AVX-512";
    }
    if (__builtin_cpu_supports("avx2")) {
        return "AVX2";
    }
#endif
    return {};
}

/// Why a build is slower than it could be, or else empty.
FLUCTLB_SETUP inline std::string speed_advice(std::string_view built, std::string_view offered,
                                              bool optimized) {
    const bool narrow = !offered.empty() && built != offered && built != "AVX-512";
    if (optimized && !narrow) {
        return {};
    }
    return text("fluctlb: warning: this program was built ",
                optimized ? "" : "without optimization ", "for ", built,
                narrow ? ", but this CPU has " : "", narrow ? offered : "",
                ". For full speed compile with -O2 -march=native; to hide this line set "
                "FLUCTLB_QUIET=1.\n");
}

/// A bit for each register width, in bytes, that a solver in this program was compiled for.
inline unsigned compiled_widths = 0;

/// Its initializer runs at start-up for each width, whichever copies of functions the linker keeps.
template <unsigned Bytes>
inline const unsigned width_entry = compiled_widths |= Bytes;

inline std::atomic<bool> has_advised = false;

template <class Real>
FLUCTLB_SETUP void require_one_simd_width() {
    if (const unsigned widths = width_entry<sizeof(Batch<Real>)> | compiled_widths;
        !std::has_single_bit(widths)) {
        refuse<std::logic_error>(
            "this program has solvers that were compiled for registers of ",
            8 << std::countr_zero(widths), " and of ", 8 * std::bit_floor(widths),
            " bits, and the linker has mixed their code. Give all of its files the same -march.");
    }
}

template <class Real>
FLUCTLB_SETUP void check_instruction_set(bool may_print) {
    require_one_simd_width<Real>();
#ifdef __OPTIMIZE__
    constexpr bool optimized = true;
#else
    constexpr bool optimized = false;
#endif
    if (may_print && !has_advised.exchange(true) && std::getenv("FLUCTLB_QUIET") == nullptr) {
        std::fputs(speed_advice(instruction_set, offered_instruction_set(), optimized).c_str(),
                   stderr);
    }
}

} // namespace detail
} // namespace fluctlb
