// The velocities Um of the colloids in the middle of a step, from
//
//     (2 M + Z) Um = 2 M U + F + the impulses of the contacts.
//
// The links and the films rub at Um, so what they lose in energy the colloids gain, at any mass.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>

#include <fluctlb/engine/colloids/contacts.hpp>

namespace fluctlb::detail {

template <std::size_t D>
class Midpoint {
    static constexpr std::size_t N = D + rotations<D>;

public:
    using Matrix = Screw<D, Screw<D>>;

    Screw<D> motion{};

    Midpoint() = default;

    /// Without the contacts.
    Midpoint(const RigidBody<D>& body, Matrix friction, Screw<D> load) : motion(body.motion()) {
        if (body.fixed) {
            return;
        }
        for (std::size_t n = 0; n < N; ++n) {
            friction[n][n] += 2 * body.inertia(n);
            load[n] += 2 * body.inertia(n) * motion[n];
        }
        response_ = inverse(friction);
        motion = array_of<N>([&](auto n) { return dot(response_[n], load); });
    }

    [[nodiscard]] double speed_along(const std::array<double, D>& normal) const {
        return dot(linear_part<D>(motion), normal);
    }

    /// What an impulse of 1 along the normal adds to the motion.
    [[nodiscard]] Screw<D> response_to(const std::array<double, D>& normal) const {
        return array_of<N>([&](auto n) { return dot(linear_part<D>(response_[n]), normal); });
    }

private:
    /// By Gauss and Jordan. A positive definite matrix needs no pivoting.
    static Matrix inverse(Matrix a) {
        for (std::size_t k = 0; k < N; ++k) {
            const double pivot = std::exchange(a[k][k], 1);
            a[k] = plus(Screw<D>{}, 1 / pivot, a[k]);
            for (std::size_t row = 0; row < N; ++row) {
                if (row != k) {
                    const double factor = std::exchange(a[row][k], 0);
                    a[row] = plus(a[row], -factor, a[k]);
                }
            }
        }
        return a;
    }

    Matrix response_{};
};

/// Sets the contact's impulse to push - friction x the rate at which it opens, or to what keeps it
/// from closing too far. Returns how much that rate has changed.
template <std::size_t D>
double settle(Contact<D>& contact, Midpoint<D>& first, Midpoint<D>& second) {
    const Screw<D> own = first.response_to(contact.normal);
    const Screw<D> other = second.response_to(contact.normal);
    const double yield = dot(linear_part<D>(plus(own, 1, other)), contact.normal);
    const double rate =
        first.speed_along(contact.normal) - second.speed_along(contact.normal) - contact.sliding;
    double change =
        (contact.push - contact.friction * rate - contact.impulse) / (1 + contact.friction * yield);
    if (rate + yield * change < -contact.room && yield > 0) {
        change = -(contact.room + rate) / yield;
    }
    contact.impulse += change;
    first.motion = plus(first.motion, change, own);
    second.motion = plus(second.motion, -change, other);
    return std::abs(yield * change);
}

/// By Gauss and Seidel. Each impulse acts on both sides alike, so momentum is kept at any sweep.
template <std::size_t D>
void settle_contacts(std::span<Contact<D>> contacts, std::span<Midpoint<D>> midpoints) {
    constexpr int most_sweeps = 1000;
    constexpr double tolerance = 1e-7; // of the change in the first sweep
    double enough = 0;
    for (int sweep = 0; sweep < most_sweeps; ++sweep) {
        double largest = 0;
        for (Contact<D>& contact : contacts) {
            Midpoint<D> wall;
            largest = std::max(largest, settle(contact, midpoints[contact.first],
                                               contact.second ? midpoints[*contact.second] : wall));
        }
        enough = sweep == 0 ? tolerance * largest : enough;
        if (largest <= enough) {
            return;
        }
    }
}

} // namespace fluctlb::detail
