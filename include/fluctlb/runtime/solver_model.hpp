// Puts a Solver behind the interface AnySolver.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string_view>
#include <typeinfo>
#include <utility>
#include <vector>

#include <fluctlb/runtime/theory_models.hpp>

namespace fluctlb {
namespace detail {

template <class Fluid>
class SolverModel final : public AnySolver<Fluid::Lattice::dimension> {
    static constexpr std::size_t D = Fluid::Lattice::dimension;
    using Base = AnySolver<D>;
    using Scheme = SchemeOf<Fluid>;
    using typename Base::Numbers;
    using typename Base::Particles;
    using typename Base::Region;
    using typename Base::Vector;
    using typename Base::Vectors;

public:
    explicit SolverModel(Fluid fluid) : own_(std::move(fluid)) { list_options(); }

    [[nodiscard]] std::unique_ptr<Base> clone() const override {
        return std::make_unique<SolverModel>(own_);
    }
    [[nodiscard]] const typename Base::Options& options() const override { return options_; }
    void set_options(const NamedOptions& changes) override {
        own_.set_options(with_named<Fluid>(own_.options(), changes));
        list_options();
    }
    [[nodiscard]] std::span<const Mode> modes() const override { return Fluid::modes; }
    [[nodiscard]] Transported transports() const override { return Scheme::transports; }
    [[nodiscard]] const Ranks& ranks() const override { return own_.ranks(); }
    [[nodiscard]] Block<D> block() const override { return own_.block(); }

    void initialize(const Numbers& density, const Vectors& velocity,
                    const Numbers& third) override {
        const auto rho = by_site("the initial density", density);
        const auto u = by_site("the initial velocity", velocity);
        if constexpr (Scheme::has_field) {
            own_.initialize(rho, u,
                            by_site("the initial field", third, base_value(Scheme::transports)));
        } else if (third.is_given()) {
            refuse("a third initial field needs MixtureForce or ThermalForce. Leave it out.");
        } else {
            own_.initialize(rho, u);
        }
    }
    void set_time(std::int64_t time) override { own_.set_time(time); }
    void thermalize() override { own_.thermalize(); }
    void step(std::int64_t count) override { own_.step(count); }
    [[nodiscard]] std::int64_t time() const override { return own_.time(); }
    void set_threads(int threads) override { own_.set_threads(threads); }
    [[nodiscard]] int threads() const override { return own_.threads(); }

    int add_wall(const Region& is_solid, const Wall<D>& wall) override {
        return own_.add_wall(by_site("the mask", is_solid), wall);
    }
    void set_wall(int number, const Wall<D>& wall) override { own_.set_wall(number, wall); }
    void remove_wall(int number) override { own_.remove_wall(number); }
    [[nodiscard]] int walls() const override { return own_.walls(); }
    [[nodiscard]] Vector wall_force(int wall) const override { return own_.wall_force(wall); }
    [[nodiscard]] Axial<D> wall_torque(int wall, const Vector& about) const override {
        return own_.wall_torque(wall, about);
    }

    int add_reservoir(const Region& is_held, const Reservoir<D>& reservoir) override {
        return own_.add_reservoir(by_site("the mask", is_held), reservoir);
    }
    void set_reservoir(int number, const Reservoir<D>& reservoir) override {
        own_.set_reservoir(number, reservoir);
    }
    void remove_reservoir(int number) override { own_.remove_reservoir(number); }
    [[nodiscard]] int reservoirs() const override { return own_.reservoirs(); }
    [[nodiscard]] double mass_from_reservoir(int reservoir) const override {
        return own_.mass_from_reservoir(reservoir);
    }

    int add_colloid(const Colloid<D>& colloid) override { return own_.add_colloid(colloid); }
    void set_colloid(int number, const Colloid<D>& colloid) override {
        own_.set_colloid(number, colloid);
    }
    void set_colloid_force(int number, const Vector& force, const Axial<D>& torque) override {
        own_.set_colloid_force(number, force, torque);
    }
    [[nodiscard]] int colloids() const override { return own_.colloids(); }
    [[nodiscard]] Colloid<D> colloid(int number) const override { return own_.colloid(number); }

    void set_gravity(const Vector& acceleration) override { own_.set_gravity(acceleration); }
    [[nodiscard]] Vector gravity() const override { return own_.gravity(); }
    void set_potential(const Numbers& potential) override {
        own_.set_potential(by_site("the potential", potential));
    }
    void set_body_force(const Vector& uniform) override { own_.set_body_force(uniform); }
    void set_body_force(const typename Vectors::Function& force) override {
        own_.set_body_force(force);
    }
    void set_shear_rate(double rate) override { own_.set_shear_rate(rate); }
    [[nodiscard]] double shear_rate() const override { return own_.shear_rate(); }
    [[nodiscard]] double shear_offset() const override { return own_.shear_offset(); }

    [[nodiscard]] Field<D> velocity(int axis, Sites sites) const override {
        return own_.velocity(axis, sites);
    }
    [[nodiscard]] FlowFields<D> flow(Sites sites) const override { return own_.flow(sites); }
    [[nodiscard]] Field<D> moment(int a, Sites sites) const override {
        return own_.moment(a, sites);
    }
    [[nodiscard]] std::vector<Field<D>> moments(Sites sites) const override {
        return own_.moments(sites);
    }
    [[nodiscard]] Field<D> stress(int alpha, int beta, Sites sites) const override {
        return own_.stress(alpha, beta, sites);
    }
    [[nodiscard]] Field<D> solid(Sites sites) const override { return own_.solid(sites); }
    [[nodiscard]] std::vector<double> density_at(std::span<const Vector> at) const override {
        return own_.density_at(at);
    }
    [[nodiscard]] std::vector<Vector> velocity_at(std::span<const Vector> at) const override {
        return own_.velocity_at(at);
    }
    [[nodiscard]] double total_mass() const override { return own_.total_mass(); }
    [[nodiscard]] Vector total_momentum() const override { return own_.total_momentum(); }
    [[nodiscard]] double restored_mass() const override { return own_.restored_mass(); }
    [[nodiscard]] double temperature() const override { return own_.temperature(); }
    [[nodiscard]] double total_energy() const override {
        require_field(Transported::relative_temperature, Scheme::transports);
        if constexpr (Scheme::transports == Transported::relative_temperature) {
            return own_.total_energy();
        } else {
            return 0;
        }
    }

    [[nodiscard]] std::unique_ptr<AnyPrediction<D>> predict_equilibration() const override {
        return std::make_unique<PredictionModel<typename Fluid::Lattice>>(
            fluctlb::predict_equilibration(own_));
    }
    [[nodiscard]] std::unique_ptr<AnySpectrum<D>> equilibration_spectrum() const override {
        return std::make_unique<SpectrumModel<Fluid>>(own_);
    }

private:
    [[nodiscard]] const void* held(const std::type_info& type) const override {
        // libc++ would compare addresses, which differ between shared libraries.
        return std::string_view(type.name()) == typeid(Fluid).name() ? &own_ : nullptr;
    }
    [[nodiscard]] Field<D> transported(Transported field, Sites sites) const override {
        require_field(field, Scheme::transports);
        return Observables<typename Fluid::Lattice, typename EngineOf<Fluid>::Stored>{
            Access::engine(own_)}
            .transported(sites);
    }
    [[nodiscard]] Particles exchange(const Coupling& coupling, Particles particles) override {
        return coupled_fluid(own_).exchange(coupling, std::move(particles), false);
    }
    void save(const std::filesystem::path& path, const Attachments& more) const override {
        save_checkpoint(own_, path, more);
    }
    void load(const std::filesystem::path& path) override {
        load_checkpoint(own_, path);
        list_options();
    }

    void list_options() {
        NamedModel model = NamedModel::of<Fluid>(own_.options());
        model.values.merge(model.types);
        options_ = {own_.options().size, std::move(model.values)};
    }

    template <class T>
    [[nodiscard]] auto by_site(const char* name, const SiteValues<T, D>& given,
                               const T& otherwise = {}) const {
        typename SiteValues<T, D>::Function at;
        collectives_of(own_).together(
            [&] { at = given.function(name, Access::engine(own_).grid(), otherwise); });
        return at;
    }

    Fluid own_;
    typename Base::Options options_;
};

} // namespace detail

/// Takes over a solver, and its run.
template <class Lattice, class... Policies>
std::unique_ptr<AnySolver<Lattice::dimension>> any_solver(Solver<Lattice, Policies...> fluid) {
    return std::make_unique<detail::SolverModel<Solver<Lattice, Policies...>>>(std::move(fluid));
}

} // namespace fluctlb
