// What is read between sites and among solids: probes, particles at walls, and thermometers.
#include <cmath>
#include <random>

#include "support/catch.hpp"
#include "support/two_phases.hpp"

using namespace test;

namespace {

/// Between walls at y = 0.5 and 10.5, of which the upper moves at 0.01.
std::unique_ptr<Fluid> steady_couette(const Combination& c) {
    Setup setup = c.setup({6, 12, 1}, {4, 12, 3});
    setup.kT = 0;
    auto fluid = channel_of(c, setup, {{0.01}});
    fluid->step(2500);
    return fluid;
}

Region random_solid(const Site& size, double share) {
    std::mt19937 random(4);
    std::bernoulli_distribution is_solid(share);
    Field mask(size);
    std::ranges::generate(mask, [&] { return is_solid(random) ? 1 : 0; });
    return [mask](const Site& site) { return mask[site] != 0; };
}

} // namespace

TEST_CASE("probes give the fields at sites and interpolate between them") {
    for (const Combination& c : combinations()) {
        CAPTURE(c.name);
        const Setup setup = c.setup({7, 6, 1}, {5, 4, 3});
        const auto fluid = c.start(setup, rough_state(setup.size, 6));
        fluid->step(3);
        const Field rho = fluid->density();
        const Field u = fluid->velocity(1);
        const std::vector<Vector> positions{{2, 3, 1}, {-0.25, 3.0 - 2 * setup.size[1], 1}};
        CHECK((fluid->density_at(positions)[0] == rho[{2, 3, 1}]));
        CHECK((fluid->velocity_at(positions)[0][1] == u[{2, 3, 1}]));
        CHECK_THAT(fluid->density_at(positions)[1],
                   near(0.25 * rho[{-1, 3, 1}] + 0.75 * rho[{0, 3, 1}], 1e-15));
        CHECK_THAT(fluid->velocity_at(positions)[1][1],
                   near(0.25 * u[{-1, 3, 1}] + 0.75 * u[{0, 3, 1}], 1e-17));
        CHECK(fluid->velocity_at({}).empty());
        check_refused([&] { return fluid->density_at({{NAN, 0, 0}}); }, {"position is", "finite"});
    }
}

TEST_CASE("probes and particles find Couette's profile right up to the walls") {
    for (const char* name : {"D2Q9 MRT NoForce FDBENoise", "D3Q19 MRT ReversibleForce FDBENoise"}) {
        const auto fluid = steady_couette(combination(name));
        for (const double y : {0.5, 0.75, 1.0, 1.3, 5.2, 10.1, 10.5}) {
            CAPTURE(name, y);
            const Vector at{1.3, y, 0.6};
            const double exact = 0.01 * (y - 0.5) / 10;
            CHECK_THAT(fluid->velocity_at({at})[0][0], near(exact, 1e-7));
            CHECK_THAT(fluid->density_at({at})[0], near(1, 1e-6));
            for (const auto kind :
                 {fluctlb::Interpolation::two_point, fluctlb::Interpolation::three_point}) {
                Particles tracer{{at}, {{}}, {1e-9}, {0}};
                fluid->couple(tracer, 1, kind);
                CHECK_THAT(tracer.velocities[0][0], near(exact, 1e-7));
            }
        }
        CHECK_THAT(fluid->velocity_at({{1, 10.9, 0}})[0][0], near(0.01, 1e-16));
        CHECK(fluid->density_at({{1, 11.5, 0}})[0] == 0);
    }
}

TEST_CASE("probes follow the shear flow across the sliding plane") {
    const auto fluid =
        combination("D2Q9 MRT NoForce FDBENoise").make({.size = {8, 10, 1}, .kT = 0});
    fluid->set_shear_rate(1e-3);
    fluid->initialize(uniform(1));
    fluid->step(1234);
    for (const double y : {-0.5, 9.25, 23.7, -14.0}) {
        CHECK_THAT(fluid->velocity_at({{0.4, y, 0}})[0][0], near(1e-3 * (y - 4.5), 1e-6));
    }

    // Across the plane the image is displaced.
    fluid->initialize({[](const Site& s) { return 1 + 0.01 * s[0]; }, uniform(1).velocity});
    fluid->step(30);
    CHECK_THAT(fluid->density_at({{2.3, 13, 0}})[0], near(fluid->density()[{2, 3, 0}], 1e-12));
}

TEST_CASE("particles beside a wall have the set temperature") {
    const auto fluid = combination("D2Q9 MRT NoForce FDBENoise").make({.size = {6, 6, 1}});
    fluid->add_wall(layer(1, 0), {});
    fluid->initialize(uniform(1));
    Particles particles{
        {{1, 0.5, 0}, {2.5, 0.8, 0}, {4, 1.2, 0}}, {{}, {}, {}}, {1, 1, 1}, {0, 1, 2}};
    std::array<fluctlb::TimeAverage, 3> ratios;
    for (int step = 0; step < 40'000; ++step) {
        fluid->step(1);
        fluid->couple(particles, 1, fluctlb::Interpolation::three_point);
        for (std::size_t n = 0; n < ratios.size(); ++n) {
            ratios[n].add(std::pow(particles.velocities[n][0], 2) / 1e-7);
        }
    }
    for (const auto& ratio : ratios) {
        CHECK_THAT(ratio.estimate().value, near(1, 4 * ratio.estimate().error));
    }
}

TEST_CASE("coupled at the end of a Verlet step tethered particles have their spring energy",
          "[long]") {
    const auto [at_the_end, expected] = GENERATE(std::pair(true, 1.0), std::pair(false, 0.77));
    const auto fluid =
        combination("D2Q9 MRT NoForce FDBENoise").start({.size = {24, 24, 1}, .kT = 1e-5});
    constexpr double stiffness = 0.01;
    Particles beads;
    for (std::size_t n = 0; n < 16; ++n) {
        beads.positions.push_back(
            {6.0 * static_cast<double>(n % 4), 1.5 * static_cast<double>(n), 0});
        beads.velocities.push_back({});
        beads.masses.push_back(1);
        beads.identities.push_back(n);
    }
    const std::vector<Vector> anchors = beads.positions;
    const auto for_each = [&](const auto& update) {
        for (std::size_t n = 0; n < 32; ++n) {
            update(beads.positions[n / 2][n % 2], beads.velocities[n / 2][n % 2],
                   anchors[n / 2][n % 2]);
        }
    };
    const auto half_kick = [](double x, double& v, double anchor) {
        v -= stiffness * (x - anchor) / 2;
    };
    const auto couple = [&] { fluid->couple(beads, 1, fluctlb::Interpolation::three_point); };
    fluctlb::TimeAverage energy;
    for (int step = -5000; step < 200'000; ++step) {
        for_each(half_kick);
        for_each([](double& x, double v, double /*anchor*/) { x += v; });
        fluid->step(1);
        at_the_end ? for_each(half_kick) : couple();
        at_the_end ? couple() : for_each(half_kick);
        for_each([&](double x, double /*v*/, double anchor) {
            if (step >= 0) {
                energy.add(stiffness * (x - anchor) * (x - anchor) / 1e-5);
            }
        });
    }
    const auto [ratio, error] = energy.estimate();
    WARN("the spring energy is " << ratio << " +- " << error);
    CHECK_THAT(ratio, near(expected, 0.01));
    CHECK(error < 0.006);
}

TEST_CASE("a particle that would overflow is refused and nothing changes") {
    const auto fluid = combination("D2Q9 MRT NoForce FDBENoise").start({});
    const Moments before = fluid->moments();
    for (const auto& [mass, speed] :
         {std::pair(1e-310, 0.0), std::pair(1.0, 1e308), std::pair(1.0, 1e6)}) {
        Particles particles{{{1, 1, 0}, {5, 4, 0}}, {{0.01}, {speed}}, {1, mass}, {0, 1}};
        check_refused([&] { fluid->couple(particles, 1, fluctlb::Interpolation::two_point); },
                      {"particle 1", "units"});
        CHECK(particles.velocities == std::vector<Vector>{{0.01}, {speed}});
        CHECK((fluid->moments() == before));
    }
}

TEST_CASE("the thermometers are right in closed pores and slits and random solids",
          "[long][heavy]") {
    const Combination& c =
        combination(GENERATE("D2Q9 MRT NoForce FDBENoise", "D2Q9 MRT BalancedForce FDBENoise",
                             "D3Q19 MRT NoForce FDBENoise"));
    const Setup setup = c.setup({30, 30, 1}, {10, 10, 10});
    const std::array<std::pair<const char*, Region>, 5> solids{
        {{"pores", [&](const Site& s) { return s[0] % 5 == 4 || s[1] % 5 == 4 || s[2] % 5 == 4; }},
         {"slits", [](const Site& s) { return s[1] % 2 == 0; }},
         {"30%", random_solid(setup.size, 0.3)},
         {"60%", random_solid(setup.size, 0.6)},
         {"70%", random_solid(setup.size, 0.7)}}};
    for (const auto& [name, solid] : solids) {
        for (const bool late : {false, true}) { // A late wall freezes momenta that are warm.
            const auto fluid = c.start(setup);
            fluid->step(late ? 100 : 0);
            fluid->add_wall(solid, {});
            fluid->step(500);
            std::array<fluctlb::TimeAverage, 2> ratios;
            for (int sample = 0; sample < 2000; ++sample) {
                fluid->step(5);
                ratios[0].add(fluid->temperature() / setup.kT);
                if (sample % 2 == 0) {
                    const auto layers = c.dimension == 2
                                            ? fluctlb::layer_temperatures(Snapshot<2>(*fluid), 1)
                                            : fluctlb::layer_temperatures(Snapshot<3>(*fluid), 1);
                    ratios[1].add(
                        std::accumulate(layers.begin(), layers.end(), 0.0) / setup.kT /
                        static_cast<double>(std::ssize(layers) - std::ranges::count(layers, 0)));
                }
            }
            WARN(c.name << ", " << name << ": " << ratios[0].estimate().value << " +- "
                        << ratios[0].estimate().error << "; layers " << ratios[1].estimate().value);
            CHECK_THAT(ratios[0].estimate().value, near(1, 0.01));
            CHECK_THAT(ratios[1].estimate().value, near(1, 4 * ratios[1].estimate().error));
        }
    }
}
