// The library's only use of OpenMP. Without OpenMP the tasks run in turn.
#pragma once

#include <cstdint>

#ifdef _OPENMP
#include <omp.h>
#endif

#include <fluctlb/core/errors.hpp>

namespace fluctlb::detail {

inline int default_threads() {
#ifdef _OPENMP
    return omp_get_max_threads();
#else
    return 1;
#endif
}

inline int checked_threads(int threads) {
    constexpr int most_threads = 4096;
    if (threads < 1 || threads > most_threads) {
        refuse("the number of threads is ", threads, ", but must be from 1 to ", most_threads,
               ". Use one for each core.");
    }
    return threads;
}

/// Calls task(0) to task(count - 1), each on a thread of its own. A task must not throw.
template <class Task>
void run_tasks(int count, const Task& task) {
    if (count == 1) {
        task(0);
        return;
    }
#ifdef _OPENMP
#pragma omp parallel for num_threads(count) schedule(static)
#endif
    for (int i = 0; i < count; ++i) {
        task(i);
    }
}

/// Where part `part` starts when `length` items are dealt out evenly to `parts`.
template <class Integer>
constexpr Integer share_start(Integer length, int part, int parts) {
    return static_cast<Integer>(static_cast<std::int64_t>(length) * part / parts);
}

} // namespace fluctlb::detail
