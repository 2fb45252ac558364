// The speed limit of any in-place step: scaling Q arrays, with no other work.
#pragma once

#include <cstddef>

#include <fluctlb/engine/storage/buffer.hpp>
#include <fluctlb/parallel/threads.hpp>
#include <fluctlb/simd/batch.hpp>

template <std::size_t Q, class Real>
class BandwidthLimit {
public:
    BandwidthLimit(std::size_t sites, int threads)
        : lines_((sites + per_line - 1) / per_line), threads_(threads),
          values_(Q * stride() + ahead, Real{1}) {}

    /// Which variant is faster depends on the CPU, so the benchmark times both.
    template <bool Prefetch>
    void pass() {
        fluctlb::detail::run_tasks(threads_, [this](int thread) {
            using fluctlb::detail::chunk_start;
            scale<Prefetch>(chunk_start(lines_, thread, threads_),
                            chunk_start(lines_, thread + 1, threads_));
        });
    }

private:
    using Batch = fluctlb::detail::Batch<Real>;
    static constexpr std::size_t per_line = fluctlb::detail::cache_line / sizeof(Real);
    static constexpr std::size_t ahead = 8 * per_line;

    /// As in the solver, the arrays start in different cache sets.
    [[nodiscard]] std::size_t stride() const { return ((lines_ + 63) / 64 * 64 + 7) * per_line; }

    template <bool Prefetch>
    FLUCTLB_KERNEL void scale(std::size_t first_line, std::size_t end_line) {
        const Batch factor = factor_;
        const std::size_t apart = stride();
        Real* values = values_.data();
        for (std::size_t line = first_line; line < end_line; ++line) {
            fluctlb::detail::unroll<Q>([&](auto i) {
                Real* p = values + i * apart + line * per_line;
                if constexpr (Prefetch) {
                    __builtin_prefetch(p + ahead);
                }
                for (std::size_t x = 0; x < per_line; x += Batch::width) {
                    (factor * Batch::load(p + x)).store(p + x);
                }
            });
        }
    }

    std::size_t lines_;
    int threads_;
    double factor_ = -1;
    fluctlb::detail::Buffer<Real> values_;
};
