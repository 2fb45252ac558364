#pragma once

#include <array>
#include <cstddef>
#include <string_view>

#include <fluctlb/collision/mrt.hpp>
#include <fluctlb/lattice/flow.hpp>
#include <fluctlb/thermo/landau.hpp>

namespace fluctlb {

/// The non-ideal fluid of Swift, Osborn and Yeomans. It has no force: the pressure tensor sits in
/// the equilibrium, with Holdych's terms for Galilean invariance.
template <class Energy, class MomentBasis = StandardBasis>
struct BasicSwiftMRT {
    using Basis = MomentBasis;

    double tau_shear = 1;
    double tau_bulk = automatic;
    double tau_ghost = automatic;
    Energy free_energy{};

    static constexpr int radius = 1;
    static constexpr bool non_ideal = true;

    [[nodiscard]] double relaxation_time(const Mode& mode) const {
        return rates().relaxation_time(mode);
    }

    void validate() const { rates().validate(); }

    /// Adds the non-ideal terms to the equilibrium moments. With h = grad rho, the stress gains
    ///     (p0 - cs2 rho - kappa rho lap rho - kappa h^2/2) I + kappa h h + nu (u h + h u + u.h I).
    template <class Space, class Neighbors, class V>
    FLUCTLB_INLINE void add_pressure(Space /*space*/, const Neighbors& site,
                                     const detail::Flow<V, Space::D>& flow,
                                     std::array<V, Space::Q>& equilibrium) const {
        const auto h = site.density().gradient();
        const auto& u = flow.velocity;
        const V& rho = flow.density;
        const double kappa = free_energy.kappa;
        const V isotropic = detail::bulk_pressure(free_energy, rho) - cs2 * rho -
                            kappa * (rho * site.density().laplacian() + 0.5 * detail::dot(h, h));
        const auto holdych = [&](std::size_t a, std::size_t b) {
            return a == b ? 2.0 * u[a] * h[a] + detail::dot(u, h) : u[a] * h[b] + u[b] * h[a];
        };

        detail::unroll<Space::first_stress, Space::Q>([&](auto a) {
            constexpr Mode mode = Space::modes[a];
            // Each moving population gains w_i isotropic/cs2, and the one at rest closes the mass.
            detail::add_scaled(equilibrium[a], -mode.at_rest / cs2, isotropic);
            detail::unroll<Space::D * Space::D>([&](auto entry) {
                constexpr std::size_t alpha = entry / Space::D;
                constexpr std::size_t beta = entry % Space::D;
                constexpr double share = dyad_share<Space>(Space::modes[a], alpha, beta);
                detail::add_scaled(equilibrium[a], share, kappa * h[alpha] * h[beta]);
            });
            if constexpr (mode.kind != ModeKind::ghost) {
                const double nu = cs2 * (relaxation_time(mode) - 0.5);
                equilibrium[a] += nu * detail::moment_of_stress<Space, a>(holdych);
            }
        });
    }

    static constexpr std::string_view name = "SwiftMRT";
    static void describe(auto& self, auto& part) {
        part("tau_shear", self.tau_shear);
        part.or_automatic("tau_bulk", self.tau_bulk);
        part.or_automatic("tau_ghost", self.tau_ghost);
        part("free_energy", self.free_energy);
    }

private:
    [[nodiscard]] MRT rates() const { return {tau_shear, tau_bulk, tau_ghost}; }

    /// What a mode gains from h_alpha h_beta. A diagonal term moves from the rest population to the
    /// two along its axis, which on D2Q9 gives the published equilibrium.
    template <class Space>
    static constexpr double dyad_share(const Mode& mode, std::size_t alpha, std::size_t beta) {
        using Lattice = typename Space::Lattice;
        const auto a = static_cast<std::size_t>(mode.index);
        if (alpha != beta) {
            return alpha < beta ? 2 * Space::stress_moment(a, alpha, beta) : 0;
        }
        double share = -mode.at_rest;
        for (std::size_t i = 0; i < Space::Q; ++i) {
            if (detail::shell_of<Lattice>(i) == 1 && Lattice::velocities[i][alpha] != 0) {
                share += Space::T[a][i] / 2;
            }
        }
        return share;
    }
};

using SwiftMRT = BasicSwiftMRT<Landau>;

} // namespace fluctlb
