// A colloid as the engine keeps it, and its motion or its load as one vector.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include <fluctlb/boundary/colloid.hpp>
#include <fluctlb/lattice/flow.hpp>

namespace fluctlb::detail {

template <std::size_t D>
inline constexpr std::size_t rotations = D == 2 ? 1 : 3;

/// Rotation k turns the first of these axes toward the second.
template <std::size_t D>
constexpr std::array<std::size_t, 2> axes_of_rotation(std::size_t k) {
    return {D == 2 ? 0 : (k + 1) % 3, D == 2 ? 1 : (k + 2) % 3};
}

/// A velocity and then a spin, or a force and then a torque.
template <std::size_t D, class Number = double>
using Screw = std::array<Number, D + rotations<D>>;

template <std::size_t D>
Screw<D> screw_of(const std::array<double, D>& linear, const Axial<D>& angular) {
    Screw<D> screw{};
    std::ranges::copy(components(angular), std::ranges::copy(linear, screw.begin()).out);
    return screw;
}

template <std::size_t D>
std::array<double, D> linear_part(const Screw<D>& screw) {
    return array_of<D>([&](auto axis) { return screw[axis]; });
}

template <std::size_t D>
Axial<D> angular_part(const Screw<D>& screw) {
    if constexpr (D == 2) {
        return screw[2];
    } else {
        return {screw[3], screw[4], screw[5]};
    }
}

/// a + factor b, in the numbers that a has.
template <std::size_t N, std::size_t M>
std::array<double, N> plus(std::array<double, N> a, double factor, const std::array<double, M>& b) {
    unroll<std::min(N, M)>([&](auto n) { a[n] += factor * b[n]; });
    return a;
}

template <std::size_t N>
double length_of(const std::array<double, N>& vector) {
    return std::sqrt(dot(vector, vector));
}

/// The same load, with its torque about a point that lies this far away.
template <std::size_t D>
Screw<D> load_about(const std::array<double, D>& point, const Screw<D>& load) {
    return plus(load, -1, screw_of<D>({}, cross(point, linear_part<D>(load))));
}

template <std::size_t D>
std::array<double, D> velocity_at_arm(const Screw<D>& motion, const std::array<double, D>& arm) {
    return plus(linear_part<D>(motion), 1, cross(angular_part<D>(motion), arm));
}

template <std::size_t D>
struct RigidBody : Colloid<D> {
    Screw<D> applied{};          ///< by the host
    Screw<D> given_motion{};     ///< with which it starts a new run
    double excess_density = 0;   ///< of the fluid around it, over some time
    double excess_potential = 0; ///< likewise, of a mixture: mu less that at coexistence
    double composition = 0;      ///< what it has taken from a mixture, and has yet to give back
    /// The sum of its radius times n n times each contact's push in the last step, row by row.
    std::array<double, D * D> contact_stress{};

    [[nodiscard]] Screw<D> motion() const { return screw_of<D>(this->velocity, this->spin); }
    void set_motion(const Screw<D>& motion) {
        this->velocity = linear_part<D>(motion);
        this->spin = angular_part<D>(motion);
    }

    [[nodiscard]] double inertia(std::size_t n) const {
        return n < D ? this->mass : this->moment_of_inertia();
    }
    [[nodiscard]] double inverse_mass() const { return this->fixed ? 0 : 1 / this->mass; }

    void push(const Screw<D>& impulse) {
        if (!this->fixed) {
            set_motion(array_of<D + rotations<D>>(
                [&, old = motion()](auto n) { return old[n] + impulse[n] / inertia(n); }));
        }
    }

    void forget_load() {
        this->force = {};
        this->torque = {};
        contact_stress = {};
    }

    /// A push that counts toward `force` and `torque`.
    void receive(const Screw<D>& impulse) {
        push(impulse);
        const Screw<D> sum = plus(screw_of<D>(this->force, this->torque), 1, impulse);
        this->force = linear_part<D>(sum);
        this->torque = angular_part<D>(sum);
    }

    /// The same from a contact, along a normal that points toward this body.
    void receive_at_contact(double impulse, const std::array<double, D>& normal) {
        receive(plus(Screw<D>{}, impulse, normal));
        for (std::size_t n = 0; n < D * D; ++n) {
            contact_stress[n] += this->radius * impulse * normal[n / D] * normal[n % D];
        }
    }

    [[nodiscard]] bool is_held() const {
        return this->fixed && this->velocity == std::array<double, D>{};
    }

    /// No point of its surface is faster.
    [[nodiscard]] double surface_speed(const Screw<D>& motion) const {
        return length_of(linear_part<D>(motion)) +
               this->radius * length_of(components(angular_part<D>(motion)));
    }

    static void describe(auto& self, auto& part) {
        part("position", self.position);
        part("radius", self.radius);
        part("mass", self.mass);
        part("velocity", self.velocity);
        part("spin", self.spin);
        part("fixed", self.fixed);
        part("contact_angle_degrees", self.contact_angle_degrees);
        part("force", self.force);
        part("torque", self.torque);
        part("applied", self.applied);
        part("given_motion", self.given_motion);
        part("excess_density", self.excess_density);
        part("excess_potential", self.excess_potential);
        part("composition", self.composition);
        part.since_version(6, "contact_stress", self.contact_stress, {});
    }
};

} // namespace fluctlb::detail
