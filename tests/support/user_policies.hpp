// Policies as a user would write them, with public names only. The manual quotes them.
#pragma once

#include <array>
#include <cmath>
#include <string_view>

#include <fluctlb/fluctlb.hpp>

namespace user {

using namespace fluctlb;

/// The viscosity grows with the density.
struct ThickLiquid {
    double tau_shear = 1;

    template <class V>
    [[nodiscard]] V relaxation_time(const Mode& /*mode*/, const V& density) const {
        return 0.5 + (tau_shear - 0.5) * density;
    }

    static constexpr std::string_view name = "ThickLiquid";
    static void describe(auto& self, auto& part) { part("tau_shear", self.tau_shear); }
};

/// Shan and Chen's force, F = -g psi grad psi with psi = 1 - exp(-rho).
struct ShanChenForce {
    double g = -0.6;

    static constexpr int radius = 1; // how far force_density reads
    static constexpr Slot<0> psi{};

    static void stages(auto& plan) {
        plan.add(stage<0>(psi, [](const auto& site) {
            using std::exp;
            return 1.0 - exp(-site.density().here());
        }));
    }

    [[nodiscard]] auto force_density(const auto& site) const {
        auto force = site[psi].gradient();
        for (auto& component : force) {
            component *= -g * site[psi].here();
        }
        return force;
    }

    static constexpr std::string_view name = "ShanChenForce";
    static void describe(auto& self, auto& part) { part("g", self.g); }
};

/// A pressure modulus * (rho - mean), where the mean follows the density with a delay.
struct RelaxingPressure {
    double modulus = 0.05;
    double delay = 10;

    static constexpr int radius = 1;
    static constexpr Slot<0> mean{};
    static constexpr Carried carried{mean};

    static void stages(auto& plan) {
        if (plan.density_is_given()) { // A run starts relaxed.
            plan.add(stage<0>(mean, [](const auto& site) { return site.density().here(); }));
        }
    }

    [[nodiscard]] auto carry(const auto& site, const auto& state) const {
        return std::array{site[mean].here() + (state.density - site[mean].here()) / delay};
    }

    [[nodiscard]] auto force_density(const auto& site) const {
        auto force = site[mean].gradient();
        const auto slope = site.density().gradient();
        for (std::size_t axis = 0; axis < force.size(); ++axis) {
            force[axis] = modulus * (force[axis] - slope[axis]);
        }
        return force;
    }
};

/// The same with a second number, which is out of order, starts away from its steady value, depends
/// on the velocity and is read at other sites.
struct TwoMemories : RelaxingPressure {
    static constexpr Slot<3> wake{};
    static constexpr Carried carried{wake, mean};
    static constexpr bool crosses_sliding_planes = true;

    [[nodiscard]] auto carry(const auto& site, const auto& state) const {
        const auto next_wake =
            0.5 * site[wake].here() + 0.1 * state.density + 0.1 * state.velocity[1];
        const auto next_mean = RelaxingPressure::carry(site, state)[0];
        return std::array{next_wake, next_mean + 0.1 * site[wake].here() * site[wake].laplacian()};
    }

    static constexpr std::string_view name = "TwoMemories";
    static void describe(auto& self, auto& part) {
        part("modulus", self.modulus);
        part("delay", self.delay);
    }
};

/// f0 = stiffness (rho - 1)^2 / 2
struct Harmonic {
    double stiffness = 0.1;
    double kappa = 0.02;

    template <class V>
    [[nodiscard]] V energy(const V& rho) const {
        return 0.5 * stiffness * (rho - 1.0) * (rho - 1.0);
    }
    template <class V>
    [[nodiscard]] V potential(const V& rho) const {
        return stiffness * (rho - 1.0);
    }
    template <class V>
    [[nodiscard]] V curvature(const V& /*rho*/) const {
        return stiffness;
    }

    // Only checkpoints need these two.
    static constexpr std::string_view name = "Harmonic";
    static void describe(auto& self, auto& part) {
        part("stiffness", self.stiffness);
        part("kappa", self.kappa);
    }
};

/// Products of Hermite polynomials on D2Q9.
struct HermiteBasis {
    template <class Lattice>
    static constexpr std::array<Polynomial, 9> polynomials{{
        {"rho", 0, [](auto) { return 1.0; }},
        {"jx", 1, [](auto c) { return c.x; }},
        {"jy", 1, [](auto c) { return c.y; }},
        {"trace", 2, [](auto c) { return c.s - 2 * cs2; }},
        {"xy", 2, [](auto c) { return c.x * c.y; }},
        {"xx-yy", 2, [](auto c) { return c.x * c.x - c.y * c.y; }},
        {"xxy", 3, [](auto c) { return (c.x * c.x - cs2) * c.y; }},
        {"xyy", 3, [](auto c) { return c.x * (c.y * c.y - cs2); }},
        {"xxyy", 4, [](auto c) { return (c.x * c.x - cs2) * (c.y * c.y - cs2); }},
    }};
};

} // namespace user
