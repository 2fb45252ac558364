// A scheme's site code on dual numbers, behind an interface. Whatever differentiates a scheme then
// needs no policy's type, and is compiled once for a lattice.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include <fluctlb/engine/driver/access.hpp>
#include <fluctlb/support/function_ref.hpp>
#include <fluctlb/theory/dual.hpp>

namespace fluctlb::detail {

/// What lies around one site.
template <std::size_t D>
struct DualReader {
    using Value = Dual;

    FunctionRef<Dual(std::size_t slot, const Site<D>& offset)> field;
    double wall = 0;
    std::array<double, D> force{};
    std::array<double, D> gravity{};      ///< and whatever else acts on each unit of mass
    std::array<double, D> acceleration{}; ///< of `conserve_momentum`
    // For a transported field:
    std::uint32_t closed_links = 0;
    HeldWalls<double> contact{};
    double mean_density = 1;
    Triangle<double, D> completion_of_site{}; ///< G - 1
    /// Whether the site has the resting mass of weighted links, which vanishes from the linear
    /// theory.
    bool rests = false;
    /// If the work of a potential is taken link by link: its rise along each, and its acceleration.
    std::span<const double> rises{};
    std::array<double, D> fall{};

    Dual operator()(std::size_t slot, const Site<D>& offset) const { return field(slot, offset); }
    [[nodiscard]] Dual wall_potential() const { return wall; }
    [[nodiscard]] Dual if_open(std::size_t i, Dual value) const {
        return (closed_links >> i & 1U) == 0 ? value : 0;
    }
    [[nodiscard]] Dual completion(std::size_t n) const { return completion_of_site[n]; }
    [[nodiscard]] bool climbs() const { return !rises.empty(); }
    [[nodiscard]] Dual climb(std::size_t i) const { return if_open(i, rises[i]); }
    [[nodiscard]] std::array<Dual, D> acceleration_by_potential() const {
        return array_of<D>([&](auto axis) { return Dual(fall[axis]); });
    }
    [[nodiscard]] HeldWalls<Dual> held_walls() const { return {contact.weight, contact.value}; }
    [[nodiscard]] std::array<Dual, D> body_force() const {
        std::array<Dual, D> components{};
        for (std::size_t axis = 0; axis < D; ++axis) {
            components[axis] = force[axis];
            if (gravity[axis] != 0) {
                components[axis] += gravity[axis] * field(density_estimate.id, {});
            }
        }
        return components;
    }
};

/// What a site stores.
template <std::size_t Q>
struct DualSite {
    std::array<Dual, Q> populations{};
    std::array<Dual, most_carried> carried{};
    std::array<Dual, 3> resting{};
};

template <class Lattice>
class DualScheme {
public:
    using Reader = DualReader<Lattice::dimension>;
    using Stored = DualSite<Lattice::size>;
    using Moments = std::array<Dual, Lattice::size>;
    using Slots = std::array<Dual, slot_count>;
    using Variates = FunctionRef<Dual(std::size_t)>;
    using Completion = Triangle<double, Lattice::dimension>;
    using Numbers = std::array<double, Lattice::size>;
    using Wavevector = std::array<double, Lattice::dimension>;
    using Factor = std::vector<std::vector<double>>;

    struct Stage {
        std::size_t slot;
        std::function<Dual(const Reader&)> formula;
    };

    struct Collided {
        Stored sent;
        Moments observed; ///< before the collision
        Dual field{};     ///< the transported one
    };

    CarriedSlots carried_slots;
    std::size_t variates; ///< of the collision
    Transported transports;

    [[nodiscard]] bool has_field() const { return transports != Transported::nothing; }
    [[nodiscard]] int slots() const {
        return has_field() ? int{slot_count} : int{plain_slot_count};
    }
    /// The slots from `first_variate_slot` on that hold noise of the variance kT.
    [[nodiscard]] int link_variates() const { return has_field() ? Lattice::size / 2 + 1 : 0; }
    /// The moments, and then any transported field.
    [[nodiscard]] int observables() const { return Lattice::size + (has_field() ? 1 : 0); }
    /// The factor on kT where the transported field has this value.
    [[nodiscard]] double warmth(double field) const {
        return transports == Transported::relative_temperature ? field : 1;
    }

    /// What `stages(true)` starts from.
    [[nodiscard]] Stored given(const SiteFlow<Lattice::dimension>& flow) const {
        return {{flow.density}, {has_field() ? flow.field - base_value(transports) : 0}};
    }

    virtual ~DualScheme() = default;

    /// The fields that the stages start from. The other slots keep their value in `fields`.
    [[nodiscard]] Slots sources(const Stored& site, Slots fields,
                                const Completion& completion = {}) const {
        Dual sum = 0;
        for (const Dual& population : site.populations) {
            sum += population;
        }
        fields[population_sum.id] = fields[density_estimate.id] = sum;
        for (std::size_t k = 0; k < carried_slots.size(); ++k) {
            fields[carried_slots[k]] = restored(carried_slots[k], site.carried[k], sum);
        }
        if (has_field()) {
            std::fill(fields.begin() + first_variate_slot, fields.end(), Dual());
            std::array<Dual, Lattice::dimension> velocity{};
            for (std::size_t n = 0; n < Lattice::size * velocity.size(); ++n) {
                const std::size_t i = n / velocity.size();
                velocity[n % velocity.size()] +=
                    Lattice::velocities[i][n % velocity.size()] * site.populations[i] / sum;
            }
            velocity = completed([&](std::size_t n) { return completion[n]; }, velocity);
            for (std::size_t axis = 0; axis < velocity.size(); ++axis) {
                fields[midway_velocity.id + axis] =
                    (fields[sent_velocity.id + axis] + velocity[axis]) / 2;
            }
        }
        return fields;
    }

    [[nodiscard]] virtual std::vector<Stage> stages(bool density_is_given) const = 0;
    /// The site that is observed with this density and momentum, and has nothing to relax.
    [[nodiscard]] virtual Stored equilibrium(const Reader& around, const Moments& m) const = 0;
    [[nodiscard]] virtual Collided collide(const Reader& around, const Stored& site,
                                           Variates variate) const = 0;

    // What equilibrium gives.
    [[nodiscard]] virtual double kT() const = 0;
    [[nodiscard]] virtual double sound_speed_squared(double density, double K2) const = 0;
    /// Of a transported field: warmth times kT, over the variance of a wave.
    [[nodiscard]] virtual double stiffness(double field, double K2) const = 0;
    [[nodiscard]] virtual bool has_pressure_in_equilibrium() const = 0;
    [[nodiscard]] virtual Numbers basis_row(std::size_t a) const = 0;
    /// w_i rho, unless the force weighs its links.
    [[nodiscard]] virtual Numbers link_weights(const Reader& around, double density) const = 0;
    /// The last variates of a colored noise are this times independent ones. Else it is empty.
    [[nodiscard]] virtual Factor colored_factor(double density, const Wavevector& k) const = 0;

protected:
    DualScheme(CarriedSlots carried, std::size_t count, Transported field)
        : carried_slots(carried), variates(count), transports(field) {}
};

template <class Scheme>
class DualSchemeOf final : public DualScheme<typename Scheme::Lattice> {
    using Lattice = typename Scheme::Lattice;
    using Base = DualScheme<Lattice>;
    using Reader = typename Base::Reader;
    using Stored = typename Base::Stored;
    using Moments = typename Base::Moments;
    using Neighbors = Neighborhood<Lattice, Scheme::radius, Reader>;

public:
    explicit DualSchemeOf(const Scheme& scheme)
        : Base(Scheme::carried_slots, Scheme::variates, Scheme::transports), scheme_(scheme) {}

    [[nodiscard]] std::vector<typename Base::Stage> stages(bool density_is_given) const override {
        Plan plan{density_is_given, {}};
        scheme_.add_stages(plan);
        return plan.stages;
    }

    [[nodiscard]] Stored equilibrium(const Reader& around, const Moments& m) const override {
        const Neighbors site{around};
        Moments shift = scheme_.equilibrate(site, m, 0);
        Stored stored;
        std::ranges::copy(scheme_.carry(site, m, -shift[0]), stored.carried.begin());
        std::ranges::transform(m, shift, shift.begin(), std::plus{});
        stored.populations = to_populations<typename Scheme::Space>(shift);
        return stored;
    }

    [[nodiscard]] typename Base::Collided collide(const Reader& around, const Stored& stored,
                                                  typename Base::Variates variate) const override {
        const Neighbors site{around};
        const Moments& f = stored.populations;
        typename Base::Collided result{{}, scheme_.observe(site, f, 0)};
        const auto scaled = [&](std::size_t k, double amplitude) { return amplitude * variate(k); };
        if constexpr (Scheme::weighs_links) {
            auto k = array_of<Scheme::resting>([&](auto axis) { return stored.resting[axis]; });
            result.sent.populations =
                scheme_.collide_weighted(site, f, 0, around.acceleration, scaled, k, around.rests)
                    .populations;
            std::ranges::copy(k, result.sent.resting.begin());
        } else if constexpr (Scheme::has_field) {
            const auto rest = [&](std::size_t i) {
                return Lattice::weights[i] * around.mean_density;
            };
            const auto send = [&](std::size_t i, std::size_t j, Dual forward, Dual backward) {
                result.sent.populations[i] = forward + rest(i);
                result.sent.populations[j] = backward + rest(j);
            };
            const Transport<Scheme, Dual> transport(scheme_, around.mean_density,
                                                    around.acceleration);
            const auto load = [&](auto i) { return f[i] - rest(i); };
            const auto keep = [&](std::size_t k, Dual value) { result.sent.carried[k] = value; };
            transport.collide(site, transport.look_around(site), load, send, keep, scaled);
            result.field = base_value(Scheme::transports) + scheme_.force().field(site);
            return result;
        } else {
            auto change = scheme_.collide(site, pair_up<Lattice>(f), 0, scaled);
            Scheme::accelerate(site, change, result.observed[0], around.acceleration);
            std::ranges::transform(f, join<Lattice>(change), result.sent.populations.begin(),
                                   std::plus{});
        }
        const Dual offset = result.observed[0] - around(population_sum.id, {});
        std::ranges::copy(scheme_.carry(site, result.observed, offset),
                          result.sent.carried.begin());
        return result;
    }

    [[nodiscard]] double kT() const override { return scheme_.noise().kT; }

    [[nodiscard]] double sound_speed_squared(double density, double K2) const override {
        return scheme_.sound_speed_squared(density, K2);
    }

    [[nodiscard]] double stiffness([[maybe_unused]] double field,
                                   [[maybe_unused]] double K2) const override {
        if constexpr (Scheme::has_field) {
            return scheme_.force().stiffness(field, K2);
        } else {
            return 0;
        }
    }

    [[nodiscard]] bool has_pressure_in_equilibrium() const override {
        return is_non_ideal<typename Scheme::Collision>;
    }

    [[nodiscard]] typename Base::Numbers basis_row(std::size_t a) const override {
        return Scheme::Space::T[a];
    }

    [[nodiscard]] typename Base::Numbers link_weights(const Reader& around,
                                                      double density) const override {
        typename Base::Numbers weights{};
        if constexpr (Scheme::weighs_links) {
            const Neighbors site{around};
            const auto forcing = scheme_.forcing(site);
            unroll<Lattice::size>([&](auto i) { weights[i] = forcing.link_weight(i).value; });
        } else {
            std::ranges::transform(Lattice::weights, weights.begin(),
                                   [=](double w) { return w * density; });
        }
        return weights;
    }

    [[nodiscard]] typename Base::Factor
    colored_factor(double density, const typename Base::Wavevector& k) const override {
        typename Base::Factor factor;
        if constexpr (ColoredNoise<typename Scheme::Noise>) {
            for (const auto& row : scheme_.colored_factor(density, k)) {
                factor.emplace_back(row.begin(), row.end());
            }
        }
        return factor;
    }

private:
    /// What a policy sees of a stage plan.
    struct Plan {
        bool given;
        std::vector<typename Base::Stage> stages;

        [[nodiscard]] bool density_is_given() const { return given; }

        /// A stage reads none of its several outputs, so they may as well come one by one.
        template <int Radius, class Formula, std::size_t... Id>
        void add(const detail::Stage<Radius, Formula, Id...>& stage) {
            constexpr auto& outputs = detail::Stage<Radius, Formula, Id...>::outputs;
            for (std::size_t n = 0; n < outputs.size(); ++n) {
                stages.push_back(
                    {outputs[n], [formula = stage.formula, n](const Reader& around) -> Dual {
                         return output_of(formula(Neighborhood<Lattice, Radius, Reader>{around}),
                                          n);
                     }});
            }
        }
    };

    Scheme scheme_;
};

/// Dual numbers are doubles at either precision, which is named only to fit the macro below.
template <class Scheme, class Real>
class DualCode {
public:
    static std::unique_ptr<DualScheme<typename Scheme::Lattice>> of(const Scheme& scheme);
};

template <class Scheme, class Real>
std::unique_ptr<DualScheme<typename Scheme::Lattice>>
DualCode<Scheme, Real>::of(const Scheme& scheme) {
    return std::make_unique<DualSchemeOf<Scheme>>(scheme);
}

FLUCTLB_PRECOMPILE_BY_SCHEME(DualCode)

template <class Fluid>
auto dual_scheme_of(const Fluid& fluid) {
    return DualCode<SchemeOf<Fluid>, typename EngineOf<Fluid>::Stored>::of(scheme_of(fluid));
}

} // namespace fluctlb::detail
