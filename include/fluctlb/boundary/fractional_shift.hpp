// Moves a periodic row by any distance and keeps the power of every wave in it. Interpolation
// would damp the short waves, and so cool the fluid.
//
// The whole part of the distance is an index, and the rest is Thiran's all-pass filter. The shift
// is an orthogonal map that keeps constants, and the shift back is its exact inverse.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>

#include <fluctlb/core/site.hpp>
#include <fluctlb/support/unroll.hpp>

namespace fluctlb::detail {

class FractionalShift {
public:
    /// The distance is at most a few widths.
    FractionalShift(double distance, int width) : width_(width) {
        const double whole = std::round(distance);
        const double rest = distance - whole;
        first_input_ = wrap(order - static_cast<int>(whole) - warm_up, width);
        // a_k = (-1)^k C(N, k) prod_(n < k) (rest + n) / (rest + N + 1 + n)
        double a = 1;
        for (int k = 0; k < order; ++k) {
            a *= -(order - k) * (rest + k) / ((k + 1) * (rest + order + 1 + k));
            a_[static_cast<std::size_t>(k)] = a;
        }
    }

    /// out(x) = in(x - sign distance), for a sign of 1 or -1. The rows must not overlap. The filter
    /// waits on its own last result, so several rows together take little longer than one.
    template <class Real, std::size_t N>
    FLUCTLB_KERNEL void apply(int sign, const std::array<const Real*, N>& in,
                              const std::array<Real*, N>& out) const {
        // The shift back is the same filter, run from the other end.
        const auto place = [=, this](int n) { return sign > 0 ? n : width_ - 1 - n; };
        const std::array<double, order> a = a_;
        std::array<std::array<double, order>, N> inputs{}; // entry k lies k + 1 sites back
        std::array<std::array<double, order>, N> outputs{};
        for (int n = -warm_up, from = first_input_; n < width_; ++n) {
            unroll<N>([&](auto row) {
                auto& x = inputs[row];
                auto& y = outputs[row];
                const double next = in[row][place(from)];
                const double value =
                    x[2] + a[2] * (next - y[2]) + a[1] * (x[0] - y[1]) + a[0] * (x[1] - y[0]);
                x = {next, x[0], x[1]};
                y = {value, y[0], y[1]};
                if (n >= 0) {
                    out[row][place(n)] = static_cast<Real>(value);
                }
            });
            from = from + 1 < width_ ? from + 1 : 0;
        }
    }

    template <class Real>
    void apply(int sign, const Real* in, Real* out) const {
        apply(sign, std::array{in}, std::array{out});
    }

private:
    static constexpr int order = 3;
    /// The filter forgets by a factor of 0.54 or less a site, so its start is lost in round-off.
    static constexpr int warm_up = 64;

    int width_;
    int first_input_;
    std::array<double, order> a_{};
};

} // namespace fluctlb::detail
