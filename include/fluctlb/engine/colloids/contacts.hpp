// What acts across a gap that the lattice cannot resolve: lubrication, its noise and a repulsion.
// All are taken at the middle of the step, where a friction that varies needs no drift term.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <optional>
#include <span>
#include <utility>

#include <fluctlb/engine/colloids/near_pairs.hpp>
#include <fluctlb/engine/colloids/near_walls.hpp>
#include <fluctlb/noise/normals.hpp>

namespace fluctlb::detail {

/// It keeps a pair's number inside the noise's 48 bits.
inline constexpr std::size_t most_colloids = std::size_t{1} << 24U;

/// No wider gap has lubrication.
template <std::size_t D>
inline constexpr double widest_film = D == 2 ? 2.0 / 3 : 1.1;
/// From a wider gap no two surfaces can meet in one step.
template <std::size_t D>
inline constexpr double contact_range = widest_film<D> + 2 * fastest_boundary;

/// These two are shares of the reduced radius, R1 R2/(R1 + R2).
inline constexpr double repulsion_range = 0.02;
inline constexpr double narrowest_gap = 0.002;
inline constexpr double widest_repulsion = 2.0 / 3;
/// The stiffness of the repulsion over the reduced mass. The step is stable far beyond it.
inline constexpr double repulsion_rate_squared = 0.1;

/// The fluid that is squeezed between two surfaces.
template <std::size_t D>
struct Film {
    using Vector = std::array<double, D>;

    double reduced_radius = 0;
    double likeness = 0; ///< R1 R2/(R1 + R2)^2, which is 0 at a wall
    Vector middle{};
    Vector normal{};

    /// Over the viscosity: the terms that diverge as the gap closes (Jeffrey and Onishi 1984).
    double resistance(double gap) const {
        using std::numbers::pi;
        const double ratio = reduced_radius / gap;
        return D == 2 ? 3 * pi * ratio * std::sqrt(2 * ratio)
                      : 6 * pi * reduced_radius * (ratio + (0.2 + likeness) * std::log(ratio));
    }

    /// 1 if the film lies flat in a plane of sites, and -1 if it lies midway between two.
    double alignment() const {
        const auto steepest = std::ranges::max_element(normal, {}, [](double n) { return n * n; });
        const double place = middle[static_cast<std::size_t>(steepest - normal.begin())];
        return 4 * likeness * std::exp(-12 * reduced_radius * (1 - *steepest * *steepest)) *
               std::cos(2 * std::numbers::pi * (place - std::rint(place)));
    }

    /// Below this gap the lattice's own resistance no longer grows. For spheres it is a fit to
    /// that resistance at random places and tilts, at reduced radii from 1.25 to 6.
    double range() const {
        return D == 2 ? widest_film<D>
                      : std::min(0.6 + 0.25 / reduced_radius, 0.8) - 0.28 * alignment();
    }

    double unresolved_resistance(double gap) const {
        const double resolved = range();
        return gap < resolved ? resistance(gap) - resistance(resolved) : 0;
    }
};

template <std::size_t D>
struct Contact {
    using Vector = std::array<double, D>;

    std::size_t first = 0;
    std::optional<std::size_t> second{}; ///< or else a wall
    std::size_t wall = 0;
    Vector normal{};    ///< toward the first
    double sliding = 0; ///< what a sheared image adds to the second's speed along the normal
    double room = 0;    ///< how far the gap may close in this step
    double friction = 0;
    double push = 0;    ///< on the first, by the repulsion and the noise
    double impulse = 0; ///< on the first, in all

    static Contact of(const NearPair<D>& near, const RigidBody<D>& a, const RigidBody<D>& b,
                      double viscosity) {
        Contact contact{.first = near.first, .second = near.second};
        const Vector velocity = plus(plus(a.velocity, -1, b.velocity), -1, Vector{near.sliding});
        const double touching = a.radius + b.radius;
        const double reduced_radius = a.radius * b.radius / touching;
        const Vector normal = plus(Vector{}, 1 / (touching + near.gap), near.separation);
        const Film<D> film{reduced_radius, reduced_radius / touching,
                           plus(a.position, -a.radius - near.gap / 2, normal), normal};
        contact.measure(near, velocity, touching, film, a.inverse_mass() + b.inverse_mass(),
                        viscosity);
        return contact;
    }

    /// A wall slides along itself, so its own speed does not enter.
    static Contact of(const NearWall<D>& near, const RigidBody<D>& a, double viscosity) {
        Contact contact{.first = near.colloid, .wall = near.label};
        const Vector& out = near.separation;
        const double share = dot(plus(a.velocity, -1, Vector{near.sliding}), out) / dot(out, out);
        contact.measure(near, plus(Vector{}, share, out), a.radius, {a.radius}, a.inverse_mass(),
                        viscosity);
        return contact;
    }

private:
    void measure(const auto& near, const Vector& velocity, double touching, const Film<D>& film,
                 double inverse_mass, double viscosity) {
        const Vector midway = plus(near.separation, 0.5, velocity);
        const double distance = length_of(midway);
        const double gap = distance - touching;
        const double narrowest = narrowest_gap * film.reduced_radius;
        normal = plus(Vector{}, 1 / distance, midway);
        sliding = near.sliding * normal[0];
        room = std::max(dot(near.separation, normal) - touching - narrowest, 0.0);
        friction = viscosity * film.unresolved_resistance(std::max(gap, narrowest));
        const double range = std::min(repulsion_range * film.reduced_radius, widest_repulsion);
        push = inverse_mass > 0 ? repulsion_rate_squared / inverse_mass * std::max(range - gap, 0.0)
                                : 0;
    }
};

/// A film of friction zeta pushes with the variance 2 zeta kT in a step. A colloid and its walls
/// count as a pair of itself, and the contacts of one pair follow each other.
template <std::size_t D>
void add_contact_noise(std::span<Contact<D>> contacts, double kT, std::uint64_t seed,
                       std::uint64_t time) {
    const PhiloxKeys<std::uint64_t> keys(seed);
    std::optional<std::uint64_t> last;
    std::uint64_t draw = 0;
    for (Contact<D>& contact : contacts) {
        const std::uint64_t pair =
            contact.first * most_colloids + contact.second.value_or(contact.first);
        draw = std::exchange(last, pair) == pair ? (draw + 1) % NoiseAddress::draws : 0;
        if (kT * contact.friction > 0) {
            contact.push += std::sqrt(2 * kT * contact.friction) *
                            normals(keys, {time, pair, Stream::contacts}, draw)[0];
        }
    }
}

} // namespace fluctlb::detail
