#pragma once

#include <array>
#include <cstddef>
#include <string_view>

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
    FLUCTLB_INLINE LeeFischerForcing(const auto& rho, const auto& mu) {
        // Both differences are linear, so they act on p(y) = rho(y) - rho(x) mu(y)/cs2 as one
        // field.
        const V weight = rho.here() * (1 / cs2);
        center_ = 1.5 * (rho.here() - weight * mu.here());
        mixed_.even[0] = empty_sum;
        for_each_pair<Lattice>([&](auto i, auto j) {
            const auto near = [&](auto n) { return rho.along(n) - weight * mu.along(n); };
            const auto both = [&](auto n) {
                return near(n) -
                       0.25 * (rho.template along<2>(n) - weight * mu.template along<2>(n));
            };
            central_[i] = near(i) - near(j);
            mixed_.even[i] = both(i) + both(j);
            mixed_.odd[i] = both(i) - both(j) + 0.5 * central_[i];
        });
        force_ = vector_of<Lattice>(central_);
    }

    [[nodiscard]] FLUCTLB_INLINE Moments observe(const Pairs<V, Space::Q>& f) const {
        return with_half_force<Space>(f, force_);
    }

    FLUCTLB_INLINE void add_half_source(Moments& h, const Flow<V, Space::D>& flow) const {
        const Vector& u = flow.velocity;
        Pairs<V, Space::Q> product{};
        product.even[0] = empty_sum;
        for_each_pair<Lattice>([&](auto i, auto /*opposite*/) {
            product.even[i] = central_[i] * odd_gamma<i>(u);
            product.odd[i] = central_[i] * even_gamma<i>(u);
        });
        const Moments m = to_moments<Space>(product);
        unroll<Space::first_stress, Space::Q>([&](auto a) { h[a] += m[a]; });
        // Of the modes that relax, Gamma itself holds only the stress u u.
        const V work = dot(u, force_);
        add_stress<Space>(h, -0.5 / cs2, [&](auto a, auto b) { return (work * u[a]) * u[b]; });
    }

    template <class Relax>
    [[nodiscard]] FLUCTLB_INLINE auto change(const Moments& h, const Flow<V, Space::D>& flow,
                                             const Relax& relax) const {
        const Vector& u = flow.velocity;
        const V twice_work = dot(u, vector_of<Lattice>(mixed_.odd, 2 / cs2));
        auto delta = to_halves<Space, Space::first_stress>(relax(h));
        delta.mean[0] -= twice_work * even_gamma<0>(u);
        for_each_pair<Lattice>([&](auto i, auto /*opposite*/) {
            const V even = mixed_.even[i] - (center_ + twice_work);
            const V odd = mixed_.odd[i];
            delta.mean[i] = delta.mean[i] + even * even_gamma<i>(u) + odd * odd_gamma<i>(u);
            delta.lead[i] = delta.lead[i] + even * odd_gamma<i>(u) + odd * even_gamma<i>(u);
        });
        return delta;
    }

private:
    /// The parts of Gamma_I(u)/2 that are odd and even in the velocity.
    template <std::size_t I>
    FLUCTLB_INLINE static V odd_gamma(const Vector& u) {
        return (0.5 / cs2 * Lattice::weights[I]) * along_velocity<Lattice, I>(u);
    }

    template <std::size_t I>
    FLUCTLB_INLINE static V even_gamma(const Vector& u) {
        constexpr double weight = Lattice::weights[I];
        const V isotropic = 0.5 * weight - (0.25 / cs2 * weight) * dot(u, u);
        return isotropic + (1 / weight) * odd_gamma<I>(u) * odd_gamma<I>(u);
    }

    Moments central_{};          // the odd part of g/cs2; it has no even part
    Pairs<V, Space::Q> mixed_{}; // g/cs2, but for center_ in each even part
    V center_{};
    Vector force_{};
};

} // namespace detail

/// The force cs2 grad rho - rho grad mu in the discretization of Lee and Fischer, which the paper
/// tests. It conserves neither mass nor momentum, and is wrong at short wavelengths.
template <class Energy>
struct BasicLeeFischerForce {
    Energy free_energy{};
    /// Scales all populations after each step by the factor that restores the initial mass.
    bool rescale_mass = true;
    /// Takes the sum of the force off again. With noise a uniform flow would grow without bound.
    bool conserve_momentum = true;

    static constexpr int radius = 2;
    static constexpr bool non_ideal = true;
    static constexpr bool loses_mass = true;
    static constexpr bool loses_momentum = true;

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

    static constexpr std::string_view name = "LeeFischerForce";
    static void describe(auto& self, auto& part) {
        part("free_energy", self.free_energy);
        part("rescale_mass", self.rescale_mass);
        part.since_version(6, "conserve_momentum", self.conserve_momentum, false);
    }

private:
    static constexpr Slot<0> potential{};
};

using LeeFischerForce = BasicLeeFischerForce<Landau>;

} // namespace fluctlb
