// How the compiler is to treat each kind of function.
#pragma once

// Flattened kernels would take a sanitizer many minutes to compile.
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define FLUCTLB_INSTRUMENTED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define FLUCTLB_INSTRUMENTED
#endif
#endif

// Site code, which must all end up inside a kernel. GCC's flatten on the kernel sees to that, and
// always_inline would hinder it at -O2. Clang's reaches one call deep, so each level needs both.
#if defined(__clang__) && !defined(FLUCTLB_INSTRUMENTED)
#define FLUCTLB_INLINE [[gnu::always_inline, gnu::flatten]] inline
#else
#define FLUCTLB_INLINE inline
#endif

// A loop over one row. It has one copy in the binary, so every row is rounded in the same way.
#ifdef FLUCTLB_INSTRUMENTED
#define FLUCTLB_KERNEL [[gnu::noinline]]
#else
#define FLUCTLB_KERNEL [[gnu::noinline, gnu::flatten]]
#endif

// SCHEDULED: on x86 GCC keeps the source order unless asked, and the collision is too long for the
// CPU to reorder all of it.
// SETUP: code that runs once for a whole run, over which GCC would take longer than over the
// kernels. `cold` would do the same, but would spread to the loops of the user who calls it.
#if defined(__GNUC__) && !defined(__clang__) && defined(__OPTIMIZE__) && __GNUC__ >= 12
#define FLUCTLB_SCHEDULED [[gnu::optimize("schedule-insns", "sched-pressure")]]
#define FLUCTLB_SETUP [[gnu::noinline, gnu::optimize("O1")]]
#else
#define FLUCTLB_SCHEDULED
#define FLUCTLB_SETUP [[gnu::noinline]]
#endif
