// The contact angle of a drop on a flat wall, from the sphere that fits its surface.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <stdexcept>
#include <vector>

#include <fluctlb/analysis/layers.hpp>
#include <fluctlb/numerics/eigen.hpp>
#include <fluctlb/thermo/flat_interface.hpp>

namespace fluctlb {

/// The face of a flat wall.
struct WallFace {
    int axis = 1;
    /// Halfway between its last solid site and the fluid: 0.5 for a wall at 0 with fluid above it.
    double position = 0.5;
};

struct SessileDrop {
    double contact_angle_degrees;
    double radius;
};

namespace detail {

/// 1 if the fluid lies above the face, and -1 if below.
template <std::size_t D>
int fluid_side(const Field<D>& density, const WallFace& face) {
    const Field<1> means = layer_means(density, face.axis);
    if (is_positive(longest_axis - std::abs(face.position)) &&
        face.position - std::floor(face.position) == 0.5) {
        const auto below = static_cast<int>(std::floor(face.position));
        if (const bool solid_below = means[{below}] == 0;
            solid_below != (means[{below + 1}] == 0)) {
            return solid_below ? 1 : -1;
        }
    }
    refuse(
        "the wall's face is at ", face.position, " on axis ", face.axis,
        ", but must lie halfway between a solid layer and the fluid, as 0.5 does for a wall at 0.");
}

/// Where the density passes `level` between two fluid sites. Along the wall the points are counted
/// from near the drop's middle, and across it from the face.
template <std::size_t D>
std::vector<std::array<double, D>> surface_points(const Field<D>& density, const WallFace& face,
                                                  double level) {
    const int side = fluid_side(density, face);
    const auto across = static_cast<std::size_t>(face.axis);
    std::array<double, D> origin{};
    for (std::size_t axis = 0; axis < D; ++axis) {
        origin[axis] = axis == across ? face.position : densest_position(density, axis);
    }
    std::vector<std::array<double, D>> points;
    for (std::size_t entry = 0; entry < D * density.size(); ++entry) {
        const Site<D> site = site_of(entry / D, density.shape());
        Site<D> next = site;
        ++next[entry % D];
        const double from = density[site];
        const double to = density[next];
        if (from != 0 && to != 0 && (from > level) != (to > level)) {
            auto& point = points.emplace_back();
            for (std::size_t axis = 0; axis < D; ++axis) {
                const double length = density.shape()[axis];
                const double x = site[axis] +
                                 (axis == entry % D ? (level - from) / (to - from) : 0) -
                                 origin[axis];
                point[axis] = axis == across ? side * x - length * std::floor(side * x / length)
                                             : std::remainder(x, length);
            }
        }
    }
    return points;
}

} // namespace detail

/// For a box that holds one drop, on this face. The wall bends the surface near it, so the fit
/// leaves out one interface width there. With noise, pass a time average.
template <std::size_t D>
SessileDrop sessile_drop(const Field<D>& density, const FlatInterface& profile,
                         const WallFace& face) {
    using Vector = Eigen::Matrix<double, int{D} + 1, 1>;
    auto points = detail::surface_points(density, face, (profile.liquid() + profile.vapor()) / 2);
    std::erase_if(points, [&](const auto& p) {
        return p[static_cast<std::size_t>(face.axis)] < profile.width();
    });

    // |p|^2 = 2 p.center + radius^2 - |center|^2 is linear in its unknowns.
    Eigen::Matrix<double, int{D} + 1, int{D} + 1> normal = decltype(normal)::Zero();
    Vector right = Vector::Zero();
    for (const auto& point : points) {
        Vector terms = Vector::Ones();
        std::ranges::copy(point, terms.data());
        normal += terms * terms.transpose();
        right += terms * (terms.squaredNorm() - 1);
    }
    const Vector fit = normal.inverse() * right;
    const double radius = std::sqrt(fit[D] + fit.template head<D>().squaredNorm() / 4);
    const double cosine = -fit[face.axis] / (2 * radius);
    if (points.size() < 4 * D || !detail::is_positive(1 - std::abs(cosine))) {
        detail::refuse<std::runtime_error>(
            "no drop sits on the face at ", face.position, ": ", points.size(),
            " points of a surface lie more than an interface width from it, and no sphere through "
            "them meets it. A small drop dissolves, so start with a larger one.");
    }
    return {std::acos(cosine) * 180 / std::numbers::pi, radius};
}

} // namespace fluctlb
