// What a fluid with colloids refuses.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <stdexcept>

#include <fluctlb/engine/colloids/colloid_links.hpp>
#include <fluctlb/engine/driver/moving_bodies.hpp>
#include <fluctlb/lattice/interpolation.hpp>

namespace fluctlb::detail {

/// Round-off may leave surfaces this deep in each other.
inline constexpr double deepest_touch = 1e-9;

template <std::size_t D>
void require_applied(const RigidBody<D>& body) {
    const auto gain =
        array_of<D + rotations<D>>([&](auto n) { return body.applied[n] / body.inertia(n); });
    if (!is_positive(fastest_boundary - body.surface_speed(gain))) {
        refuse("the colloid gets the force ", linear_part<D>(body.applied), " and the torque ",
               angular_part<D>(body.applied), ", but they must be finite, and add less than ",
               fastest_boundary, " to its speed in a step. Lower them, or raise its mass.");
    }
}

template <std::size_t D>
void require_shape(const Colloid<D>& body, const Site<D>& box) {
    require_at_least("the colloid's radius", body.radius, 1,
                     "A smaller one could slip between sites. Use couple_particles for points.");
    if (const int shortest = std::ranges::min(box);
        body.radius > std::min(shortest / 2.0 - 1, largest_colloid)) {
        refuse("the colloid's radius is ", body.radius, ", but in a box of size ", box,
               " must be at most ", std::min(shortest / 2.0 - 1, largest_colloid),
               ". Use a smaller colloid, or a box that is 2 sites longer than its diameter.");
    }
    require_above("the colloid's mass", body.mass, 0, "Give its density times `volume()`.");
    if (!is_position(body.position)) {
        refuse("the colloid's position is ", body.position, ", but must be finite and within ",
               furthest_position, " of 0. Give it in sites.");
    }
    if (const double angle = body.contact_angle_degrees; !is_positive(angle) || angle >= 180) {
        refuse("the contact angle is ", angle,
               ", but must be above 0 and below 180. Give it in degrees.");
    }
}

template <std::size_t D>
void require_colloid(const RigidBody<D>& body, const Site<D>& box) {
    require_shape(body, box);
    if (!is_positive(fastest_boundary - body.surface_speed(body.motion()))) {
        refuse("the colloid has the velocity ", body.velocity, " and the spin ", body.spin,
               ", but its surface must be slower than ", fastest_boundary,
               ", or half the speed of sound. Keep it below about 0.1.");
    }
    require_applied(body);
}

inline void require_colloid_scheme(const SchemeTraits& scheme) {
    if (!scheme.takes_walls) {
        refuse("SpectralNoise needs a uniform box, and so takes no colloids. Use FDBENoise.");
    }
    if (scheme.reads_fields ? scheme.transports != Transported::composition
                            : scheme.rescales_mass) {
        refuse("these policies take no colloids. Colloids work with NoForce, BodyForce and "
               "MixtureForce, and not with SwiftMRT. For an interface use MixtureForce.");
    }
}

template <class Lattice, class Real>
void require_room_for_colloids(const SchemeTraits& scheme, const FlagField<Lattice>& walls,
                               const Populations<Lattice, Real>& populations) {
    if (populations.values() / populations.arrays() > std::numeric_limits<std::uint32_t>::max() ||
        walls.count() >= colloid_label) {
        refuse("with colloids a rank may hold 4e9 sites and ", colloid_label - 1,
               " walls at most. Use more ranks, and join walls that have the same options.");
    }
    require_colloid_scheme(scheme);
    for (int label = 1; label <= walls.count(); ++label) {
        if (const auto& wall = walls.wall(static_cast<WallLabel>(label)); !wall.removed) {
            require_wall_for_colloids(wall);
        }
    }
}

template <class Error = std::invalid_argument>
void require_apart(std::size_t colloid, const char* kind, std::size_t other, double gap,
                   const char* remedy) {
    if (gap < -deepest_touch) {
        refuse<Error>("colloid ", colloid, " and ", kind, " ", other, " overlap by ", -gap,
                      " sites. ", remedy);
    }
}

} // namespace fluctlb::detail
