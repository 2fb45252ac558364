// Roots and integrals of smooth functions of one number.
#pragma once

namespace fluctlb::detail {

/// Where `below` turns false between low and high, to the last digit.
template <class Below>
double bisect(double low, double high, const Below& below) {
    constexpr int halvings = 200;
    for (int n = 0; n < halvings; ++n) {
        const double middle = (low + high) / 2;
        (below(middle) ? low : high) = middle;
    }
    return low;
}

/// By Simpson's rule.
template <class Function>
double integral(double from, double to, const Function& f) {
    constexpr int intervals = 512;
    const double h = (to - from) / intervals;
    double sum = f(from) + f(to);
    for (int n = 1; n < intervals; ++n) {
        sum += (n % 2 == 1 ? 4 : 2) * f(from + n * h);
    }
    return sum * h / 3;
}

} // namespace fluctlb::detail
