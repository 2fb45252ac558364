#pragma once

#include <array>
#include <cstddef>

#include <fluctlb/force/force.hpp>
#include <fluctlb/thermo/landau.hpp>

namespace fluctlb {
namespace detail {

/// A and B are (g_i - u.vec(g)) Gamma_i(u)/cs2 with g_i = cs2 D_i rho - rho D_i mu. The difference
/// D_i is central in A. In B it is the mean of the central and the biased one.
template <class Space, class V>
class LeeFischerForcing {
    using Lattice = typename Space::Lattice;
    using Moments = std::array<V, Space::Q>;
    using Vector = std::array<V, Space::D>;

public:
    static constexpr std::size_t first_changed = 0;

    FLUCTLB_INLINE LeeFischerForcing(const auto& rho, const auto& mu) {
        // Both differences are linear, so they act on cs2 rho(y) - rho(x) mu(y) as one field of y.
        const V weight = rho.here() * (1 / cs2);
        const auto field = [&](auto i, auto steps) {
            return rho.template along<steps>(i) - weight * mu.template along<steps>(i);
        };
        const V center = 0.75 * field(Index<0>{}, Index<0>{});
        central_.even[0] = mixed_[0] = empty_sum;
        unroll<1, Space::Q>([&](auto i) {
            const V ahead = field(i, Index<1>{});
            const V behind = field(Index<opposite<Lattice>(i)>{}, Index<1>{});
            central_.odd[i] = ahead - behind;
            mixed_[i] = 1.25 * ahead - center - 0.25 * (behind + field(i, Index<2>{}));
        });
        force_ = vector_of<Lattice>(central_.odd);
        unroll<Space::D>([&](auto axis) { force_[axis] *= cs2; });
    }

    FLUCTLB_INLINE void observe(Moments& m) const {
        unroll<Space::D>([&](auto axis) { m[1 + axis] += 0.5 * force_[axis]; });
    }

    FLUCTLB_INLINE void add_half_source(Moments& h, const Flow<V, Space::D>& flow) const {
        Moments g{};
        g[0] = empty_sum;
        unroll<1, Space::Q>([&](auto i) {
            constexpr std::size_t j = opposite<Lattice>(i);
            g[i] = i < j ? 0.5 * central_.odd[i] : -0.5 * central_.odd[j];
        });
        const Moments A = source(g, (1 / cs2) * dot(flow.velocity, force_), flow.velocity);
        unroll<Space::first_stress, Space::Q>([&](auto a) { h[a] += 0.5 * A[a]; });
    }

    template <class Relax>
    [[nodiscard]] FLUCTLB_INLINE Moments change(const Moments& h, const Flow<V, Space::D>& flow,
                                                const Relax& relax) const {
        const Vector mixed_force = vector_of<Lattice>(pair_up<Lattice>(mixed_).odd);
        Moments delta = source(mixed_, dot(flow.velocity, mixed_force), flow.velocity);
        const Moments relaxation = relax(h);
        unroll<Space::first_stress, Space::Q>([&](auto a) { delta[a] += relaxation[a]; });
        return delta;
    }

private:
    /// The moments of (g_i - work) Gamma_i(u).
    FLUCTLB_INLINE static Moments source(const Moments& g, const V& work, const Vector& u) {
        const V isotropic = 1.0 - (0.5 / cs2) * dot(u, u);
        Moments populations{};
        unroll<Space::Q>([&](auto i) {
            constexpr std::size_t first = i < opposite<Lattice>(i) ? i : opposite<Lattice>(i);
            constexpr double w = Lattice::weights[i];
            V gamma = w * isotropic;
            if constexpr (i != 0) {
                const V cu = along_velocity<Lattice, first>(u);
                gamma += (0.5 * w / (cs2 * cs2)) * (cu * cu);
                add_scaled(gamma, i == first ? 1 : -1, (w / cs2) * cu);
            }
            populations[i] = (g[i] - work) * gamma;
        });
        return to_moments<Space>(populations);
    }

    Pairs<V, Space::Q> central_{}; // g/cs2
    Moments mixed_{};              // g/cs2
    Vector force_{};
};

} // namespace detail

/// The force cs2 grad rho - rho grad mu in the discretization of Lee and Fischer, which the paper
/// tests. It conserves neither mass nor momentum, and is wrong at short wavelengths.
template <FreeEnergy Energy>
struct BasicLeeFischerForce {
    Energy free_energy{};
    /// Scales all populations after each step by the factor that restores the initial mass.
    bool rescale_mass = true;

    static constexpr int radius = 2;

    void stages(auto& plan) const {
        plan.add(stage<1>(potential, [f = free_energy](const auto& site) {
            return detail::chemical_potential(f, site.density());
        }));
    }

    template <class Space, class Neighbors>
    [[nodiscard]] FLUCTLB_INLINE detail::LeeFischerForcing<Space, typename Neighbors::Value>
    forcing(Space /*space*/, const Neighbors& site) const {
        return {site.density(), site[potential]};
    }

private:
    static constexpr Slot<0> potential{};
};

using LeeFischerForce = BasicLeeFischerForce<Landau>;

} // namespace fluctlb
