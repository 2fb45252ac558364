// Densities to start from: slabs, drops and bubbles with the equilibrium profile. All wrap around
// the periodic box.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <string_view>
#include <vector>

#include <fluctlb/core/field.hpp>
#include <fluctlb/thermo/flat_interface.hpp>

namespace fluctlb {

struct Slab {
    int axis = 1; ///< across the slab
    double center = 0;
    double thickness = 0;
};

/// A disc in 2D.
template <std::size_t D>
struct Sphere {
    std::array<double, D> center{};
    double radius = 0;
};

namespace detail {

inline void require_fit(std::string_view name, double extent, int length) {
    if (!is_positive(extent) || extent >= length) {
        refuse(name, " is ", extent, ", but must be above 0 and below the box's length of ", length,
               ". Leave a few interface widths for the other phase.");
    }
}

inline void require_center(double coordinate) {
    if (!is_finite(coordinate)) {
        refuse("a center is at ", coordinate, ", but must be finite. Give it in sites.");
    }
}

/// `inside` is 1 for drops and -1 for bubbles.
template <std::size_t D>
Field<D> spheres(const Site<D>& size, const FlatInterface& profile,
                 const std::vector<Sphere<D>>& all, double inside) {
    require_box(size);
    if (all.empty()) {
        refuse("there are 0 drops or bubbles. Give at least one, as {center, radius}.");
    }
    double radii = 0;
    for (const Sphere<D>& sphere : all) {
        require_fit("the diameter", 2 * sphere.radius, std::ranges::min(size));
        std::ranges::for_each(sphere.center, require_center);
        radii += sphere.radius;
    }
    const Coexistence phases =
        profile.curved(inside * (D - 1) * static_cast<double>(all.size()) / radii);
    return tabulate(size, [&](const Site<D>& site) {
        double depth = std::numeric_limits<double>::lowest();
        for (const Sphere<D>& sphere : all) {
            double squared = 0;
            for (std::size_t axis = 0; axis < D; ++axis) {
                squared +=
                    std::pow(std::remainder(site[axis] - sphere.center[axis], size[axis]), 2);
            }
            depth = std::max(depth, sphere.radius - std::sqrt(squared));
        }
        const double share = (profile.density(inside * depth) - profile.vapor()) /
                             (profile.liquid() - profile.vapor());
        return std::lerp(phases.vapor, phases.liquid, share);
    });
}

} // namespace detail

/// A layer of liquid in its vapor.
template <std::size_t D>
Field<D> slab(const Site<D>& size, const FlatInterface& profile, const Slab& layer) {
    detail::require_box(size);
    const std::size_t axis = detail::checked_index("the axis", layer.axis, D);
    detail::require_fit("the thickness", layer.thickness, size[axis]);
    detail::require_center(layer.center);
    return detail::tabulate(size, [&](const Site<D>& site) {
        const double distance = std::abs(std::remainder(site[axis] - layer.center, size[axis]));
        return profile.density(layer.thickness / 2 - distance);
    });
}

/// Drops of liquid in their vapor. Both phases are compressed as the mean radius asks.
template <std::size_t D>
Field<D> drops(const Site<D>& size, const FlatInterface& profile,
               const std::vector<Sphere<D>>& spheres) {
    return detail::spheres(size, profile, spheres, 1);
}

/// Bubbles of vapor in their liquid.
template <std::size_t D>
Field<D> bubbles(const Site<D>& size, const FlatInterface& profile,
                 const std::vector<Sphere<D>>& spheres) {
    return detail::spheres(size, profile, spheres, -1);
}

} // namespace fluctlb
