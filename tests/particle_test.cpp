// Point particles: momentum, temperature, diffusion and mobility.
#include <numbers>

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/states.hpp"

using namespace test;
using fluctlb::Interpolation;

namespace {

Particles scattered(const Site& size, std::size_t count, double mass) {
    std::mt19937 random(3);
    std::uniform_real_distribution<double> share(0, 1);
    Particles particles;
    for (std::size_t n = 0; n < count; ++n) {
        particles.positions.push_back(
            {size[0] * share(random), size[1] * share(random), size[2] * share(random)});
        particles.velocities.push_back({});
        particles.masses.push_back(mass);
        particles.identities.push_back(7 * n);
    }
    return particles;
}

void advance(Fluid& fluid, Particles& particles, double friction, Interpolation kind) {
    fluid.couple(particles, friction, kind);
    for (std::size_t entry = 0; entry < 3 * particles.masses.size(); ++entry) {
        particles.positions[entry / 3][entry % 3] += particles.velocities[entry / 3][entry % 3];
    }
    fluid.step(1);
}

/// The mean steady speed over the force, for a small force along x on one particle at a time. The
/// fluid carries the opposite force.
double mobility(const Combination& c, Setup setup, Particles particles, double friction,
                Interpolation kind) {
    constexpr double force = 1e-7;
    const double sites = setup.size[0] * setup.size[1] * setup.size[2];
    setup.kT = 0;
    setup.force = {-force / sites};
    const double mass = particles.masses[0];
    double sum = 0;
    for (const Vector& position : particles.positions) {
        Particles one{{position}, {{}}, {mass}, {0}};
        const auto fluid = c.start(setup);
        for (int step = 0; step < 100 + 2 * setup.size[0] * setup.size[0]; ++step) {
            fluid->step(step > 0 ? 1 : 0);
            one.velocities[0][0] += force / (2 * mass);
            fluid->couple(one, friction, kind);
            one.velocities[0][0] += force / (2 * mass);
        }
        // Against the fluid's mean, which the coupling moves by half the force's impulse.
        sum += one.velocities[0][0] - (fluid->total_momentum()[0] - force / 2) / sites;
    }
    return sum / force / static_cast<double>(particles.masses.size());
}

} // namespace

TEST_CASE("particles on a corner and on a face and inside keep the total momentum") {
    double worst = 0;
    for (const Combination& c : combinations()) {
        for (const Interpolation kind : {Interpolation::two_point, Interpolation::three_point}) {
            Setup setup = c.setup({7, 6, 1}, {5, 4, 2});
            setup.kT = 1e-5;
            const auto fluid = c.start(setup);
            Particles particles{{{-0.5, -0.5, -0.5},
                                 {0, 0, 0},
                                 {2.2, setup.size[1] - 0.3, 1},
                                 {2.4, 2.6, 0.7},
                                 {-71.3, 1e4, 9}},
                                std::vector<Vector>(5, {0.01, -0.02, c.dimension == 2 ? 0 : 0.005}),
                                {1, 2, 3, 0.2, 50},
                                {4, 3, 2, 1, 0}};
            const auto total = [&](std::size_t axis) {
                double sum = fluid->total_momentum()[axis];
                for (std::size_t n = 0; n < 5; ++n) {
                    sum += particles.masses[n] * particles.velocities[n][axis];
                }
                return sum;
            };
            // Two of the forces change the fluid's own momentum, so they are held to the exchange.
            for (int round = 0; round < 3; ++round) {
                const Vector before{total(0), total(1), total(2)};
                const double mass = fluid->total_mass();
                for (int step = 0; step < (c.conserves_momentum ? 100 : 0); ++step) {
                    advance(*fluid, particles, 0.7, kind);
                }
                fluid->couple(particles, 0.7, kind);
                CAPTURE(c.name, kind, round);
                for (std::size_t axis = 0; axis < 3; ++axis) {
                    CHECK_THAT(total(axis), near(before[axis], c.single_precision ? 1e-5 : 1e-14));
                    worst = std::max(worst,
                                     c.single_precision ? 0 : std::abs(total(axis) - before[axis]));
                }
                CHECK_THAT(fluid->total_mass() / mass, near(1, c.single_precision ? 1e-6 : 1e-12));
                fluid->step(1);
            }
        }
    }
    WARN("the momentum changes by " << worst);
}

TEST_CASE("particles have the set temperature at any friction", "[long]") {
    const std::string name =
        GENERATE("D2Q9 MRT NoForce FDBENoise", "D2Q9 MRT ReversibleForce FDBENoise",
                 "D2Q9 MRT BalancedForce FDBENoise", "D3Q19 MRT BodyForce FDBENoise");
    const Combination& c = combination(name);
    double worst = 0;
    for (const auto& [rate, mass, kind] : {std::tuple(0.01, 10.0, Interpolation::two_point),
                                           std::tuple(0.1, 1.0, Interpolation::three_point),
                                           std::tuple(2.0, 1.0, Interpolation::two_point),
                                           std::tuple(2.0, 5.0, Interpolation::three_point)}) {
        Setup setup = c.setup({16, 16, 1}, {8, 6, 6});
        setup.kT = 1e-5;
        constexpr int count = 100; // Many of them share sites.
        const auto fluid = c.start(setup);
        Particles particles = scattered(setup.size, count, mass);
        // The center of mass is at rest, which takes this share of each particle's energy.
        const double frozen = mass / (fluid->total_mass() + count * mass);
        fluctlb::TimeAverage ratio;
        for (int step = -1000; step < (rate < 0.1 ? 120'000 : rate < 1 ? 16'000 : 8000); ++step) {
            advance(*fluid, particles, rate * mass, kind);
            double sum = 0;
            for (const Vector& v : particles.velocities) {
                sum += v[0] * v[0] + v[1] * v[1] + v[2] * v[2];
            }
            if (step >= 0) {
                ratio.add(mass * sum / (count * c.dimension * setup.kT * (1 - frozen)));
            }
        }
        const auto [value, error] = ratio.estimate();
        CAPTURE(name, rate, mass, error);
        CHECK_THAT(value, near(1, 0.01));
        CHECK(error < 0.005);
        worst = std::max(worst, std::abs(value - 1));
    }
    WARN(name << ": the temperature is off by " << worst);
}

TEST_CASE("particles diffuse as their mobility says", "[long]") {
    const Combination& c = combination("D3Q19 MRT BodyForce FDBENoise");
    const Setup setup{.size = {8, 8, 8}, .kT = 1e-5};
    const Interpolation kind = GENERATE(Interpolation::two_point, Interpolation::three_point);
    constexpr double friction = 2;
    constexpr std::size_t count = 48;
    constexpr double mass = 1;
    constexpr int lag = 40;
    Particles particles = scattered(setup.size, count, mass);
    const double expected = setup.kT * mobility(c, setup, particles, friction, kind);

    // 2 D = (<x(2 lag)^2> - <x(lag)^2>)/lag, once the velocity has forgotten its past.
    const auto fluid = c.start(setup);
    std::vector<std::vector<Vector>> path;
    fluctlb::TimeAverage diffusion;
    for (int step = -200; step < 50'000; ++step) {
        advance(*fluid, particles, friction, kind);
        if (step >= 0 && step % (lag / 2) == 0) {
            path.push_back(particles.positions);
        }
    }
    for (std::size_t t = 4; t < path.size(); ++t) {
        double gain = 0;
        for (std::size_t entry = 0; entry < 3 * count; ++entry) {
            const auto x = [&](std::size_t back) { return path[t - back][entry / 3][entry % 3]; };
            gain += std::pow(x(0) - x(4), 2) - std::pow(x(1) - x(3), 2);
        }
        diffusion.add(gain / (3 * count * 2 * lag) / expected);
    }
    const auto [ratio, error] = diffusion.estimate();
    CHECK_THAT(ratio, near(1, 0.02));
    CHECK(error < 0.01);
    WARN("D over kT times the mobility is " << ratio << " +- " << error);
}

TEST_CASE("the mobility follows the box-size law", "[long]") {
    const Combination& c = combination("D3Q19 MRT BodyForce FDBENoise");
    constexpr double friction = 0.5;
    constexpr double viscosity = 1.0 / 6;
    for (const Interpolation kind : {Interpolation::two_point, Interpolation::three_point}) {
        // mobility = 1/friction + (1/g - 2.837/(6 pi L))/viscosity
        const auto inverse_g = [&](int side) {
            const Particles one{{{0.25, 0.25, 0.25}}, {{}}, {20}, {0}};
            const double measured = mobility(c, {.size = {side, side, side}}, one, friction, kind);
            return (measured - 1 / friction) * viscosity + 2.837 / (6 * std::numbers::pi * side);
        };
        const std::array found{inverse_g(12), inverse_g(16), inverse_g(24)};
        CHECK_THAT(found[0] / found[2], near(1, 0.002));
        CHECK_THAT(found[1] / found[2], near(1, 0.002));
        CHECK_THAT(1 / found[2], near(kind == Interpolation::two_point ? 14.5 : 18.7, 0.06));
        WARN("g is " << 1 / found[0] << ", " << 1 / found[1] << " and " << 1 / found[2]);
    }
}

TEST_CASE("with particles neither their order nor threads nor a checkpoint changes a bit") {
    const Scratch scratch;
    for (const Combination& c : combinations()) {
        const Setup setup = c.setup({13, 9, 1}, {7, 6, 5});
        const auto run = [&](bool disturbed) {
            auto fluid = c.make(setup);
            fluid->set_threads(disturbed ? 3 : 1);
            if (c.takes_walls) {
                fluid->add_wall([](const Site& s) { return s == Site{2, 2, 0}; }, {});
            }
            fluid->set_shear_rate(c.takes_shear ? 0.004 : 0);
            fluid->initialize(rough_state(setup.size, 2));
            Particles particles = scattered(setup.size, 30, 2);
            for (int step = 0; step < 6; ++step) {
                fluid->couple(particles, 0.3, Interpolation::two_point);
                if (disturbed) { // Six times, so the order ends as it began.
                    std::ranges::reverse(particles.positions);
                    std::ranges::reverse(particles.velocities);
                    std::ranges::reverse(particles.identities);
                }
                if (disturbed && step == 3) {
                    fluid->save(scratch / "run");
                    fluid = c.load(scratch / "run");
                }
                advance(*fluid, particles, 0.5, Interpolation::three_point);
            }
            return std::pair(fluid->moments(), particles.velocities);
        };
        CAPTURE(c.name);
        CHECK((run(true) == run(false)));
    }
}

TEST_CASE("a particle in any image of a sheared box moves with the flow there") {
    const Combination& c = combination("D2Q9 MRT NoForce FDBENoise");
    constexpr double rate = 1e-3;
    const auto fluid = c.make({.size = {8, 10, 1}, .kT = 0});
    fluid->set_shear_rate(rate);
    fluid->initialize(uniform(1));
    fluid->step(777);
    Particles particles = scattered({}, 4, 1e-9);
    particles.positions = {{1, 3.3}, {2.5, 9.6}, {7.7, -0.8}, {3, 47.2}};
    fluid->couple(particles, 1, Interpolation::three_point);
    for (std::size_t n = 0; n < 4; ++n) {
        CHECK_THAT(particles.velocities[n][0],
                   near(rate * (particles.positions[n][1] - 4.5), 1e-8));
    }
}
