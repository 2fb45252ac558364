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
