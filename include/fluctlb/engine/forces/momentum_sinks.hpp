// How much of an interaction's net force something outside the fluid can have caused.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <limits>

#include <fluctlb/engine/forces/outside_fields.hpp>
#include <fluctlb/engine/geometry/boundary_links.hpp>

namespace fluctlb::detail {

inline constexpr double unbounded_sink = std::numeric_limits<double>::max();

/// For each axis, the largest such force over the density. Walls take up none along an axis in
/// which they do not vary, and a potential no more than the sum of its slopes. Pass no potential if
/// it enters as a body force. All ranks call it together.
template <class Lattice, class Real, std::size_t D = Lattice::dimension>
FLUCTLB_SETUP std::array<double, D>
momentum_sinks(const FlagField<Lattice>& walls, const BoundaryLinks<Lattice>& links,
               const OutsideFields<D, Real>* outside, const Decomposition<D>& domain) {
    const RowLayout<D>& layout = domain.layout;
    std::array<double, D> sinks{};
    for (std::size_t axis = 0; axis < D; ++axis) {
        Site<D> step{};
        step[axis] = 1;
        bool varies = walls.any(&WallSurface<D>::is_reservoir);
        for (const BoundaryRow& row : links.own_rows()) {
            for (const BoundarySite& boundary : links.sites(row)) {
                const Site<D> site = layout.site_at(boundary.x, row.row);
                varies = varies || walls.at(moved(site, step)) != 0;
                boundary.for_each_link([&](std::size_t i) {
                    const Site<D> solid = moved(site, scaled(Lattice::velocities[i], -1));
                    const WallLabel next = walls.at(moved(solid, step));
                    varies = varies || next == 0 ||
                             walls.wall(next).affinity != walls.wall(boundary.wall).affinity;
                });
            }
        }
        if (domain.collectives.any(varies)) {
            sinks[axis] = unbounded_sink;
        } else if (outside != nullptr && outside->has_potential()) {
            ExactSum slopes;
            layout.for_each_own_site(
                [&](const auto& /*site*/, std::size_t held, std::size_t /*own*/) {
                    const std::size_t next =
                        index_of(moved(site_of(held, layout.size), step), layout.size);
                    slopes.add(walls.at(held) == 0
                                   ? std::abs(outside->potential(next) - outside->potential(held))
                                   : 0.0);
                });
            sinks[axis] = slopes.total(domain.collectives);
        }
    }
    return sinks;
}

} // namespace fluctlb::detail
