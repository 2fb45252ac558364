#pragma once

#include <cstddef>
#include <limits>
#include <memory>

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif

#include <fluctlb/core/errors.hpp>

namespace fluctlb::detail {

/// Linux grants more memory than it has and kills the process later, so refuse that here.
inline void require_memory(double bytes) {
    double available = std::numeric_limits<double>::max();
#ifdef __linux__
    available =
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
#endif
    if (bytes > available) {
        refuse("this box needs ", static_cast<unsigned long long>(bytes),
               " bytes, but the machine has ", static_cast<unsigned long long>(available),
               ". Use a smaller size.");
    }
}

inline constexpr std::size_t huge_page = 2U << 20U;

/// For memory that is yet to be written. It is only a hint, and may fail.
inline void ask_for_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef __linux__
    if (std::align(huge_page, huge_page, memory, bytes) != nullptr) {
        madvise(memory, bytes, MADV_HUGEPAGE);
    }
#endif
}

} // namespace fluctlb::detail
