#include "three_axes.hpp"

namespace test {
namespace {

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

template <std::size_t D>
Predicted predicted(const std::shared_ptr<fluctlb::AnyPrediction<D>>& p) {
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

template <std::size_t D>
class ThreeAxes final : public Fluid {
public:
    explicit ThreeAxes(Erased<D> erased) : erased_(std::move(erased)) {}

    void save(const std::filesystem::path& path) const override { save_checkpoint(solver_, path); }

    void initialize(const State& state) override {
        const auto density = [&](const auto& site) { return state.density(resized<3>(site)); };
        if (solver_.transports() == fluctlb::Transported::nothing) {
            solver_.initialize(density, with_axes<D>(state.velocity));
        } else {
            solver_.initialize(density, with_axes<D>(state.velocity),
                               [&](const auto& site) { return state.field(resized<3>(site)); });
        }
    }
    void step(std::int64_t count) override { solver_.step(count); }
    void set_threads(int threads) override { solver_.set_threads(threads); }
    void set_time(std::int64_t time) override { solver_.set_time(time); }
    void thermalize() override { solver_.thermalize(); }
    void set_options(const Setup& setup) override {
        solver_.set_options(erased_.options_of(setup));
    }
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
    void set_uniform_force(const Vector& force) override {
        solver_.set_body_force(resized<D>(force));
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
        if (solver_.transports() == fluctlb::Transported::nothing) {
            return density();
        }
        return in_3d(has_heat() ? solver_.relative_temperature() : solver_.composition());
    }
    [[nodiscard]] double total_energy() const override {
        return has_heat() ? solver_.total_energy() : 0;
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
        return predicted<D>(solver_.predict_equilibration());
    }

    [[nodiscard]] Spectrum spectrum() const override {
        const std::shared_ptr s = solver_.equilibration_spectrum();
        return {
            [s](const Fluid& fluid) { s->sample(dynamic_cast<const ThreeAxes&>(fluid).solver_); },
            [s](Channel a, const Site& n) { return s->ratio(a, resized<D>(n)); },
            [s](Channel a, double width) { return s->by_shell(a, width); }};
    }

    [[nodiscard]] Moments scalar_run(const State& state, int steps) const override {
        return erased_.scalar_run(solver_, state, steps);
    }

private:
    [[nodiscard]] bool has_heat() const {
        return solver_.transports() == fluctlb::Transported::relative_temperature;
    }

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

    Erased<D> erased_;
    fluctlb::AnySolver<D>& solver_ = *erased_.solver;
};

} // namespace

template <std::size_t D>
std::unique_ptr<Fluid> in_three_axes(Erased<D> erased) {
    return std::make_unique<ThreeAxes<D>>(std::move(erased));
}

template std::unique_ptr<Fluid> in_three_axes(Erased<2>);
template std::unique_ptr<Fluid> in_three_axes(Erased<3>);

} // namespace test
