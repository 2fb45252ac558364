// A wall is a set of solid sites. Its surface lies halfway along each link from the fluid into it.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <type_traits>

#include <fluctlb/lattice/wavevector.hpp>

namespace fluctlb {

/// A rate of turning, or a torque. It is a number in 2D, and positive from x toward y.
template <std::size_t D>
using Axial = std::conditional_t<D == 2, double, std::array<double, 3>>;

template <std::size_t D>
struct Rotation {
    std::array<double, D> center{}; ///< in 3D, any point on the axis
    Axial<D> rate{};                ///< in radians a step

    bool operator==(const Rotation&) const = default;
};

template <std::size_t D>
struct Wall {
    /// Of its surface, which slides along itself: the solid sites stay where they are.
    std::array<double, D> velocity{};
    /// Inside the liquid. Below 90 the liquid wets the wall.
    double contact_angle_degrees = 90;
    /// It adds to the velocity. The wall must be round about the axis.
    Rotation<D> rotation{};
    /// How deep inside a flat wall the flow would reach the wall's velocity. It may be infinite.
    double slip_length = 0;
    /// With ThermalForce, the theta that the wall holds. Without it the wall insulates.
    std::optional<double> relative_temperature{};
};

namespace detail {

/// Speeds in the fluid must stay well below that of sound, 0.58.
inline constexpr double fastest_boundary = 0.3;

/// Per unit of density, what population i gains as it comes back from a wall: 2 w_i c_i.U / cs2.
template <class Lattice>
double sliding_gain(std::size_t i, const std::array<double, Lattice::dimension>& velocity) {
    return 2 / cs2 * Lattice::weights[i] * phase(velocity, Lattice::velocities[i]);
}

inline std::array<double, 2> cross(double rate, const std::array<double, 2>& arm) {
    return {-rate * arm[1], rate * arm[0]};
}

inline double cross(const std::array<double, 2>& a, const std::array<double, 2>& b) {
    return a[0] * b[1] - a[1] * b[0];
}

inline std::array<double, 3> cross(const std::array<double, 3>& a, const std::array<double, 3>& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// The numbers of an Axial, for code that serves both dimensions.
inline std::array<double, 1> components(double axial) {
    return {axial};
}

inline std::array<double, 3> components(const std::array<double, 3>& axial) {
    return axial;
}

template <std::size_t D>
std::array<double, D> position_of(const Site<D>& site) {
    std::array<double, D> position{};
    for (std::size_t axis = 0; axis < D; ++axis) {
        position[axis] = site[axis];
    }
    return position;
}

} // namespace detail
} // namespace fluctlb
