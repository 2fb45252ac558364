// The discrete Fourier transform of a periodic box, m(k) = sum_x m(x) exp(-i k.x).
#pragma once

#include <algorithm>
#include <complex>
#include <cstddef>
#include <vector>

#include <fluctlb/core/site.hpp>
#include <fluctlb/numerics/eigen.hpp>
#include <fluctlb/parallel/threads.hpp>

namespace fluctlb::detail {

using Complex = std::complex<double>;

/// It allocates only when constructed, and gives the same bits for any thread count.
template <std::size_t D>
class Fourier {
public:
    explicit Fourier(const Site<D>& size, int threads = 1)
        : size_(size), workers_(static_cast<std::size_t>(threads)) {
        const auto longest = static_cast<std::size_t>(*std::max_element(size.begin(), size.end()));
        for (Worker& worker : workers_) {
            worker.in.resize(longest);
            worker.out.resize(longest);
            for (const int length : size) {
                worker.transform(length); // Makes the plan.
            }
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
            const int length = size_[axis];
            const auto count = static_cast<std::size_t>(length);
            parallel_for(values.size() / count, threads, [&](std::size_t line, std::size_t thread) {
                Worker& worker = workers_[thread];
                Complex* first = values.data() + line / stride * stride * count + line % stride;
                for (std::size_t n = 0; n < count; ++n) {
                    worker.in[n] = first[n * stride];
                }
                worker.transform(length);
                for (std::size_t n = 0; n < count; ++n) {
                    first[n * stride] = worker.out[n];
                }
            });
            stride *= count;
        }
    }

private:
    struct Worker {
        Eigen::FFT<double> fft;
        std::vector<Complex> in;
        std::vector<Complex> out;

        void transform(int length) {
            if (length == 1) { // Eigen crashes on this length.
                out[0] = in[0];
            } else {
                fft.fwd(out.data(), in.data(), length);
            }
        }
    };

    Site<D> size_;
    std::vector<Worker> workers_;
};

} // namespace fluctlb::detail
