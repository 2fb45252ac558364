// The balanced force: its reference values, its exactness, and its options.
#include <cmath>
#include <numbers>
#include <random>

#include <fluctlb/analysis/waves.hpp>
#include <fluctlb/lattice/d3q19.hpp>
#include <fluctlb/support/automatic.hpp>

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/two_phases.hpp"

using namespace test;

TEST_CASE("ten steps of the balanced force give the reference values", "[quick-solvers]") {
    struct Row {
        const char* lattice;
        Vector start;
        double density;
        Vector velocity;
    };
    const Row row = GENERATE(
        Row{"D2Q9", {}, 0.772486376595, {2.701525852441e-03, 4.753429736747e-05}},
        Row{"D2Q9", {0.03, -0.02}, 0.777393881010, {3.211543249562e-02, -2.008442682619e-02}},
        Row{"D3Q19",
            {},
            0.790673996028,
            {-1.018425978582e-03, -1.657610966380e-05, -3.172591241030e-05}},
        Row{"D3Q19",
            {0.03, -0.02, 0.01},
            0.798413676572,
            {2.936439864090e-02, -2.013605940808e-02, 9.939964754772e-03}});
    const Combination& c = balanced(row.lattice);
    const bool flat = c.dimension == 2;
    State state = uniform(1, row.start);
    state.density = [](const Site& site) {
        const double x = 2 * std::numbers::pi * site[0] / 8;
        const double y = 2 * std::numbers::pi * (site[1] / 6.0 + site[2] / 4.0);
        return 0.75 + 0.05 * std::cos(x) + 0.03 * std::sin(x + y);
    };
    const auto fluid = c.start({.size = {8, 6, flat ? 1 : 4},
                                .tau_shear = 0.8,
                                .tau_bulk = 0.9,
                                .tau_ghost = 1.2,
                                .free_energy = {1, 0.5, 0.1, flat ? 0.08 : 0.03},
                                .kT = 0,
                                .conserve_momentum = false},
                               state);
    fluid->step(10);

    const Site site{1, 2, flat ? 0 : 3};
    CHECK_THAT(fluid->density()[site], near(row.density, 1e-12));
    for (int axis = 0; axis < c.dimension; ++axis) {
        CHECK_THAT(fluid->velocity(axis)[site], near(row.velocity.data()[axis], 1e-13));
    }
}

TEST_CASE("a converged balanced force is exact on every lattice at any rates", "[other-solvers]") {
    std::mt19937 random(1);
    for (const char* lattice : {"D2Q9", "D3Q15", "D3Q19", "D3Q27"}) {
        for (int trial = 0; trial < 3; ++trial) {
            const double worst = worst_at_random_rates(balanced(lattice), 64, random);
            WARN(lattice << ": " << worst - 1);
            CHECK_THAT(worst, near(1, 1e-10));
        }
    }
}

TEST_CASE("the balanced force's sweeps leave the reference errors in a uniform fluid") {
    const auto [tau, sweeps, error] =
        GENERATE(std::tuple(0.55, 4, 0.022), std::tuple(0.8, 4, 0.0041), std::tuple(1.0, 4, 0.0023),
                 std::tuple(1.5, 4, 0.0013), std::tuple(3.0, 4, 0.0038), std::tuple(0.55, 8, 5e-5));
    const auto fluid =
        balanced("D2Q9").start({{32, 32, 1}, tau, tau, tau, uniform_fluid, {}, true, sweeps});
    CHECK_THAT(std::abs(fluid->predict().worst_ratio() - 1), near(error, 0.1 * error));
}

TEST_CASE("a slab starts with the given velocity and has no temperature in a uniform flow") {
    const Setup setup{.size = {3, 40, 1}, .free_energy = ratio_10_fluid, .kT = 0};
    const auto fluid = balanced("D2Q9").make(setup);
    fluid->set_body_force([](const Site& s) { return Vector{1e-5 * s[1], -1e-4}; });
    fluid->initialize(half_filled(setup, 1, {0.02, 0.01}));
    for (const int axis : {0, 1}) {
        const auto [lowest, highest] = std::ranges::minmax(fluid->velocity(axis));
        CHECK_THAT(lowest, near(0.02 / (1 + axis), 1e-15));
        CHECK_THAT(highest, near(0.02 / (1 + axis), 1e-15));
    }
    CHECK(std::abs(fluid->temperature()) < 1e-12);
}

TEST_CASE("a carried drop keeps its momentum without the correction in 3D", "[long]") {
    const Setup setup{
        .size = {28, 24, 24}, .free_energy = ratio_10_fluid, .kT = 0, .conserve_momentum = false};
    const auto fluid = balanced("D3Q19").start(setup, one_drop<3>(setup, 8, {0.02}));
    fluid->step(1500);
    const double before = fluid->total_momentum()[0];
    fluid->step(2000);
    const double loss = 20 * (1 - fluid->total_momentum()[0] / before);
    WARN("in 40,000 steps it would lose " << loss);
    CHECK(std::abs(loss) < 0.005);
}

TEST_CASE("with conserve_momentum a noisy drop's momentum has no trend in a million steps",
          "[long][heavy]") {
    const auto [name, bound] =
        GENERATE(std::pair("D2Q9 MRT BalancedForce FDBENoise", 1e-5),
                 std::pair("D2Q9 MRT ReversibleForce FDBENoise", 2e-4),
                 std::pair("D2Q9 MRT ReversibleForce FDBENoise float", 2e-4));
    const Setup setup{
        .size = {16, 16, 1}, .free_energy = {1, 0.1, 0.03, 0.04}, .conserve_momentum = true};
    const auto fluid = combination(name).start(setup, one_drop<2>(setup, 5, {0.02}));
    const double start = fluid->total_momentum()[0];
    std::array<fluctlb::TimeAverage, 2> halves;
    for (int sample = 0; sample < 1000; ++sample) {
        fluid->step(1000);
        halves.at(sample < 500 ? 0 : 1).add(fluid->total_momentum()[0] / start - 1);
    }
    const auto [early, error] = halves[0].estimate();
    const double late = halves[1].estimate().value;
    WARN(name << ": " << early << " and then " << late << " +- " << error);
    CHECK_THAT(late, near(early, 6 * error));
    CHECK(std::abs(late) < bound);
}

TEST_CASE("conserve_momentum leaves a body force its impulse and has no effect among obstacles",
          "[many-steps]") {
    for (const char* name :
         {"D2Q9 MRT BalancedForce FDBENoise", "D2Q9 MRT ReversibleForce FDBENoise"}) {
        CAPTURE(name);
        const auto run = [&](bool conserve, bool wall, int threads) {
            const Setup setup{
                .size = {27, 24, 1}, .free_energy = ratio_10_fluid, .conserve_momentum = conserve};
            auto fluid = combination(name).start(setup, one_drop<2>(setup, 7, {0.02}));
            fluid->set_threads(threads);
            if (wall) {
                fluid->add_wall([](const Site& s) { return s[0] < 3 && s[1] == 0; }, {});
            }
            fluid->set_body_force([](const Site& s) { return Vector{s[0] < 9 ? 1e-6 : 0}; });
            fluid->step(1000);
            return fluid;
        };
        CHECK((run(true, true, 1)->moments() == run(false, true, 1)->moments()));
        CHECK((run(true, false, 1)->moments() == run(true, false, 3)->moments()));

        const auto fluid = run(true, false, 1);
        const double before = fluid->total_momentum()[0];
        fluid->step(1000);
        CHECK_THAT((fluid->total_momentum()[0] - before) / (1000 * 9 * 24 * 1e-6), near(1, 1e-3));
    }
}

TEST_CASE("a Brownian drop obeys Einstein's relation", "[long][heavy]") {
    const fluctlb::Landau energy = GENERATE(two_phase_fluid, ratio_10_fluid);
    Setup setup{.size = {32, 32, 1}, .free_energy = energy, .kT = 0};
    const double mobility = drop_mobility(balanced("D2Q9"), setup, 9);
    setup.kT = 1e-7;
    const auto [ratio, error] =
        einstein_ratio(balanced("D2Q9"), setup, one_drop<2>(setup, 9, {}), mobility, 1400);
    WARN("D/(kT mobility) is " << ratio << " +- " << error);
    CHECK_THAT(ratio, near(1, 3 * error));
    CHECK(error < 0.06);
}

TEST_CASE("at a density ratio of 1000 a slab rests and moves", "[many-steps]") {
    Setup setup{
        .size = {64, 1, 1}, .free_energy = ratio_1000_fluid, .kT = 0, .conserve_momentum = false};
    const auto resting = balanced("D2Q9").start(setup, half_filled(setup, 0, {}));
    resting->step(40'000);
    const auto [vapor, liquid] = std::ranges::minmax(resting->density());
    CHECK_THAT(liquid / vapor, near(1000, 20));
    CHECK(std::ranges::max(resting->velocity(0)) < 1e-6);

    const State carried = half_filled(setup, 0, {0.02});
    check_refused<fluctlb::DivergenceError>(
        [&] { balanced("D2Q9").start(setup, carried)->step(40'000); },
        {"moving interface", "Leave out least_density"});
    setup.least_density = fluctlb::automatic;
    const auto moving = balanced("D2Q9").start(setup, carried);
    moving->step(40'000);
    CHECK_THAT(moving->total_momentum()[0] / (0.02 * moving->total_mass()), near(1, 0.005));
    CHECK_THAT(std::ranges::min(moving->density()), near(0.00043, 0.00003));
}

TEST_CASE("water at 1 nm runs above a floor and its liquid has the set temperature",
          "[long][heavy]") {
    Setup setup{.size = {8, 8, 32}, .free_energy = water, .kT = water_kT};
    const State start = half_filled(setup, 2, {});
    check_refused<fluctlb::DivergenceError>(
        [&] { balanced("D3Q19").start(setup, start)->step(1000); },
        {"below 0", "leave out its least_density"});

    setup.least_density = fluctlb::automatic;
    const auto fluid = balanced("D3Q19").start(setup, start);
    const double mass = fluid->total_mass();
    fluid->step(2000);
    fluctlb::TimeAverage liquid;
    fluctlb::TimeAverage whole;
    for (int sample = 0; sample < 980; ++sample) {
        fluid->step(100);
        const Snapshot<3> now(*fluid);
        const auto kT = fluctlb::layer_temperatures(now, 2);
        liquid.add(std::accumulate(kT.begin() + 13, kT.begin() + 19, 0.0) / (6 * water_kT));
        whole.add(fluid->temperature() / water_kT);
    }
    WARN("liquid " << liquid.estimate().value << " +- " << liquid.estimate().error << ", box "
                   << whole.estimate().value);
    CHECK_THAT(liquid.estimate().value, near(1, 0.005));
    CHECK(std::ranges::min(fluid->density()) < 0);
    CHECK_THAT(fluid->total_mass() / mass, near(1, 1e-12));
}

TEST_CASE("the vapor of water at 1 nm has the faults that the manual gives", "[long]") {
    const Setup setup{
        .size = {9, 9, 9}, .free_energy = water, .kT = water_kT, .least_density = water.vapor / 2};
    const auto fluid = balanced("D3Q19").start(setup, uniform(water.vapor));
    const double sites = 9 * 9 * 9;
    double linear_variance = 0;
    for (const auto& wave : fluctlb::detail::independent_waves(setup.size)) {
        const double K2 = fluctlb::detail::laplacian_symbol<fluctlb::D3Q19>(wave.k);
        const double stiffness = water.curvature(water.vapor) + water.kappa * K2;
        linear_variance += K2 > 0 ? wave.multiplicity * water_kT / (sites * stiffness) : 0;
    }
    fluid->step(1000);
    constexpr int samples = 400;
    double temperature = 0;
    double variance = 0;
    double negative = 0;
    for (int sample = 0; sample < samples; ++sample) {
        fluid->step(20);
        temperature += fluid->temperature() / samples;
        for (const double density : fluid->density()) {
            variance += std::pow(density - water.vapor, 2) / (samples * sites);
            negative += density < 0 ? 1 / (samples * sites) : 0;
        }
    }
    CHECK_THAT(temperature / water_kT, near(1.022, 0.005));
    CHECK_THAT(variance / linear_variance, near(0.54, 0.015));
    CHECK_THAT(negative, near(0.24, 0.01));
}

TEST_CASE("a vapor below zero takes particles and a new wall and a checkpoint") {
    const Scratch scratch;
    const Setup setup{
        .size = {9, 32, 1}, .free_energy = water, .kT = water_kT, .least_density = 0.01};
    const auto fluid = balanced("D2Q9").start(setup, half_filled(setup, 1, {}));
    Particles particles{{{1.2, 2.3}}, {{}}, {1}, {0}};
    const double mass = fluid->total_mass();
    for (int step = 0; step < 300 || fluid->density()[{0, 0, 0}] > 0; ++step) {
        fluid->couple(particles, 0.1, fluctlb::Interpolation::three_point);
        fluid->step(1);
    }
    CHECK(std::abs(particles.velocities[0][0]) < 5 * std::sqrt(water_kT));

    const double removed = fluid->density()[{4, 16, 0}];
    fluid->add_wall([](const Site& s) { return s == Site{4, 16, 0}; }, {});
    fluid->save(scratch / "run");
    const auto loaded = balanced("D2Q9").load(scratch / "run");
    fluid->step(100);
    loaded->step(100);
    CHECK((loaded->moments() == fluid->moments()));
    CHECK_THAT(fluid->total_mass(), near(mass - removed, 1e-11));
}
