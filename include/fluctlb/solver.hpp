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
#include <fluctlb/engine/conditions.hpp>
#include <fluctlb/engine/engine.hpp>
#include <fluctlb/engine/measure.hpp>
#include <fluctlb/engine/scheme.hpp>
#include <fluctlb/engine/wall_force.hpp>
#include <fluctlb/force/no_force.hpp>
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

/// Lets checkpoints, particles and the analysis reach a solver's engine.
struct Access {
    static auto& engine(auto& fluid) { return fluid.engine_; }
};

template <class Fluid>
using EngineOf = std::remove_cvref_t<decltype(Access::engine(std::declval<Fluid&>()))>;

/// For what rests on plane waves in a uniform fluid.
template <class Fluid>
void require_periodic(const Fluid& fluid, const char* what, const char* remedy) {
    const auto& around = Access::engine(fluid).around();
    if (!around.walls().empty() || around.plane().exists()) {
        refuse(what, " needs a periodic box, but the fluid has ",
               around.walls().empty() ? "a sliding plane" : "walls", ". ", remedy);
    }
}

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
                return detail::SiteFlow<D>{detail::value_at<double>(rho, site),
                                           detail::value_at<Vector>(u, site)};
            },
            !std::is_invocable_v<Density&, Site<D>&> && !std::is_invocable_v<Velocity&, Site<D>&>);
    }

    /// The same, from a field of the box's size.
    template <class Velocity = Vector>
    void initialize(const Field<D>& rho, Velocity u = {}) {
        require_size("the initial density", rho);
        initialize([&](const Site<D>& site) { return rho[site]; }, u);
    }

    /// Makes solid the sites that satisfy the predicate, and returns the wall's number, counted
    /// from 0. A run in progress goes on from its density and velocity.
    template <std::predicate<Site<D>&> Predicate>
    int add_wall(Predicate is_solid, const Wall<D>& wall = {}) {
        return detail::add_wall(
            engine_, [&](Site<D> site) { return static_cast<bool>(is_solid(site)); }, wall);
    }

    /// The same, for the sites at which a mask of the box's size is not 0.
    int add_wall(const Field<D>& mask, const Wall<D>& wall = {}) {
        require_size("the mask", mask);
        return add_wall([&](const Site<D>& site) { return mask[site] != 0; }, wall);
    }

    /// A force density that adds to that of the policies, until it is set again.
    void set_body_force(const Vector& uniform) {
        next_force_.set(uniform);
        detail::swap_body_force(engine_, next_force_);
    }

    /// The same, from a callable of the site. It is called once for each site, here and now.
    template <class Function>
        requires std::is_invocable_r_v<Vector, Function&, Site<D>&>
    void set_body_force(Function force) {
        next_force_.fill(
            [&](Site<D> site, std::size_t /*index*/) -> Vector { return force(site); });
        detail::swap_body_force(engine_, next_force_);
    }

    /// The same, from a field for each axis.
    template <std::same_as<Field<D>>... Fields>
        requires(sizeof...(Fields) == D)
    void set_body_force(const Fields&... components) {
        (require_size("the body force", components), ...);
        next_force_.fill([&](const Site<D>& /*site*/, std::size_t index) {
            return Vector{components.data()[index]...};
        });
        detail::swap_body_force(engine_, next_force_);
    }

    /// Lees-Edwards shear, du_x/dy = rate. The plane lies between the last y and the first.
    void set_shear_rate(double rate) { detail::set_shear_rate(engine_, rate); }

    [[nodiscard]] double shear_rate() const { return engine_.around().plane().rate(); }
    /// How far along x the box's image above it has slid, within half a width of 0.
    [[nodiscard]] double shear_offset() const { return engine_.around().plane().offset(); }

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

    /// At a solid site, that of its wall. Every other field is 0 there.
    [[nodiscard]] Field<D> velocity(int axis) const {
        const std::size_t a = detail::checked_index("the axis", axis, D);
        return measure([a, &walls = engine_.around().walls()](const auto& row, auto x) {
            return row.wall(x) == 0 ? row.moment(1 + a, x) / row.moment(0, x)
                                    : walls.wall(row.wall(x)).given.velocity[a];
        });
    }

    /// 1 at solid sites, and 0 in the fluid.
    [[nodiscard]] Field<D> solid() const {
        const auto& walls = engine_.around().walls();
        return detail::tabulate(
            options_.size, [&](const Site<D>& site) { return walls.at(site) != 0 ? 1.0 : 0.0; });
    }

    [[nodiscard]] int walls() const { return engine_.around().walls().count(); }

    /// What the fluid did to a wall in the last step, by its pressure and its friction.
    [[nodiscard]] Vector wall_force(int wall) const {
        if (walls() == 0) {
            detail::refuse("the wall is ", wall, ", but the fluid has none. Call add_wall first.");
        }
        const std::size_t index = detail::checked_index("the wall", wall, walls());
        return detail::wall_force(engine_, static_cast<detail::WallLabel>(index + 1));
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
    /// thermalize are not counted. Any flow but a uniform one and the shear that
    /// `set_shear_rate` imposes counts as heat.
    [[nodiscard]] double temperature() const {
        const double freedoms = detail::thermal_momenta(engine_.around());
        if (freedoms < 1) {
            detail::refuse("a box of size ", options_.size,
                           " has no temperature, since none of its "
                           "momenta can fluctuate. Use 3 or more sites along some axis.");
        }
        return detail::twice_kinetic_energy<D>(engine_) / freedoms;
    }

private:
    friend detail::Access;

    void require_size(const char* name, const Field<D>& field) const {
        if (field.shape() != options_.size) {
            detail::refuse(name, " has size ", field.shape(), ", but the fluid has size ",
                           options_.size, ". Make the two agree.");
        }
    }

    template <class Value>
    [[nodiscard]] Field<D> measure(Value value) const {
        Field<D> field(options_.size);
        engine_.observe(detail::write_to(field, value));
        return field;
    }

    Options options_;
    detail::Engine<Scheme, Real> engine_;
    /// A new force is checked here before it takes the old one's place.
    detail::ForceField<D, Real> next_force_{engine_.grid()};
};

} // namespace fluctlb
