// A colloid is a rigid disc or sphere. The sites inside it are solid. See docs/colloids.md.
#pragma once

#include <array>
#include <cstddef>
#include <numbers>

#include <fluctlb/boundary/wall.hpp>

namespace fluctlb {

template <std::size_t D>
struct Colloid {
    /// Of its center, in sites. It goes on past a periodic edge, but for y under shear.
    std::array<double, D> position{};
    double radius = 0;
    double mass = 0;
    std::array<double, D> velocity{};
    Axial<D> spin{}; ///< in radians a step
    /// It keeps its velocity and its spin, whatever acts on it.
    bool fixed = false;
    /// With MixtureForce, inside the phase of the higher composition.
    double contact_angle_degrees = 90;

    /// What the fluid, the walls and other colloids did to it in the last step. The solver sets it.
    std::array<double, D> force{};
    Axial<D> torque{};

    /// In 2D, the area.
    [[nodiscard]] double volume() const {
        return std::numbers::pi * radius * radius * (D == 2 ? 1 : 4 * radius / 3);
    }
    /// Its mass is spread evenly.
    [[nodiscard]] double moment_of_inertia() const {
        return (D == 2 ? 0.5 : 0.4) * mass * radius * radius;
    }

    bool operator==(const Colloid&) const = default;
};

} // namespace fluctlb
