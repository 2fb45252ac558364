#pragma once

#include <array>
#include <cstddef>
#include <string_view>

#include <fluctlb/boundary/mirror_link.hpp>
#include <fluctlb/core/errors.hpp>
#include <fluctlb/force/force.hpp>
#include <fluctlb/thermo/landau.hpp>

namespace fluctlb {
namespace detail {

/// The force on a link is G_i = w_i [r_i - r - (r_i + r)(mu_i - mu)/(2 cs2)], where a subscript
/// means the site x + c_i. It changes sign when the link is walked back, so mass is exact. With
/// fewer operations, G_i = w_i [P_i/(2 cs2) - 2r] for the products P_i that this gives.
FLUCTLB_INLINE auto link_product(const auto& r, const auto& mu, auto i) {
    return (r.here() + r.along(i)) * ((2 * cs2 + mu.here()) - mu.along(i));
}

/// One Jacobi sweep: n - (1/2) sum_i G_i.
template <class Lattice>
FLUCTLB_INLINE auto implicit_density(const auto& n, const auto& r, const auto& mu) {
    using V = decltype(r.here());
    std::array<V, Lattice::dimension + 1> shells{};
    unroll<Lattice::dimension + 1>([&](auto shell) { shells[shell] = empty_sum; });
    unroll<1, Lattice::size>(
        [&](auto i) { shells[Index<shell_of<Lattice>(i)>{}] += link_product(r, mu, i); });
    V density = n.here() + (1 - Lattice::weights[0]) * r.here();
    unroll<1, Lattice::dimension + 1>([&](auto shell) {
        constexpr double weight = shell_weight<Lattice>(shell);
        add_scaled(density, -0.25 / cs2 * weight, shells[shell]);
    });
    return density;
}

/// The trapezoid rule along each link: half of G before the collision, and half after it.
template <class Space, class V>
class ReversibleForcing {
    using Lattice = typename Space::Lattice;
    using Moments = std::array<V, Space::Q>;
    using Vector = std::array<V, Space::D>;

public:
    FLUCTLB_INLINE ReversibleForcing(const auto& r, const auto& mu)
        : links_(pair_up<Lattice>(
              V(empty_sum), [&](auto i) { return link_product(r, mu, i) - 4 * cs2 * r.here(); })),
          force_(vector_of<Lattice>(links_.odd, 0.5 / cs2)) {}

    /// g_i = f_i - G_i'/2
    [[nodiscard]] FLUCTLB_INLINE Moments observe(const Pairs<V, Space::Q>& f) const {
        Pairs<V, Space::Q> g = f;
        for_each_pair<Lattice>([&](auto i, auto /*opposite*/) {
            g.even[i] -= half_link(i) * links_.even[i];
            g.odd[i] += half_link(i) * links_.odd[i];
        });
        return to_moments<Space>(g);
    }

    FLUCTLB_INLINE void add_half_source(Moments& h, const Flow<V, Space::D>& flow) const {
        add_force_stress<Space>(h, 0.5, flow.velocity, force_);
    }

    /// f* - f = (G_i - G_i')/2 + S2 + what H/2, the relaxation and H/2 again do to h.
    template <class Relax>
    [[nodiscard]] FLUCTLB_INLINE auto change(Moments h, const Flow<V, Space::D>& flow,
                                             const Relax& relax) const {
        Vector acceleration{};
        unroll<Space::D>(
            [&](auto axis) { acceleration[axis] = force_[axis] * flow.inverse_density; });

        const Moments first_push = push_ghosts(h, acceleration);
        unroll<Space::first_ghost, Space::Q>([&](auto a) { h[a] += first_push[a]; });
        Moments delta = relax(h).moments();
        unroll<Space::first_stress, Space::Q>([&](auto a) { h[a] += delta[a]; });
        const Moments second_push = push_ghosts(h, acceleration);
        unroll<Space::first_ghost, Space::Q>(
            [&](auto a) { delta[a] = delta[a] + first_push[a] + second_push[a]; });
        add_force_stress<Space>(delta, 1, flow.velocity, force_);

        auto halves = to_halves<Space, Space::first_stress>(delta);
        for_each_pair<Lattice>(
            [&](auto i, auto /*opposite*/) { halves.lead[i] += half_link(i) * links_.odd[i]; });
        return halves;
    }

private:
    /// The factor of a link in G_i/2.
    static constexpr double half_link(std::size_t i) { return 0.25 / cs2 * Lattice::weights[i]; }

    /// H_ab for a unit acceleration along `axis`: ghost a is fed by the modes one degree lower.
    static constexpr double coupling(std::size_t a, std::size_t b, std::size_t axis) {
        if (Space::modes[b].degree + 1 != Space::modes[a].degree) {
            return 0;
        }
        return Space::project(a, [=](std::size_t i) {
            return Lattice::velocities[i][axis] * Space::T[b][i] / (cs2 * Space::modes[b].norm);
        });
    }

    /// The first entry of row a of H, over a range of axes, that is not 0, or else 0.
    static constexpr double leading_coupling(std::size_t a, std::size_t first_axis,
                                             std::size_t end_axis) {
        for (std::size_t b = Space::first_stress; b < Space::Q; ++b) {
            for (std::size_t axis = first_axis; axis < end_axis; ++axis) {
                if (coupling(a, b, axis) != 0) {
                    return coupling(a, b, axis);
                }
            }
        }
        return 0;
    }

    /// H h / 2. Each row's leading entry is factored out, which saves products.
    FLUCTLB_INLINE static Moments push_ghosts(const Moments& h, const Vector& acceleration) {
        Moments push{};
        unroll<Space::first_ghost, Space::Q>([&](auto a) {
            V sum = empty_sum;
            unroll<Space::D>([&](auto axis) { push_along<a, axis>(sum, h, acceleration[axis]); });
            constexpr double scale = 0.5 * leading_coupling(a, 0, Space::D);
            push[a] = scale * sum;
        });
        return push;
    }

    template <std::size_t A, std::size_t Axis>
    FLUCTLB_INLINE static void push_along(V& sum, const Moments& h, const V& acceleration) {
        if constexpr (leading_coupling(A, Axis, Axis + 1) != 0) {
            V fed = empty_sum;
            unroll<Space::first_stress, Space::Q>([&](auto b) {
                constexpr double entry =
                    snap(coupling(A, b, Axis) / leading_coupling(A, 0, Space::D));
                add_scaled(fed, entry, h[b]);
            });
            sum += acceleration * fed;
        }
    }

    /// 2 cs2 G_i / w_i, each rounded by itself. Bare products would fuse with their difference, and
    /// that round-off would push even a uniform fluid.
    Pairs<V, Space::Q> links_;
    Vector force_;
};

} // namespace detail

/// The interaction force as a reversible exchange on links. It conserves mass, and in a uniform
/// fluid it gives the right fluctuations at every wavelength. See docs/reversible-force.md.
template <class Energy>
struct BasicReversibleForce {
    Energy free_energy{};
    /// Jacobi sweeps for the implicit density r = n - (1/2) sum_i G_i[r].
    int sweeps = automatic;
    /// Takes the sum of the links' forces off again, wherever nothing else can take it up.
    bool conserve_momentum = true;

    static constexpr int radius = 1;
    static constexpr bool non_ideal = true;
    /// The first sweep starts from n plus the last step's r - n.
    static constexpr Carried carried{detail::density_estimate};
    static constexpr bool carries_density_offset = true; // Release 0.1's name for that.
    static constexpr bool wets_walls = true;
    /// Each link's force is bilinear in the two fields, so an orthogonal shift keeps the mass.
    static constexpr bool crosses_sliding_planes = true;
    static constexpr bool loses_momentum = true;
    static constexpr bool takes_reservoirs = true;

    [[nodiscard]] BasicReversibleForce chosen_for(const Circumstances& around) const {
        return {free_energy, detail::chosen_sweeps(sweeps, around), conserve_momentum};
    }

    void stages(auto& plan) const {
        const auto update_potential = stage<1>(potential, [f = free_energy](const auto& site) {
            return detail::chemical_potential(f, site.density()) + site.wall_potential();
        });
        const auto update_density =
            stage<1>(detail::density_estimate, []<class Neighbors>(const Neighbors& site) {
                return detail::implicit_density<typename Neighbors::Lattice>(
                    site[detail::population_sum], site.density(), site[potential]);
            });

        plan.add(update_potential);
        for (int sweep = 1; sweep < sweeps && !plan.density_is_given(); ++sweep) {
            plan.add(update_density);
            plan.add(update_potential);
        }
    }

    template <class Space, class Neighbors>
    [[nodiscard]] FLUCTLB_INLINE detail::ReversibleForcing<Space, typename Neighbors::Value>
    forcing(Space /*space*/, const Neighbors& site) const {
        return {site.density(), site[potential]};
    }

    /// G_i/2, both ways.
    template <class Neighbors>
    [[nodiscard]] FLUCTLB_INLINE static auto open_link(const Neighbors& site, auto i) {
        const double w = Neighbors::Lattice::weights[i];
        const auto r = site.density();
        const auto half = w * (0.25 / cs2 * detail::link_product(r, site[potential], i) - r.here());
        return detail::OpenLink{half, half, w / 2 * (r.here() + r.along(i))};
    }

    [[nodiscard]] FLUCTLB_INLINE static detail::MirrorLink mirror_link(const auto& here,
                                                                       const auto& there) {
        const double rise = there.density().here() - here.density().here();
        const double mean = (there.density().here() + here.density().here()) / 2;
        const double half =
            (rise - mean / cs2 * (there[potential].here() - here[potential].here())) / 2;
        return {half, half, rise, mean};
    }

    void validate() const { detail::require_sweeps(sweeps); }

    static constexpr std::string_view name = "ReversibleForce";
    static void describe(auto& self, auto& part) {
        part("free_energy", self.free_energy);
        part.or_automatic("sweeps", self.sweeps);
        part.since_version(3, "conserve_momentum", self.conserve_momentum, false);
    }

private:
    static constexpr Slot<0> potential{};
};

using ReversibleForce = BasicReversibleForce<Landau>;

} // namespace fluctlb
