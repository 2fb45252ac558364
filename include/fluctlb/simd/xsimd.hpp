// xsimd, and with it the compiler's intrinsics.
#pragma once

#if !__has_include(<xsimd/xsimd.hpp>)
#error                                                                                             \
    "fluctlb needs xsimd. Install it (Debian: libxsimd-dev), or give its headers' folder with -I."
#endif

#include <xsimd/config/xsimd_config.hpp>
#if XSIMD_VERSION_MAJOR < 8
// Unlike #error, a missing file stops the compiler before it meets the names that have changed.
#include <fluctlb needs xsimd 8 or later. Install that, or give its folder with -I>
#endif

// GCC 12 reports its own AVX-512 intrinsics, which start from an undefined register on purpose.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop
