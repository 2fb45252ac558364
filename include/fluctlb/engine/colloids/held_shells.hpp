// The resting masses around colloids that are held in place. One that moves stirs the frozen
// momenta by itself.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include <fluctlb/engine/colloids/colloid_shape.hpp>
#include <fluctlb/engine/driver/engine.hpp>
#include <fluctlb/parallel/fixed_sum.hpp>

namespace fluctlb::detail {

/// Adds a force that acts at this offset from the base site.
template <std::size_t D>
void add_force(Screw<D, FixedSum>& sums, const std::array<FixedSum, D>& force,
               const Site<D>& offset) {
    unroll<D>([&](auto axis) { sums[axis].add(force[axis]); });
    unroll<rotations<D>>([&](auto k) {
        constexpr auto axes = axes_of_rotation<D>(k);
        sums[D + k].add(force[axes[1]], offset[axes[0]]);
        sums[D + k].add(force[axes[0]], -offset[axes[1]]);
    });
}

template <class Lattice, class Real>
class HeldShells {
    static constexpr std::size_t D = Lattice::dimension;
    using Rows = RestingRows<D, Real>;

public:
    /// Each takes the own sites within 1 of its surface that no wall and no earlier one has.
    FLUCTLB_SETUP void place(Engine<Lattice, Real>& engine, std::span<const RigidBody<D>> bodies,
                             std::span<const ColloidShape<D>> shapes) {
        const auto& grid = engine.grid();
        Rows& rows = engine.resting().rows;
        for (auto& row : rows) {
            for (auto& head : row.batches) {
                head.of_colloids = 0;
            }
        }
        shells_.assign(bodies.size(), {});
        for (std::size_t n = 0; n < bodies.size(); ++n) {
            if (!bodies[n].is_held()) {
                continue;
            }
            rows.resize(grid.own_rows());
            shapes[n].for_each_site_around(bodies[n].radius + 1, [&](const Site<D>& offset) {
                const Site<D> site = shapes[n].in_box(offset);
                const auto row = grid.subdomain.owning(row_of(site));
                if (!row || shapes[n].image_of(offset[1]) != 0 ||
                    engine.boundaries().walls().at(grid.site_at(site[0], *row)) != 0) {
                    return;
                }
                auto& head = rows[grid.own_index(*row)].batch_of(site[0]);
                if (const auto bit = RestingRow<D, Real>::bit_of(site[0]);
                    ((head.of_walls[0] | head.of_colloids) & bit) == 0) {
                    head.of_colloids |= bit;
                    shells_[n].push_back({grid.own_index(*row), site[0], offset});
                }
            });
        }
        std::ranges::for_each(rows, &RestingRow<D, Real>::forget_unused);
    }

    /// Adds what a colloid gained from them in this step, about its base site.
    void add_load(const Rows& rows, std::size_t colloid, const FixedPoint& fixed,
                  Screw<D, FixedSum>& sums) const {
        for (const Place& place : shells_[colloid]) {
            const auto impulse = rows[place.row].impulse(place.x);
            add_force<D>(sums, array_of<D>([&](auto axis) { return fixed(-impulse[axis]); }),
                         place.offset);
        }
    }

private:
    struct Place {
        std::size_t row;
        int x;
        Site<D> offset;
    };

    std::vector<std::vector<Place>> shells_;
};

} // namespace fluctlb::detail
