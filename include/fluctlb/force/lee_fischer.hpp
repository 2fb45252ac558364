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
        // Both differences are linear, so they act on p(y) = rho(y) - rho(x) mu(y)/cs2 as one field.
        const V weight = rho.here() * (1 / cs2);
        const V center = 1.5 * (rho.here() - weight * mu.here());
        const auto near = pair_up<Lattice>(V(empty_sum), [&](auto i) { return rho.along(i) - weight * mu.along(i); });
        const auto far = pair_up<Lattice>(V(empty_sum), [&](auto i) {
            return rho.template along<2>(i) - weight * mu.template along<2>(i);
        });
        mixed_.even[0] = empty_sum;
        for_each_pair<Lattice>([&](auto i, auto /*opposite*/) {
            central_[i] = near.odd[i];
            mixed_.even[i] = near.even[i] - center - 0.25 * far.even[i];
            mixed_.odd[i] = 1.5 * near.odd[i] - 0.25 * far.odd[i];
        });
        force_ = vector_of<Lattice>(central_);
    }

    FLUCTLB_INLINE void observe(Moments& m) const {
        unroll<Space::D>([&](auto axis) { m[1 + axis] += 0.5 * force_[axis]; });
    }

    FLUCTLB_INLINE void add_half_source(Moments& h, const Flow<V, Space::D>& flow) const {
        Pairs<V, Space::Q> product{};
        product.even[0] = empty_sum;
        for_each_pair<Lattice>([&](auto i, auto /*opposite*/) {
            const auto [even, odd] = gamma(i, flow.velocity);
            product.even[i] = central_[i] * odd;
            product.odd[i] = central_[i] * even;
        });
        const Moments A = source(product, force_, flow.velocity);
        unroll<Space::first_stress, Space::Q>([&](auto a) { h[a] += 0.5 * A[a]; });
    }

    template <class Relax>
    [[nodiscard]] FLUCTLB_INLINE Moments change(const Moments& h, const Flow<V, Space::D>& flow,
                                                const Relax& relax) const {
        Pairs<V, Space::Q> product{};
        product.even[0] = empty_sum;
        for_each_pair<Lattice>([&](auto i, auto /*opposite*/) {
            const auto [even, odd] = gamma(i, flow.velocity);
            product.even[i] = mixed_.even[i] * even + mixed_.odd[i] * odd;
            product.odd[i] = mixed_.odd[i] * even + mixed_.even[i] * odd;
        });
        Moments delta = source(product, vector_of<Lattice>(mixed_.odd), flow.velocity);
        const Moments relaxation = relax(h);
        unroll<Space::first_stress, Space::Q>([&](auto a) { delta[a] += relaxation[a]; });
        return delta;
    }

private:
    /// The parts of Gamma_i(u)/w_i that are even and odd in c_i.
    template <std::size_t I>
    FLUCTLB_INLINE static std::array<V, 2> gamma(Index<I> /*i*/, const Vector& u) {
        const V odd = (1 / cs2) * along_velocity<Lattice, I>(u);
        return {(1.0 - (0.5 / cs2) * dot(u, u)) + 0.5 * (odd * odd), odd};
    }

    /// The moments of (g_i - u.force) Gamma_i/cs2, from the pairs of g_i Gamma_i/(w_i cs2).
    FLUCTLB_INLINE static Moments source(const Pairs<V, Space::Q>& product, const Vector& force,
                                         const Vector& u) {
        const V work = (1 / cs2) * dot(u, force);
        Moments m = to_moments<Space, true>(product);
        m[0] -= work;
        unroll<Space::D>([&](auto axis) { m[1 + axis] -= work * u[axis]; });
        unroll<Space::first_stress, Space::first_ghost>([&](auto a) {
            m[a] -= work * moment_of_stress<Space, a>([&](auto i, auto j) { return u[i] * u[j]; });
        });
        return m;
    }

    Moments central_{};          // the odd part of g/cs2; it has no even part
    Pairs<V, Space::Q> mixed_{}; // g/cs2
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
