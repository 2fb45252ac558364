// Boxes and slices of a field.
#pragma once

#include <cstddef>

#include <fluctlb/core/field.hpp>

namespace fluctlb {
namespace detail {

/// The coordinates along the other axes.
template <std::size_t D>
Site<D - 1> without_axis(const Site<D>& site, std::size_t axis) {
    Site<D - 1> rest{};
    for (std::size_t n = 0; n + 1 < D; ++n) {
        rest[n] = site[n < axis ? n : n + 1];
    }
    return rest;
}

template <std::size_t D>
Site<D + 1> with_axis(const Site<D>& rest, std::size_t axis, int position) {
    Site<D + 1> site{};
    for (std::size_t n = 0; n < D; ++n) {
        site[n < axis ? n : n + 1] = rest[n];
    }
    site[axis] = position;
    return site;
}

} // namespace detail

/// The box of this size whose lowest corner is `first`. It wraps around, as coordinates do.
template <std::size_t D>
Field<D> crop(const Field<D>& field, const Site<D>& first, const Site<D>& size) {
    return detail::tabulate(size, [&](Site<D> site) {
        for (std::size_t axis = 0; axis < D; ++axis) {
            site[axis] += detail::wrap(first[axis], field.shape()[axis]);
        }
        return field[site];
    });
}

/// The sites at one position along an axis. The other axes keep their order.
template <std::size_t D>
Field<D - 1> slice(const Field<D>& field, int axis, int position) {
    const std::size_t across = detail::checked_index("the axis", axis, D);
    return detail::tabulate(detail::without_axis(field.shape(), across), [&](const auto& rest) {
        return field[detail::with_axis(rest, across, position)];
    });
}

} // namespace fluctlb
