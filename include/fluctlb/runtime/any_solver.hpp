// A solver whose lattice, policies and precision are chosen at run time. Its members are those of
// Solver, at the cost of a virtual call. `any_solver` and SolverMenu make one.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <typeinfo>
#include <vector>

#include <fluctlb/coupling/particles.hpp>
#include <fluctlb/runtime/any_theory.hpp>
#include <fluctlb/runtime/named_options.hpp>
#include <fluctlb/runtime/site_values.hpp>

namespace fluctlb {
namespace detail {
template <class Fluid>
class SolverModel;
} // namespace detail

template <std::size_t D>
class AnySolver {
    using Numbers = detail::SiteValues<double, D>;
    using Region = detail::SiteValues<bool, D>;
    using Particles = std::vector<detail::Particle<D>>;

public:
    using Vector = std::array<double, D>;
    using Vectors = detail::SiteValues<Vector, D>;
    using Flow = detail::FlowFields<D>;

    struct Options {
        Site<D> size;
        NamedOptions named; ///< the size and the names of the types too
    };

    AnySolver(const AnySolver&) = delete;
    AnySolver& operator=(const AnySolver&) = delete;
    virtual ~AnySolver() = default;

    /// A copy of the run.
    [[nodiscard]] virtual std::unique_ptr<AnySolver> clone() const = 0;

    /// The solver inside, for what this class lacks. Null unless it is of that type.
    template <class Fluid>
    [[nodiscard]] const Fluid* target() const {
        return static_cast<const Fluid*>(held(typeid(Fluid)));
    }

    [[nodiscard]] virtual const Options& options() const = 0;
    /// Changes the options that are named, and keeps the others.
    virtual void set_options(const NamedOptions& changes) = 0;
    [[nodiscard]] virtual std::span<const Mode> modes() const = 0;
    /// Which of `composition` and `relative_temperature` it has. The other is refused.
    [[nodiscard]] virtual Transported transports() const = 0;
    [[nodiscard]] virtual const Ranks& ranks() const = 0;
    [[nodiscard]] virtual Block<D> block() const = 0;

    virtual void initialize(const Numbers& density, const Vectors& velocity = {},
                            const Numbers& third = {}) = 0;
    virtual void set_time(std::int64_t time) = 0;
    virtual void thermalize() = 0;
    virtual void step(std::int64_t count = 1) = 0;
    [[nodiscard]] virtual std::int64_t time() const = 0;
    virtual void set_threads(int threads) = 0;
    [[nodiscard]] virtual int threads() const = 0;

    virtual int add_wall(const Region& is_solid, const Wall<D>& wall = {}) = 0;
    virtual void set_wall(int number, const Wall<D>& wall) = 0;
    virtual void remove_wall(int number) = 0;
    [[nodiscard]] virtual int walls() const = 0;
    [[nodiscard]] virtual Vector wall_force(int wall) const = 0;
    [[nodiscard]] virtual Axial<D> wall_torque(int wall, const Vector& about) const = 0;

    virtual int add_reservoir(const Region& is_held, const Reservoir<D>& reservoir) = 0;
    virtual void set_reservoir(int number, const Reservoir<D>& reservoir) = 0;
    virtual void remove_reservoir(int number) = 0;
    [[nodiscard]] virtual int reservoirs() const = 0;
    [[nodiscard]] virtual double mass_from_reservoir(int reservoir) const = 0;

    virtual int add_colloid(const Colloid<D>& colloid) = 0;
    virtual void set_colloid(int number, const Colloid<D>& colloid) = 0;
    virtual void set_colloid_force(int number, const Vector& force,
                                   const Axial<D>& torque = {}) = 0;
    [[nodiscard]] virtual int colloids() const = 0;
    [[nodiscard]] virtual Colloid<D> colloid(int number) const = 0;

    virtual void set_gravity(const Vector& acceleration) = 0;
    [[nodiscard]] virtual Vector gravity() const = 0;
    virtual void set_potential(const Numbers& potential) = 0;
    virtual void set_body_force(const Vector& uniform) = 0;
    virtual void set_body_force(const typename Vectors::Function& force) = 0;
    virtual void set_shear_rate(double rate) = 0;
    [[nodiscard]] virtual double shear_rate() const = 0;
    [[nodiscard]] virtual double shear_offset() const = 0;

    [[nodiscard]] Field<D> density(Sites sites = Sites::all) const { return moment(0, sites); }
    [[nodiscard]] Field<D> composition(Sites sites = Sites::all) const {
        return transported(Transported::composition, sites);
    }
    [[nodiscard]] Field<D> relative_temperature(Sites sites = Sites::all) const {
        return transported(Transported::relative_temperature, sites);
    }
    [[nodiscard]] virtual Field<D> velocity(int axis, Sites sites = Sites::all) const = 0;
    [[nodiscard]] virtual Flow flow(Sites sites = Sites::all) const = 0;
    [[nodiscard]] virtual Field<D> moment(int a, Sites sites = Sites::all) const = 0;
    [[nodiscard]] virtual std::vector<Field<D>> moments(Sites sites = Sites::all) const = 0;
    [[nodiscard]] virtual Field<D> stress(int alpha, int beta, Sites sites = Sites::all) const = 0;
    [[nodiscard]] virtual Field<D> solid(Sites sites = Sites::all) const = 0;
    [[nodiscard]] virtual std::vector<double> density_at(std::span<const Vector> at) const = 0;
    [[nodiscard]] virtual std::vector<Vector> velocity_at(std::span<const Vector> at) const = 0;
    [[nodiscard]] virtual double total_mass() const = 0;
    [[nodiscard]] virtual Vector total_momentum() const = 0;
    [[nodiscard]] virtual double restored_mass() const = 0;
    [[nodiscard]] virtual double total_energy() const = 0;
    [[nodiscard]] virtual double temperature() const = 0;

    /// `predict_equilibration` of the solver inside, and an EquilibrationSpectrum made from it.
    [[nodiscard]] virtual std::unique_ptr<AnyPrediction<D>> predict_equilibration() const = 0;
    [[nodiscard]] virtual std::unique_ptr<AnySpectrum<D>> equilibration_spectrum() const = 0;

    friend void save_checkpoint(const AnySolver& fluid, const std::filesystem::path& path,
                                const Attachments& attachments = {}) {
        fluid.save(path, attachments);
    }
    friend void load_checkpoint(AnySolver& fluid, const std::filesystem::path& path) {
        fluid.load(path);
    }

    /// As for a Solver. It takes identities.
    template <class Positions, class Velocities, class Masses, class Identities>
    friend void couple_particles(AnySolver& fluid, const Coupling& coupling,
                                 const Positions& positions, Velocities&& velocities,
                                 const Masses& masses, const Identities& identities) {
        detail::couple<D>(
            detail::collectives_of(fluid),
            [&](Particles particles) { return fluid.exchange(coupling, std::move(particles)); },
            coupling, positions, std::forward<Velocities>(velocities), masses, identities);
    }

private:
    template <class Fluid>
    friend class detail::SolverModel;
    AnySolver() = default;

    [[nodiscard]] virtual const void* held(const std::type_info& type) const = 0;
    [[nodiscard]] virtual Field<D> transported(Transported field, Sites sites) const = 0;
    [[nodiscard]] virtual Particles exchange(const Coupling& coupling, Particles particles) = 0;
    virtual void save(const std::filesystem::path& path, const Attachments& more) const = 0;
    virtual void load(const std::filesystem::path& path) = 0;
};

} // namespace fluctlb
