// What a wall or a reservoir does to the fluid. The flag field holds both alike.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include <fluctlb/boundary/reservoir.hpp>
#include <fluctlb/boundary/wall.hpp>

namespace fluctlb::detail {

/// Each kind has numbers of its own.
enum class Kind : std::uint8_t { wall, reservoir };

inline const char* name_of(Kind kind) {
    return kind == Kind::wall ? "wall" : "reservoir";
}

template <std::size_t D>
struct WallSurface {
    using Vector = std::array<double, D>;

    Wall<D> given;       ///< of a reservoir, only the velocity
    double affinity = 0; ///< h of the wall energy -h rho
    bool removed = false;
    bool is_reservoir = false;
    bool holds_velocity = true;
    double density = 0;     ///< that a reservoir holds, or else 0
    double temperature = 0; ///< the relative one that a wall holds, or else 0

    static WallSurface of(const Reservoir<D>& held) {
        if (held.density) {
            require_above("the reservoir's density", *held.density, 0, density_remedy);
        }
        const WallSurface surface{.given = {held.velocity.value_or(Vector{})},
                                  .is_reservoir = true,
                                  .holds_velocity = held.velocity.has_value(),
                                  .density = held.density.value_or(0)};
        surface.validate();
        return surface;
    }

    [[nodiscard]] Kind kind() const { return is_reservoir ? Kind::reservoir : Kind::wall; }
    /// Links into a site of held density are open. All others end in a bounce-back.
    [[nodiscard]] bool is_open() const { return density > 0; }
    [[nodiscard]] bool is_inlet() const { return is_reservoir && !is_open(); }
    [[nodiscard]] bool holds_temperature() const { return temperature > 0; }
    [[nodiscard]] bool slides() const { return given.velocity != Vector{}; }
    [[nodiscard]] bool turns() const { return given.rotation.rate != Axial<D>{}; }
    [[nodiscard]] bool slides_at_a_slant() const {
        return std::ranges::count(given.velocity, 0) + 2 <= std::ptrdiff_t{D};
    }
    [[nodiscard]] bool moves() const { return slides() || turns(); }
    /// An infinite length is told by its bits, since -ffast-math knows of none.
    [[nodiscard]] double slip_length() const {
        return is_finite(given.slip_length) ? std::min(given.slip_length, longest_slip)
                                            : longest_slip;
    }
    [[nodiscard]] bool slips() const { return slip_length() > 0; }

    /// A wall turns about the nearest image of its center.
    [[nodiscard]] Vector velocity_at(Vector position, const Site<D>& box) const {
        if (!turns()) {
            return given.velocity;
        }
        for (std::size_t axis = 0; axis < D; ++axis) {
            position[axis] -= given.rotation.center[axis];
            position[axis] -= box[axis] * std::rint(position[axis] / box[axis]);
        }
        Vector velocity = cross(given.rotation.rate, position);
        for (std::size_t axis = 0; axis < D; ++axis) {
            velocity[axis] += given.velocity[axis];
        }
        return velocity;
    }

    void validate() const {
        if (!is_slow(given.velocity)) {
            refuse("the ", name_of(kind()), "'s velocity is ", given.velocity,
                   ", but each component must be below ", fastest_boundary,
                   " in size. Keep it below about 0.1.");
        }
        const double angle = given.contact_angle_degrees;
        if (!is_positive(angle) || angle >= 180 || !is_finite(affinity)) {
            refuse("the contact angle is ", angle,
                   ", but must be above 0 and below 180. Give it in degrees.");
        }
        const auto& [center, rate] = given.rotation;
        if (!std::ranges::all_of(center, is_finite) ||
            !std::ranges::all_of(components(rate), is_finite)) {
            refuse("the wall turns about ", center, " at the rate ", rate,
                   ", but both must be finite. Give them in sites, and in radians a step.");
        }
        constexpr std::uint64_t infinity = 0x7FF0'0000'0000'0000;
        if (const volatile auto bits = std::bit_cast<std::uint64_t>(given.slip_length);
            bits != infinity) {
            require_at_least("the slip length", given.slip_length, 0,
                             "Give it in sites, or as infinity for a wall without friction.");
        }
        require_at_least("the reservoir's density", density, 0, density_remedy);
        if (given.relative_temperature || temperature != 0) {
            require_above("the wall's relative temperature", temperature, 0,
                          "It is 1 at the noise's kT. Leave it out for a wall that insulates.");
        }
        if (is_reservoir ? !is_open() && !holds_velocity : is_open()) {
            refuse("the reservoir holds nothing, but must hold a density, a velocity or both. "
                   "Write {.density = 1}, for example.");
        }
    }

    static bool is_slow(const Vector& velocity) {
        return std::ranges::all_of(
            velocity, [](double v) { return is_positive(fastest_boundary - std::abs(v)); });
    }

    static void describe(auto& self, auto& part) {
        part("velocity", self.given.velocity);
        part("contact_angle_degrees", self.given.contact_angle_degrees);
        part("affinity", self.affinity);
        part.since_version(3, "removed", self.removed, false);
        part.since_version(4, "rotation.center", self.given.rotation.center, {});
        part.since_version(4, "rotation.rate", self.given.rotation.rate, {});
        part.since_version(4, "slip_length", self.given.slip_length, 0);
        part.since_version(4, "is_reservoir", self.is_reservoir, false);
        part.since_version(4, "holds_velocity", self.holds_velocity, true);
        part.since_version(4, "density", self.density, 0);
        part.since_version(5, "relative_temperature", self.temperature, 0);
    }

private:
    static constexpr double longest_slip = 1e30;
    static constexpr auto density_remedy = "A liquid usually has density 1.";
};

} // namespace fluctlb::detail
