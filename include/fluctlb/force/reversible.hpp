#pragma once

#include <array>
#include <cstddef>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/force/force.hpp>
#include <fluctlb/thermo/landau.hpp>

namespace fluctlb {
namespace detail {

/// G_i / w_i = r(x+c_i) - r(x) - (r(x+c_i) + r(x)) (psi(x+c_i) - psi(x)), with psi = mu/(2 cs2).
/// It changes sign when the link is walked the other way, so mass is exact.
template <class Lattice>
FLUCTLB_INLINE auto link_forces(const auto& r, const auto& psi) {
    std::array<decltype(r.here()), Lattice::size> G{};
    G[0] = empty_sum;
    unroll<1, Lattice::size>([&](auto i) {
        G[i] = (r.along(i) - r.here()) - (r.along(i) + r.here()) * (psi.along(i) - psi.here());
    });
    return pair_up<Lattice>(G);
}

/// The trapezoid rule along each link: half of G before the collision, and half after it.
template <class Space, class V>
class ReversibleForcing {
    using Lattice = typename Space::Lattice;
    using Moments = std::array<V, Space::Q>;
    using Vector = std::array<V, Space::D>;

public:
    static constexpr std::size_t first_changed = 1;

    FLUCTLB_INLINE ReversibleForcing(const auto& r, const auto& psi) {
        const auto G = link_forces<Lattice>(r, psi);
        unroll<Space::Q>([&](auto a) { G_[a] = contract<Space, a, true>(is_odd(a) ? G.odd : G.even); });
    }

    /// g_i = f_i - G_i'/2
    FLUCTLB_INLINE void observe(Moments& m) const {
        unroll<Space::Q>([&](auto a) { m[a] += (is_odd(a) ? 0.5 : -0.5) * G_[a]; });
    }

    FLUCTLB_INLINE void add_half_source(Moments& h, const Flow<V, Space::D>& flow) const {
        add_force_stress<Space>(h, 0.5, flow.velocity, force());
    }

    /// f* - f = (G_i - G_i')/2 + S2 + what H/2, the relaxation and H/2 again do to h.
    template <class Relax>
    [[nodiscard]] FLUCTLB_INLINE Moments change(Moments h, const Flow<V, Space::D>& flow,
                                                const Relax& relax) const {
        Vector half_acceleration = force();
        unroll<Space::D>([&](auto axis) { half_acceleration[axis] *= 0.5 * flow.inverse_density; });

        const Moments first_push = push_ghosts(h, half_acceleration);
        unroll<Space::first_ghost, Space::Q>([&](auto a) { h[a] += first_push[a]; });
        Moments delta = relax(h);
        unroll<Space::first_stress, Space::Q>([&](auto a) { h[a] += delta[a]; });
        const Moments second_push = push_ghosts(h, half_acceleration);

        unroll<1, Space::Q>([&](auto a) {
            if constexpr (Space::modes[a].conserved()) {
                delta[a] = G_[a];
            } else if constexpr (a >= Space::first_ghost) {
                delta[a] += first_push[a] + second_push[a];
                add_scaled(delta[a], is_odd(a) ? 1 : 0, G_[a]);
            }
        });
        add_force_stress<Space>(delta, 1, flow.velocity, force());
        return delta;
    }

private:
    static constexpr bool is_odd(std::size_t a) { return Space::modes[a].degree % 2 == 1; }

    /// H_ab for a unit acceleration along `axis`: ghost a is fed by the modes one degree lower.
    static constexpr double coupling(std::size_t a, std::size_t b, std::size_t axis) {
        if (Space::modes[b].degree + 1 != Space::modes[a].degree) {
            return 0;
        }
        return Space::project(a, [=](std::size_t i) {
            return Lattice::velocities[i][axis] * Space::T[b][i] / (cs2 * Space::modes[b].norm);
        });
    }

    /// H h
    FLUCTLB_INLINE static Moments push_ghosts(const Moments& h, const Vector& acceleration) {
        Moments push{};
        unroll<Space::first_ghost, Space::Q>([&](auto a) {
            push[a] = empty_sum;
            unroll<Space::D>([&](auto axis) { push_along<a, axis>(push[a], h, acceleration[axis]); });
        });
        return push;
    }

    template <std::size_t A, std::size_t Axis>
    FLUCTLB_INLINE static void push_along(V& push, const Moments& h, const V& acceleration) {
        V fed = empty_sum;
        bool coupled = false;
        unroll<Space::first_stress, Space::Q>([&](auto b) {
            constexpr double entry = coupling(A, b, Axis);
            add_scaled(fed, entry, h[b]);
            coupled = coupled || entry != 0;
        });
        add_scaled(push, coupled ? 1 : 0, acceleration * fed);
    }

    [[nodiscard]] FLUCTLB_INLINE Vector force() const {
        Vector F{};
        unroll<Space::D>([&](auto axis) { F[axis] = G_[1 + axis]; });
        return F;
    }

    Moments G_{};
};

} // namespace detail

/// The interaction force as a reversible exchange on links. It conserves mass, and in a uniform
/// fluid it gives the right fluctuations at every wavelength. See docs/reversible-force.md.
template <FreeEnergy Energy>
struct BasicReversibleForce {
    Energy free_energy{};
    /// Jacobi sweeps for the implicit density r = n - (1/2) sum_i G_i[r].
    int sweeps = 4;

    static constexpr int radius = 1;
    /// The first sweep starts from n plus the last step's r - n, which the engine keeps.
    static constexpr bool carries_density_offset = true;

    void stages(auto& plan) const {
        const auto update_potential = stage<1>(potential, [f = free_energy](const auto& site) {
            return (0.5 / cs2) * detail::chemical_potential(f, site.density());
        });
        const auto update_density =
            stage<1>(detail::density_estimate, []<class Neighbors>(const Neighbors& site) {
                using Lattice = typename Neighbors::Lattice;
                const auto G = detail::link_forces<Lattice>(site.density(), site[potential]);
                return site[detail::population_sum].here() -
                       0.5 * detail::contract<detail::MomentSpace<Lattice>, 0, true>(G.even);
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

    void validate() const {
        constexpr int most_sweeps = 64;
        if (sweeps < 1 || sweeps > most_sweeps) {
            detail::refuse("sweeps is ", sweeps, ", but must be from 1 to ", most_sweeps,
                           ". The default of 4 suits most fluids.");
        }
    }

private:
    static constexpr Slot<0> potential{};
};

using ReversibleForce = BasicReversibleForce<Landau>;

} // namespace fluctlb
