// At each site a force yields a *forcing*: the rule that weaves it into the collision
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
#include <cstddef>

#include <fluctlb/lattice/flow.hpp>

namespace fluctlb::detail {

/// Adds factor * S2(u, F), the stress u F + F u that a force does on a moving fluid.
template <class Space, class V, class Vector>
FLUCTLB_INLINE void add_force_stress(std::array<V, Space::Q>& m, double factor, const Vector& u,
                                     const Vector& force) {
    add_stress<Space>(m, 2 * factor, [&](std::size_t a, std::size_t b) {
        return a == b ? u[a] * force[a] : 0.5 * (u[a] * force[b] + u[b] * force[a]);
    });
}

/// The populations S1(F) + S2(u, F).
template <class Space, class V>
FLUCTLB_INLINE Halves<V, Space::Q> force_source(const std::array<V, Space::D>& u,
                                                const std::array<V, Space::D>& force) {
    using Lattice = typename Space::Lattice;
    const V work = dot(u, force);
    Halves<V, Space::Q> source{};
    source.mean[0] = -Lattice::weights[0] / cs2 * work;
    for_each_pair<Lattice>([&](auto i, auto /*opposite*/) {
        constexpr double share = Lattice::weights[i] / cs2;
        source.lead[i] = share * along_velocity<Lattice, i>(force);
        source.mean[i] =
            source.lead[i] * ((1 / cs2) * along_velocity<Lattice, i>(u)) - share * work;
    });
    return source;
}

/// The moments of f + S1(F)/2.
template <class Space, class V>
FLUCTLB_INLINE auto with_half_force(const Pairs<V, Space::Q>& f,
                                    const std::array<V, Space::D>& force) {
    auto m = to_moments<Space>(f);
    unroll<Space::D>([&](auto axis) { m[1 + axis] += 0.5 * force[axis]; });
    return m;
}

/// What an interaction force does on the link from a site of held density into the fluid: what it
/// has added to the population that arrives, what it adds to the one that leaves, and the link's
/// weight, which is w_i rho in a uniform fluid.
template <class V>
struct OpenLink {
    V arriving;
    V leaving;
    V weight;
};

template <class V>
OpenLink(V, V, V) -> OpenLink<V>;

/// A = B = 0
template <class Space>
struct NoForcing {
    [[nodiscard]] FLUCTLB_INLINE auto observe(const auto& f) const { return to_moments<Space>(f); }
    FLUCTLB_INLINE void add_half_source(auto& /*h*/, const auto& /*flow*/) const {}
    [[nodiscard]] FLUCTLB_INLINE auto change(const auto& h, const auto& /*flow*/,
                                             const auto& relax) const {
        return to_halves<Space, Space::first_stress>(relax(h));
    }
};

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

/// Guo's forcing in fewer operations. As S2 - R S2/2 = R (tau - 1/2) S2, all of that term can go
/// into the bracket.
template <class Space, class V, class Times>
struct LeanForcing {
    using Moments = std::array<V, Space::Q>;

    std::array<V, Space::D> force;
    const Times& times; ///< 2 tau - 1 of each stress mode

    [[nodiscard]] FLUCTLB_INLINE Moments observe(const Pairs<V, Space::Q>& f) const {
        return with_half_force<Space>(f, force);
    }

    FLUCTLB_INLINE void add_half_source(Moments& h, const Flow<V, Space::D>& flow) const {
        const auto& u = flow.velocity;
        unroll<Space::first_stress, Space::first_ghost>([&](auto a) {
            h[a] -= times(a) * moment_of_stress<Space, a>([&](std::size_t b, std::size_t c) {
                        return b == c ? u[b] * force[b] : 0.5 * (u[b] * force[c] + u[c] * force[b]);
                    });
        });
    }

    [[nodiscard]] FLUCTLB_INLINE auto change(const Moments& h, const Flow<V, Space::D>& /*flow*/,
                                             const auto& relax) const {
        using Lattice = typename Space::Lattice;
        auto halves = to_halves<Space, Space::first_stress>(relax(h));
        for_each_pair<Lattice>([&](auto i, auto /*opposite*/) {
            halves.lead[i] += Lattice::weights[i] / cs2 * along_velocity<Lattice, i>(force);
        });
        return halves;
    }
};

/// A policy's own forcing, with a body force added in Guo's way.
template <class Space, class V, class Forcing>
struct DrivenForcing {
    using Moments = std::array<V, Space::Q>;

    Forcing own;
    std::array<V, Space::D> force;

    [[nodiscard]] FLUCTLB_INLINE Moments observe(const Pairs<V, Space::Q>& f) const {
        Moments m = own.observe(f);
        unroll<Space::D>([&](auto axis) { m[1 + axis] += 0.5 * force[axis]; });
        return m;
    }

    FLUCTLB_INLINE void add_half_source(Moments& h, const Flow<V, Space::D>& flow) const {
        own.add_half_source(h, flow);
        add_force_stress<Space>(h, 0.5, flow.velocity, force);
    }

    template <class Relax>
    [[nodiscard]] FLUCTLB_INLINE auto change(const Moments& h, const Flow<V, Space::D>& flow,
                                             const Relax& relax) const {
        auto delta = own.change(h, flow, relax);
        const auto source = force_source<Space>(flow.velocity, force);
        delta.mean[0] += source.mean[0];
        for_each_pair<typename Space::Lattice>([&](auto i, auto /*opposite*/) {
            delta.mean[i] += source.mean[i];
            delta.lead[i] += source.lead[i];
        });
        return delta;
    }
};

} // namespace fluctlb::detail
