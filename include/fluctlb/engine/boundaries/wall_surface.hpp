// What a wall's surface does to the fluid, and the checks of that.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include <fluctlb/boundary/wall.hpp>
#include <fluctlb/parallel/exact_sum.hpp>

namespace fluctlb::detail {

template <std::size_t D>
struct WallSurface {
    Wall<D> given;
    double affinity = 0; ///< h of the wall energy -h rho
    bool removed = false;

    [[nodiscard]] bool slides() const { return given.velocity != std::array<double, D>{}; }

    void validate() const {
        const auto& u = given.velocity;
        if (!std::ranges::all_of(
                u, [](double v) { return is_positive(fastest_boundary - std::abs(v)); })) {
            refuse("the wall's velocity is ", u, ", but each component must be below ",
                   fastest_boundary, " in size. Keep it below about 0.1.");
        }
        const double angle = given.contact_angle_degrees;
        if (!is_positive(angle) || angle >= 180 || !is_finite(affinity)) {
            refuse("the contact angle is ", angle,
                   ", but must be above 0 and below 180. Give it in degrees.");
        }
    }

    static void describe(auto& self, auto& part) {
        part("velocity", self.given.velocity);
        part("contact_angle_degrees", self.given.contact_angle_degrees);
        part("affinity", self.affinity);
        part.since_version(3, "removed", self.removed, false);
    }
};

/// The gains of one site's links cancel if the wall slides along itself. Edges and steps leave a
/// small rest, and a wall that moves into the fluid a large one.
template <class Lattice>
class SlidingCheck {
    using Vector = std::array<double, Lattice::dimension>;

public:
    explicit SlidingCheck(const Vector& velocity) : velocity_(velocity) {}

    /// Takes a bit for each of a site's links to the wall.
    void add(std::uint32_t links) {
        double net = 0;
        double gross = 0;
        for (; links != 0; links &= links - 1) {
            const auto i = static_cast<std::size_t>(std::countr_zero(links));
            net += sliding_gain<Lattice>(i, velocity_);
            gross += std::abs(sliding_gain<Lattice>(i, velocity_));
        }
        if (gross != 0) {
            net_.add(std::abs(net));
            gross_.add(gross);
        }
    }

    void require(const Collectives& collectives) const {
        if (const double rest = net_.total(collectives); rest > gross_.total(collectives) / 2) {
            refuse("the wall's velocity is ", velocity_,
                   ", which points through its surface, but must lie along it. A wall can slide, "
                   "but is no piston or inlet; drive the fluid with a body force.");
        }
    }

private:
    Vector velocity_;
    ExactSum net_;
    ExactSum gross_;
};

} // namespace fluctlb::detail
