// The balanced force at one site: how populations arrive, collide and leave over weighted links.
// docs/balanced-force.md has the equations.
//
// The moving populations hold no isotropic part. The one at rest holds the site's whole density, so
// their sum is the mass, as in any other scheme.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include <fluctlb/force/forcing.hpp>
#include <fluctlb/force/link_weights.hpp>
#include <fluctlb/lattice/stencil.hpp>
#include <fluctlb/simd/roots.hpp>

namespace fluctlb::detail {

/// The fields of the balanced force.
struct BalancedSlots {
    static constexpr Slot<0> old_density{};
    static constexpr Slot<1> half_weight{}; ///< m/2
    static constexpr Slot<2> mass{};        ///< M
    static constexpr Slot<3> level{};       ///< s = b - mu/(2 cs2)
    static constexpr Slot<0> potential{};   ///< mu/(2 cs2), from the last stage
};

/// What a site sends on.
template <class V, std::size_t D, std::size_t Q>
struct Sent {
    std::array<V, Q> populations;
    std::array<V, D> momentum_gain; ///< but for that of the body force
};

/// Populations come and go as they are stored: less a fluid at rest of the reference density.
template <class Space, class Neighbors>
class BalancedForcing : BalancedSlots {
    using Lattice = typename Space::Lattice;
    using V = typename Neighbors::Value;
    static constexpr std::size_t D = Space::D;
    static constexpr std::size_t Q = Space::Q;
    using Values = std::array<V, Q>;
    using Vector = std::array<V, D>;
    static constexpr bool driven = requires(Neighbors site) { site.read.body_force(); };

public:
    FLUCTLB_INLINE explicit BalancedForcing(const Neighbors& site)
        : site_(site), links_(site[half_weight], site[mass].here()) {
        if constexpr (driven) {
            force_ = site.read.body_force();
        }
    }

    /// The moments of w_i rho + p_i, with half of the body force. The density is less the
    /// reference.
    [[nodiscard]] FLUCTLB_INLINE Values observe(const Values& f, double reference) const {
        const Arrival in = arrive(f, reference);
        Values m = moments(relative(in, Values{}, V(0.0), Vector{}));
        m[0] = in.excess_density;
        const Vector j = with_force(0.5, in.momentum);
        unroll<D>([&](auto axis) { m[1 + axis] = j[axis]; });
        return m;
    }

    /// The velocity that goes with the observed moments, and then the site's inertia.
    [[nodiscard]] FLUCTLB_INLINE std::array<V, D + 1> motion(const Values& m) const {
        const Vector u = links_.velocity(momentum_in(m));
        std::array<V, D + 1> values{};
        unroll<D>([&](auto axis) { values[axis] = u[axis]; });
        values[D] = links_.inertia;
        return values;
    }

    /// relax(y) gives noise - R y at unit density. z holds D + 1 variates of variance kT, which
    /// stand in for the conserved modes of y. rest(u, inertia) gives the impulse of the resting
    /// mass.
    [[nodiscard]] FLUCTLB_INLINE Sent<V, D, Q> collide(const Values& f, double reference,
                                                       const std::array<double, D>& acceleration,
                                                       const std::array<V, D + 1>& z,
                                                       const auto& relax, const auto& rest) const {
        const Arrival in = arrive(f, reference);
        const Vector u = links_.velocity(with_force(0.5, in.momentum));
        using std::sqrt;
        const V mass_kick = z[0] * sqrt((1 / cs2) * links_.inverse_mass);
        const Vector kick = links_.spread(array_of<D>([&](auto axis) { return z[1 + axis]; }));
        const Values h = relative(in, advected(u, -0.5), mass_kick,
                                  plus_times(links_.velocity(in.momentum), -1.0, kick));

        // On populations of equal weight the collision is the ideal gas's.
        const Values y =
            array_of<Q>([&](auto i) { return over_root<back<i>>(h[i], links_.t[back<i>]); });
        const Values change =
            join<Lattice>(to_halves<Space, Space::first_stress>(relax(moments(y))));
        const Values collided =
            array_of<Q>([&](auto i) { return (y[i] + change[i]) * root<i>(links_.t[i]); });

        Vector j = plus_times(with_force(1, in.momentum), 1.0, rest(u, links_.inertia));
        unroll<D>(
            [&](auto axis) { j[axis] += acceleration[axis] * (in.excess_density + reference); });
        Sent<V, D, Q> sent{leave(collided, advected(u, 0.5), j), {}};
        sent.populations[0] += in.excess_density;
        sent.momentum_gain = plus_times(momentum_in(moments(sent.populations)), -1.0,
                                        with_force(1, momentum_in(moments(f))));
        return sent;
    }

    /// What to add to the moments m of a site that is stored as any other fluid's would be, so that
    /// it has their density and velocity and nothing to relax.
    [[nodiscard]] FLUCTLB_INLINE Values equilibrate(const Values& m, double reference,
                                                    double least_density) const {
        using std::max;
        const V tiny = 1e-3 * least_density; // A vapor above a floor may pass through 0.
        const Vector u = plus_times(Vector{}, m[0] / max(m[0] * m[0], tiny * tiny), momentum_in(m));
        const Vector v = driven ? plus_times(u, -0.5, links_.velocity(force_)) : u;
        const Values q = advected(u, -0.5);

        // f_i = p_i + A_i' for b = 0
        Values f = array_of<Q>([&](auto i) {
            const V flow = along_velocity<Lattice, i>(v) + dot(links_.center, v);
            return q[i] + weight<i> * (links_.t[back<i>] * (1 / cs2) * flow - fall<back<i>>(level));
        });
        f[0] += m[0] - reference;
        Values delta = moments(f);
        delta[0] = empty_sum;
        unroll<1, Q>([&](auto i) {
            delta[0] -= weight<i> * fall<i>(level);
            delta[i] -= m[i];
        });
        return delta;
    }

    /// The even moments of the populations that were sent, as they were before they left.
    [[nodiscard]] FLUCTLB_INLINE Values before_leaving(Values sent) const {
        sent[0] = empty_sum;
        unroll<1, Q>([&](auto i) {
            sent[i] -= weight<i> * fall<i>(potential);
            sent[0] -= sent[i];
        });
        return moments(sent);
    }

    /// Y_i
    template <std::size_t I>
    [[nodiscard]] FLUCTLB_INLINE V link_weight(Index<I> /*i*/) const {
        return weight<I> * links_.t[I];
    }

private:
    template <std::size_t I>
    static constexpr double weight = Lattice::weights[I];
    template <std::size_t I>
    static constexpr std::size_t back = opposite<Lattice>(I);

    /// The populations that arrived are p_i = partial_i - 2b Y_i' - w_i residual.
    struct Arrival {
        Values partial;
        V twice_b;
        V residual; ///< what the last sweep changes of the density
        V excess_density;
        Vector momentum;
    };

    FLUCTLB_INLINE static Values moments(const Values& f) {
        return to_moments<Space>(pair_up<Lattice>(f));
    }

    FLUCTLB_INLINE static Vector momentum_in(const Values& m) {
        return array_of<D>([&](auto axis) { return m[1 + axis]; });
    }

    FLUCTLB_INLINE Vector with_force(double share, const Vector& j) const {
        return driven ? plus_times(j, share, force_) : j;
    }

    /// t_I (field - next(field))
    template <std::size_t I>
    FLUCTLB_INLINE V fall(auto slot) const {
        return links_.t[I] * (site_[slot].here() - site_[slot].along(Index<I>{}));
    }

    /// w_I (a + c_I.v/cs2), written so that the links of a shell share their products.
    template <std::size_t I>
    FLUCTLB_INLINE static V weighted_flow(const V& a, const Vector& v) {
        V sum = weight<I> * a;
        unroll<D>([&](auto axis) {
            add_scaled(sum, Lattice::velocities[I][axis], weight<I> / cs2 * v[axis]);
        });
        return sum;
    }

    /// Takes off A_i = Y_i (2b + next(s) - s), which is also the last sweep.
    FLUCTLB_INLINE Arrival arrive(const Values& f, double reference) const {
        Arrival in{array_of<Q>([&](auto i) {
                       return i == 0 ? V(empty_sum) : f[i] + weight<i> * fall<back<i>>(level);
                   }),
                   2.0 * (site_[level].here() + site_[potential].here()),
                   {},
                   {},
                   {}};
        const Values m = moments(in.partial);
        in.excess_density = m[0] + f[0];
        in.residual = in.excess_density - (site_.density().here() - reference);
        in.momentum = plus_times(momentum_in(m), in.twice_b, links_.flux);
        in.partial[0] = in.residual + in.twice_b * links_.mass - m[0]; // So that p has no mass.
        return in;
    }

    /// q_i, with a share of the body force's stress. The one at rest keeps their sum at 0.
    FLUCTLB_INLINE Values advected(const Vector& u, double share) const {
        const V isotropic = cs2 * dot(u, u);
        Values q{};
        q[0] = empty_sum;
        for_each_pair<Lattice>([&](auto i, auto j) {
            const V speed = along_velocity<Lattice, i>(u);
            q[i] = 0.5 / (cs2 * cs2) * weight<i> * links_.t[0] * (speed * speed - isotropic);
            if constexpr (driven) {
                q[i] += share * force_source<Space>(u, force_).mean[i];
            }
            q[j] = q[i];
        });
        q[0] = -2.0 * contract<Space, 0>(q);
        return q;
    }

    /// p_i - q_i + Y_i' [a - (c_i + center).v / cs2]
    FLUCTLB_INLINE Values relative(const Arrival& in, const Values& q, const V& a,
                                   const Vector& v) const {
        const V offset = a - in.twice_b - (1 / cs2) * dot(links_.center, v);
        return array_of<Q>([&](auto i) {
            return (in.partial[i] - (q[i] + weight<i> * in.residual)) +
                   links_.t[back<i>] * weighted_flow<back<i>>(offset, v);
        });
    }

    /// f*_i = h_i + q_i + Y_i [a + c_i.v/cs2 - (next(mu) - mu)/(2 cs2)], where a and v give all but
    /// the last term no mass and the momentum j.
    FLUCTLB_INLINE Values leave(const Values& h, const Values& q, const Vector& j) const {
        const Values m = moments(h);
        const Vector v =
            links_.velocity(plus_times(plus_times(j, -1.0, momentum_in(m)), m[0], links_.center));
        const V a = -(m[0] * links_.inverse_mass + (1 / cs2) * dot(links_.center, v));
        return array_of<Q>([&](auto i) {
            const V push = site_[potential].here() - site_[potential].along(i);
            const V flow = weighted_flow<i>(a, v);
            return (h[i] + q[i]) + links_.t[i] * (i == 0 ? flow : flow + weight<i> * push);
        });
    }

    const Neighbors& site_;
    LinkWeights<Lattice, V> links_;
    Vector force_{};
};

} // namespace fluctlb::detail
