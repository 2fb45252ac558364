// A small molecular dynamics code that takes the library as its solvent. Its particles diffuse, and
// their diffusion constant is kT times the mobility that a pull on one of them shows.
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <deque>
#include <numbers>
#include <random>
#include <stdexcept>
#include <vector>

#include <fluctlb/analysis/estimate.hpp>
#include <fluctlb/collision/mrt.hpp>
#include <fluctlb/coupling/particles.hpp>
#include <fluctlb/lattice/d3q19.hpp>
#include <fluctlb/noise/fdbe_noise.hpp>

#include "support/command_line.hpp"

namespace {

using namespace fluctlb;
using Fluid = Solver<D3Q19, MRT, NoForce, FDBENoise>;
using Vectors = std::vector<std::array<double, 3>>;

/// The host's own data, and its velocity Verlet step.
struct Host {
    Vectors positions{};
    Vectors velocities = Vectors(positions.size());
    double mass = 1;
    double pull = 0; ///< a force along x

    void half_kick() {
        for (auto& velocity : velocities) {
            velocity[0] += pull / (2 * mass);
        }
    }

    void drift() {
        for (std::size_t n = 0; n < positions.size(); ++n) {
            for (std::size_t axis = 0; axis < 3; ++axis) {
                positions[n][axis] += velocities[n][axis];
            }
        }
    }

    void step(Fluid& fluid, double friction) {
        drift();
        fluid.step();
        half_kick();
        couple_particles(fluid, {.friction = friction}, positions, velocities, mass);
        half_kick();
    }
};

Fluid make_solvent(const example::Settings& settings, const Site<3>& size, double kT) {
    const double tau = settings.tau;
    Fluid fluid({.size = size, .collision = {tau, tau, tau}, .noise = {kT, settings.seed}},
                settings.ranks);
    fluid.set_threads(settings.threads > 0 ? settings.threads : fluid.threads());
    fluid.initialize(settings.density);
    return fluid;
}

/// The steps in which the longest wave decays by a factor of e.
double viscous_time(const example::Settings& settings, const Site<3>& size) {
    return std::pow(std::ranges::max(size) / (2 * std::numbers::pi), 2) /
           (cs2 * (settings.tau - 0.5));
}

/// With no noise. The fluid carries the opposite force, and the speed is taken against its mean.
double mobility(const example::Settings& settings, const Site<3>& size) {
    Fluid fluid = make_solvent(settings, size, 0);
    Host host{.positions = {{0.25, 0.25, 0.25}}, .pull = 1e-8};
    const double mass = fluid.total_mass();
    fluid.set_body_force({-host.pull * settings.density / mass, 0, 0});
    while (static_cast<double>(fluid.time()) <
           12 * (viscous_time(settings, size) + host.mass / settings.friction) + 100) {
        host.step(fluid, settings.friction);
    }
    return (host.velocities[0][0] - fluid.total_momentum()[0] / mass) / host.pull;
}

/// The periodic images hold a particle back by Hasimoto's law. Its constant is the largest box's.
void pull_in_cubes(example::Job& job) {
    const double viscosity = job.settings.density * cs2 * (job.settings.tau - 0.5);
    const auto images = [&](int side) { return 2.837 / (6 * std::numbers::pi * viscosity * side); };
    const double unbounded = mobility(job.settings, {24, 24, 24}) + images(24);
    for (const int side : {8, 10, 12, 16, 24}) {
        const double measured =
            side == 24 ? unbounded - images(24) : mobility(job.settings, {side, side, side});
        job.table.row("mobility", 1.0 / side, measured, 0, unbounded - images(side));
    }
    // The squares of the three-point weights add up to 1/8.
    const double reduced_mass = 1 / (1 / Host{}.mass + 0.125 / job.settings.density);
    const double bare =
        0.5 / (reduced_mass * std::tanh(0.5 * job.settings.friction / reduced_mass));
    std::printf("In an unbounded fluid the mobility is %.3f + 1/(%.1f viscosity)\n", bare,
                1 / (viscosity * (unbounded - bare)));
}

double mean_square(const Vectors& a, const Vectors& b) {
    double sum = 0;
    for (std::size_t n = 0; n < a.size(); ++n) {
        sum += std::pow(std::hypot(a[n][0] - b[n][0], a[n][1] - b[n][1], a[n][2] - b[n][2]), 2);
    }
    return sum / static_cast<double>(3 * a.size());
}

void diffuse(example::Job& job, const Site<3>& size) {
    const example::Settings& settings = job.settings;
    Fluid fluid = make_solvent(settings, size, settings.kT);
    Host host{.positions = Vectors(64)};
    std::mt19937_64 random(settings.seed);
    for (auto& position : host.positions) {
        for (std::size_t axis = 0; axis < 3; ++axis) {
            position[axis] = size[axis] * std::generate_canonical<double, 53>(random);
        }
    }

    // Over the second half of these lags the velocity has forgotten its past.
    constexpr std::size_t lags = 12;
    const auto interval =
        std::llround(1 + (viscous_time(settings, size) + host.mass / settings.friction) / 2);
    std::deque<Vectors> past;
    std::array<TimeAverage, lags> squares;
    TimeAverage diffusion;
    TimeAverage temperature;
    while (fluid.time() < settings.steps + 2 * std::int64_t{lags} * interval) {
        host.step(fluid, settings.friction);
        if (fluid.time() % interval != 0 || fluid.time() < std::int64_t{lags} * interval) {
            continue;
        }
        past.push_front(host.positions);
        if (past.size() > lags) {
            for (std::size_t lag = 1; lag <= lags; ++lag) {
                squares[lag - 1].add(mean_square(past[0], past[lag]));
            }
            const double gain =
                mean_square(past[0], past[lags]) - mean_square(past[lags / 4], past[3 * lags / 4]);
            diffusion.add(gain / (lags * static_cast<double>(interval)));
            temperature.add(host.mass *
                            mean_square(host.velocities, Vectors(host.velocities.size())));
            past.pop_back();
        }
    }

    const double einstein = settings.kT * mobility(settings, size);
    for (std::size_t lag = 1; lag <= lags; ++lag) {
        const double time = static_cast<double>(lag) * static_cast<double>(interval);
        const Estimate square = squares[lag - 1].estimate();
        job.table.row("displacement", time, square.value, square.error, 2 * einstein * time);
    }
    std::printf("Temperature over kT:                  %.4f +- %.4f\n",
                temperature.estimate().value / settings.kT,
                temperature.estimate().error / settings.kT);
    std::printf("Diffusion over kT times the mobility: %.4f +- %.4f\n",
                diffusion.estimate().value / einstein, diffusion.estimate().error / einstein);
}

void measure(example::Job& job) {
    if (job.settings.size.size() != 3 || !(job.settings.kT > 0)) {
        throw std::invalid_argument(
            "this example needs three lengths and noise, as in --size 12x12x12 --kT 1e-5.");
    }
    diffuse(job, example::box_of<3>(job.settings));
    pull_in_cubes(job);
}

} // namespace

int main(int argc, char** argv) {
    return example::run(
        argc, argv,
        {.name = "brownian_particles",
         .purpose = "Couples a host code's particles to the fluid, and tests Einstein's relation.",
         .columns = {"curve", "position", "value", "error", "theory"},
         .resumable = false,
         .takes_3d = true},
        {.size = {12, 12, 12},
         .steps = 100'000,
         .kT = 1e-5,
         .kappa = 0,
         .sound_speed = 0,
         .friction = 2},
        measure);
}
