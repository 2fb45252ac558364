#pragma once

#include <array>
#include <cmath>
#include <string_view>
#include <tuple>

#include <fluctlb/force/force.hpp>
#include <fluctlb/force/link_transport.hpp>
#include <fluctlb/thermo/coexistence.hpp>
#include <fluctlb/thermo/quartic.hpp>

namespace fluctlb {

/// A binary mixture or a solute: a composition phi that diffuses, goes with the flow and pushes
/// back with -phi grad mu. The step is a leapfrog, with exact fluctuations. See docs/mixtures.md.
template <class Energy>
struct BasicMixtureForce {
    Energy free_energy{};
    double mobility = 0;
    /// Takes the sum of the force off again, wherever nothing else can take it up.
    bool conserve_momentum = true;
    /// The flow carries phi less this, and the force is -(phi - origin) grad mu. A fluid of this
    /// composition then stays uniform in any flow.
    double origin = automatic;

private:
    static constexpr Slot<0> psi{}; ///< phi, half a step of diffusion ago
    static constexpr Slot<1> h{};   ///< the last phi less the origin, sharpened for the links
    static constexpr Slot<2> m{};   ///< what the flow carries
    static constexpr Slot<3> phi{};
    static constexpr Slot<4> eta{};
    static constexpr Slot<5> mu{};

public:
    static constexpr int radius = 1;
    static constexpr Transported transports = Transported::composition;
    static constexpr Carried carried{psi, h};
    static constexpr bool non_ideal = false;
    static constexpr bool wets_walls = true;
    static constexpr bool crosses_sliding_planes = true;
    static constexpr bool loses_momentum = true;

    /// The origin is the mean of a solute, and of a mixture that starts in one of its phases among
    /// walls, whose steps and corners would disturb it. Else it is 0.
    [[nodiscard]] BasicMixtureForce chosen_for(const Circumstances& around) const {
        const RunStart& start = around.start;
        const auto is_one_phase = [&] {
            const auto ends = detail::branch_ends(free_energy);
            return !ends || (around.has_walls &&
                             (start.highest_field < (*ends)[1] || start.lowest_field > (*ends)[2]));
        };
        BasicMixtureForce chosen = *this;
        if (origin == automatic) {
            chosen.origin = start.mean_field != 0 && is_one_phase() ? start.mean_field : 0;
        }
        return chosen;
    }

    void stages(auto& plan) const {
        using namespace link_transport;
        plan.add(stage<1>(m, [zero = origin](const auto& site) {
            return (site[psi].here() - zero) - 0.5 * carry(site, h, sent_velocity);
        }));
        plan.add(stage<1>(m, [](const auto& site) { return sharp(site, m); }));
        plan.add(stage<1>(std::tuple{phi, eta}, [root = std::sqrt(mobility)](const auto& site) {
            const auto gain = noise(site, root);
            return std::array{site[psi].here() + 0.5 * gain - carry(site, m, midway_velocity),
                              gain};
        }));
        plan.add(stage<1>(std::tuple{mu, h}, [f = free_energy, zero = origin](const auto& site) {
            const auto bulk = f.potential(site[phi].here());
            return std::array{chemical_potential(site, phi, bulk, f.kappa) + site.wall_potential(),
                              sharp(site, phi) - zero};
        }));
    }

    [[nodiscard]] FLUCTLB_INLINE static auto force_density(const auto& site) {
        return link_transport::times(-1, link_transport::pull(site, h, mu));
    }

    [[nodiscard]] FLUCTLB_INLINE static auto field(const auto& site) { return site[phi].here(); }

    [[nodiscard]] FLUCTLB_INLINE auto start(const auto& site) const {
        return std::array{site[psi].here(), sharp(site, psi) - origin};
    }

    [[nodiscard]] FLUCTLB_INLINE auto advance(const auto& site) const {
        const auto next = site[phi].here() + 0.5 * site[eta].here() +
                          mobility * link_transport::laplacian(site, mu);
        return std::array{next, site[h].here()};
    }

    /// kT over the variance of a wave.
    [[nodiscard]] double stiffness(double composition, double K2) const {
        return free_energy.curvature(composition) + free_energy.kappa * K2;
    }

    /// The variance of a wave of psi over kT, for `thermalize`.
    [[nodiscard]] double stored_variance(double composition, double density, double K2) const {
        return detail::variance_after_leapfrog(stiffness(composition, K2), mobility,
                                               std::pow(composition - origin, 2) / density, K2);
    }

    /// A fluid that can separate will reach its two phases too.
    template <class Lattice>
    void require_stable(detail::TransportRange range) const {
        if (const auto phases = detail::phases_if_any(free_energy)) {
            range.values.insert(range.values.begin(), {phases->liquid, phases->vapor});
        } else if (range.values.empty() && detail::is_finite(free_energy.potential(0.0))) {
            range.values = {0};
        }
        for (const double at : range.values) {
            if (!detail::is_finite(free_energy.potential(at))) {
                detail::refuse("the composition ", at,
                               " lies outside the range of the free "
                               "energy. Give `initialize` one inside it, as its third argument.");
            }
            detail::require_stable_transport(
                "the mobility", mobility,
                detail::largest_mobility<Lattice>([&](double K2) { return stiffness(at, K2); },
                                                  at * at * range.inverse_density),
                detail::text("at the composition ", at), "Scale the free energy down.");
        }
    }

    void validate() const {
        if constexpr (requires { free_energy.validate(); }) {
            free_energy.validate();
        }
        detail::require_at_least("kappa", free_energy.kappa, 0, "Try 0.04.");
        detail::require_above("the mobility", mobility, 0, "Try 0.5.");
        detail::require_at_least("the size of the origin", std::abs(origin), 0, "Leave it out.");
    }

    bool operator==(const BasicMixtureForce&) const = default;

    static constexpr std::string_view name = "MixtureForce";
    static void describe(auto& self, auto& part) {
        part("free_energy", self.free_energy);
        part("mobility", self.mobility);
        part("conserve_momentum", self.conserve_momentum);
        part.or_automatic("origin", self.origin, 6, 0);
    }

private:
    /// Makes up for the smoothing that the mean over a link's two ends does.
    FLUCTLB_INLINE static auto sharp(const auto& site, auto slot) {
        return site[slot].here() - 1.0 / 6 * link_transport::laplacian(site, slot);
    }
};

using MixtureForce = BasicMixtureForce<Quartic>;

} // namespace fluctlb
