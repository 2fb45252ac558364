// The sites around a position, as walls and the Lees-Edwards plane let it see them.
//
// A solid site stands for the mirror image of the fluid beside it, 2U - u. So a shear flow is
// interpolated exactly, and a point on a wall's surface moves with the wall. With the slip length b
// the image is u + (U - u)/(b + 1/2).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>

#include <fluctlb/engine/geometry/flag_field.hpp>
#include <fluctlb/engine/geometry/lees_edwards_plane.hpp>
#include <fluctlb/lattice/interpolation.hpp>

namespace fluctlb::detail {

template <std::size_t D>
inline constexpr std::size_t most_corners = D == 2 ? 9 : 27;

/// Calls visit(row of the whole box, which image along y, weight) for the rows around a position.
template <std::size_t D, class Visit>
void for_each_stencil_row(const std::array<double, D>& at, Interpolation kind, const Site<D>& size,
                          const Visit& visit) {
    const auto points = static_cast<std::size_t>(kind);
    const AxisWeights y = axis_weights(at[1], kind);
    const AxisWeights z = D > 2 ? axis_weights(at[D - 1], kind) : AxisWeights{0, {1, 0, 0}};
    const auto lines = sites_from(y.first, size[1]);
    const auto layers = sites_from(z.first, size[D - 1]);
    for (std::size_t j = 0; j < points; ++j) {
        const double image = std::floor((y.first + static_cast<double>(j)) / size[1]);
        for (std::size_t k = 0; k < (D > 2 ? points : 1); ++k) {
            visit(D > 2 ? Row{lines[j], layers[k]} : Row{0, lines[j]}, image, y.of[j] * z.of[k]);
        }
    }
}

template <std::size_t D>
class PointStencil {
public:
    struct Corner {
        Row row; ///< of the whole box
        int x;
        double image; ///< which image of the box along y
        double weight;
        WallLabel wall;
        double felt; ///< the weight, less that of its mirror images
    };

    PointStencil(const std::array<double, D>& at, Interpolation kind, const Site<D>& size,
                 const LeesEdwardsPlane<D>& plane)
        : at_(at), size_(size), points_(static_cast<std::size_t>(kind)), jump_(plane.jump()) {
        const AxisWeights unshifted = axis_weights(at[0], kind);
        for_each_stencil_row(at, kind, size, [&](Row row, double image, double row_weight) {
            const AxisWeights x =
                image == 0 ? unshifted : axis_weights(at[0] - image * plane.offset(), kind);
            for (std::size_t i = 0; i < points_; ++i) {
                const double weight = std::max(x.of[i] * row_weight, 0.0);
                const int place = inside(x.first + static_cast<double>(i), size[0]);
                corners_[count_++] = {row, place, image, weight, 0, weight};
                total_ += weight;
            }
        });
    }

    [[nodiscard]] std::span<Corner> corners() { return {corners_.data(), count_}; }
    /// Of the weights. It is 1 but for round-off.
    [[nodiscard]] double total() const { return total_; }

    /// Once each corner knows its wall. The velocity is then this plus sum felt u / total.
    template <class Lattice>
    std::array<double, D> mirror(const FlagField<Lattice>& walls) {
        std::array<double, D> of_walls{};
        double solid = 0;
        for (std::size_t n = 0; n < count_; ++n) {
            if (Corner& corner = corners_[n]; corner.wall != 0) {
                const WallSurface<D>& surface = walls.wall(corner.wall);
                hand_to_neighbors(n, (1 - grip_of(surface)) * corner.weight);
                auto velocity = surface.velocity_at(at_, size_);
                velocity[0] += corner.image * jump_;
                for (std::size_t axis = 0; axis < D; ++axis) {
                    of_walls[axis] += corner.weight * velocity[axis];
                }
                solid += corner.weight;
                corner.felt = 0;
            }
        }
        double felt = 0;
        double images = 0;
        for (const Corner& corner : corners()) {
            felt += corner.felt;
            images += corner.felt * corner.image;
        }
        for (double& component : of_walls) {
            component *= solid > 0 ? (1 - felt / total_) / solid : 0;
        }
        of_walls[0] += images / total_ * jump_;
        return of_walls;
    }

private:
    /// The share of U - u that an image takes. A reservoir's sites have any velocity that it holds.
    static double grip_of(const WallSurface<D>& surface) {
        if (surface.is_open()) {
            return surface.holds_velocity ? 1 : 0;
        }
        return 1 / (surface.slip_length() + 0.5);
    }

    /// Each fluid neighbor bears a loss in full, but they share a gain.
    void hand_to_neighbors(std::size_t n, double weight) {
        std::array<Corner*, 2 * D> fluid{};
        std::size_t count = 0;
        const auto offer = [&](Corner& other) {
            fluid[count] = &other;
            count += other.wall == 0 ? 1U : 0U;
        };
        for (std::size_t stride = 1; stride < count_; stride *= points_) {
            const std::size_t place = n / stride % points_;
            if (place > 0) {
                offer(corners_[n - stride]);
            }
            if (place + 1 < points_) {
                offer(corners_[n + stride]);
            }
        }
        for (Corner* other : std::span(fluid).first(count)) {
            const double share = weight > 0 ? weight / static_cast<double>(count) : weight;
            other->felt = std::max(other->felt + share, 0.0);
        }
    }

    std::array<Corner, most_corners<D>> corners_;
    std::size_t count_ = 0;
    std::array<double, D> at_;
    Site<D> size_;
    std::size_t points_;
    double jump_;
    double total_ = 0;
};

} // namespace fluctlb::detail
