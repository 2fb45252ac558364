// The fluid: a lattice, a collision, a force and a noise, fused into one kernel.
#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include <fluctlb/core/field.hpp>
#include <fluctlb/engine/changes/colloid_changes.hpp>
#include <fluctlb/engine/changes/option_change.hpp>
#include <fluctlb/engine/changes/outside_changes.hpp>
#include <fluctlb/engine/changes/thermal_start.hpp>
#include <fluctlb/engine/driver/access.hpp>
#include <fluctlb/engine/driver/seeds.hpp>
#include <fluctlb/engine/driver/site_values.hpp>
#include <fluctlb/engine/observables/observables.hpp>
#include <fluctlb/engine/scheme/combinations.hpp>
#include <fluctlb/force/no_force.hpp>
#include <fluctlb/noise/no_noise.hpp>

namespace fluctlb {

template <class LatticeType, class CollisionType, class ForceType = NoForce,
          class NoiseType = NoNoise, class Real = double>
class Solver {
    static_assert(
        detail::check_combination<LatticeType, CollisionType, ForceType, NoiseType, Real>());

    static constexpr std::size_t D = LatticeType::dimension;
    using Scheme = detail::SchemeFor<LatticeType, CollisionType, ForceType, NoiseType>;
    using Code = detail::SchemeCode<Scheme, Real>;

public:
    using Lattice = LatticeType;
    using Collision = CollisionType;
    using Force = ForceType;
    using Noise = NoiseType;
    using Vector = std::array<double, D>;
    /// A Field `density`, and an array of them, `velocity`.
    using Flow = detail::FlowFields<D>;

    struct Options {
        Site<D> size{};
        Collision collision{};
        Force force{};
        Noise noise{};
    };

    /// What each moment is, in the order of `moment(a)`.
    static constexpr const std::array<Mode, Lattice::size>& modes = Scheme::Space::modes;

    /// Throws std::invalid_argument if an option is out of range. A seed that is left out is drawn
    /// afresh, and `options()` shows it.
    explicit Solver(const Options& options)
        : options_(detail::freshly_seeded(options, {})),
          drew_seed_(detail::lacks_seed(options.noise)),
          engine_(detail::make_engine<Scheme, Real>(options_)) {}

    /// One box across several ranks. All must then make each call alike; see docs/mpi.md.
    Solver(const Options& options, const Ranks& ranks)
        : options_(detail::freshly_seeded(options, detail::collectives_of(ranks))),
          drew_seed_(detail::lacks_seed(options.noise)), ranks_(ranks),
          engine_(detail::make_engine<Scheme, Real>(options_, ranks)) {}

    /// Starts a run at time 0, in local equilibrium. Each argument is a constant or a callable of
    /// the site. If a value is refused, the run before this call is kept. Each further run has
    /// noise of its own.
    template <class Density, class Velocity = Vector>
    void initialize(Density rho, Velocity u = {}) {
        start(rho, u, detail::base_value(Scheme::transports));
    }

    /// The same with a composition, or a relative temperature. Those are otherwise 0 and 1. It and
    /// the density may also be a Field.
    template <class Density, class Velocity = Vector, class Third>
    void initialize(const Density& rho, Velocity u, const Third& third) {
        static_assert(Scheme::has_field, "fluctlb: a third argument needs MixtureForce or "
                                         "ThermalForce. Leave it out.");
        start(by_site("the initial density", rho), u, by_site("the initial field", third));
    }

    /// The same, from a field. Any field that the solver takes has the box's size, or the block's.
    template <class Velocity = Vector>
    void initialize(const Field<D>& rho, Velocity u = {}) {
        initialize(reader_of("the initial density", rho), u);
    }

    /// After `initialize`: starts the clock at this step, and so the noise at that step's numbers.
    void set_time(std::int64_t time) { detail::start_clock(engine(), time); }

    /// After `initialize` and any `set_time`: adds the fluctuations of equilibrium at the noise's
    /// kT, so that no warm-up is needed. A fluid that is not ideal must have a uniform density.
    void thermalize() { detail::thermalize(engine(), detail::scheme_of(*this)); }

    /// Changes any option but the size. The populations, the time and the noise's stream go on, and
    /// a seed that is left out stays. If an option is refused, nothing has changed.
    void set_options(const Options& options) {
        const auto set = [&] {
            Options next = detail::seeded(options, [this] { return options_.noise.seed; });
            detail::change_options<Scheme>(engine(), options_, next, ranks_);
            drew_seed_ = drew_seed_ && next.noise.seed == options_.noise.seed;
            options_ = std::move(next);
        };
        collectives().call(set, "set_options");
    }

    /// Makes solid the sites that satisfy the predicate, and returns the wall's number, counted
    /// from 0. A run in progress goes on, with the other sites as they were.
    template <std::predicate<Site<D>&> Predicate>
    int add_wall(Predicate is_solid, const Wall<D>& wall = {}) {
        const auto holds = [&](Site<D> site) { return static_cast<bool>(is_solid(site)); };
        const auto number = wall_changes(unsettled_engine()).add_later(waiting_, holds, wall);
        return number ? *number : wall_changes().add(holds, wall);
    }

    /// The same, for the sites at which a mask is not 0.
    int add_wall(const Field<D>& mask, const Wall<D>& wall = {}) {
        return add_wall([at = reader_of("the mask", mask)](Site<D> site) { return at(site) != 0; },
                        wall);
    }

    /// Gives a wall other options, from the next step on.
    void set_wall(int number, const Wall<D>& wall) { wall_changes().set(number, wall); }

    /// Its sites fill with the fluid beside them. The other walls keep their numbers.
    void remove_wall(int number) { wall_changes().remove(detail::Kind::wall, number); }

    /// Holds the sites that satisfy the predicate at a density, a velocity or both, and returns the
    /// reservoir's number, counted from 0. They are no part of the fluid. Walls keep their sites.
    template <std::predicate<Site<D>&> Predicate>
    int add_reservoir(Predicate is_held, const Reservoir<D>& reservoir) {
        const auto holds = [&](Site<D> site) { return static_cast<bool>(is_held(site)); };
        return wall_changes().add(holds, reservoir);
    }

    /// The same, for the sites at which a mask is not 0.
    int add_reservoir(const Field<D>& mask, const Reservoir<D>& reservoir) {
        return add_reservoir(
            [at = reader_of("the mask", mask)](Site<D> site) { return at(site) != 0; }, reservoir);
    }

    void set_reservoir(int number, const Reservoir<D>& reservoir) {
        wall_changes().set(number, reservoir);
    }

    void remove_reservoir(int number) { wall_changes().remove(detail::Kind::reservoir, number); }

    /// Puts a disc or a sphere into the fluid, and returns its number, counted from 0. It moves and
    /// turns in `step`. The fluid that it covers is dropped.
    int add_colloid(const Colloid<D>& colloid) { return colloid_changes().add(colloid); }

    /// Start from `colloid(number)`. The sites that it leaves fill with fluid.
    void set_colloid(int number, const Colloid<D>& colloid) {
        colloid_changes().set(number, colloid);
    }

    /// From outside. They act in every step, until they are set again.
    void set_colloid_force(int number, const Vector& force, const Axial<D>& torque = {}) {
        colloid_changes().set_force(number, force, torque);
    }

    /// An acceleration: each site feels its density times this, until it is set again.
    void set_gravity(const Vector& acceleration) { outside_changes().set_gravity(acceleration); }

    /// An energy for each unit of mass, which adds to the chemical potential. The callable is
    /// called once for each own site, here and now. Inside a wall it may be infinite.
    template <class Function>
        requires std::is_invocable_r_v<double, Function&, Site<D>&>
    void set_potential(Function potential) {
        outside_changes().set_potential([&](Site<D> site) -> double { return potential(site); });
    }

    /// The same, from a field.
    void set_potential(const Field<D>& potential) {
        set_potential(reader_of("the potential", potential));
    }

    /// A force density that adds to that of the policies, until it is set again.
    void set_body_force(const Vector& uniform) { setup().set_body_force(spare_force_, uniform); }

    /// The same, from a callable of the site. It is called once for each own site, here and now.
    template <class Function>
        requires std::is_invocable_r_v<Vector, Function&, Site<D>&>
    void set_body_force(Function force) {
        const auto at = [&](Site<D> site) -> Vector { return force(site); };
        setup().set_body_force(spare_force_, [&](auto& field) { field.fill(at); });
    }

    /// The same, from a field for each axis.
    template <std::same_as<Field<D>>... Fields>
        requires(sizeof...(Fields) == D)
    void set_body_force(const Fields&... components) {
        set_body_force([... at = reader_of("the body force", components)](const Site<D>& site) {
            return Vector{at(site)...};
        });
    }

    /// Lees-Edwards shear, du_x/dy = rate. The plane lies between the last y and the first.
    void set_shear_rate(double rate) { setup().set_shear_rate(rate); }

    [[nodiscard]] double shear_rate() const { return engine().boundaries().plane().rate(); }
    /// How far along x the box's image above it has slid, within half a width of 0.
    [[nodiscard]] double shear_offset() const { return engine().boundaries().plane().offset(); }

    /// Throws DivergenceError on meeting a density that is not a positive number. So does every
    /// measurement, until the next `initialize`.
    void step(std::int64_t count = 1) { engine().step(count); }

    /// The results do not depend on it. The default is OpenMP's thread count.
    void set_threads(int threads) { engine().set_threads(threads); }

    [[nodiscard]] int threads() const { return engine().threads(); }
    /// Steps since `initialize`, plus any `set_time`.
    [[nodiscard]] std::int64_t time() const { return static_cast<std::int64_t>(engine().time()); }
    [[nodiscard]] const Options& options() const { return options_; }

    [[nodiscard]] const Ranks& ranks() const { return ranks_; }
    /// The sites that this rank owns. In one process, the whole box.
    [[nodiscard]] Block<D> block() const { return engine().grid().block(); }

    [[nodiscard]] Field<D> density(Sites sites = Sites::all) const { return moment(0, sites); }

    /// phi, with MixtureForce.
    [[nodiscard]] Field<D> composition(Sites sites = Sites::all) const
        requires(Scheme::transports == Transported::composition)
    {
        return observables().transported(sites);
    }

    /// theta, with ThermalForce. A site's thermal energy is theta kT.
    [[nodiscard]] Field<D> relative_temperature(Sites sites = Sites::all) const
        requires(Scheme::transports == Transported::relative_temperature)
    {
        return observables().transported(sites);
    }

    /// In a wall, a reservoir or a colloid, its own velocity. Every other field is 0 there.
    [[nodiscard]] Field<D> velocity(int axis, Sites sites = Sites::all) const {
        return observables().velocity(axis, sites);
    }

    /// The density and each component of the velocity, in one trip through the box.
    [[nodiscard]] Flow flow(Sites sites = Sites::all) const { return observables().flow(sites); }

    /// Interpolated linearly. A position is in sites, and may lie in an image of the box. On a
    /// wall's surface the velocity is the wall's. Ask for many at once: each call is a trip through
    /// the box.
    [[nodiscard]] Vector velocity_at(const Vector& position) const {
        return observables().velocity_at({&position, 1})[0];
    }
    [[nodiscard]] std::vector<Vector> velocity_at(std::span<const Vector> positions) const {
        return observables().velocity_at(positions);
    }
    [[nodiscard]] double density_at(const Vector& position) const {
        return observables().density_at({&position, 1})[0];
    }
    [[nodiscard]] std::vector<double> density_at(std::span<const Vector> positions) const {
        return observables().density_at(positions);
    }

    /// 1 in walls, reservoirs and colloids, and 0 in the fluid.
    [[nodiscard]] Field<D> solid(Sites sites = Sites::all) const {
        return observables().solid(sites);
    }

    /// One more than the highest number in use.
    [[nodiscard]] int walls() const {
        return engine().boundaries().walls().numbers_of(detail::Kind::wall);
    }
    [[nodiscard]] int reservoirs() const {
        return engine().boundaries().walls().numbers_of(detail::Kind::reservoir);
    }

    [[nodiscard]] int colloids() const {
        return engine().bodies() == nullptr ? 0 : static_cast<int>(engine().bodies()->size());
    }
    [[nodiscard]] Colloid<D> colloid(int number) const {
        return detail::ColloidChanges<Lattice, Real>::body(engine(), number);
    }

    [[nodiscard]] Vector gravity() const {
        return engine().boundaries().conditions().outside.gravity;
    }

    /// What the fluid did to a wall in the last step, by its pressure and its friction.
    [[nodiscard]] Vector wall_force(int wall) const {
        return observables().wall_force(wall, detail::pressure_of(options_.force));
    }

    /// The torque of that force about a point: a number in 2D, and a vector in 3D.
    [[nodiscard]] Axial<D> wall_torque(int wall, const Vector& about) const {
        return observables().wall_torque(wall, about, detail::pressure_of(options_.force));
    }

    /// The mass that a reservoir has given the fluid since `initialize`. It is negative at an
    /// outlet.
    [[nodiscard]] double mass_from_reservoir(int reservoir) const {
        return observables().mass_from(reservoir);
    }

    /// Observed moment a, before the collision.
    [[nodiscard]] Field<D> moment(int a, Sites sites = Sites::all) const {
        return observables().moment(a, sites);
    }

    /// Every moment, in one trip through the box.
    [[nodiscard]] std::vector<Field<D>> moments(Sites sites = Sites::all) const {
        return observables().moments(sites);
    }

    /// The whole momentum flux. The populations' sum_i c_alpha c_beta f_i is the mean of its values
    /// before and after the next collision, and so holds half of that step's noise. An interaction
    /// force adds its pressure tensor, and a colloid's sites share its stresslet.
    [[nodiscard]] Field<D> stress(int alpha, int beta, Sites sites = Sites::all) const {
        return observables().stress(Code::stress_method(), detail::pressure_of(options_.force),
                                    alpha, beta, sites);
    }

    /// These two count the colloids.
    [[nodiscard]] double total_mass() const { return observables().total_mass(); }
    [[nodiscard]] Vector total_momentum() const { return observables().total_momentum(); }

    /// What `rescale_mass` has added since `initialize`, to make up for what the force has lost.
    [[nodiscard]] double restored_mass() const { return engine().restored_mass(); }

    /// With ThermalForce: the internal energy and that of the populations.
    [[nodiscard]] double total_energy() const
        requires(Scheme::transports == Transported::relative_temperature)
    {
        return observables().total_energy(
            [this](double theta) { return options_.force.internal_energy(theta); });
    }

    /// kT from equipartition. A flow does not count, if a cubic fits it over 16 sites along x.
    [[nodiscard]] double temperature() const { return observables().temperature(); }

private:
    friend detail::Access;

    [[nodiscard]] detail::Engine<Lattice, Real>& unsettled_engine() const {
        detail::require_not_moved(engine_.exists(), "solver");
        return engine_;
    }
    [[nodiscard]] const detail::Engine<Lattice, Real>& engine() const {
        waiting_.settle(unsettled_engine());
        return engine_;
    }
    [[nodiscard]] detail::Engine<Lattice, Real>& engine() {
        waiting_.settle(unsettled_engine());
        return engine_;
    }

    [[nodiscard]] const detail::Collectives& collectives() const {
        return unsettled_engine().collectives();
    }

    template <class Density, class Velocity, class Third>
    void start(Density&& rho, Velocity& u, Third third) {
        static_assert(detail::ConstantOrFunction<Density, double, D>,
                      "fluctlb: give the density as a number, a Field, or a callable of the site.");
        static_assert(detail::ConstantOrFunction<Velocity, Vector, D>,
                      "fluctlb: give the velocity as a std::array<double, D>, or a callable from a "
                      "site to one.");
        static_assert(
            detail::ConstantOrFunction<Third, double, D>,
            "fluctlb: give the third argument as a number, a Field, or a callable of the site.");
        constexpr bool uniform = !std::is_invocable_v<Density&, Site<D>&> &&
                                 !std::is_invocable_v<Velocity&, Site<D>&> &&
                                 !std::is_invocable_v<Third&, Site<D>&>;
        const auto state = [&](const Site<D>& site) {
            return detail::SiteFlow<D>{detail::value_at<double>(rho, site),
                                       detail::value_at<Vector>(u, site),
                                       detail::value_at<double>(third, site)};
        };
        const auto initialize = [&] {
            if constexpr (Scheme::has_field) {
                engine().initialize(state, uniform, [&](const auto& flows) {
                    engine().kernels().require_stable(
                        detail::transport_range(flows, engine().boundaries(), collectives()));
                });
            } else {
                engine().initialize(state, uniform, {});
            }
        };
        collectives().call(initialize, "initialize", detail::shown<double, D>(rho),
                           detail::shown<Vector, D>(u), detail::shown<double, D>(third));
    }

    template <class Given>
    [[nodiscard]] auto by_site(const char* name, const Given& given) const {
        if constexpr (std::is_same_v<Given, Field<D>>) {
            return reader_of(name, given);
        } else {
            return given;
        }
    }

    [[nodiscard]] detail::BoundarySetup<Lattice, Real> setup() {
        return {engine(), Code::make_bounded()};
    }

    [[nodiscard]] detail::WallChanges<Lattice, Real> wall_changes() {
        return wall_changes(engine());
    }
    [[nodiscard]] detail::WallChanges<Lattice, Real>
    wall_changes(detail::Engine<Lattice, Real>& of) {
        return {of, Code::make_bounded(), detail::pressure_of(options_.force),
                [this](double degrees) { return detail::affinity_for(options_.force, degrees); }};
    }

    [[nodiscard]] detail::ColloidChanges<Lattice, Real> colloid_changes() {
        return {engine(), Code::make_bounded()};
    }

    [[nodiscard]] detail::OutsideChanges<Lattice, Real> outside_changes() {
        return {wall_changes()};
    }

    [[nodiscard]] detail::Observables<Lattice, Real> observables() const { return {engine()}; }

    [[nodiscard]] auto reader_of(const char* name, const Field<D>& given) const {
        collectives().together([&] { detail::require_fits(name, given, engine_.grid()); });
        return detail::reader_of(given, engine_.grid());
    }

    Options options_;
    bool drew_seed_;
    Ranks ranks_;
    mutable detail::Engine<Lattice, Real> engine_;
    mutable detail::WaitingWalls<Lattice, Real> waiting_;
    detail::ForceField<D, Real> spare_force_{engine_.grid()};
};

} // namespace fluctlb
