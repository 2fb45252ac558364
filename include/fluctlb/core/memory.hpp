#pragma once

#include <limits>

#ifdef __linux__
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

} // namespace fluctlb::detail
