// The fluid: a lattice, a collision, a force and a noise, fused into one kernel.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

#include <fluctlb/core/field.hpp>
#include <fluctlb/engine/combinations.hpp>
#include <fluctlb/engine/engine.hpp>
#include <fluctlb/engine/measure.hpp>
#include <fluctlb/engine/scheme.hpp>
#include <fluctlb/force/no_force.hpp>
#include <fluctlb/lattice/wavevector.hpp>
#include <fluctlb/noise/no_noise.hpp>

namespace fluctlb {
namespace detail {

/// The scheme that a solver runs, for the theory and the analysis.
template <class Fluid>
using SchemeOf = Scheme<typename Fluid::Lattice, typename Fluid::Collision, typename Fluid::Force,
                        typename Fluid::Noise>;

template <class Fluid>
SchemeOf<Fluid> scheme_of(const Fluid& fluid) {
    return {fluid.options().collision, fluid.options().force, fluid.options().noise};
}

/// Lets checkpoints reach a solver's engine.
struct Access {
    static auto& engine(auto& fluid) { return fluid.engine_; }
};

template <class Fluid>
using EngineOf = std::remove_cvref_t<decltype(Access::engine(std::declval<Fluid&>()))>;

template <class T, class Value, std::size_t D>
concept ConstantOrFunction =
    std::convertible_to<T, Value> || std::is_invocable_r_v<Value, T&, Site<D>&>;

template <class Value, class T, std::size_t D>
Value value_at(T& given, Site<D> site) {
    if constexpr (std::is_invocable_v<T&, Site<D>&>) {
        return given(site);
    } else {
        return given;
    }
}

} // namespace detail

template <class LatticeType, class CollisionType, class ForceType = NoForce,
          class NoiseType = NoNoise, class Real = double>
class Solver {
    static_assert(
        detail::check_combination<LatticeType, CollisionType, ForceType, NoiseType, Real>());

    static constexpr std::size_t D = LatticeType::dimension;
    using Scheme = detail::Scheme<LatticeType, CollisionType, ForceType, NoiseType>;

public:
    using Lattice = LatticeType;
    using Collision = CollisionType;
    using Force = ForceType;
    using Noise = NoiseType;
    using Vector = std::array<double, D>;

    struct Options {
        Site<D> size{};
        Collision collision{};
        Force force{};
        Noise noise{};
    };

    /// What each moment is, in the order of `moment(a)`.
    static constexpr const std::array<Mode, Lattice::size>& modes = Scheme::Space::modes;

    /// Throws std::invalid_argument if an option is out of range.
    explicit Solver(const Options& options)
        : options_(options),
          engine_({options.collision, options.force, options.noise}, options.size) {}

    /// Starts a run at time 0, in local equilibrium. Each argument is a constant or a callable of
    /// the site. If a value is refused, the run before this call is kept.
    template <class Density, class Velocity = Vector>
    void initialize(Density rho, Velocity u = {}) {
        static_assert(detail::ConstantOrFunction<Density, double, D>,
                      "fluctlb: give the density as a number, a Field, or a callable of the site.");
        static_assert(detail::ConstantOrFunction<Velocity, Vector, D>,
                      "fluctlb: give the velocity as a std::array<double, D>, or a callable from a "
                      "site to one.");
        engine_.initialize(
            [&](const Site<D>& site) {
                return detail::InitialSite<D>{detail::value_at<double>(rho, site),
                                              detail::value_at<Vector>(u, site)};
            },
            !std::is_invocable_v<Density&, Site<D>&> && !std::is_invocable_v<Velocity&, Site<D>&>);
    }

    /// The same, from a field of the box's size.
    template <class Velocity = Vector>
    void initialize(const Field<D>& rho, Velocity u = {}) {
        if (rho.shape() != options_.size) {
            detail::refuse("the initial density has size ", rho.shape(),
                           ", but the fluid has size ", options_.size, ". Make the two agree.");
        }
        initialize([&](const Site<D>& site) { return rho[site]; }, u);
    }

    /// Throws DivergenceError on meeting a density that is not a positive number. So does every
    /// measurement, until the next `initialize`.
    void step(std::int64_t count = 1) {
        if (count < 0) {
            detail::refuse("the number of steps is ", count,
                           ", but must be 0 or more. A run cannot go back.");
        }
        for (std::int64_t n = 0; n < count; ++n) {
            engine_.step();
        }
    }

    /// The results do not depend on it. The default is OpenMP's thread count.
    void set_threads(int threads) {
        constexpr int most_threads = 4096;
        if (threads < 1 || threads > most_threads) {
            detail::refuse("the number of threads is ", threads, ", but must be from 1 to ",
                           most_threads, ". Use one for each core.");
        }
        engine_.set_threads(threads);
    }

    [[nodiscard]] int threads() const { return engine_.threads(); }
    /// Steps taken since `initialize`.
    [[nodiscard]] std::int64_t time() const { return static_cast<std::int64_t>(engine_.time()); }
    [[nodiscard]] const Options& options() const { return options_; }

    [[nodiscard]] Field<D> density() const { return moment(0); }

    [[nodiscard]] Field<D> velocity(int axis) const {
        const std::size_t a = 1 + detail::checked_index("the axis", axis, D);
        return measure(
            [a](const auto& row, auto x) { return row.moment(a, x) / row.moment(0, x); });
    }

    /// Observed moment a, before the collision.
    [[nodiscard]] Field<D> moment(int a) const {
        const std::size_t index = detail::checked_index("the moment", a, Lattice::size);
        return measure([index](const auto& row, auto x) { return row.moment(index, x); });
    }

    /// Every moment, in one trip through the box.
    [[nodiscard]] std::vector<Field<D>> moments() const {
        std::vector<Field<D>> fields(Lattice::size, Field<D>(options_.size));
        engine_.observe([&](const detail::ObservedRow& row) {
            for (std::size_t a = 0; a < fields.size(); ++a) {
                std::copy_n(row.values + a * row.pitch, row.width,
                            fields[a].data() + row.first_site);
            }
        });
        return fields;
    }

    /// The momentum flux sum_i c_alpha c_beta f_i, as the mean of its values before and after the
    /// next collision. It holds the lattice gas's pressure, rho u u, the viscous stress and half of
    /// that step's noise.
    [[nodiscard]] Field<D> stress(int alpha, int beta) const {
        const std::size_t first = detail::checked_index("the first axis", alpha, D);
        const std::size_t second = detail::checked_index("the second axis", beta, D);
        Field<D> field(options_.size);
        engine_.observe_midway(detail::write_to(field, [=](const auto& row, auto x) {
            return detail::second_moment<typename Scheme::Space>(first, second, row, x);
        }));
        return field;
    }

    [[nodiscard]] double total_mass() const { return detail::conserved_totals<D>(engine_)[0]; }

    [[nodiscard]] Vector total_momentum() const {
        const auto totals = detail::conserved_totals<D>(engine_);
        Vector momentum{};
        std::copy(totals.begin() + 1, totals.end(), momentum.begin());
        return momentum;
    }

    /// kT from equipartition, in the frame of the center of mass. The few momenta that can never
    /// thermalize are not counted. Any flow that is not uniform counts as heat.
    [[nodiscard]] double temperature() const {
        const double freedoms = static_cast<double>(D * detail::volume(options_.size)) -
                                detail::frozen_momenta<Lattice>(options_.size);
        if (freedoms < 1) {
            detail::refuse("a box of size ", options_.size,
                           " has no temperature, since none of its "
                           "momenta can fluctuate. Use 3 or more sites along some axis.");
        }
        return detail::twice_kinetic_energy<D>(engine_) / freedoms;
    }

private:
    friend detail::Access;

    template <class Value>
    [[nodiscard]] Field<D> measure(Value value) const {
        Field<D> field(options_.size);
        engine_.observe(detail::write_to(field, value));
        return field;
    }

    Options options_;
    detail::Engine<Scheme, Real> engine_;
};

} // namespace fluctlb
