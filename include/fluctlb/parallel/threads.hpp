// The library's only use of OpenMP. Without OpenMP the tasks run in turn.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <vector>

#ifdef _OPENMP
#include <omp.h>
#include <pthread.h>
#endif

#include <fluctlb/core/errors.hpp>
#include <fluctlb/support/function_ref.hpp>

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
inline void run_tasks(int count, FunctionRef<void(int)> task) {
    if (count == 1) {
        task(0);
        return;
    }
#ifdef _OPENMP
    // A child of fork would wait for ever for threads that only its parent has.
    [[maybe_unused]] static const int once =
        pthread_atfork([] { omp_pause_resource_all(omp_pause_soft); }, nullptr, nullptr);
#pragma omp parallel for num_threads(count) schedule(static)
#endif
    for (int i = 0; i < count; ++i) {
        task(i);
    }
}

/// Calls task(0) to task(count - 1), which the threads take in turn. It rethrows what they throw.
inline void run_throwing_tasks(std::size_t count, int threads,
                               FunctionRef<void(std::size_t)> task) {
    std::vector<std::exception_ptr> failures(static_cast<std::size_t>(threads));
    run_tasks(threads, [&](int thread) {
        try {
            for (auto n = static_cast<std::size_t>(thread); n < count; n += failures.size()) {
                task(n);
            }
        } catch (...) {
            failures[static_cast<std::size_t>(thread)] = std::current_exception();
        }
    });
    for (const auto& failure : failures) {
        if (failure) {
            std::rethrow_exception(failure);
        }
    }
}

/// Where chunk `part` starts when `length` items are split evenly into `parts`.
template <class Integer>
constexpr Integer chunk_start(Integer length, int part, int parts) {
    return static_cast<Integer>(static_cast<std::int64_t>(length) * part / parts);
}

/// Gives each thread one chunk of `count` items, and calls work(item, thread) for each.
inline void parallel_for(std::size_t count, int threads,
                         FunctionRef<void(std::size_t, std::size_t)> work) {
    run_tasks(threads, [&](int thread) {
        const std::size_t end = chunk_start(count, thread + 1, threads);
        for (std::size_t item = chunk_start(count, thread, threads); item < end; ++item) {
            work(item, static_cast<std::size_t>(thread));
        }
    });
}

} // namespace fluctlb::detail
