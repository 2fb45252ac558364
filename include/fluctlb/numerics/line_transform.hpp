// The discrete Fourier transform along one axis, in a time of order n log n for any length n.
#pragma once

#include <algorithm>
#include <bit>
#include <complex>
#include <cstddef>
#include <numbers>
#include <vector>

#include <fluctlb/numerics/eigen.hpp>

namespace fluctlb::detail {

using Complex = std::complex<double>;

class LineTransform {
public:
    explicit LineTransform(int length) : count_(static_cast<std::size_t>(length)) {
        // Eigen's time goes as the sum of the prime factors. Beyond this, the detour is faster.
        constexpr int largest_direct_factor = 23;
        for (int factor = 2; factor <= largest_direct_factor; ++factor) {
            while (length % factor == 0) {
                length /= factor;
            }
        }
        in_.resize(length > 1 ? std::bit_ceil(2 * count_ - 1) : count_);
        out_.resize(in_.size());
        if (length > 1) {
            prepare_chirp();
        }
        forward(); // Makes the plan.
    }

    /// In place, on numbers that lie this far apart. It allocates nothing.
    void transform(Complex* first, std::size_t stride) {
        if (!chirp_.empty()) {
            convolve(first, stride);
            return;
        }
        for (std::size_t n = 0; n < count_; ++n) {
            in_[n] = first[n * stride];
        }
        forward();
        for (std::size_t n = 0; n < count_; ++n) {
            first[n * stride] = out_[n];
        }
    }

private:
    void forward() {
        if (in_.size() == 1) { // Eigen crashes on this length.
            out_[0] = in_[0];
        } else {
            fft_.fwd(out_.data(), in_.data(), static_cast<Eigen::Index>(in_.size()));
        }
    }

    /// Without the checks for infinities that `*` makes.
    static Complex times(Complex a, Complex b) {
        return {a.real() * b.real() - a.imag() * b.imag(),
                a.real() * b.imag() + a.imag() * b.real()};
    }

    void prepare_chirp() {
        const auto padded = static_cast<double>(in_.size());
        for (std::size_t n = 0; n < count_; ++n) {
            const auto turns = static_cast<double>(n * n % (2 * count_));
            chirp_.push_back(
                std::polar(1.0, -std::numbers::pi * turns / static_cast<double>(count_)));
            in_[n] = in_[(in_.size() - n) % in_.size()] = std::conj(chirp_[n]) / padded;
        }
        forward();
        kernel_ = out_;
    }

    /// Bluestein's way: as 2nk = n^2 + k^2 - (k - n)^2, the transform is a convolution with a
    /// chirp, which may be padded to a power of 2. The inverse is the conjugate's forward
    /// transform.
    void convolve(Complex* first, std::size_t stride) {
        for (std::size_t n = 0; n < in_.size(); ++n) {
            in_[n] = n < count_ ? times(first[n * stride], chirp_[n]) : 0;
        }
        forward();
        for (std::size_t n = 0; n < in_.size(); ++n) {
            in_[n] = std::conj(times(out_[n], kernel_[n]));
        }
        forward();
        for (std::size_t n = 0; n < count_; ++n) {
            first[n * stride] = times(std::conj(out_[n]), chirp_[n]);
        }
    }

    std::size_t count_;
    Eigen::FFT<double> fft_;
    std::vector<Complex> in_;
    std::vector<Complex> out_;
    std::vector<Complex> chirp_; ///< exp(-i pi n^2 / length); empty if the length suits Eigen
    std::vector<Complex> kernel_;
};

} // namespace fluctlb::detail
