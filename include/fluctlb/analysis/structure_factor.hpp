#pragma once

#include <algorithm>
#include <complex>
#include <cstddef>
#include <numeric>
#include <vector>

#include <fluctlb/core/field.hpp>
#include <fluctlb/numerics/fourier.hpp>

namespace fluctlb {
namespace detail {

/// m(k) of the field less its mean. Taking the mean off first keeps its round-off out of small
/// modes.
template <std::size_t D>
std::vector<Complex> fluctuation_modes(const Field<D>& field, Fourier<D>& fourier) {
    const double mean =
        std::accumulate(field.begin(), field.end(), 0.0) / static_cast<double>(field.size());
    std::vector<Complex> modes(field.size());
    std::transform(field.begin(), field.end(), modes.begin(),
                   [mean](double x) { return x - mean; });
    fourier.transform(modes);
    modes[0] = 0;
    return modes;
}

} // namespace detail

/// S(k) = |sum_x (m(x) - mean) exp(-i k.x)|^2 / sites, indexed by the n of k = 2 pi n / size.
/// Its mean over all k is the variance of the field.
template <std::size_t D>
Field<D> structure_factor(const Field<D>& field) {
    detail::Fourier<D> fourier(field.shape());
    const auto modes = detail::fluctuation_modes(field, fourier);
    Field<D> power(field.shape());
    std::transform(modes.begin(), modes.end(), power.begin(), [&](detail::Complex m) {
        return std::norm(m) / static_cast<double>(field.size());
    });
    return power;
}

} // namespace fluctlb
