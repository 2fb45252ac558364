// Where colloids are close to walls. A solid site counts as a cube of edge 1, so that a flat wall
// has its surface where the fluid feels it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <tuple>
#include <vector>

#include <fluctlb/engine/boundaries/boundary_handling.hpp>
#include <fluctlb/engine/colloids/colloid_shape.hpp>

namespace fluctlb::detail {

template <std::size_t D>
struct NearWall {
    std::size_t colloid;
    std::size_t label;
    std::array<double, D> separation; ///< from the nearest point of the wall to the center
    double sliding;                   ///< of the wall's image, along x
    double gap;
};

/// The nearest point of each own run of solid sites that leaves a gap below `widest`.
template <class Lattice, class Real, std::size_t D>
void find_near_runs(std::size_t number, const Colloid<D>& colloid, const ColloidShape<D>& shape,
                    double widest, const BoundaryHandling<Lattice, Real>& boundaries,
                    std::vector<NearWall<D>>& found) {
    const auto& grid = boundaries.grid();
    const int reach = static_cast<int>(std::ceil(colloid.radius + widest));
    for_each_row_offset<D>(-reach, reach + 1, [&](const Site<D>& offset) {
        const Site<D> site = shape.in_box(offset);
        const auto row = grid.subdomain.owning(row_of(site));
        if (!row) {
            return;
        }
        const auto arm = shape.arm(offset);
        auto separation =
            array_of<D>([&](auto a) { return std::clamp(arm[a], -0.5, 0.5) - arm[a]; });
        for (const SolidRun& run : boundaries.solids().runs(grid.index(*row))) {
            for (const int image : {-grid.width(), 0, grid.width()}) {
                const double center = site[0] - arm[0] + image;
                const double nearest =
                    std::clamp(center, run.first - 0.5, run.first + run.count - 0.5);
                separation[0] = center - nearest;
                if (const double gap = length_of(separation) - colloid.radius; gap < widest) {
                    const int x = std::clamp(static_cast<int>(std::round(nearest)), run.first,
                                             run.first + run.count - 1);
                    found.push_back({number, boundaries.walls().from(grid.first_site(*row))[x],
                                     separation,
                                     shape.image_of(offset[1]) * boundaries.plane().jump(), gap});
                }
            }
        }
    });
}

/// One point for each face that a colloid is close to, in the order of the colloids. Their numbers
/// count from the first one given. All ranks call it together.
template <class Lattice, class Real, std::size_t D>
std::vector<NearWall<D>> near_walls(std::span<const RigidBody<D>> bodies,
                                    std::span<const ColloidShape<D>> shapes, double widest,
                                    const BoundaryHandling<Lattice, Real>& boundaries,
                                    const Collectives& collectives) {
    std::vector<NearWall<D>> points;
    if (boundaries.walls().empty()) {
        return points;
    }
    for (std::size_t n = 0; n < bodies.size(); ++n) {
        find_near_runs<Lattice, Real, D>(n, bodies[n], shapes[n], widest, boundaries, points);
    }
    points = collectives.all_gather(std::span<const NearWall<D>>(points));
    std::ranges::sort(points, {}, [](const NearWall<D>& point) {
        return std::tie(point.colloid, point.gap, point.separation, point.label);
    });
    std::vector<NearWall<D>> faces;
    std::size_t own = 0; // where the faces of a point's colloid begin
    for (const NearWall<D>& point : points) {
        own = faces.empty() || faces.back().colloid == point.colloid ? own : faces.size();
        // A point on or behind the tangent plane of a nearer one belongs to the same face.
        const auto hides = [&](const NearWall<D>& face) {
            return dot(plus(face.separation, -1, point.separation), face.separation) < 1e-9;
        };
        if (std::none_of(faces.data() + own, faces.data() + faces.size(), hides)) {
            faces.push_back(point);
        }
    }
    return faces;
}

} // namespace fluctlb::detail
