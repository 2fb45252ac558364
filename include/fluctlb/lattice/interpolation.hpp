// The weights with which a point feels the sites around it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include <fluctlb/core/errors.hpp>

namespace fluctlb {

/// Sites along each axis. With three, the drag hardly depends on where in a cell the particle is.
enum class Interpolation : std::uint8_t { two_point = 2, three_point = 3 };

namespace detail {

/// Up to here a double still tells the positions in a cell apart.
inline constexpr double furthest_position = 0x1p40;

template <std::size_t D>
bool is_position(const std::array<double, D>& at) {
    return std::ranges::all_of(
        at, [](double x) { return is_positive(furthest_position - std::abs(x)); });
}

struct AxisWeights {
    double first; ///< the coordinate of the first site, a whole number
    std::array<double, 3> of;
};

/// Linear, or the kernel of Roma, Peskin and Berger, whose squares add up to 1/2 at any position.
inline AxisWeights axis_weights(double x, Interpolation kind) {
    if (kind == Interpolation::two_point) {
        const double below = std::floor(x);
        return {below, {1 - (x - below), x - below, 0}};
    }
    const double nearest = std::round(x);
    const double r = x - nearest;
    const double middle = (1 + std::sqrt(1 - 3 * r * r)) / 3;
    return {nearest - 1, {(1 - middle - r) / 2, middle, (1 - middle + r) / 2}};
}

/// The site in [0, length) of which a whole number is an image.
inline int inside(double whole, int length) {
    return static_cast<int>(whole - std::floor(whole / length) * length);
}

/// The same for it and the next two.
inline std::array<int, 3> sites_from(double whole, int length) {
    const auto next = [=](int site) { return site + 1 < length ? site + 1 : 0; };
    const int first = inside(whole, length);
    return {first, next(first), next(next(first))};
}

} // namespace detail
} // namespace fluctlb
