// The discrete Fourier transform of a periodic box, m(k) = sum_x m(x) exp(-i k.x).
#pragma once

#include <cstddef>
#include <vector>

#include <fluctlb/core/site.hpp>
#include <fluctlb/numerics/line_transform.hpp>
#include <fluctlb/parallel/threads.hpp>

namespace fluctlb::detail {

/// It allocates only when constructed, and gives the same bits for any thread count.
template <std::size_t D>
class Fourier {
public:
    explicit Fourier(const Site<D>& size, int threads = 1)
        : size_(size), workers_(static_cast<std::size_t>(threads)) {
        for (auto& lines : workers_) {
            lines = std::vector<LineTransform>(size.begin(), size.end());
        }
    }

    /// In place. Wavevector n lands where site n was. It may be held to a range of axes.
    void transform(std::vector<Complex>& values, std::size_t first_axis = 0,
                   std::size_t end_axis = D) {
        const int threads = static_cast<int>(workers_.size());
        std::size_t stride = 1;
        for (std::size_t axis = 0; axis < first_axis; ++axis) {
            stride *= static_cast<std::size_t>(size_[axis]);
        }
        for (std::size_t axis = first_axis; axis < end_axis; ++axis) {
            const auto count = static_cast<std::size_t>(size_[axis]);
            parallel_for(values.size() / count, threads, [&](std::size_t line, std::size_t thread) {
                workers_[thread][axis].transform(
                    values.data() + line / stride * stride * count + line % stride, stride);
            });
            stride *= count;
        }
    }

private:
    Site<D> size_;
    std::vector<std::vector<LineTransform>> workers_; ///< for each thread and axis
};

} // namespace fluctlb::detail
