// Puts a Solver behind test::Fluid. Only the files in combinations/ include this.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

#include <fluctlb/fluctlb.hpp>

#include "fluid.hpp"
#include "scalar_solver.hpp"

namespace test {

template <std::size_t To, class T, std::size_t From>
std::array<T, To> resized(const std::array<T, From>& from, T padding = {}) {
    std::array<T, To> to{};
    to.fill(padding);
    std::copy_n(from.begin(), std::min(To, From), to.begin());
    return to;
}

template <std::size_t To, std::size_t From>
auto each_resized(const std::vector<std::array<double, From>>& vectors) {
    std::vector<std::array<double, To>> all(vectors.size());
    std::ranges::transform(vectors, all.begin(), [](const auto& v) { return resized<To>(v); });
    return all;
}

template <std::size_t D>
Field in_3d(const fluctlb::Field<D>& field) {
    Field copy(resized<3>(field.shape(), 1));
    std::copy(field.begin(), field.end(), copy.begin());
    return copy;
}

template <std::size_t D>
auto with_axes(const std::function<Vector(const Site&)>& field) {
    return [&field](const fluctlb::Site<D>& site) { return resized<D>(field(resized<3>(site))); };
}

template <class Policy>
Policy configured(const Setup& setup) {
    Policy policy{};
    [[maybe_unused]] const auto rates = [&](double scale) {
        const auto scaled = [=](double tau) { return 0.5 + scale * (tau - 0.5); };
        return fluctlb::MRT{scaled(setup.tau_shear), scaled(setup.tau_bulk),
                            scaled(setup.tau_ghost)};
    };
    // NOLINTBEGIN(bugprone-macro-parentheses)
#define TAKE(option, value)                                                                        \
    if constexpr (requires { policy.option = value; }) {                                           \
        policy.option = value;                                                                     \
    }
    // NOLINTEND(bugprone-macro-parentheses)
    TAKE(tau, setup.tau_shear)
    TAKE(tau_shear, setup.tau_shear)
    TAKE(tau_bulk, setup.tau_bulk)
    TAKE(tau_ghost, setup.tau_ghost)
    TAKE(liquid, rates(1))
    TAKE(vapor, rates(1 / 3.0))
    TAKE(tau_liquid, setup.tau_shear)
    TAKE(tau_vapor, rates(1 / 3.0).tau_shear)
    TAKE(liquid_density, setup.free_energy.liquid)
    TAKE(vapor_density, setup.free_energy.vapor)
    TAKE(free_energy,
         fluctlb::VanDerWaals::from_critical_point({0.6, 0.1, 0.9, setup.free_energy.kappa}))
    TAKE(free_energy, setup.free_energy)
    TAKE(free_energy, setup.mixture)
    TAKE(mobility, setup.mobility)
    TAKE(capacity, setup.capacity)
    TAKE(expansion, setup.expansion)
    TAKE(conductivity, setup.conductivity)
    TAKE(uniform, setup.force)
    TAKE(rescale_mass, setup.rescale_mass)
    TAKE(sweeps, setup.sweeps)
    TAKE(conserve_momentum, setup.conserve_momentum.value_or(policy.conserve_momentum))
    TAKE(least_density, setup.least_density)
    TAKE(kT, setup.kT)
    TAKE(seed, setup.seed)
#undef TAKE
    return policy;
}

template <class Lattice>
Predicted erased(fluctlb::Prediction<Lattice> prediction) {
    constexpr std::size_t D = Lattice::dimension;
    const auto p = std::make_shared<fluctlb::Prediction<Lattice>>(std::move(prediction));
    return {p->stable(),
            p->growth_factor(),
            [p] { return p->slowest_relaxation_time(); },
            [p] { return p->worst().ratio; },
            [p](const Site& n) { return p->damped(resized<D>(n)); },
            [p](Channel a, const Site& n) { return p->ratio(a, resized<D>(n)); },
            [p](Channel a, const Site& n, std::int64_t steps, double kT) {
                return p->ratio_after_jump(a, resized<D>(n), steps, kT);
            },
            [p](Channel a, double width) { return p->by_shell(a, width); }};
}

template <class Lattice>
Spectrum erased(const std::shared_ptr<fluctlb::EquilibrationSpectrum<Lattice>>& s) {
    return {{},
            [s](Channel a, const Site& n) { return s->ratio(a, resized<Lattice::dimension>(n)); },
            [s](Channel a, double width) { return s->by_shell(a, width); }};
}

template <class Solver>
class Adapter final : public Fluid {
    using Lattice = typename Solver::Lattice;
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t Q = Lattice::size;
    static constexpr bool has_field = fluctlb::detail::SchemeOf<Solver>::has_field;

public:
    explicit Adapter(const Setup& setup) : solver_(options_of(setup), setup.ranks) {
        solver_.set_threads(1);
    }

    Adapter(const std::filesystem::path& path, const fluctlb::Ranks& ranks)
        : solver_(fluctlb::load_checkpoint<Solver>(path, ranks)) {}

    void save(const std::filesystem::path& path) const override { save_checkpoint(solver_, path); }

    void initialize(const State& state) override {
        const auto density = [&](const auto& site) { return state.density(resized<3>(site)); };
        if constexpr (has_field) {
            solver_.initialize(density, with_axes<D>(state.velocity),
                               [&](const auto& site) { return state.field(resized<3>(site)); });
        } else {
            solver_.initialize(density, with_axes<D>(state.velocity));
        }
    }
    void step(std::int64_t count) override { solver_.step(count); }
    void set_threads(int threads) override { solver_.set_threads(threads); }
    void set_time(std::int64_t time) override { solver_.set_time(time); }
    void thermalize() override { solver_.thermalize(); }
    void set_options(const Setup& setup) override { solver_.set_options(options_of(setup)); }
    int add_wall(const Region& region, const fluctlb::Wall<3>& wall) override {
        return solver_.add_wall([&](const auto& site) { return region(resized<3>(site)); },
                                own(wall));
    }
    void set_wall(int number, const fluctlb::Wall<3>& wall) override {
        solver_.set_wall(number, own(wall));
    }
    void remove_wall(int number) override { solver_.remove_wall(number); }
    int add_reservoir(const Region& region, const fluctlb::Reservoir<3>& held) override {
        return solver_.add_reservoir([&](const auto& site) { return region(resized<3>(site)); },
                                     own(held));
    }
    void set_reservoir(int number, const fluctlb::Reservoir<3>& held) override {
        solver_.set_reservoir(number, own(held));
    }
    void remove_reservoir(int number) override { solver_.remove_reservoir(number); }
    void set_gravity(const Vector& gravity) override { solver_.set_gravity(resized<D>(gravity)); }
    void set_potential(const std::function<double(const Site&)>& potential) override {
        solver_.set_potential([&](const auto& site) { return potential(resized<3>(site)); });
    }
    void set_body_force(const std::function<Vector(const Site&)>& force) override {
        solver_.set_body_force(with_axes<D>(force));
    }
    void set_shear_rate(double rate) override { solver_.set_shear_rate(rate); }
    void couple(Particles& particles, double friction, fluctlb::Interpolation kind) override {
        couple_particles(solver_, {friction, kind}, particles.positions, particles.velocities,
                         particles.masses, particles.identities);
    }

    [[nodiscard]] Moments moments() const override {
        Moments fields;
        for (const auto& field : solver_.moments()) {
            fields.push_back(in_3d(field));
        }
        return fields;
    }
    [[nodiscard]] Field density() const override { return in_3d(solver_.density()); }
    [[nodiscard]] Field velocity(int axis) const override { return in_3d(solver_.velocity(axis)); }
    [[nodiscard]] Field field() const override {
        if constexpr (has_field) {
            return in_3d(fluctlb::detail::transported_field(solver_));
        } else {
            return density();
        }
    }
    [[nodiscard]] double total_energy() const override {
        if constexpr (requires { solver_.total_energy(); }) {
            return solver_.total_energy();
        } else {
            return 0;
        }
    }
    [[nodiscard]] Field stress(int alpha, int beta) const override {
        return in_3d(solver_.stress(alpha, beta));
    }
    [[nodiscard]] std::vector<double> density_at(const std::vector<Vector>& at) const override {
        return solver_.density_at(each_resized<D>(at));
    }
    [[nodiscard]] std::vector<Vector> velocity_at(const std::vector<Vector>& at) const override {
        return each_resized<3>(solver_.velocity_at(each_resized<D>(at)));
    }
    [[nodiscard]] double total_mass() const override { return solver_.total_mass(); }
    [[nodiscard]] Vector total_momentum() const override {
        return resized<3>(solver_.total_momentum());
    }
    [[nodiscard]] Vector wall_force(int wall) const override {
        return resized<3>(solver_.wall_force(wall));
    }
    [[nodiscard]] Vector wall_torque(int wall, const Vector& about) const override {
        if constexpr (D == 2) {
            return {0, 0, solver_.wall_torque(wall, resized<D>(about))};
        } else {
            return solver_.wall_torque(wall, about);
        }
    }
    [[nodiscard]] double mass_from_reservoir(int reservoir) const override {
        return solver_.mass_from_reservoir(reservoir);
    }
    [[nodiscard]] double temperature() const override { return solver_.temperature(); }
    [[nodiscard]] Predicted predict() const override {
        return erased(predict_equilibration(solver_));
    }

    [[nodiscard]] Spectrum spectrum() const override {
        const auto accumulator = std::make_shared<fluctlb::EquilibrationSpectrum<Lattice>>(solver_);
        Spectrum result = erased(accumulator);
        result.sample = [accumulator](const Fluid& fluid) {
            accumulator->sample(dynamic_cast<const Adapter&>(fluid).solver_);
        };
        return result;
    }

    [[nodiscard]] Moments scalar_run(const State& state, int steps) const override {
        using namespace fluctlb::detail;
        const auto& engine = Access::engine(solver_);
        const auto& size = solver_.options().size;
        const ScalarBox box{resized<3>(size, 1),
                            sites_of(engine.boundaries()),
                            engine.traits().rescales_mass,
                            engine.traits().conserves_momentum && solver_.walls() == 0,
                            engine.traits().weighs_links || has_field,
                            [&](std::uint64_t step, double density) {
                                return variates_of(scheme_of(solver_), size, step, density);
                            }};
        return test::scalar_run(*dual_scheme_of(solver_), box, state, steps);
    }

private:
    static fluctlb::Wall<D> own(const fluctlb::Wall<3>& wall) {
        fluctlb::Rotation<D> rotation{resized<D>(wall.rotation.center)};
        if constexpr (D == 2) {
            rotation.rate = wall.rotation.rate[2];
        } else {
            rotation.rate = wall.rotation.rate;
        }
        return {resized<D>(wall.velocity), wall.contact_angle_degrees, rotation, wall.slip_length,
                wall.relative_temperature};
    }

    static fluctlb::Reservoir<D> own(const fluctlb::Reservoir<3>& held) {
        return held.velocity ? fluctlb::Reservoir<D>{held.density, resized<D>(*held.velocity)}
                             : fluctlb::Reservoir<D>{held.density};
    }

    static typename Solver::Options options_of(const Setup& setup) {
        return {resized<D>(setup.size), configured<typename Solver::Collision>(setup),
                configured<typename Solver::Force>(setup),
                configured<typename Solver::Noise>(setup)};
    }

    Solver solver_;
};

/// clang-tidy walks each instantiation anew. With the examples, these few show it every line.
template <class Lattice, class Collision, class Noise>
constexpr bool is_compiled =
#ifdef __clang_analyzer__
    Lattice::dimension == 2 && std::is_same_v<Noise, fluctlb::FDBENoise> &&
    !std::is_same_v<Collision, fluctlb::BGK> && !std::is_same_v<Collision, fluctlb::TRT> &&
    !std::is_same_v<Collision, fluctlb::SwiftMRT>;
#else
    true;
#endif

template <class Lattice, class Collision, class Force, class Noise, class Real = double>
Combination entry(const std::string& policies) {
    using Solver = fluctlb::Solver<Lattice, Collision, Force, Noise, Real>;
    using Scheme = fluctlb::detail::SchemeOf<Solver>;
    constexpr bool wets = fluctlb::detail::wets_walls<Force>;
    const auto make = []([[maybe_unused]] const auto&... from) -> std::unique_ptr<Fluid> {
        if constexpr (is_compiled<Lattice, Collision, Noise>) {
            return std::make_unique<Adapter<Solver>>(from...);
        } else {
            return nullptr;
        }
    };
    return {std::string(Lattice::name) + " " + policies,
            {Collision::name, Force::name, Noise::name},
            Lattice::dimension,
            Solver::modes,
            !std::is_same_v<Noise, fluctlb::NoNoise>,
            std::is_same_v<Real, float>,
            Scheme::radius < 0,
            wets,
            !wets && !Scheme::can_rescale_mass,
            !std::is_same_v<Noise, fluctlb::SpectralNoise>,
            fluctlb::detail::allows_shear<Scheme>,
            Scheme::radius < 0 || wets,
            Scheme::radius < 0 || fluctlb::detail::takes_reservoirs<Force>,
            Scheme::transports,
            make,
            make};
}

} // namespace test
