// The pairs of colloids that are close, through a list of cells.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <numeric>
#include <span>
#include <vector>

#include <fluctlb/boundary/rigid_body.hpp>
#include <fluctlb/engine/geometry/lees_edwards_plane.hpp>

namespace fluctlb::detail {

template <std::size_t D>
struct NearPair {
    std::size_t first;
    std::size_t second;               ///< a higher number
    std::array<double, D> separation; ///< from an image of the second to the first
    double sliding;                   ///< of that image, along x
    double gap;
};

/// Calls visit(separation, sliding, gap) for each image of `other` with a gap below `widest`.
template <std::size_t D>
void for_each_near_image(const Colloid<D>& own, const Colloid<D>& other, double widest,
                         const Site<D>& box, const LeesEdwardsPlane<D>& plane, const auto& visit) {
    const double reach = own.radius + other.radius + widest;
    const auto along = [&](std::size_t axis, std::array<double, D> separation, const auto& next) {
        const double direct = separation[axis];
        for (double image = std::ceil((direct - reach) / box[axis]);
             (separation[axis] = direct - image * box[axis]) > -reach; ++image) {
            next(separation, image);
        }
    };
    along(1, plus(own.position, -1, other.position), [&](auto across_y, double image) {
        across_y[0] -= image != 0 && plane.exists() ? image * plane.offset() : 0;
        const auto check = [&](const auto& separation, double /*image*/) {
            if (dot(separation, separation) < reach * reach) {
                visit(separation, image * plane.jump(),
                      length_of(separation) - own.radius - other.radius);
            }
        };
        along(0, across_y, [&](const auto& across_x, double /*image*/) {
            D == 2 ? check(across_x, 0) : along(D - 1, across_x, check);
        });
    });
}

/// Sorts colloids into cells. None is shorter than the reach of a pair, and there are at most as
/// many cells as colloids.
template <std::size_t D>
class CellList {
public:
    CellList(std::span<const RigidBody<D>> bodies, double widest, const Site<D>& box) : box_(box) {
        for (const auto& body : bodies) {
            reach_ = std::max(reach_, 2 * body.radius + widest);
        }
        const double room = static_cast<double>(volume(box)) / static_cast<double>(bodies.size());
        const double edge = std::max(reach_, std::pow(room, 1.0 / D));
        cells_ = array_of<D>([&](auto a) { return std::max(static_cast<int>(box[a] / edge), 1); });
        starts_.resize(volume(cells_) + 1);
        for (const auto& body : bodies) {
            Member& member = all_.emplace_back();
            for (std::size_t axis = 0; axis < D; ++axis) {
                // The edges of the box, and so a sliding plane, lie half a site below a site.
                const double turns = (body.position[axis] + 0.5) / box[axis];
                const double share = turns - std::floor(turns);
                member.folded[axis] = share * box[axis];
                member.cell[axis] =
                    std::min(static_cast<int>(share * cells_[axis]), cells_[axis] - 1);
            }
            ++starts_[index_of(member.cell, cells_)];
        }
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        by_cell_.resize(bodies.size());
        for (std::size_t n = bodies.size(); n-- > 0;) {
            by_cell_[--starts_[index_of(all_[n].cell, cells_)]] = n;
        }
    }

    /// Adds the higher numbers that may be in reach of this one, in any order.
    void find_candidates(std::size_t number, bool sheared, std::vector<std::size_t>& found) const {
        const Member& own = all_[number];
        const bool slides = sheared && (own.cell[1] == 0 || own.cell[1] == cells_[1] - 1);
        const auto is_candidate = [&](std::size_t other) {
            double square = 0;
            for (std::size_t axis = slides ? 1 : 0; axis < D; ++axis) {
                const double direct = std::abs(own.folded[axis] - all_[other].folded[axis]);
                const double nearest = std::min(direct, box_[axis] - direct);
                square += nearest * nearest;
            }
            return other > number && square < 1.001 * reach_ * reach_;
        };
        const auto around = [&](std::size_t axis, int outer, const auto& next) {
            const int count = axis == 0 && slides ? cells_[0] : std::min(cells_[axis], 3);
            for (int n = 0; n < count; ++n) {
                next(outer * cells_[axis] + wrap_once(own.cell[axis] - 1 + n, cells_[axis]));
            }
        };
        const auto search_plane = [&](int plane) {
            around(1, plane, [&](int row) {
                around(0, row, [&](int cell) {
                    std::copy_if(by_cell_.data() + starts_.data()[cell],
                                 by_cell_.data() + starts_.data()[cell + 1],
                                 std::back_inserter(found), is_candidate);
                });
            });
        };
        D == 2 ? search_plane(0) : around(D - 1, 0, search_plane);
    }

private:
    struct Member {
        std::array<double, D> folded;
        Site<D> cell;
    };

    Site<D> box_;
    double reach_ = 0;
    Site<D> cells_;
    std::vector<Member> all_;
    std::vector<std::size_t> by_cell_;
    std::vector<std::size_t> starts_; ///< of each cell's numbers
};

/// All with a gap below `widest`, in the order of their numbers.
template <std::size_t D>
std::vector<NearPair<D>> near_pairs(std::span<const RigidBody<D>> bodies, double widest,
                                    const Site<D>& box, const LeesEdwardsPlane<D>& plane) {
    std::vector<NearPair<D>> pairs;
    const CellList<D> cells(bodies, widest, box);
    std::vector<std::size_t> others;
    for (std::size_t first = 0; first + 1 < bodies.size(); ++first) {
        others.clear();
        cells.find_candidates(first, plane.exists(), others);
        std::ranges::sort(others);
        for (const std::size_t second : others) {
            for_each_near_image<D>(bodies[first], bodies[second], widest, box, plane,
                                   [&](const auto& separation, double sliding, double gap) {
                                       pairs.push_back({first, second, separation, sliding, gap});
                                   });
        }
    }
    return pairs;
}

} // namespace fluctlb::detail
