// The update of one site, for a force that transports a field. The populations collide as under a
// body force. If the field is a temperature, it takes up the energy that they lose.
#pragma once

#include <array>
#include <cstddef>

#include <fluctlb/engine/scheme/mechanical_energy.hpp>
#include <fluctlb/engine/scheme/traits.hpp>
#include <fluctlb/engine/scheme/uniform_rates.hpp>
#include <fluctlb/force/force.hpp>

namespace fluctlb::detail {

/// All that a site's collision needs of the fields around it.
template <class Scheme, class V>
struct SurroundingsOf {
    V density;
    V inverse_density;
    V noise_size;
    std::array<V, Scheme::D> force; ///< but for the outside one
    std::array<V, carried_by<typename Scheme::Force>.slots.size()> numbers;
};

/// It holds what is the same all along a row.
template <class Scheme, class V>
class Transport {
    using Lattice = typename Scheme::Lattice;
    using Space = typename Scheme::Space;
    using Force = typename Scheme::Force;
    static constexpr std::size_t D = Scheme::D;
    static constexpr bool heats = Scheme::heats;
    static constexpr std::size_t stated = carried_by<Force>.slots.size();
    using Vector = std::array<V, D>;

public:
    using Surroundings = SurroundingsOf<Scheme, V>;

    /// The acceleration is that of `conserve_momentum`.
    FLUCTLB_INLINE Transport(const Scheme& scheme, double reference,
                             const std::array<double, D>& acceleration)
        : scheme_(scheme), reference_(reference), energy_(reference) {
        unroll<D>([&](auto axis) { acceleration_[axis] = acceleration[axis]; });
        if constexpr (has_uniform_rates<typename Scheme::Collision>) {
            unroll<Space::first_stress, Space::first_ghost>(
                [&](auto a) { times_[a] = 2 / scheme.rates(1.0)[a] - 1; });
        }
        if constexpr (heats) {
            inverse_capacity_ = 1 / scheme.force().capacity;
        }
    }

    FLUCTLB_INLINE Surroundings look_around(const auto& site) const {
        const Force& force = scheme_.force();
        const V density = site.density().here();
        const V warmed = heats ? density + density * force.field(site) : density;
        Surroundings around{density, early_inverse(density), early_root(warmed),
                            site.completed(force.force_density(site)), force.advance(site)};
        if constexpr (loses_momentum<Force>) {
            unroll<D>([&](auto axis) { around.force[axis] += acceleration_[axis] * density; });
        }
        return around;
    }

    /// load(i) is f_i less w_i reference. send(i, j, f*_i, f*_j) takes each pair, and the
    /// population at rest as one. keep(k, value) takes each carried number as soon as it is known.
    FLUCTLB_INLINE void collide(const auto& site, const Surroundings& around, const auto& load,
                                const auto& send, const auto& keep, const auto& variate) const {
        const auto times = [&](auto a) -> V {
            if constexpr (has_uniform_rates<typename Scheme::Collision>) {
                return times_[a];
            } else {
                return 2.0 / scheme_.rates(around.density)[a] - 1.0;
            }
        };
        const Vector outside = outside_force(site);
        const LeanForcing<Space, V, decltype(times)> forcing{
            array_of<D>([&](auto axis) { return around.force[axis] + outside[axis]; }), times};
        auto m = forcing.observe(pair_up<Lattice>(V(load(Index<0>{})), load));
        m[0] = around.density;
        const auto flow = flow_of<Space>(m, around.inverse_density);
        const Vector velocity = site.completed(array_of<D>([&](auto axis) -> V {
            return (m[1 + axis] + 0.5 * forcing.force[axis]) * flow.inverse_density;
        }));
        unroll<D>([&](auto axis) { keep(stated + axis, velocity[axis]); });
        auto numbers = array_of<stated>([&](auto k) { return around.numbers[k]; });
        if constexpr (requires { scheme_.force().add_work(numbers, flow.density); }) {
            scheme_.force().add_work(numbers, dot(flow.velocity, around.force));
        }
        constexpr bool may_climb = heats && requires { site.read.climbs(); };
        if constexpr (heats && requires { site.read.body_force(); }) {
            numbers[0] += inverse_capacity_ * dot(flow.velocity, outside);
        }
        unroll<heats ? 1 : 0, stated>([&](auto k) { keep(k, numbers[k]); });

        const auto change =
            join<Lattice>(scheme_.collide(site, forcing, m, flow, around.noise_size, variate));
        typename MechanicalEnergy<Lattice, V>::Sums lost;
        if constexpr (may_climb) {
            if (site.read.climbs()) {
                numbers[0] += inverse_capacity_ * more_work(site, flow, load, change);
            }
        }
        const auto sent = [&](auto i) {
            const V old = load(i);
            const V now = old + change[i];
            if constexpr (heats) {
                lost.add(i, 1, old);
                lost.add(i, -1, now);
            }
            return now;
        };
        const V at_rest = sent(Index<0>{});
        send(Index<0>{}, Index<0>{}, at_rest, at_rest);
        for_each_pair<Lattice>([&](auto i, auto j) {
            const V forward = sent(i);
            send(i, j, forward, sent(j));
        });
        if constexpr (heats) {
            keep(0, numbers[0] + inverse_capacity_ * energy_.of(lost));
        }
    }

    /// The velocity, the density, the field less its base value, and K. The moments are the
    /// observed ones, which hold half of the outside force.
    [[nodiscard]] FLUCTLB_INLINE std::array<V, D + 3>
    observe(const auto& site, const std::array<V, Scheme::Q>& f,
            const std::array<V, Scheme::Q>& m) const {
        const Vector own = site.completed(scheme_.force().force_density(site));
        std::array<V, D + 3> seen{};
        seen[D] = m[0] + reference_;
        unroll<D>([&](auto axis) { seen[axis] = (m[1 + axis] + 0.5 * own[axis]) / seen[D]; });
        seen[D + 1] = scheme_.force().field(site);
        seen[D + 2] = heats ? energy_.of_all([&](auto i) { return f[i]; }) : V(0.0);
        return seen;
    }

private:
    /// A potential works on the mass that moves along each link, and each end counts half. That
    /// takes the place of u.F, which a fluid at rest would turn into heat for ever.
    FLUCTLB_INLINE static V more_work(const auto& site, const Flow<V, D>& flow, const auto& load,
                                      const auto& change) {
        V work = -dot(flow.momentum, site.read.acceleration_by_potential());
        unroll<1, Scheme::Q>([&](auto i) {
            const V flux = (load(i) + change[i]) - load(Index<opposite<Lattice>(i)>{});
            work -= 0.5 * flux * site.read.climb(i);
        });
        return work;
    }

    FLUCTLB_INLINE static Vector outside_force(const auto& site) {
        if constexpr (requires { site.read.body_force(); }) {
            return site.read.body_force();
        } else {
            return array_of<D>([](auto /*axis*/) { return V(empty_sum); });
        }
    }

    const Scheme& scheme_;
    double reference_;
    MechanicalEnergy<Lattice, V> energy_;
    Vector acceleration_;
    std::array<V, Space::first_ghost> times_;
    V inverse_capacity_;
};

} // namespace fluctlb::detail
