// Sites of a periodic box, and their order in memory: x fastest.
#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include <fluctlb/core/errors.hpp>

namespace fluctlb {

/// Integer coordinates: a site, the size of a box, or the n of a wavevector k = 2 pi n / size.
template <std::size_t D>
using Site = std::array<int, D>;

/// A box of sites within a larger one.
template <std::size_t D>
struct Block {
    Site<D> first; ///< its lowest corner
    Site<D> size;
};

namespace detail {

/// The periodic image of x in [0, length).
constexpr int wrap(int x, int length) {
    const int remainder = x % length;
    return remainder < 0 ? remainder + length : remainder;
}

/// These keep coordinates inside an int, and padded site numbers inside the noise's 48 bits.
inline constexpr int longest_axis = 1 << 30;
inline constexpr double most_sites = 0x1p42;

template <std::size_t D>
void require_box(const Site<D>& size) {
    double sites = 1;
    for (const int length : size) {
        if (length < 1 || length > longest_axis) {
            refuse("size is ", size, ", but each axis must have from 1 to ", longest_axis,
                   " sites. Give one length for each of the ", D, " axes.");
        }
        sites *= length;
    }
    if (sites > most_sites) {
        refuse("size is ", size, ", which makes ", sites, " sites, but the limit is ", most_sites,
               ". Use a smaller box.");
    }
}

template <std::size_t D>
constexpr std::size_t volume(const Site<D>& size) {
    std::size_t sites = 1;
    for (const int length : size) {
        sites *= static_cast<std::size_t>(length);
    }
    return sites;
}

template <std::size_t D>
constexpr std::size_t index_of(const Site<D>& site, const Site<D>& size) {
    std::size_t index = 0;
    for (std::size_t axis = D; axis-- > 0;) {
        index = index * static_cast<std::size_t>(size[axis]) +
                static_cast<std::size_t>(wrap(site[axis], size[axis]));
    }
    return index;
}

template <std::size_t D>
constexpr Site<D> site_of(std::size_t index, const Site<D>& size) {
    Site<D> site{};
    for (std::size_t axis = 0; axis < D; ++axis) {
        const auto length = static_cast<std::size_t>(size[axis]);
        site[axis] = static_cast<int>(index % length);
        index /= length;
    }
    return site;
}

template <std::size_t D>
constexpr Site<D> scaled(Site<D> site, int factor) {
    for (int& x : site) {
        x *= factor;
    }
    return site;
}

template <std::size_t D>
constexpr Site<D> moved(Site<D> site, const Site<D>& by) {
    for (std::size_t axis = 0; axis < D; ++axis) {
        site[axis] += by[axis];
    }
    return site;
}

/// The site of the larger box that has this index within the block.
template <std::size_t D>
constexpr Site<D> site_in(const Block<D>& block, std::size_t index) {
    return moved(site_of(index, block.size), block.first);
}

/// Of two things that threads or ranks may have found at sites, the one with the lower `index`.
inline constexpr auto earlier = []<class Find>(const std::optional<Find>& a,
                                               const std::optional<Find>& b) {
    return b && (!a || b->index < a->index) ? b : a;
};

} // namespace detail
} // namespace fluctlb
