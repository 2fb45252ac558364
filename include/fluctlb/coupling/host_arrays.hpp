// Views of the host code's own arrays. They copy nothing and own nothing.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <ranges>
#include <type_traits>
#include <utility>
#include <vector>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/coupling/particle_noise.hpp>
#include <fluctlb/lattice/interpolation.hpp>

namespace fluctlb::detail {

/// One vector for each particle: items that index by axis, or else D numbers in turn.
template <std::size_t D, class Range>
class HostVectors {
    static constexpr bool flat = std::is_arithmetic_v<std::ranges::range_value_t<Range>>;

public:
    HostVectors(const char* name, Range& range) : range_(range) {
        if constexpr (flat) {
            if (std::ranges::size(range) % D != 0) {
                refuse("the ", name, " are ", std::ranges::size(range),
                       " numbers, but must be a multiple of ", D,
                       ". Give each particle's in turn.");
            }
        } else if constexpr (requires { std::ranges::size(*std::ranges::begin(range)); }) {
            for (const auto& item : range) {
                if (std::cmp_less(std::ranges::size(item), D)) {
                    refuse("one of the ", name, " has ", std::ranges::size(item),
                           " components, but needs ", D, ". Give one for each axis.");
                }
            }
        }
    }

    static std::size_t count(Range& range) { return std::ranges::size(range) / (flat ? D : 1); }
    [[nodiscard]] std::size_t size() const { return count(range_); }

    [[nodiscard]] decltype(auto) operator()(std::size_t n, std::size_t axis) const {
        if constexpr (flat) {
            return std::ranges::begin(range_)[static_cast<std::ptrdiff_t>(n * D + axis)];
        } else {
            return std::ranges::begin(range_)[static_cast<std::ptrdiff_t>(n)][axis];
        }
    }

    [[nodiscard]] std::array<double, D> operator[](std::size_t n) const {
        std::array<double, D> vector{};
        for (std::size_t axis = 0; axis < D; ++axis) {
            vector[axis] = (*this)(n, axis);
        }
        return vector;
    }

private:
    Range& range_;
};

inline void require_one_each(const char* name, std::size_t count, std::size_t particles) {
    if (count != particles) {
        refuse("there are ", count, " ", name, ", but ", particles,
               " positions. Give one for each particle.");
    }
}

/// A particle as the coupling works on it.
template <std::size_t D>
struct Particle {
    std::size_t place; ///< in the host's arrays
    std::uint64_t identity;
    std::array<double, D> position;
    std::array<double, D> velocity;
    double mass;
    std::size_t home = 0; ///< the rank whose arrays hold it

    void validate() const {
        if (!is_position(position) || !std::ranges::all_of(velocity, is_finite)) {
            refuse("particle ", identity, " has the position ", position, " and the velocity ",
                   velocity, ", but both must be finite, and the position within ",
                   furthest_position, " of 0. The host's own step has probably diverged.");
        }
        if (!is_positive(mass)) {
            refuse("the mass of particle ", identity, " is ", mass,
                   ", but must be finite and above 0. A site of fluid usually weighs 1.");
        }
    }
};

/// For identities in rising order.
template <class Range, class Identity = std::identity>
void require_distinct(const Range& items, Identity identity = {}) {
    if (const auto twin = std::ranges::adjacent_find(items, {}, identity); twin != items.end()) {
        refuse("two particles have the identity ", std::invoke(identity, *twin),
               ", and so would get the same noise. Give each its own.");
    }
}

/// Checks the host's arrays, and lists the particles in the order of their identities.
template <std::size_t D, class Positions, class Velocities, class Masses, class Identities>
std::vector<Particle<D>> gather_particles(const Positions& positions, const Velocities& velocities,
                                          const Masses& masses, const Identities& identities) {
    std::vector<Particle<D>> particles(positions.size());
    require_one_each("velocities", velocities.size(), particles.size());
    require_one_each("identities", static_cast<std::size_t>(std::ranges::size(identities)),
                     particles.size());
    if constexpr (!std::is_arithmetic_v<Masses>) {
        require_one_each("masses", std::ranges::size(masses), particles.size());
    }
    for (std::size_t n = 0; n < particles.size(); ++n) {
        const auto item = [n](const auto& range) {
            return std::ranges::begin(range)[static_cast<std::ptrdiff_t>(n)];
        };
        if (const auto id = item(identities);
            std::cmp_less(id, 0) || std::cmp_greater_equal(id, most_identities)) {
            refuse("the identity of the particle at place ", n, " is ", id,
                   ", but must be from 0 to ", most_identities - 1,
                   ". Number the particles from 0.");
        }
        particles[n] = {n, static_cast<std::uint64_t>(item(identities)), positions[n],
                        velocities[n], 0};
        if constexpr (std::is_arithmetic_v<Masses>) {
            particles[n].mass = masses;
        } else {
            particles[n].mass = item(masses);
        }
        particles[n].validate();
    }
    if (!std::ranges::is_sorted(particles, {}, &Particle<D>::identity)) {
        std::ranges::sort(particles, {}, &Particle<D>::identity);
    }
    require_distinct(particles, &Particle<D>::identity);
    return particles;
}

} // namespace fluctlb::detail
