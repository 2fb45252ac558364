// Most bases have modes that are even or odd along each axis. Velocities that are mirror images of
// each other then enter all modes of one parity through one sum.
#pragma once

#include <array>
#include <cstddef>

#include <fluctlb/lattice/lattice.hpp>

namespace fluctlb::detail {

/// The image of velocity i that has no negative component.
template <class Lattice>
inline constexpr auto positive_images = [] {
    std::array<std::size_t, Lattice::size> images{};
    for (std::size_t i = 0; i < images.size(); ++i) {
        auto c = Lattice::velocities[i];
        for (int& component : c) {
            component *= component;
        }
        while (images[i] + 1 < images.size() && Lattice::velocities[images[i]] != c) {
            ++images[i];
        }
    }
    return images;
}();

/// The product of velocity i's components along the axes whose bits are set.
template <class Lattice>
constexpr int parity_sign(std::size_t odd_axes, std::size_t i) {
    int sign = 1;
    for (std::size_t axis = 0; axis < Lattice::dimension; ++axis) {
        sign *= (odd_axes >> axis) % 2 == 1 ? Lattice::velocities[i][axis] : 1;
    }
    return sign;
}

template <class Space>
inline constexpr std::size_t parity_count = std::size_t{1} << Space::D;

/// For each mode, a bit for each axis along which it is odd. `parity_count` if it has no parity.
template <class Space>
inline constexpr auto parities = [] {
    using Lattice = typename Space::Lattice;
    std::array<std::size_t, Space::Q> all{};
    for (std::size_t a = 0; a < Space::Q; ++a) {
        for (std::size_t i = 0; i < Space::Q && all[a] < parity_count<Space>;) {
            const bool fits = Space::T[a][i] == parity_sign<Lattice>(all[a], i) *
                                                    Space::T[a][positive_images<Lattice>[i]];
            all[a] += fits ? 0 : 1;
            i = fits ? i + 1 : 0;
        }
    }
    return all;
}();

/// With fewer velocities too few modes share a parity for that to save anything.
template <class Space>
inline constexpr bool sums_by_parity = [] {
    if constexpr (Space::Q > 19) {
        for (const std::size_t parity : parities<Space>) {
            if (parity == parity_count<Space>) {
                return false;
            }
        }
    }
    return Space::Q > 19;
}();

} // namespace fluctlb::detail
