#pragma once

#include <algorithm>
#include <array>
#include <string_view>

#include <fluctlb/boundary/mirror_link.hpp>
#include <fluctlb/core/errors.hpp>
#include <fluctlb/force/balanced_forcing.hpp>
#include <fluctlb/force/force.hpp>
#include <fluctlb/thermo/coexistence.hpp>
#include <fluctlb/thermo/landau.hpp>

namespace fluctlb {

/// The interaction force on links of unequal weight. Its fluctuations are right inside an interface
/// too, and a drop moves freely across the lattice. See docs/balanced-force.md.
template <class Energy>
struct BasicBalancedForce {
    Energy free_energy{};
    /// Jacobi sweeps for the implicit density.
    int sweeps = automatic;
    /// Takes the small sum of the links' forces off again, wherever nothing else can take it up.
    bool conserve_momentum = true;
    /// A floor under the links' weights. Above 0 it lets a thin vapor fluctuate below zero.
    double least_density = automatic;

    static constexpr int radius = 1;
    static constexpr bool non_ideal = true;
    static constexpr Carried carried{detail::density_estimate, detail::BalancedSlots::old_density};
    static constexpr bool wets_walls = true;
    /// Each link's flux is bilinear in two fields, so an orthogonal shift keeps the mass.
    static constexpr bool crosses_sliding_planes = true;
    static constexpr bool loses_momentum = true;
    static constexpr bool weighs_links = true;
    static constexpr bool takes_reservoirs = true;

    /// The floor is half of the vapor's density, or of the mean if that is thinner still.
    [[nodiscard]] BasicBalancedForce chosen_for(const Circumstances& around) const {
        double floor = least_density == automatic ? 0 : least_density;
        if (least_density == automatic && around.start.mean_density > 0) {
            if (const auto phases = detail::phases_if_any(free_energy)) {
                floor = std::min(phases->vapor, around.start.mean_density) / 2;
            }
        }
        return {free_energy, detail::chosen_sweeps(sweeps, around), conserve_momentum, floor};
    }

    void stages(auto& plan) const {
        if (plan.density_is_given()) {
            plan.add(stage<0>(Slots::old_density,
                              [](const auto& site) { return site.density().here(); }));
        }
        add_weights(plan);

        // The first sweep finds the Laplacian where the weights left it.
        plan.add(stage<0>(Slots::level, [f = free_energy](const auto& site) {
            return level(f, site, site[curvature].here());
        }));
        const auto update_level = stage<1>(Slots::level, [f = free_energy](const auto& site) {
            return level(f, site, site.density().laplacian());
        });
        // r = old + n - sum_i Y_i (next(s) - s)
        const auto update_density =
            stage<1>(detail::density_estimate, []<class Neighbors>(const Neighbors& site) {
                using Lattice = typename Neighbors::Lattice;
                const auto half = site[Slots::half_weight];
                const auto s = site[Slots::level];
                const auto sums =
                    detail::pair_up<Lattice>((half.here() + half.here()) * s.here(), [&](auto i) {
                        return (half.here() + half.along(i)) * s.along(i);
                    });
                return (site[detail::population_sum].here() + site[Slots::mass].here() * s.here()) -
                       detail::contract<detail::MomentSpace<Lattice>, 0, true>(sums.even);
            });
        for (int sweep = 1; sweep < sweeps && !plan.density_is_given(); ++sweep) {
            plan.add(update_density);
            plan.add(update_level);
        }
        // The last sweep's density is left to the collision.
        plan.add(stage<0>(Slots::potential,
                          [](const auto& site) { return rise(site) - site[Slots::level].here(); }));
    }

    template <class Space, class Neighbors>
    [[nodiscard]] FLUCTLB_INLINE detail::BalancedForcing<Space, Neighbors>
    forcing(Space /*space*/, const Neighbors& site) const {
        return detail::BalancedForcing<Space, Neighbors>(site);
    }

    [[nodiscard]] FLUCTLB_INLINE auto carry(const auto& /*site*/, const auto& state) const {
        return std::array{state.density_offset, state.density};
    }

    /// A held density does not rise, so b = 0.
    template <class Neighbors>
    [[nodiscard]] FLUCTLB_INLINE static auto open_link(const Neighbors& site, auto i) {
        const auto half = site[Slots::half_weight];
        const auto weight = Neighbors::Lattice::weights[i] * (half.here() + half.along(i));
        return detail::OpenLink{
            weight * (site[Slots::level].along(i) - site[Slots::level].here()),
            weight * (site[Slots::potential].here() - site[Slots::potential].along(i)), weight};
    }

    /// Each half of the path has its own site's weight, so the whole has their harmonic mean.
    [[nodiscard]] FLUCTLB_INLINE static detail::MirrorLink mirror_link(const auto& here,
                                                                       const auto& there) {
        const double own = here[Slots::half_weight].here();
        const double other = there[Slots::half_weight].here();
        const double inverse = 1 / (own + other);
        const double weight = 4 * (own * other) * inverse;
        return {weight * (there[Slots::level].here() - here[Slots::level].here()),
                weight * (here[Slots::potential].here() - there[Slots::potential].here()), 0,
                weight, (other - own) * inverse};
    }

    void validate() const {
        detail::require_sweeps(sweeps);
        detail::require_at_least("least_density", least_density == automatic ? 0 : least_density, 0,
                                 "Leave it out, and the solver takes half of the vapor's density.");
    }

    static constexpr std::string_view name = "BalancedForce";
    static void describe(auto& self, auto& part) {
        part("free_energy", self.free_energy);
        part.or_automatic("sweeps", self.sweeps);
        part("conserve_momentum", self.conserve_momentum);
        part.or_automatic("least_density", self.least_density);
    }

private:
    using Slots = detail::BalancedSlots;
    static constexpr auto curvature = Slots::level; ///< lap r, until the first sweep

    /// b = (r - old)/(2M)
    FLUCTLB_INLINE static auto rise(const auto& site) {
        return (site.density().here() - site[Slots::old_density].here()) *
               (0.5 / site[Slots::mass].here());
    }

    /// s = b - mu/(2 cs2)
    FLUCTLB_INLINE static auto level(const Energy& f, const auto& site, const auto& laplacian) {
        const auto mu =
            f.potential(site.density().here()) - f.kappa * laplacian + site.wall_potential();
        return rise(site) - 0.5 / cs2 * mu;
    }

    /// The plain mean of a link's two densities exceeds what a uniform flow carries across it by
    /// about lap rho / 6. So m = r - 0.16 lap r + 0.05 lap lap r stands in for each.
    void add_weights(auto& plan) const {
        plan.add(stage<1>(curvature, [](const auto& site) { return site.density().laplacian(); }));
        plan.add(stage<1>(Slots::half_weight, [least = least_density](const auto& site) {
            using std::max;
            const auto r = site.density().here();
            const auto m = r - 0.16 * site[curvature].here() + 0.05 * site[curvature].laplacian();
            return 0.5 * max(max(m, 0.5 * r), decltype(r)(least));
        }));
        // M = sum_i Y_i = m + (cs2/4) lap m
        plan.add(stage<1>(Slots::mass, [](const auto& site) {
            const auto half = site[Slots::half_weight];
            return 2.0 * half.here() + cs2 / 2 * half.laplacian();
        }));
    }
};

using BalancedForce = BasicBalancedForce<Landau>;

} // namespace fluctlb
