#pragma once

#include <cmath>

namespace fluctlb::detail {

/// A value and its derivative. Site code that runs on it differentiates itself, to round-off.
/// It has the operations of Batch, and no more.
struct Dual {
    double value;
    double slope;

    // NOLINTNEXTLINE(google-explicit-constructor): constants in formulas convert by themselves
    constexpr Dual(double x = 0, double dx = 0) : value(x), slope(dx) {}

    friend Dual operator+(Dual a, Dual b) { return {a.value + b.value, a.slope + b.slope}; }
    friend Dual operator-(Dual a, Dual b) { return {a.value - b.value, a.slope - b.slope}; }
    friend Dual operator*(Dual a, Dual b) {
        return {a.value * b.value, a.slope * b.value + a.value * b.slope};
    }
    friend Dual operator/(Dual a, Dual b) {
        const double ratio = a.value / b.value;
        return {ratio, (a.slope - ratio * b.slope) / b.value};
    }
    friend Dual operator-(Dual a) { return {-a.value, -a.slope}; }
    Dual& operator+=(Dual b) { return *this = *this + b; }
    Dual& operator-=(Dual b) { return *this = *this - b; }
    Dual& operator*=(Dual b) { return *this = *this * b; }
    Dual& operator/=(Dual b) { return *this = *this / b; }

    friend Dual sqrt(Dual a) {
        const double root = std::sqrt(a.value);
        return {root, a.slope == 0 ? 0 : a.slope / (2 * root)};
    }
    friend Dual exp(Dual a) { return {std::exp(a.value), a.slope * std::exp(a.value)}; }
    friend Dual log(Dual a) { return {std::log(a.value), a.slope / a.value}; }
    friend Dual max(Dual a, Dual b) { return a.value < b.value ? b : a; }
    friend Dual min(Dual a, Dual b) { return b.value < a.value ? b : a; }
};

} // namespace fluctlb::detail
