// The history of one wave, and its spectrum.
#pragma once

#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <numeric>
#include <vector>

#include <fluctlb/analysis/estimate.hpp>
#include <fluctlb/core/field.hpp>

namespace example {

using Series = std::vector<std::complex<double>>;

/// m(k) / sqrt(sites), for k along x.
inline std::complex<double> amplitude(const fluctlb::Field<2>& field, double k) {
    std::complex<double> sum = 0;
    for (int x = 0; x < field.shape()[0]; ++x) {
        double column = 0;
        for (int y = 0; y < field.shape()[1]; ++y) {
            column += field[{x, y}];
        }
        sum += column * std::polar(1.0, -k * x);
    }
    return sum / std::sqrt(static_cast<double>(field.size()));
}

/// The mean over half-overlapping stretches of the power at omega, through a Hann window. The
/// samples lie `interval` steps apart.
inline fluctlb::Estimate power(const Series& series, int interval, double omega,
                               std::size_t length) {
    Series window(length);
    for (std::size_t t = 0; t < length; ++t) {
        const auto time = static_cast<double>(t);
        window[t] =
            std::polar(std::pow(std::sin(std::numbers::pi * time / static_cast<double>(length)), 2),
                       omega * interval * time);
    }
    fluctlb::TimeAverage average;
    for (std::size_t start = 0; start + length <= series.size(); start += length / 2) {
        const auto sum = std::inner_product(window.begin(), window.end(), &series[start],
                                            std::complex<double>{});
        average.add(interval * std::norm(sum) / (0.375 * static_cast<double>(length)));
    }
    return average.estimate();
}

} // namespace example
