// Options that change during a run.
#include <cmath>
#include <numbers>

#include <fluctlb/analysis/structure_factor.hpp>

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/two_phases.hpp"

using namespace test;

TEST_CASE("setting the same options and the same wall in every step changes no bit") {
    for (const Combination& c : combinations()) {
        CAPTURE(c.name);
        const Setup setup = c.setup({11, 9, 1}, {5, 6, 4});
        const fluctlb::Wall<3> lid{{0.02}, some_angle(c)};
        const auto start = [&] {
            return c.takes_walls ? channel_of(c, setup, lid) : c.start(setup);
        };
        const auto plain = start();
        const auto set = start();
        set->set_threads(3);
        for (int step = 0; step < 7; ++step) {
            set->set_options(setup);
            if (c.takes_walls) {
                set->set_wall(1, lid);
            }
            set->step(1);
        }
        plain->step(7);
        CHECK((set->moments() == plain->moments()));
    }
}

TEST_CASE("new options take hold as if the solver had been made with them") {
    const Scratch scratch;
    for (const Combination& c : combinations()) {
        CAPTURE(c.name);
        Setup setup = c.setup({11, 9, 1}, {5, 6, 4});
        const auto fluid =
            c.takes_walls ? channel_of(c, setup, {{0.02}, some_angle(c)}) : c.start(setup);
        fluid->step(3);
        const double mass = fluid->total_mass();
        const Vector force = c.takes_walls ? fluid->wall_force(1) : Vector{};

        setup.tau_shear = 0.7;
        setup.free_energy = {1, 0.55, 0.12, 0.03};
        setup.kT = 3e-7;
        setup.seed = 5;
        setup.sweeps = 6;
        setup.rescale_mass = false;
        setup.force = {1e-5};
        fluid->set_options(setup);
        CHECK_THAT(fluid->total_mass() / mass, near(1, 1e-5));
        if (c.takes_walls) { // More sweeps read the density a little better.
            CHECK_THAT(fluid->wall_force(1)[1], near(force[1], 1e-6));
        }

        fluid->save(scratch / "run");
        const auto loaded = c.load(scratch / "run");
        const auto made =
            c.takes_walls ? channel_of(c, setup, {{0.02}, some_angle(c)}) : c.start(setup);
        fluid->step(4);
        loaded->step(4);
        CHECK((loaded->moments() == fluid->moments()));

        for (const std::uint64_t seed : {6U, 5U}) { // A new seed starts from its first stream.
            setup.seed = seed;
            fluid->set_options(setup);
        }
        fluid->initialize(uniform(1));
        fluid->step(4);
        made->step(4);
        CHECK((made->moments() == fluid->moments()));
    }
}

TEST_CASE("a refused change leaves the run as it was") {
    const Setup setup{.size = {8, 24, 1}, .free_energy = two_phase_fluid};
    const auto start = [&] {
        auto fluid = channel_of(balanced("D2Q9"), setup, {{0.01}, 150});
        fluid->step(5);
        return fluid;
    };
    const auto fluid = start();
    const auto with = [&](const auto& edit) {
        Setup other = setup;
        edit(other);
        fluid->set_options(other);
    };
    check_refused([&] { with([](Setup& s) { s.size[0] = 9; }); }, {"(9, 24)", "must stay (8, 24)"});
    check_refused([&] { with([](Setup& s) { s.tau_bulk = 0.4; }); }, {"tau_bulk is 0.4"});
    check_refused([&] { with([](Setup& s) { s.kT = -1; }); }, {"kT is -1"});
    check_refused([&] { with([](Setup& s) { s.free_energy = ratio_10_fluid; }); }, {"150"});
    check_refused([&] { fluid->set_wall(2, {}); }, {"wall is 2"});
    check_refused([&] { fluid->set_wall(1, {{0, 0.01}}); }, {"through its surface"});
    check_refused([&] { fluid->set_wall(1, {{0.5}}); }, {"below 0.3"});
    check_refused([&] { fluid->remove_wall(-1); }, {"wall is -1"});
    const auto untouched = start();
    fluid->step(5);
    untouched->step(5);
    CHECK((fluid->moments() == untouched->moments()));

    Setup thin{.size = {9, 32, 1}, .free_energy = water, .kT = water_kT, .least_density = 0.01};
    const auto vapor = balanced("D2Q9").start(thin, half_filled(thin, 1, {}));
    vapor->step(200);
    thin.least_density = 0;
    check_refused([&] { vapor->set_options(thin); }, {"density of -", "least_density"});

    const auto colored = combination("D2Q9 SwiftMRT NoForce SpectralNoise").start({});
    check_refused([&] { colored->set_options({.free_energy = {1.5, 0.5, 0.01, 0.02}}); },
                  {"spinodal"});
}

TEST_CASE("after a jump in kT each mode relaxes as predicted", "[long]") {
    const Combination& c = combination(
        GENERATE("D2Q9 MRT BalancedForce FDBENoise", "D2Q9 MRT LeeFischerForce FDBENoise"));
    Setup setup{.size = {12, 10, 1}, .tau_shear = 0.7, .tau_ghost = 1.2, .kT = 4e-7};
    const auto fluid = c.start(setup);
    const Predicted predicted = fluid->predict();
    const std::array times{1, 4, 16};
    std::vector<Spectrum> spectra{fluid->spectrum(), fluid->spectrum(), fluid->spectrum()};
    for (int jump = 0; jump < 1000; ++jump) {
        setup.kT = 1e-7;
        fluid->set_options(setup);
        fluid->step(150);
        setup.kT = 4e-7;
        fluid->set_options(setup);
        for (std::size_t n = 0; n < times.size(); ++n) {
            fluid->step(times[n] - (n > 0 ? times[n - 1] : 0));
            spectra[n].sample(*fluid);
        }
    }
    std::array<double, 2> squares{};
    double count = 0;
    for (std::size_t t = 0; t < times.size(); ++t) {
        for (const Site& n : {Site{1, 0, 0}, Site{2, 1, 0}, Site{3, 4, 0}, Site{6, 5, 0}}) {
            for (const fluctlb::Mode& mode : c.modes) {
                const auto [ratio, error] = spectra[t].ratio(mode.index, n);
                for (const int late : {0, 1}) {
                    const double theory =
                        predicted.ratio_after_jump(mode.index, n, times[t] + late, 1e-7);
                    squares.data()[late] += std::pow((ratio - theory) / error, 2);
                }
                ++count;
            }
        }
    }
    WARN("misfit " << std::sqrt(squares[0] / count) << "; a step late "
                   << std::sqrt(squares[1] / count));
    CHECK(std::sqrt(squares[0] / count) < 1.25);
    CHECK(std::sqrt(squares[1] / count) > 3);

    setup.kT = 1e-7;
    fluid->set_options(setup);
    check_refused([&] { spectra[0].sample(*fluid); }, {"0.25", "new spectrum"});
}

TEST_CASE("after a quench the structure factor grows at the rate of the linear theory") {
    const Combination& c = combination(
        GENERATE("D2Q9 MRT BalancedForce FDBENoise", "D2Q9 MRT ReversibleForce FDBENoise"));
    Setup setup{.size = {96, 8, 1}, .free_energy = {0.75, 0.375, 0.1, 0.08}, .kT = 1e-20};
    const auto fluid = c.start(setup, uniform(0.75));
    fluid->thermalize();
    fluid->step(100);
    setup.free_energy = two_phase_fluid;
    fluid->set_options(setup);
    fluid->step(450);
    const Field before = structure_factor(fluid->density());
    fluid->step(100);
    const Field after = structure_factor(fluid->density());
    for (int n = 2; n <= 6; ++n) {
        // s^2 + 2 nu k^2 s + c2(k) k^2 = 0
        const double k2 = 2 - 2 * std::cos(2 * std::numbers::pi * n / 96);
        const double c2 = 0.75 * (two_phase_fluid.curvature(0.75) + two_phase_fluid.kappa * k2);
        const double theory = std::sqrt(k2 * k2 / 36 - c2 * k2) - k2 / 6;
        const double rate = std::log(after[{n, 0, 0}] / before[{n, 0, 0}]) / 200;
        WARN(n << ": the rate over theory is " << rate / theory);
        CHECK_THAT(rate / theory, near(1, 0.01));
    }
}
