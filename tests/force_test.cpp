#include "support/catch.hpp"
#include "support/states.hpp"

using namespace test;

TEST_CASE("a body force adds the same momentum at any temperature") {
    for (const Combination& c : combinations()) {
        if (c.name.find("BodyForce") == std::string::npos) {
            continue;
        }
        for (const double kT : {0.0, 1e-7, 1e-4}) {
            CAPTURE(c.name, kT);
            Setup setup = c.setup({12, 9, 1}, {5, 4, 3});
            setup.force = {1e-5, 0, 0};
            setup.kT = kT;
            const auto fluid = c.start(setup);
            fluid->step(100);
            CHECK_THAT(mean(fluid->moments()[1]), near(1e-3, 1e-12));
        }
    }
}

TEST_CASE("the force's stress relaxes with the bulk rate in its trace and the shear rate elsewhere",
          "[other-solvers]") {
    // The source is (1 - l/2) 2 u F. Uniform populations obey m' = m - l (m - rho u u) + source.
    for (const char* name : {"D2Q9 MRT BodyForce FDBENoise", "D3Q19 MRT BodyForce FDBENoise"}) {
        CAPTURE(name);
        const Combination& c = combination(name);
        const Setup setup{.size = {4, 4, 1},
                          .tau_shear = 1 / 0.8,
                          .tau_bulk = 1 / 1.5,
                          .force = {1e-3, 0, 0},
                          .kT = 0};
        const auto fluid = c.start(setup, uniform(1, {0.05, 0, 0}));
        const auto trace_and_difference = [&] {
            const Moments m = fluid->moments();
            return c.dimension == 2 ? std::array{mean(m[3]) / 3, mean(m[4])}
                                    : std::array{mean(m[4]), (mean(m[5]) - mean(m[6])) / 2};
        };
        const auto before = trace_and_difference();
        fluid->step(1);
        const auto after = trace_and_difference();
        CHECK_THAT(after[0] - before[0] + 1.5 * (before[0] - 0.05 * 0.05), near(2.5e-5, 1e-15));
        CHECK_THAT(after[1] - before[1] + 0.8 * (before[1] - 0.05 * 0.05), near(6e-5, 1e-15));
    }
}

TEST_CASE("a flat interface of the reversible fluid comes to rest between the coexisting densities",
          "[other-solvers]") {
    State slab = uniform(1);
    slab.density = [](const Site& site) {
        return 0.75 + 0.25 * std::tanh(2 * (16 - std::abs(site[1] - 32)) / two_phase_fluid.width());
    };
    const auto fluid = combination("D2Q9 MRT ReversibleForce NoNoise")
                           .start({.size = {3, 64, 1}, .free_energy = two_phase_fluid}, slab);
    fluid->step(30'000);
    const Moments m = fluid->moments();
    CHECK_THAT((m[0][{0, 32, 0}]), near(1, 1e-4));
    CHECK_THAT((m[0][{0, 0, 0}]), near(0.5, 1e-4));
    CHECK(std::sqrt(mean_square(m[2])) < 1e-13);
}
