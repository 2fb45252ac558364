// Walls that come, go and change during a run.
#include <cmath>
#include <complex>
#include <numbers>

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/layer_ratios.hpp"
#include "support/two_phases.hpp"

using namespace test;

namespace {

const Combination& ideal_gas() {
    return combination("D2Q9 MRT NoForce FDBENoise");
}

} // namespace

TEST_CASE("a late wall touches only the sites that change") {
    const Setup setup{.size = {16, 12, 1}, .tau_shear = 0.6};
    const auto fluid = channel_of(ideal_gas(), setup, {{0.02}});
    fluid->step(51);
    Moments expected = fluid->moments();
    const Vector force = fluid->wall_force(1);
    CHECK(fluid->add_wall([](const Site& s) { return s == Site{3, 5, 0}; }, {}) == 2);
    for (Field& moment : expected) {
        moment[{3, 5, 0}] = 0;
    }
    CHECK((fluid->moments() == expected));
    CHECK(fluid->wall_force(1) == force);
    CHECK(fluid->wall_force(2) == Vector{});

    fluid->remove_wall(2);
    Moments freed = fluid->moments();
    CHECK_THAT((freed[0][{3, 5, 0}]), near(1, 1e-3));
    for (Field& moment : freed) {
        moment[{3, 5, 0}] = 0;
    }
    CHECK((freed == expected));
}

TEST_CASE("a lid that is added again in every step leaves the viscosity and the temperature",
          "[many-steps]") {
    const Setup setup{.size = {32, 10, 1}, .tau_shear = 0.6};
    const auto fluid = channel_of(ideal_gas(), setup, {{0.02}});
    fluid->step(3000);
    fluctlb::TimeAverage viscosity;
    LayerRatios ratios(ideal_gas(), setup, 1);
    for (int step = 0; step < 4000; ++step) {
        fluid->add_wall(layer(1, 9), {{0.02}});
        fluid->step(1);
        viscosity.add(fluid->wall_force(0)[0] / (32 * 0.02 / 8));
        ratios.sample(*fluid);
    }
    CHECK_THAT(viscosity.estimate().value, near(0.1 / 3, 0.001));
    CHECK_THAT(ratios.ratio(ideal_gas().modes[1], 4).value, near(1, 0.04));
}

TEST_CASE("the force on a wall stays the last step's through any change") {
    const Scratch scratch;
    for (const Combination& c : combinations()) {
        if (!c.takes_walls) {
            continue;
        }
        CAPTURE(c.name);
        const auto fluid = channel_of(c, c.setup({9, 10, 1}, {6, 8, 4}), {{0.02}});
        fluid->step(5);
        const Vector force = fluid->wall_force(1);
        fluid->set_wall(1, {{-0.05}});
        CHECK(fluid->wall_force(1) == force);
        fluid->add_wall([](const Site& s) { return s[0] == 2 && s[1] > 4; }, {});
        Particles one{{{5, 6.4, 1}}, {{0.01}}, {1}, {0}};
        fluid->couple(one, 1, fluctlb::Interpolation::three_point);
        fluid->remove_wall(0);
        fluid->save(scratch / "run");
        CHECK(fluid->wall_force(1) == force);
        CHECK(c.load(scratch / "run")->wall_force(1) == force);
    }
}

TEST_CASE("walls come and go with their sites' mass and keep their numbers") {
    const Scratch scratch;
    for (const Combination& c : combinations()) {
        if (!c.takes_walls) {
            continue;
        }
        CAPTURE(c.name);
        const Setup setup = c.setup({13, 11, 1}, {9, 8, 3});
        const auto fluid = c.start(setup, rough_state(setup.size, 1));
        fluid->step(20);
        const Region block = [](const Site& s) { return s[0] < 5 && s[1] < 5; };
        const Region core = [](const Site& s) { return s[0] == 2 && s[1] == 2; };
        double mass = 0;
        const Field density = fluid->density();
        for (std::size_t n = 0; n < density.size(); ++n) {
            mass += block(fluctlb::detail::site_of(n, setup.size)) ? 0 : density.data()[n];
        }
        // The observed mass of the Lee-Fischer force is not quite that of its populations.
        const double round_off = c.conserves_momentum || c.wets_walls ? 1e-12 : 1e-5;
        const double bound = c.single_precision ? 1e-5 : round_off;
        CHECK(fluid->add_wall(block, {}) == 0);
        CHECK(fluid->add_wall(core, {}) == 1);
        CHECK(fluid->add_wall(layer(1, 7), {}) == 2);
        fluid->remove_wall(2);
        fluid->remove_wall(1);
        CHECK_THAT((fluid->density()[{2, 2, 0}]), near(1, 0.005));
        CHECK(fluid->add_wall(core, {}) == 1);
        fluid->remove_wall(0);
        check_refused([&] { fluid->set_wall(0, {}); }, {"removed"});
        fluid->save(scratch / "run");
        const auto loaded = c.load(scratch / "run");
        const double filled = fluid->total_mass();
        for (Fluid* each : {fluid.get(), loaded.get()}) {
            each->step(10);
            CHECK_THAT(each->total_mass() / filled, near(1, bound));
            each->remove_wall(1);
            each->step(10);
        }
        CHECK((loaded->moments() == fluid->moments()));
        CHECK_THAT(mean(fluid->density()), near(1, 0.005));

        const auto again = c.start(setup, rough_state(setup.size, 1));
        again->step(20);
        again->add_wall(block, {});
        again->step(10);
        CHECK_THAT(again->total_mass() / mass, near(1, bound));
    }
}

TEST_CASE("a membrane that is taken out of a slab fills with the phase beside it") {
    const Setup setup{.size = {12, 48, 1}, .free_energy = ratio_10_fluid, .kT = 0};
    const auto fluid = balanced("D2Q9").make(setup);
    fluid->add_wall([](const Site& s) { return s[0] == 3 || s[0] == 4; }, {});
    fluid->initialize(half_filled(setup, 1, {}));
    fluid->step(2000);
    fluid->remove_wall(0);
    fluid->step(1);
    const Field density = fluid->density();
    for (int y = 0; y < 48; ++y) {
        CHECK_THAT((density[{3, y, 0}]), near(density[{9, y, 0}], 0.02));
    }
}

TEST_CASE("a shaken plate gives Stokes's layer at the set temperature", "[long]") {
    const auto [tau, period] = GENERATE(std::pair(0.6, 4000), std::pair(2.0, 2000));
    const Combination& c =
        combination(GENERATE("D2Q9 MRT NoForce FDBENoise", "D2Q9 MRT ReversibleForce FDBENoise"));
    constexpr int gap = 32;
    constexpr double speed = 0.02;
    const Setup setup{.size = {32, gap + 2, 1}, .tau_shear = tau, .kT = 1e-8};
    const double omega = 2 * std::numbers::pi / period;
    const auto fluid = channel_of(c, setup, {});
    fluid->thermalize();
    std::vector<std::complex<double>> amplitude(gap);
    LayerRatios ratios(c, setup, 1);
    constexpr int warm_up = 20'000;
    constexpr int steps = 60'000;
    for (int step = 1; step <= warm_up + steps; ++step) {
        fluid->set_wall(1, {{speed * std::cos(omega * (step - 0.5))}});
        fluid->step(1);
        if (step > warm_up && step % 10 == 0) {
            const auto u = layer_means(fluid->velocity(0), 1);
            for (int y = 0; y < gap; ++y) {
                amplitude.data()[y] += u[{y + 1}] * std::polar(20.0 / steps, omega * step);
            }
            ratios.sample(*fluid);
        }
    }
    const auto q = std::sqrt(std::complex(0.0, -omega / (fluctlb::cs2 * (tau - 0.5))));
    double flow = 0;
    double warmth = 0;
    for (int y = 0; y < gap; ++y) {
        const auto exact = std::sinh(q * (y + 0.5)) / std::sinh(q * double{gap});
        flow = std::max(flow, std::abs(amplitude.data()[y] / speed - exact));
        const double ratio =
            (ratios.ratio(c.modes[1], y + 1).value + ratios.ratio(c.modes[2], y + 1).value) / 2;
        warmth = std::max(warmth, std::abs(ratio - 1));
    }
    WARN(c.name << " at " << tau << ": the flow is off by " << flow << ", a row's T by " << warmth);
    CHECK(flow < 0.005);
    CHECK(warmth < 0.01);
}
