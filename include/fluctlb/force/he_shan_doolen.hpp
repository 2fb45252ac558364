#pragma once

#include <string_view>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/force/force.hpp>
#include <fluctlb/thermo/landau.hpp>

namespace fluctlb {

/// F = kappa rho grad lap rho - grad(p0 - cs2 rho), after He, Shan and Doolen.
/// It conserves mass and momentum, but its density fluctuations are too weak at short wavelengths.
template <class Energy>
struct BasicHeShanDoolenForce {
    Energy free_energy{};

    static constexpr int radius = 1;
    static constexpr bool non_ideal = true;

    void stages(auto& plan) const {
        plan.add(stage<0>(excess_pressure, [f = free_energy](const auto& site) {
            const auto rho = site.density().here();
            return detail::bulk_pressure(f, rho) - cs2 * rho;
        }));
        plan.add(stage<1>(laplacian, [](const auto& site) { return site.density().laplacian(); }));
    }

    template <class Neighbors>
    [[nodiscard]] FLUCTLB_INLINE auto force_density(const Neighbors& site) const {
        const auto stiffness = free_energy.kappa * site.density().here();
        const auto push = site[excess_pressure].gradient();
        auto force = site[laplacian].gradient();
        detail::unroll<Neighbors::Lattice::dimension>(
            [&](auto axis) { force[axis] = stiffness * force[axis] - push[axis]; });
        return force;
    }

    static constexpr std::string_view name = "HeShanDoolenForce";
    static void describe(auto& self, auto& part) { part("free_energy", self.free_energy); }

private:
    static constexpr Slot<0> excess_pressure{};
    static constexpr Slot<1> laplacian{};
};

using HeShanDoolenForce = BasicHeShanDoolenForce<Landau>;

} // namespace fluctlb
