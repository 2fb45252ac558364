// Sums of forces and torques, wall by wall.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include <fluctlb/engine/driver/engine.hpp>
#include <fluctlb/parallel/fixed_sum.hpp>

namespace fluctlb::detail {

/// The terms of a row are added in their order, and the rows' sums exactly. So the result ignores
/// the ranks.
template <class Lattice, class Real>
class LoadSums {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t R = D == 2 ? 1 : 3;
    using Vector = std::array<double, D>;

public:
    explicit LoadSums(const Engine<Lattice, Real>& engine)
        : engine_(engine), box_(engine.grid().whole()),
          sums_((static_cast<std::size_t>(engine.boundaries().walls().count()) + 1) * (D + R)) {}

    /// Turns to a wall in an own row.
    void select(WallLabel wall, Row row) {
        if (wall != wall_ || engine_.grid().index(row) != engine_.grid().index(row_)) {
            flush();
            wall_ = wall;
            row_ = row;
        }
    }

    /// The force acts at this offset from a site of that row.
    void add(int x, const Vector& force, const Vector& offset = {}) {
        Vector at = unwrapped(position_of(engine_.grid().whole_site(x, row_)),
                              &engine_.boundaries().seams()[D * wall_], box_);
        unroll<D>([&](auto axis) {
            at[axis] += offset[axis];
            part_[axis] += force[axis];
        });
        const auto torque = components(cross(at, force));
        unroll<R>([&](auto n) { part_[D + n] += torque[n]; });
    }

    /// Keeps the next terms apart from the last, whichever rank has those.
    void flush() {
        if (wall_ != 0) {
            unroll<D + R>(
                [&](auto n) { sums_[wall_ * (D + R) + n].add(std::exchange(part_[n], 0)); });
        }
        wall_ = 0;
    }

    [[nodiscard]] WallLoads total() {
        flush();
        const auto& walls = engine_.boundaries().walls();
        const auto labels = static_cast<std::size_t>(walls.count()) + 1;
        WallLoads loads{std::vector<double>(D * labels), std::vector<double>(R * labels)};
        sum_over_ranks(sums_, engine_.collectives());
        for (std::size_t n = 1; n < labels; ++n) {
            if (const auto wall = static_cast<WallLabel>(n);
                walls.sites_of(wall) > 0 && !walls.wall(wall).is_reservoir) {
                const auto all =
                    array_of<D + R>([&](auto k) { return sums_[n * (D + R) + k].total({}); });
                std::copy_n(all.begin(), D, &loads.forces[D * n]);
                std::copy_n(all.begin() + D, R, &loads.torques[R * n]);
            }
        }
        return loads;
    }

private:
    const Engine<Lattice, Real>& engine_;
    Site<D> box_;
    std::vector<ExactSum> sums_; ///< D + R for each label
    std::array<double, D + R> part_{};
    WallLabel wall_ = 0;
    Row row_{};
};

} // namespace fluctlb::detail
