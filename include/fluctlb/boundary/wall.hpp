// A wall is a set of solid sites. Its surface lies halfway along each link from the fluid into it.
#pragma once

#include <array>
#include <cstddef>

#include <fluctlb/lattice/wavevector.hpp>

namespace fluctlb {

template <std::size_t D>
struct Wall {
    /// Of its surface, which slides along itself: the solid sites stay where they are.
    std::array<double, D> velocity{};
    /// Inside the liquid. Below 90 the liquid wets the wall.
    double contact_angle_degrees = 90;
};

namespace detail {

/// Speeds in the fluid must stay well below that of sound, 0.58.
inline constexpr double fastest_boundary = 0.3;

/// Per unit of density, what population i gains as it comes back from a wall: 2 w_i c_i.U / cs2.
template <class Lattice>
double sliding_gain(std::size_t i, const std::array<double, Lattice::dimension>& velocity) {
    return 2 / cs2 * Lattice::weights[i] * phase(velocity, Lattice::velocities[i]);
}

} // namespace detail
} // namespace fluctlb
