// Lees-Edwards shear, for every combination that takes it.
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/layer_ratios.hpp"
#include "support/two_phases.hpp"

using namespace test;

namespace {

std::vector<Combination> sheared_combinations() {
    std::vector<Combination> list = combinations();
    std::erase_if(list, [](const Combination& c) { return !c.takes_shear; });
    return list;
}

State shear_flow(double rate, int height) {
    return {uniform(1).density,
            [=](const Site& s) { return Vector{rate * (s[1] - (height - 1) / 2.0)}; }};
}

} // namespace

TEST_CASE("shear gives the set slope for any threads and order of set-up", "[many-steps]") {
    for (const Combination& c : sheared_combinations()) {
        Setup setup = c.setup({3, 32, 1}, {3, 32, 2});
        setup.tau_shear = 1.4;
        setup.kT = 0;
        const auto run = [&](bool shear_first, int threads, int steps) {
            const auto fluid = shear_first ? c.make(setup) : c.start(setup);
            fluid->set_threads(threads);
            fluid->set_shear_rate(0.01 / 32);
            if (shear_first) {
                fluid->initialize(uniform(1));
            }
            fluid->step(steps);
            return fluid->moments();
        };
        CAPTURE(c.name);
        CHECK((run(true, 1, 20) == run(false, 3, 20)));
        const Moments m = run(true, 1, 1500);
        for (int y = 0; y < 32; ++y) {
            CHECK_THAT((m[1][{0, y, 0}] / m[0][{0, y, 0}]),
                       near(3.125e-4 * (y - 15.5), 1e-4 * 0.01));
        }
    }
}

TEST_CASE("under shear mass holds and threads and checkpoints change no bit") {
    const Scratch scratch;
    double worst = 0;
    for (const Combination& c : sheared_combinations()) {
        Setup setup = c.setup({13, 9, 1}, {7, 6, 3});
        setup.kT = 1e-5;
        const auto start = [&](int threads) {
            auto fluid = c.make(setup);
            fluid->set_threads(threads);
            fluid->add_wall([](const Site& s) { return s[0] < 2 && s[1] == 1; }, {});
            fluid->set_shear_rate(-0.07 / setup.size[1]);
            fluid->initialize(rough_state(setup.size, 5));
            return fluid;
        };
        CAPTURE(c.name);
        const auto whole = start(1);
        const double mass = whole->total_mass();
        whole->step(1000);
        const double drift = std::abs(whole->total_mass() / mass - 1);
        CHECK(drift < (c.single_precision ? 1e-6 : 1e-14));
        worst = std::max(worst, c.single_precision ? 0 : drift);

        const auto first = start(3);
        first->step(51);
        first->save(scratch / "run");
        const auto second = c.load(scratch / "run");
        second->set_threads(1);
        second->step(949);
        CHECK((second->moments() == whole->moments()));
    }
    WARN("the mass drifts by " << worst);
}

TEST_CASE("the rows at the sliding plane are as warm as the bulk", "[long]") {
    const auto [name, jump] = GENERATE(std::pair("D2Q9 MRT NoForce FDBENoise", 0.02),
                                       std::pair("D2Q9 MRT ReversibleForce FDBENoise", 0.02),
                                       std::pair("D2Q9 MRT BalancedForce FDBENoise", 0.02),
                                       std::pair("D3Q19 MRT BodyForce FDBENoise", 0.02),
                                       std::pair("D3Q19 MRT ReversibleForce FDBENoise", 0.02),
                                       std::pair("D2Q9 MRT NoForce FDBENoise", 0.1));
    const Combination& c = combination(name);
    Setup setup = c.setup({256, 8, 1}, {64, 6, 4});
    setup.free_energy.kappa = c.dimension == 2 ? 0.08 : 0.03;
    const int height = setup.size[1];
    const auto fluid = c.start(setup, shear_flow(jump / height, height));
    fluid->set_shear_rate(jump / height);
    fluid->step(c.dimension == 2 ? 10'000 : 2000);
    LayerRatios ratios(c, setup, 1);
    for (int sample = 0; sample < 4000; ++sample) {
        fluid->step(2);
        ratios.sample(*fluid);
    }
    const double bound = jump < 0.05 ? 0.01 : 0.03;
    double worst = 0;
    for (const fluctlb::Mode& mode : c.modes) {
        const double bulk = mode.index == 0 ? (ratios.ratio(mode, height / 2).value +
                                               ratios.ratio(mode, height / 2 - 1).value) /
                                                  2
                                            : 1;
        for (const int y : {0, height / 2, height - 1}) {
            CAPTURE(name, mode.name, y);
            const fluctlb::Estimate ratio = ratios.ratio(mode, y);
            CHECK_THAT(ratio.value / bulk, near(1, bound));
            CHECK((mode.index == 0 || ratio.error < 0.3 * bound));
            worst = std::max(worst, std::abs(ratio.value / bulk - 1));
        }
    }
    WARN(name << " at " << jump << ": the worst mode is off by " << worst);
}

TEST_CASE("a drop on the sliding plane deforms as one in the middle of the box does",
          "[other-solvers]") {
    const Combination& c =
        combination(GENERATE("D2Q9 MRT ReversibleForce NoNoise", "D2Q9 BGK BalancedForce NoNoise"));
    constexpr int side = 48;
    constexpr int steps = 3000;
    constexpr double rate = 1.0 / steps / 2; // The images end half a box apart.
    const fluctlb::FlatInterface profile(two_phase_fluid);
    const auto run = [&](double center) {
        const auto fluid = c.make({.size = {side, side, 1}, .free_energy = two_phase_fluid});
        fluid->set_shear_rate(rate);
        fluid->initialize({[&](const Site& s) {
                               return profile.density(
                                   13 - std::hypot(s[0] - 24, std::remainder(s[1] - center, side)));
                           },
                           shear_flow(rate, side).velocity});
        const double mass = fluid->total_mass();
        fluid->step(steps);
        CHECK_THAT(fluid->total_mass() / mass, near(1, 1e-12));
        return fluid->moments()[0];
    };
    const Field middle = run(23.5);
    const Field split = run(-0.5);
    double worst = 0;
    for (int y = 0; y < side; ++y) {
        for (int x = 0; x < side; ++x) {
            const int carried = y < side / 2 ? side / 4 : -side / 4;
            worst = std::max(worst,
                             std::abs(middle[{x, y, 0}] - split[{x + carried, y + side / 2, 0}]));
        }
    }
    CHECK(worst < 0.025); // The interface is within a quarter of a site.
    WARN("the densities differ by " << worst);
}

TEST_CASE("a sheared slab has one stress whichever of its parts the sliding plane cuts", "[long]") {
    const double center = GENERATE(19.5, 10.5, 0.5);
    const Setup setup{.size = {1, 40, 1}, .free_energy = ratio_10_fluid, .kT = 0};
    const auto fluid = balanced("D2Q9").make(setup);
    fluid->set_shear_rate(0.02 / 40);
    fluid->initialize(
        flowing(slab(setup.size, fluctlb::FlatInterface(ratio_10_fluid), {1, center, 20}), {}));
    fluid->step(15'000);

    // The layers resist in series, each with the viscosity rho/6.
    double resistance = 0;
    for (const double density : fluid->density()) {
        resistance += 6 / density;
    }
    const auto [lowest, highest] = std::ranges::minmax(fluid->stress(0, 1));
    WARN(center << ": " << lowest * resistance / 0.02 << " to " << highest * resistance / 0.02);
    CHECK_THAT(lowest * resistance / 0.02, near(-1, 0.01));
    CHECK_THAT(highest / lowest, near(1, 1e-3));
}
