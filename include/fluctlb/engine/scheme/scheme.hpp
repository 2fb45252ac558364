// The policies composed into the update of one site. It knows nothing of memory or loops, and runs
// on any value type: a scalar, a SIMD batch or the predictor's dual number.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <type_traits>
#include <utility>
#include <variant>

#include <fluctlb/boundary/resting_mass.hpp>
#include <fluctlb/collision/collision.hpp>
#include <fluctlb/engine/scheme/carried_numbers.hpp>
#include <fluctlb/engine/scheme/transport.hpp>
#include <fluctlb/engine/scheme/uniform_rates.hpp>
#include <fluctlb/engine/scheme/validation.hpp>
#include <fluctlb/force/no_force.hpp>
#include <fluctlb/lattice/wavevector.hpp>
#include <fluctlb/noise/kicks.hpp>
#include <fluctlb/noise/no_noise.hpp>
#include <fluctlb/simd/roots.hpp>
#include <fluctlb/thermo/free_energy.hpp>

namespace fluctlb::detail {

/// The collision is a SiteCollision.
template <class L, class CollisionType, class ForceType, class NoiseType>
class Scheme {
public:
    using Lattice = L;
    using Collision = CollisionType;
    using Force = ForceType;
    using Noise = NoiseType;
    using Space = MomentSpace<L, typename BasisOf<Collision>::type>;
    using Kicked = Kicks<Space, Noise, is_non_ideal<Collision>>;
    static constexpr std::size_t D = Space::D;
    static constexpr std::size_t Q = Space::Q;
    template <class V>
    using Moments = std::array<V, Q>;

    /// How far the collision reads fields; -1 if it needs none.
    static constexpr int radius = std::max(radius_of<Collision>, radius_of<Force>);
    static constexpr Transported transports = transported_by<Force>;
    static constexpr bool has_field = transports != Transported::nothing;
    static constexpr std::size_t slots = has_field ? slot_count : plain_slot_count;
    static constexpr bool heats = transports == Transported::relative_temperature;
    /// Whether the links' variates are kept as one byte each.
    static constexpr bool codes_links =
        has_field && std::is_same_v<std::remove_cv_t<decltype(Noise::variate)>, LaddVariate>;
    static constexpr auto carried_slots = carried_slots_of<Force, D>;
    /// A force that only gives a force density cannot lose mass.
    static constexpr bool can_rescale_mass = loses_mass<Force> && HasOwnForcing<Force, L>;
    static constexpr bool weighs_links = has_link_weights<Force>;
    static constexpr bool mirrors_links =
        requires(const Force force, AnySite<L> site) { force.mirror_link(site, site); };
    /// Whether the other phase can leave through a reservoir.
    static constexpr bool lets_phases_pass = takes_reservoirs<Force> && wets_walls<Force> &&
                                             is_non_ideal<Force> && carried_slots.size() > 0;
    static constexpr bool depends_on_density =
        is_non_ideal<Force> || is_non_ideal<Collision> || !has_uniform_rates<Collision>;
    /// The components of a resting mass's momentum, if every site has one.
    static constexpr std::size_t resting = weighs_links && Kicked::count > 0 ? D : 0;
    /// The arrays beside the populations: the carried numbers, and then those components.
    static constexpr std::size_t stored_numbers = carried_slots.size() + resting;
    /// At each site. Weighted links take one more for each conserved mode, and for each component.
    static constexpr std::size_t variates = Kicked::count + (resting > 0 ? 1 + D + resting : 0);
    /// Whether the force has options that may be automatic.
    static constexpr bool chooses =
        requires(const Force force) { force.chosen_for(Circumstances{}); };

    template <class GivenCollision>
    FLUCTLB_SETUP Scheme(const GivenCollision& collision, Force force, Noise noise,
                         bool variate_is_checked = false)
        : collision_(collision), force_(std::move(force)), noise_(std::move(noise)) {
        validate_policies(collision, force_, noise_, L::dimension, variate_is_checked);
        root_kT_ = std::sqrt(noise_.kT);
        if constexpr (has_uniform_rates<Collision>) {
            for (std::size_t a = Space::first_stress; a < Q; ++a) {
                const double tau = collision.relaxation_time(Space::modes[a]);
                require_relaxation_time(Space::modes[a], tau);
                rates_[a] = 1 / tau;
                amplitudes_[a] =
                    tau * root_kT_ * std::sqrt(kick_variance(Space::modes[a], rates_[a]));
            }
        }
        if constexpr (chooses) {
            given_.force = force_;
            for (std::size_t a = Space::first_stress; a < Q; ++a) {
                for (const double density : {1e-3, 10.0}) { // a thin vapor and a dense liquid
                    const double tau = 1 / rates(density)[a];
                    if (is_positive(tau - 0.5)) {
                        given_.shortest_time = std::min(given_.shortest_time, tau);
                        given_.longest_time = std::max(given_.longest_time, tau);
                    }
                }
            }
            choose({}, false);
        }
    }

    /// Settles the force's automatic options.
    FLUCTLB_SETUP void choose([[maybe_unused]] const RunStart& start,
                              [[maybe_unused]] bool has_walls) {
        if constexpr (chooses) {
            force_ = given_.force.chosen_for(
                {given_.shortest_time, given_.longest_time, start, has_walls});
        }
    }
    /// The same from a scheme with the same force and collision, which spares a search for phases.
    void choose_as([[maybe_unused]] const Scheme& other) {
        if constexpr (chooses) {
            force_ = other.force_;
        }
    }

    [[nodiscard]] const Force& force() const { return force_; }
    [[nodiscard]] const Noise& noise() const { return noise_; }

    /// A transported field starts from the stored numbers alone.
    void add_stages(auto& plan) const {
        if constexpr (requires { force_.stages(plan); }) {
            if (!has_field || !plan.density_is_given()) {
                force_.stages(plan);
            }
        }
    }

    /// How far below 0 a density may fall before the run counts as diverged.
    [[nodiscard]] double density_margin() const {
        if constexpr (weighs_links) {
            return 1000 * force_.least_density;
        } else {
            return 0;
        }
    }

    /// It may refer to the site. A force that transports a field is left out: Transport adds it.
    template <class Neighbors>
    [[nodiscard]] FLUCTLB_INLINE auto forcing(const Neighbors& site) const {
        if constexpr (weighs_links) {
            return force_.forcing(Space{}, site);
        } else if constexpr (has_field) {
            return forcing_at<Space>(NoForce{}, site);
        } else {
            return forcing_at<Space>(force_, site);
        }
    }

    /// l_a = 1/tau_a: doubles if they are uniform, or else values of the density's type.
    template <class V>
    [[nodiscard]] FLUCTLB_INLINE auto rates(const V& density) const {
        Moments<std::conditional_t<has_uniform_rates<Collision>, double, V>> l{};
        unroll<Space::first_stress, Q>([&](auto a) {
            if constexpr (has_uniform_rates<Collision>) {
                l[a] = rates_[a];
            } else {
                l[a] = 1.0 / collision_.relaxation_time(Space::modes[a], density);
            }
        });
        return l;
    }

    /// c2(k), where -K2 is the Fourier symbol of the Laplacian.
    template <class V>
    [[nodiscard]] FLUCTLB_INLINE V sound_speed_squared(const V& density, double K2) const {
        if constexpr (is_non_ideal<Collision>) {
            return detail::sound_speed_squared(collision_.free_energy, density, K2);
        } else if constexpr (is_non_ideal<Force>) {
            return detail::sound_speed_squared(force_.free_energy, density, K2);
        } else {
            return cs2;
        }
    }

    [[nodiscard]] double shear_time(double density) const {
        return 1 / rates(density)[Space::first_ghost - 1];
    }

    /// The observed moments. If f is given less a fluid at rest, so is their density.
    template <class Neighbors, class V>
    [[nodiscard]] FLUCTLB_INLINE Moments<V> observe(const Neighbors& site,
                                                    const Pairs<V, Q>& f) const {
        return forcing(site).observe(f);
    }

    /// The same from the populations themselves, which suits any force.
    template <class Neighbors, class V>
    [[nodiscard]] FLUCTLB_INLINE Moments<V> observe(const Neighbors& site, const Moments<V>& f,
                                                    double reference) const {
        if constexpr (weighs_links) {
            return forcing(site).observe(f, reference);
        } else {
            return observe(site, pair_up<L>(f));
        }
    }

    /// f* - f, where f is given less a fluid at rest of the reference density. variate(k,
    /// amplitude) is the site's k-th unit variate times an amplitude.
    template <class Neighbors, class V, class Variates>
    [[nodiscard]] FLUCTLB_INLINE Halves<V, Q> collide(const Neighbors& site, const Pairs<V, Q>& f,
                                                      double reference,
                                                      const Variates& variate) const {
        const auto forcing = this->forcing(site);
        Moments<V> m = forcing.observe(f);
        m[0] += reference;
        const auto flow = flow_of<Space>(m, early_inverse(m[0]));
        return collide(site, forcing, m, flow, early_root(flow.density), variate);
    }

    /// The same with any forcing, from the moments that it observes. The noise has the variance
    /// that is due to the density size^2.
    template <class Neighbors, class V, class Variates>
    [[nodiscard]] FLUCTLB_INLINE Halves<V, Q>
    collide(const Neighbors& site, const auto& forcing, const Moments<V>& m, const Flow<V, D>& flow,
            const V& size, const Variates& variate) const {
        const auto l = rates(flow.density);
        return forcing.change(bracket(site, forcing, flow, m), flow, [&](const Moments<V>& h) {
            return relaxed(h, flow.density, size, l, variate);
        });
    }

    /// Adds the uniform acceleration of `conserve_momentum` to what `collide` gave. Returns the
    /// momentum that the site then gains, but for that of the outside force.
    template <class V>
    FLUCTLB_INLINE static std::array<V, D> accelerate([[maybe_unused]] const auto& site,
                                                      Halves<V, Q>& change, const V& density,
                                                      const std::array<double, D>& acceleration) {
        auto gain = array_of<D>([](auto /*axis*/) { return V(empty_sum); });
        for_each_pair<L>([&](auto i, auto /*opposite*/) {
            change.lead[i] += L::weights[i] / cs2 * along_velocity<L, i>(acceleration) * density;
            unroll<D>(
                [&](auto axis) { add_scaled(gain[axis], L::velocities[i][axis], change.lead[i]); });
        });
        unroll<D>([&](auto axis) {
            gain[axis] += gain[axis];
            if constexpr (requires { site.read.body_force(); }) {
                gain[axis] -= site.read.body_force()[axis];
            }
        });
        return gain;
    }

    /// In place of `collide`, for weighted links. It also adds a uniform acceleration. k is the
    /// momentum of the resting mass, which the linear theory leaves out.
    template <class Neighbors, class V, class Variates>
    [[nodiscard]] FLUCTLB_INLINE auto
    collide_weighted(const Neighbors& site, const Moments<V>& f, double reference,
                     const std::array<double, D>& acceleration, const Variates& variate,
                     std::array<V, resting>& k, bool rests = true) const {
        const auto forcing = this->forcing(site);
        const V density = forcing.observe(f, reference)[0] + reference;
        std::array<V, 1 + D> z{};
        unroll<(resting > 0 ? 1 + D : 0)>(
            [&](auto n) { z[n] = variate(Index<Kicked::count + n>{}, root_kT_); });
        const auto relax = [&](const Moments<V>& y) {
            return relaxed(y, density, V(1.0), rates(density), variate);
        };
        const auto rest = [&]([[maybe_unused]] const std::array<V, D>& u, const V& inertia) {
            using std::sqrt;
            const double mass = rests ? resting_mass_of_noise * noise_.kT : 0;
            const double amplitude = rests ? std::sqrt(resting_mass_of_noise) * noise_.kT : 0;
            const V inverse = 1.0 / (mass + inertia);
            [[maybe_unused]] const V size = sqrt(inertia * inverse);
            auto impulse = array_of<D>([](auto /*axis*/) { return V(empty_sum); });
            unroll<resting>([&](auto axis) {
                const V noise = size * variate(Index<variates - resting + axis>{}, amplitude);
                impulse[axis] =
                    resting_impulse<V>(k[axis], inertia * u[axis], mass * inverse, noise);
                k[axis] -= impulse[axis];
            });
            return impulse;
        };
        return forcing.collide(f, reference, acceleration, z, relax, rest);
    }

    /// What the force carries into the next step, given the observed moments. For a transported
    /// field, that serves the start of a run.
    template <class Neighbors, class V>
    [[nodiscard]] FLUCTLB_INLINE auto carry(const Neighbors& site, const Moments<V>& m,
                                            const V& density_offset) const {
        if constexpr (has_field) {
            return concatenated(force_.start(site), site.completed(flow_of<Space>(m).velocity));
        } else {
            return carry_at(force_, site,
                            SiteState<V, D>{m[0], flow_of<Space>(m).velocity, density_offset});
        }
    }

    /// What to add to the moments m so that the site is observed with their density and velocity,
    /// and has nothing to relax. The populations are stored less a fluid of the reference density.
    template <class Neighbors, class V>
    [[nodiscard]] FLUCTLB_INLINE Moments<V> equilibrate(const Neighbors& site, const Moments<V>& m,
                                                        double reference) const {
        const auto forcing = this->forcing(site);
        if constexpr (weighs_links) {
            return forcing.equilibrate(m, reference, force_.least_density);
        } else {
            Moments<V> delta = forcing.observe(Pairs<V, Q>{});
            const Moments<V> h = bracket(site, forcing, flow_of<Space>(m), m);
            unroll<Q>(
                [&](auto a) { delta[a] = a < Space::first_stress ? -delta[a] : -delta[a] - h[a]; });
            return delta;
        }
    }

    /// The Cholesky factor that a colored noise gives its coupled variates at k.
    [[nodiscard]] auto colored_factor(double density, const std::array<double, D>& k) const {
        return Kicked::checked_factor(sound_speed_squared(density, laplacian_symbol<L>(k)),
                                      rates(density),
                                      [&] { return text("at density ", density, " and k = ", k); });
    }

    /// Refuses a density at which a uniform fluid has no equilibrium to compare with.
    void require_outside_spinodal(double density) const {
        if (const double c2 = sound_speed_squared(density, 0); c2 <= 0) {
            refuse("the mean density ", density,
                   " lies inside the spinodal: the squared sound speed rho f0'' is ", c2,
                   ", but must be above 0. A uniform fluid separates there, and "
                   "has no equilibrium fluctuations. Use the liquid's or the vapor's density.");
        }
    }

    /// Refuses a density at which the rates or the noise make no sense.
    void require_usable(double density) const {
        if (!allows_density(collision_, density) || !allows_density(force_, density)) {
            refuse(
                "the density ", density,
                " lies outside the range of the free energy. For van der Waals's, stay below 1/b.");
        }
        const auto l = rates(density);
        if constexpr (!has_uniform_rates<Collision>) {
            for (std::size_t a = Space::first_stress; a < Q; ++a) {
                if (!is_positive(l[a]) || l[a] >= 2) {
                    require_relaxation_time(text("the relaxation time of ", Space::modes[a].name,
                                                 " at density ", density),
                                            collision_.relaxation_time(Space::modes[a], density));
                }
            }
        }
        if constexpr (Kicked::coupled > 0 && !ColoredNoise<Noise>) {
            Kicked::checked_factor(local_c2(density), l,
                                   [=] { return text("at density ", density); });
        }
    }

private:
    struct Given {
        Force force;
        double shortest_time = 1;
        double longest_time = 1;
    };

    /// The non-conserved moments of f + A/2 - feq, given the observed ones.
    template <class Neighbors, class Forcing, class V>
    FLUCTLB_INLINE Moments<V> bracket(const Neighbors& site, const Forcing& forcing,
                                      const Flow<V, D>& flow, Moments<V> h) const {
        Moments<V> equilibrium{};
        unroll<Q>([&](auto a) { equilibrium[a] = empty_sum; });
        // j j / rho, with the division last, so that the products need not wait for it.
        const auto jj = [&](auto a, auto b) { return flow.momentum[a] * flow.momentum[b]; };
        unroll<Space::first_stress, Space::first_ghost>([&](auto a) {
            equilibrium[a] = flow.inverse_density * moment_of_stress<Space, a>(jj);
        });
        if constexpr (is_non_ideal<Collision>) {
            collision_.add_pressure(Space{}, site, flow, equilibrium);
        }
        constexpr std::size_t end = is_non_ideal<Collision> ? Q : Space::first_ghost;
        unroll<Space::first_stress, end>([&](auto a) { h[a] -= equilibrium[a]; });
        forcing.add_half_source(h, flow);
        return h;
    }

    /// noise - R h = l (noise/l - h), for noise of the given size.
    template <class V, class Rates, class Variates>
    FLUCTLB_INLINE auto relaxed(const Moments<V>& h, const V& density, const V& size,
                                const Rates& l, const Variates& variate) const {
        const Moments<V> z = reduced_kicks(density, l, variate);
        FactoredMoments<typename Rates::value_type, V, Q> delta{};
        unroll<Space::first_stress, Q>([&](auto a) {
            delta.factors[a] = l[a];
            if constexpr (Noise::kicks(Space::modes[a])) {
                delta.values[a] = size * z[a] - h[a];
            } else {
                delta.values[a] = -h[a];
            }
        });
        return delta;
    }

    template <class V>
    FLUCTLB_INLINE V local_c2(const V& density) const {
        using std::max;
        return max(sound_speed_squared(density, 0), V(0.0));
    }

    /// Each kick over its rate and sqrt(rho).
    template <class V, class Rates, class Variates>
    FLUCTLB_INLINE Moments<V> reduced_kicks(const V& density, const Rates& l,
                                            const Variates& variate) const {
        using std::sqrt;
        Moments<V> xi{};

        if constexpr (Kicked::count > 0) {
            unroll<Kicked::independent>([&](auto k) {
                constexpr std::size_t a = Kicked::mode_of[k];
                if constexpr (has_uniform_rates<Collision>) {
                    xi[a] = variate(k, amplitudes_[a]);
                } else {
                    xi[a] =
                        sqrt(kick_variance(Space::modes[a], l[a])) / l[a] * variate(k, root_kT_);
                }
            });
            const auto coupled = coupled_kicks(density, l, variate);
            unroll<Kicked::coupled>([&](auto k) {
                constexpr std::size_t a = Kicked::mode_of[Kicked::independent + k];
                xi[a] = 1.0 / l[a] * coupled[k];
            });
        }
        return xi;
    }

    template <class V, class Rates, class Variates>
    FLUCTLB_INLINE auto coupled_kicks(const V& density, const Rates& l,
                                      const Variates& variate) const {
        std::array<V, Kicked::coupled> z{};
        unroll<Kicked::coupled>(
            [&](auto k) { z[k] = variate(Index<Kicked::independent + k>{}, root_kT_); });
        if constexpr (Kicked::coupled == 0 || ColoredNoise<Noise>) {
            return z;
        } else {
            const auto lower = Kicked::factor(local_c2(density), l, [](const V& pivot) {
                using std::sqrt;
                return sqrt(pivot);
            });
            std::array<V, Kicked::coupled> mixed{};
            unroll<Kicked::coupled>([&](auto row) {
                mixed[row] = empty_sum;
                unroll<row + 1>([&](auto column) { mixed[row] += lower[row][column] * z[column]; });
            });
            return mixed;
        }
    }

    Collision collision_;
    Force force_;
    [[no_unique_address]] std::conditional_t<chooses, Given, std::monostate> given_{};
    Noise noise_;
    double root_kT_ = 0;
    Moments<double> rates_{};
    Moments<double> amplitudes_{}; ///< of each kick, over its rate and sqrt(rho)
};

template <class Lattice, class Collision, class Force = NoForce, class Noise = NoNoise>
using SchemeFor = Scheme<Lattice, SiteCollision<Collision>, Force, Noise>;

} // namespace fluctlb::detail
