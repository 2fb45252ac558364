// MPI's C interface. Its old C++ bindings would need one more library, and draw warnings.
#pragma once

#ifndef OMPI_SKIP_MPICXX
#define OMPI_SKIP_MPICXX 1
#endif
#ifndef MPICH_SKIP_MPICXX
#define MPICH_SKIP_MPICXX 1
#endif
#include <mpi.h>

#include <algorithm>
#include <cstddef>

namespace fluctlb::detail {

/// MPI counts in ints, so this calls transfer(first byte, count) for pieces of at most 1 GiB.
template <class Transfer>
void in_pieces(std::size_t bytes, const Transfer& transfer) {
    constexpr std::size_t largest = 1U << 30U;
    for (std::size_t first = 0; first < bytes; first += largest) {
        transfer(first, static_cast<int>(std::min(largest, bytes - first)));
    }
}

} // namespace fluctlb::detail
