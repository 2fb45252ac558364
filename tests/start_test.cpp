// Runs that start thermalized, or from a later step.
#include <cmath>

#include "support/catch.hpp"
#include "support/two_phases.hpp"

using namespace test;

TEST_CASE("a thermalized start has every mode in equilibrium", "[long]") {
    for (const Combination& c : combinations()) {
        if (!c.noisy) {
            continue;
        }
        CAPTURE(c.name);
        const auto fluid = c.start(c.setup({16, 12, 1}, {6, 6, 5}));
        Spectrum spectrum = fluid->spectrum();
        for (int start = 0; start < 150; ++start) {
            fluid->initialize(uniform(1));
            fluid->set_time(start);
            fluid->thermalize();
            spectrum.sample(*fluid);
        }
        double squares = 0;
        double count = 0;
        for (const Channel channel : channels_of(c)) {
            for (const fluctlb::Bin& bin : spectrum.by_shell(channel, 1.5)) {
                const double misfit = (bin.ratio - 1) * std::sqrt(150.0 * bin.wavevectors / 2);
                CAPTURE(count, bin.position, bin.ratio);
                CHECK(std::abs(misfit) < 4.5);
                squares += misfit * misfit;
                ++count;
            }
        }
        CHECK(squares / count < 1 + 4 * std::sqrt(2 / count));
    }
}

TEST_CASE("thermalize keeps the mass and the flow and needs no warm-up") {
    for (const char* name : {"D2Q9 MRT NoForce FDBENoise", "D2Q9 MRT BalancedForce FDBENoise",
                             "D2Q9 SwiftMRT NoForce SpectralNoise"}) {
        CAPTURE(name);
        const Combination& c = combination(name);
        const auto fluid = c.start({.size = {192, 192, 1}}, uniform(1, {0.01}));
        fluid->thermalize();
        CHECK_THAT(mean(fluid->density()), near(1, 1e-12));
        CHECK_THAT(fluid->total_momentum()[0] / fluid->total_mass(), near(0.01, 1e-9));
        for (int step = 0; step < 5; ++step) {
            CHECK_THAT(fluid->temperature() / 1e-7, near(1, 4.0 / 192));
            fluid->step(step + 1);
        }
    }

    // The frozen momenta stay at 0, which would show in so small a box.
    const auto small = combination("D2Q9 MRT NoForce FDBENoise").make({.size = {4, 2, 1}});
    fluctlb::TimeAverage ratio;
    for (int start = 0; start < 3000; ++start) {
        small->initialize(uniform(1));
        small->set_time(start);
        small->thermalize();
        ratio.add(small->temperature() / 1e-7);
    }
    CHECK_THAT(ratio.estimate().value, near(1, 4 * ratio.estimate().error));
}

TEST_CASE("a thermalized channel has the density's variance that a long run has", "[long]") {
    const auto fluid = combination("D2Q9 MRT ReversibleForce FDBENoise").make({.size = {16, 6, 1}});
    fluid->add_wall(layer(1, 0), {});
    std::array<fluctlb::TimeAverage, 2> beside_the_wall;
    const auto sample = [&](fluctlb::TimeAverage& average) {
        const Field density = fluid->density();
        for (int x = 0; x < 16; ++x) {
            average.add(std::pow(density[{x, 1, 0}] - 1, 2));
        }
    };
    for (int start = 0; start < 1500; ++start) {
        fluid->initialize(uniform(1));
        fluid->set_time(std::int64_t{100} * start);
        fluid->thermalize();
        sample(beside_the_wall[0]);
        fluid->step(100);
        sample(beside_the_wall[1]);
    }
    const auto [late, error] = beside_the_wall[1].estimate();
    CHECK_THAT(beside_the_wall[0].estimate().value, near(late, 5 * error));
    CHECK(error < 0.02 * late);
}

TEST_CASE("a solver that starts from a later step has that step's noise") {
    const Combination& c = combination("D2Q9 MRT NoForce FDBENoise");
    const Setup setup{.size = {16, 16, 1}};
    // At tau = 1 the density and the velocity are all that a collision remembers.
    const auto whole = c.start(setup);
    auto rebuilt = c.start(setup);
    for (int time = 10; time <= 50; time += 10) {
        whole->step(10);
        rebuilt->step(10);
        const Moments m = rebuilt->moments();
        CHECK(largest_difference(m, whole->moments()) < 1e-14);
        rebuilt = c.start(
            setup, {[&](const Site& s) { return m[0][s]; },
                    [&](const Site& s) { return Vector{m[1][s] / m[0][s], m[2][s] / m[0][s]}; }});
        rebuilt->set_time(time);
    }
}

TEST_CASE("thermalize and set_time refuse what they cannot honor") {
    const Setup setup{.size = {8, 24, 1}, .free_energy = two_phase_fluid};
    const auto fluid = balanced("D2Q9").make(setup);
    check_refused<std::logic_error>([&] { fluid->thermalize(); }, {"initialize"});
    fluid->initialize(half_filled(setup, 1, {}));
    check_refused([&] { fluid->thermalize(); }, {"uniform density", "warm it up"});
    fluid->initialize(uniform(0.75));
    check_refused([&] { fluid->thermalize(); }, {"spinodal", "set_options"});
    check_refused([&] { fluid->set_time(-1); }, {"time is -1"});

    fluid->initialize(uniform(1));
    fluid->add_wall(layer(1, 0), {});
    fluid->set_time(7);
    check_refused<std::logic_error>([&] { return fluid->wall_force(0); }, {"Take one first"});
    fluid->thermalize();
    check_refused<std::logic_error>([&] { fluid->thermalize(); }, {"in this order"});
    check_refused<std::logic_error>([&] { fluid->set_time(9); }, {"in this order"});

    const auto hot = balanced("D2Q9").start({.free_energy = water, .kT = water_kT}, uniform(0.02));
    const Moments cold = hot->moments();
    check_refused([&] { hot->thermalize(); }, {"gives the density -", "least_density"});
    CHECK((hot->moments() == cold));
}
