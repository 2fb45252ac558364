// What a force is. At each site it yields a *forcing*: the rule that weaves it into the collision
//
//     f* = f - R[f + A/2 - feq] + B + noise
//
// A forcing has these members, where h is the moments of the bracket:
//
//     observe(f)                  the observed moments, from the Pairs of f
//     add_half_source(h, flow)    turns (observed - equilibrium) into h
//     change(h, flow, relax)      the Halves of f* - f, where relax(h) gives noise - R h
#pragma once

#include <array>
#include <concepts>
#include <cstddef>

#include <fluctlb/lattice/d2q9.hpp>
#include <fluctlb/lattice/stencil.hpp>

namespace fluctlb {
namespace detail {

/// Stands in for a site while a concept is checked.
struct AnyReader {
    using Value = double;
    template <class Offset>
    double operator()(std::size_t /*slot*/, const Offset& /*offset*/) const {
        return 0;
    }
};

template <class Lattice>
using AnySite = Neighborhood<Lattice, widest_radius, AnyReader>;

template <class F, class Lattice>
concept HasOwnForcing =
    requires(const F force, AnySite<Lattice> site) { force.forcing(MomentSpace<Lattice>{}, site); };

template <class F, class Lattice>
concept HasForceDensity = requires(const F force, AnySite<Lattice> site) {
    { force.force_density(site) } -> std::convertible_to<std::array<double, Lattice::dimension>>;
};

/// Adds factor * S2(u, F), the stress u F + F u that a force does on a moving fluid.
template <class Space, class V, class Vector>
FLUCTLB_INLINE void add_force_stress(std::array<V, Space::Q>& m, double factor, const Vector& u,
                                     const Vector& force) {
    add_stress<Space>(m, 2 * factor, [&](std::size_t a, std::size_t b) {
        return a == b ? u[a] * force[a] : 0.5 * (u[a] * force[b] + u[b] * force[a]);
    });
}

/// The moments of f + S1(F)/2.
template <class Space, class V>
FLUCTLB_INLINE auto with_half_force(const Pairs<V, Space::Q>& f,
                                    const std::array<V, Space::D>& force) {
    auto m = to_moments<Space>(f);
    unroll<Space::D>([&](auto axis) { m[1 + axis] += 0.5 * force[axis]; });
    return m;
}

/// A = B = S1(F) + S2(u, F) (Guo, Zheng and Shi).
template <class Space, class V>
struct GuoForcing {
    using Moments = std::array<V, Space::Q>;

    std::array<V, Space::D> force;

    [[nodiscard]] FLUCTLB_INLINE Moments observe(const Pairs<V, Space::Q>& f) const {
        return with_half_force<Space>(f, force);
    }

    FLUCTLB_INLINE void add_half_source(Moments& h, const Flow<V, Space::D>& flow) const {
        add_force_stress<Space>(h, 0.5, flow.velocity, force);
    }

    template <class Relax>
    [[nodiscard]] FLUCTLB_INLINE auto change(const Moments& h, const Flow<V, Space::D>& flow,
                                             const Relax& relax) const {
        Moments delta = relax(h).moments();
        unroll<Space::D>([&](auto axis) { delta[1 + axis] = force[axis]; });
        add_force_stress<Space>(delta, 1, flow.velocity, force);
        return to_halves<Space, 1>(delta);
    }
};

template <class Space, class Force, class Neighbors>
FLUCTLB_INLINE auto forcing_at(const Force& force, const Neighbors& site) {
    if constexpr (HasOwnForcing<Force, typename Space::Lattice>) {
        return force.forcing(Space{}, site);
    } else {
        return GuoForcing<Space, typename Neighbors::Value>{force.force_density(site)};
    }
}

/// How far a policy reads around its site; -1 if it reads no field at all.
template <class Policy>
constexpr int radius_of() {
    if constexpr (requires { Policy::radius; }) {
        return Policy::radius;
    } else {
        return -1;
    }
}

} // namespace detail

/// Gives a force density at each site. To read fields it declares a `radius`, and maybe `stages`.
template <class F, class Lattice = D2Q9>
concept ForcePolicy =
    std::copyable<F> && (detail::HasOwnForcing<F, Lattice> || detail::HasForceDensity<F, Lattice>);

} // namespace fluctlb
