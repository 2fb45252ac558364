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

    /// out(x) = in(x - sign distance), for a sign of 1 or -1. The rows must not overlap.
    template <class Real>
    void apply(int sign, const Real* in, Real* out) const {
        // The shift back is the same filter, run from the other end.
        const std::ptrdiff_t step = sign;
        in += sign > 0 ? 0 : width_ - 1;
        out += sign > 0 ? 0 : width_ - 1;
        std::array<double, order> x{}; // x[k] and y[k] lie k + 1 sites back
        std::array<double, order> y{};
        for (int n = -warm_up, from = first_input_; n < width_; ++n) {
            const double next = in[step * from];
            from = from + 1 < width_ ? from + 1 : 0;
            const double value =
                x[2] + a_[2] * (next - y[2]) + a_[1] * (x[0] - y[1]) + a_[0] * (x[1] - y[0]);
            x = {next, x[0], x[1]};
            y = {value, y[0], y[1]};
            if (n >= 0) {
                out[step * n] = static_cast<Real>(value);
            }
        }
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
