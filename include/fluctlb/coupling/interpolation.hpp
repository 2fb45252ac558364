// The weights with which a point feels the sites around it, and pushes them.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <fluctlb/engine/boundaries/boundary_handling.hpp>

namespace fluctlb {

/// Sites along each axis. With three, the drag hardly depends on where in a cell the particle is.
enum class Interpolation : std::uint8_t { two_point = 2, three_point = 3 };

namespace detail {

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

/// Calls visit(row of the whole box, which image along y, weight) for the rows around a position.
template <std::size_t D, class Visit>
void for_each_stencil_row(const std::array<double, D>& at, Interpolation kind, const Site<D>& size,
                          const Visit& visit) {
    const auto points = static_cast<std::size_t>(kind);
    const AxisWeights y = axis_weights(at[1], kind);
    const AxisWeights z = D > 2 ? axis_weights(at[D - 1], kind) : AxisWeights{0, {1, 0, 0}};
    for (std::size_t j = 0; j < points; ++j) {
        const double line = y.first + static_cast<double>(j);
        const double image = std::floor(line / size[1]);
        for (std::size_t k = 0; k < (D > 2 ? points : 1); ++k) {
            visit(D > 2 ? Row{inside(line, size[1]),
                              inside(z.first + static_cast<double>(k), size[D - 1])}
                        : Row{0, inside(line, size[1])},
                  image, y.of[j] * z.of[k]);
        }
    }
}

/// One site of a particle's stencil.
struct Node {
    /// Its index in the own block. Ghost sites follow the own, by their index among those held.
    std::size_t site;
    double weight;
};

/// Appends the fluid sites around a position, once each and with weights that add up to 1. Returns
/// what shear adds to their mean speed along x, where they stand for sites in an image of the box.
/// One of their rows must be an own one.
template <class Lattice, class Real>
double append_stencil(std::vector<Node>& nodes, const std::array<double, Lattice::dimension>& at,
                      Interpolation kind, const BoundaryHandling<Lattice, Real>& boundaries) {
    const auto& grid = boundaries.grid();
    const auto size = grid.whole();
    const auto points = static_cast<std::size_t>(kind);
    const std::size_t first = nodes.size();
    const bool may_repeat = std::ranges::min(size) < static_cast<int>(points);
    const auto add = [&](std::size_t site, double weight) {
        for (std::size_t n = first; may_repeat && n < nodes.size(); ++n) {
            if (nodes[n].site == site) {
                nodes[n].weight += weight;
                return;
            }
        }
        nodes.push_back({site, weight});
    };

    const AxisWeights unshifted = axis_weights(at[0], kind);
    double total = 0;
    double images = 0;
    for_each_stencil_row(at, kind, size, [&](Row in_whole, double image, double row_weight) {
        const AxisWeights x = image == 0
                                  ? unshifted
                                  : axis_weights(at[0] - image * boundaries.plane().offset(), kind);
        const Row row = grid.subdomain.holding(in_whole);
        const std::size_t held = grid.first_site(row);
        const std::size_t start =
            grid.subdomain.owns(row) ? grid.sites_in(grid.own_index(row)) : grid.own_sites() + held;
        for (std::size_t i = 0; i < points; ++i) {
            const auto place =
                static_cast<std::size_t>(inside(x.first + static_cast<double>(i), size[0]));
            if (const double weight = x.of[i] * row_weight;
                weight > 0 && boundaries.walls().at(held + place) == 0) {
                add(start + place, weight);
                total += weight;
                images += weight * image;
            }
        }
    });
    for (std::size_t n = first; n < nodes.size(); ++n) {
        nodes[n].weight /= total;
    }
    return total > 0 ? images / total * boundaries.plane().jump() : 0;
}

} // namespace detail
} // namespace fluctlb
