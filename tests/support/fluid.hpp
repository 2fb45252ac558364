// An AnySolver of either dimension, so that each combination of policies is compiled once and every
// law can be tested on all of them. Boxes have three axes here; in 2D the last has length 1.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include <fluctlb/analysis/ratio_table.hpp>
#include <fluctlb/boundary/reservoir.hpp>
#include <fluctlb/boundary/wall.hpp>
#include <fluctlb/core/field.hpp>
#include <fluctlb/lattice/basis.hpp>
#include <fluctlb/lattice/interpolation.hpp>
#include <fluctlb/parallel/ranks.hpp>
#include <fluctlb/thermo/landau.hpp>
#include <fluctlb/thermo/quartic.hpp>

namespace test {

using Site = fluctlb::Site<3>;
using Field = fluctlb::Field<3>;
using Vector = std::array<double, 3>;
using Moments = std::vector<Field>;
using fluctlb::detail::Channel;

/// The fluids of the paper's two experiments.
inline constexpr fluctlb::Landau uniform_fluid{1.0, 0.5, 0.14045, 0.08};
inline constexpr fluctlb::Landau two_phase_fluid{1.0, 0.5, 0.1, 0.08};
/// Its interface is 4.4 sites wide.
inline constexpr fluctlb::Landau ratio_10_fluid{1.0, 0.1, 0.02, 0.04};
/// Its phases are -1 and 1, and its profile is tanh(y/2).
inline constexpr fluctlb::Quartic standard_mixture{-0.02, 0.02, 0.04};

/// Each policy takes the options that it knows. BGK and TRT take tau_shear, and the vapor
/// of a collision for two phases has a third of the viscosities.
struct Setup {
    Site size{8, 6, 1};
    double tau_shear = 1;
    double tau_bulk = 1;
    double tau_ghost = 1;
    fluctlb::Landau free_energy = uniform_fluid;
    Vector force{};
    bool rescale_mass = true;
    int sweeps = 4;
    double kT = 1e-7;
    std::uint64_t seed = 42;
    fluctlb::Ranks ranks{};
    std::optional<bool> conserve_momentum{}; ///< or else the force's default
    double least_density = 0;
    fluctlb::Quartic mixture = standard_mixture;
    double mobility = 0.5;
    double capacity = 0.5;
    double expansion = 0.3;
    double conductivity = 0.05;
    bool resting_masses = true; ///< beside walls; other codes have none
};

struct State {
    std::function<double(const Site&)> density;
    std::function<Vector(const Site&)> velocity;
    /// The composition or the relative temperature.
    std::function<double(const Site&)> field = [](const Site& /*site*/) { return 1; };
};

inline State uniform(double density, Vector velocity = {}) {
    return {[=](const Site& /*site*/) { return density; },
            [=](const Site& /*site*/) { return velocity; }};
}

using Region = std::function<bool(const Site&)>;

struct Particles {
    std::vector<Vector> positions;
    std::vector<Vector> velocities;
    std::vector<double> masses;
    std::vector<std::size_t> identities;
};

struct Predicted {
    bool stable;
    double growth_factor;
    std::function<double()> slowest_relaxation_time;
    std::function<double()> worst_ratio;
    std::function<bool(const Site&)> damped;
    std::function<double(Channel, const Site&)> ratio;
    std::function<double(Channel, const Site&, std::int64_t, double)> ratio_after_jump;
    std::function<std::vector<fluctlb::Bin>(Channel, double)> by_shell;
};

class Fluid;

struct Spectrum {
    /// Takes a fluid of the same combination.
    std::function<void(const Fluid&)> sample;
    std::function<fluctlb::Estimate(Channel, const Site&)> ratio;
    std::function<std::vector<fluctlb::Bin>(Channel, double)> by_shell;
};

class Fluid {
public:
    virtual ~Fluid() = default;

    virtual void initialize(const State& state) = 0;
    virtual void step(std::int64_t count) = 0;
    virtual void set_threads(int threads) = 0;
    virtual void set_time(std::int64_t time) = 0;
    virtual void thermalize() = 0;
    virtual void set_options(const Setup& setup) = 0;
    virtual int add_wall(const Region& region, const fluctlb::Wall<3>& wall) = 0;
    virtual void set_wall(int number, const fluctlb::Wall<3>& wall) = 0;
    virtual void remove_wall(int number) = 0;
    virtual int add_reservoir(const Region& region, const fluctlb::Reservoir<3>& held) = 0;
    virtual void set_reservoir(int number, const fluctlb::Reservoir<3>& held) = 0;
    virtual void remove_reservoir(int number) = 0;
    virtual void set_gravity(const Vector& gravity) = 0;
    virtual void set_potential(const std::function<double(const Site&)>& potential) = 0;
    virtual void set_body_force(const std::function<Vector(const Site&)>& force) = 0;
    virtual void set_uniform_force(const Vector& force) = 0;
    virtual void set_shear_rate(double rate) = 0;
    virtual void couple(Particles& particles, double friction, fluctlb::Interpolation kind) = 0;
    virtual void save(const std::filesystem::path& path) const = 0;

    [[nodiscard]] virtual Moments moments() const = 0;
    [[nodiscard]] virtual Field density() const = 0;
    [[nodiscard]] virtual Field velocity(int axis) const = 0;
    /// The composition or the relative temperature, and else the density.
    [[nodiscard]] virtual Field field() const = 0;
    /// 0 unless it has a relative temperature.
    [[nodiscard]] virtual double total_energy() const = 0;
    [[nodiscard]] virtual Field stress(int alpha, int beta) const = 0;
    [[nodiscard]] virtual std::vector<double> density_at(const std::vector<Vector>& at) const = 0;
    [[nodiscard]] virtual std::vector<Vector> velocity_at(const std::vector<Vector>& at) const = 0;
    [[nodiscard]] virtual double total_mass() const = 0;
    [[nodiscard]] virtual Vector total_momentum() const = 0;
    [[nodiscard]] virtual Vector wall_force(int wall) const = 0;
    /// In 2D, a torque and a wall's rotation lie along z.
    [[nodiscard]] virtual Vector wall_torque(int wall, const Vector& about) const = 0;
    [[nodiscard]] virtual double mass_from_reservoir(int reservoir) const = 0;
    [[nodiscard]] virtual double temperature() const = 0;
    [[nodiscard]] virtual Predicted predict() const = 0;
    [[nodiscard]] virtual Spectrum spectrum() const = 0;
    /// The moments after a run of the same policies on plain doubles, without the engine. It
    /// knows walls that rest or slide along an axis, and what acts from outside.
    [[nodiscard]] virtual Moments scalar_run(const State& state, int steps) const = 0;
};

struct Combination {
    std::string name;
    std::array<std::string_view, 3> policies; ///< the collision, the force and the noise
    int dimension;
    std::span<const fluctlb::Mode> modes;
    bool noisy;
    bool single_precision;
    bool ideal;
    bool wets_walls;
    bool conserves_momentum;
    bool takes_walls;
    bool takes_shear;
    bool takes_slip;
    bool takes_reservoirs;
    fluctlb::Transported transports;
    /// The fluid runs on one thread, so that tests can run side by side.
    std::unique_ptr<Fluid> (*make)(const Setup&);
    std::unique_ptr<Fluid> (*load_on)(const std::filesystem::path&, const fluctlb::Ranks&);

    [[nodiscard]] bool has_field() const { return transports != fluctlb::Transported::nothing; }
    [[nodiscard]] bool has_heat() const {
        return transports == fluctlb::Transported::relative_temperature;
    }

    [[nodiscard]] std::unique_ptr<Fluid> load(const std::filesystem::path& path) const {
        return load_on(path, {});
    }

    [[nodiscard]] std::unique_ptr<Fluid> start(const Setup& setup,
                                               const State& state = uniform(1)) const {
        auto fluid = make(setup);
        fluid->initialize(state);
        return fluid;
    }

    /// A fluid that every scheme can run, with three different rates, in a box of this dimension.
    [[nodiscard]] Setup setup(const Site& in_2d, const Site& in_3d) const {
        return {.size = dimension == 2 ? in_2d : in_3d,
                .tau_shear = 0.8,
                .tau_bulk = 0.9,
                .tau_ghost = 1.1,
                .free_energy = {1.0, 0.5, 0.14, 0.025}};
    }
};

/// Each file in combinations/ that a program links adds its own to the list.
struct Listed {
    Listed(std::initializer_list<Combination> more) {
        all().insert(all().end(), more);
        std::ranges::sort(all(), {}, &Combination::name);
    }

    static std::vector<Combination>& all() {
        static std::vector<Combination> list;
        return list;
    }
};

inline const std::vector<Combination>& combinations() {
    return Listed::all();
}

/// By a name such as "D2Q9 MRT NoForce FDBENoise".
inline const Combination& combination(const std::string& name) {
    for (const Combination& candidate : combinations()) {
        if (candidate.name == name) {
            return candidate;
        }
    }
    throw std::out_of_range("no combination is named " + name);
}

} // namespace test
