#include "support/catch.hpp"
#include "support/states.hpp"

using namespace test;

TEST_CASE("mass holds over 100000 noisy steps and momentum where the scheme conserves it",
          "[long]") {
    double worst_mass = 0;
    double worst_momentum = 0;
    for (const Combination& c : combinations()) {
        CAPTURE(c.name);
        Setup setup = c.setup({10, 5, 1}, {4, 3, 3});
        setup.kT = 1e-5;
        const auto fluid = c.start(setup, uniform(1.03, {0.02, -0.01, 0}));
        const double mass = fluid->total_mass();
        const Vector momentum = fluid->total_momentum();
        fluid->step(100'000);

        // Rounding in single precision is a random walk of about 1e-10 a step.
        const double bound = c.single_precision ? 2e-7 : 1e-12;
        const double mass_drift = std::abs(fluid->total_mass() / mass - 1);
        double momentum_drift = 0;
        for (std::size_t axis = 0; axis < 3 && c.conserves_momentum; ++axis) {
            momentum_drift += std::abs(fluid->total_momentum()[axis] - momentum[axis]);
        }
        CHECK(mass_drift < bound);
        CHECK(momentum_drift / (c.single_precision ? mass : momentum[0]) < bound);
        worst_mass = std::max(worst_mass, c.single_precision ? 0 : mass_drift);
        worst_momentum =
            std::max(worst_momentum, c.single_precision ? 0 : momentum_drift / momentum[0]);
    }
    WARN("relative drifts in double precision: mass " << worst_mass << ", momentum "
                                                      << worst_momentum);
}

TEST_CASE("mass and momentum hold in boxes of prime sides") {
    for (const Combination& c : combinations()) {
        CAPTURE(c.name);
        const auto fluid = c.start(c.setup({17, 13, 1}, {17, 13, 7}), uniform(1, {0.02, -0.01, 0}));
        // Until noise stirs them, all sites round their reading to float in the same direction.
        fluid->step(c.single_precision ? 1 : 0);
        const double mass = fluid->total_mass();
        const Vector momentum = fluid->total_momentum();
        fluid->step(301);
        const double bound = (c.single_precision ? 2e-8 : 1e-14) * mass;
        CHECK_THAT(fluid->total_mass(), near(mass, bound));
        for (std::size_t axis = 0; axis < 3 && c.conserves_momentum; ++axis) {
            CHECK_THAT(fluid->total_momentum()[axis], near(momentum[axis], bound));
        }
    }
}

TEST_CASE("in single precision mass has no trend over a million steps", "[long]") {
    const auto fluid = combination("D2Q9 MRT ReversibleForce FDBENoise float").start({{16, 16, 1}});
    const double mass = fluid->total_mass();
    constexpr int intervals = 100;
    double squares = 0;
    for (int interval = 0; interval < intervals; ++interval) {
        const double before = fluid->total_mass();
        fluid->step(1'000'000 / intervals);
        squares += std::pow(fluid->total_mass() - before, 2);
    }
    // A random walk ends within a few times the root of its squared steps; a trend, at ten times.
    const double drift = std::abs(fluid->total_mass() - mass);
    CHECK(drift <= 4 * std::sqrt(squares));
    CHECK(drift < 1e-7 * mass);
    WARN("relative drift " << drift / mass << ", of a walk " << std::sqrt(squares) / mass);
}

TEST_CASE("without its rescaling the mass of Lee-Fischer drifts", "[quick-solvers]") {
    const auto fluid =
        combination("D2Q9 MRT LeeFischerForce FDBENoise").start({.rescale_mass = false});
    fluid->step(10'000);
    CHECK(std::abs(fluid->total_mass() / 48 - 1) > 1e-6);
}

TEST_CASE("a uniform flow stays as it is") {
    for (const Combination& c : combinations()) {
        CAPTURE(c.name);
        Setup setup = c.setup({9, 4, 1}, {5, 3, 4});
        setup.kT = 0;
        const auto fluid = c.start(setup, uniform(0.97, {0.05, -0.03, 0.02}));
        const Moments before = fluid->moments();
        fluid->step(21);
        CHECK(largest_difference(before, fluid->moments()) < (c.single_precision ? 1e-6 : 1e-14));
    }
}

TEST_CASE("round-off does not push a uniform fluid at rest") {
    for (const Combination& c : combinations()) {
        Setup setup = c.setup({4, 3, 1}, {4, 3, 2});
        setup.kT = 0;
        const auto fluid = c.start(setup, uniform(0.97));
        fluid->step(1000);
        CAPTURE(c.name);
        for (const double momentum : fluid->total_momentum()) {
            CHECK_THAT(momentum, near(0, c.single_precision ? 1e-9 : 1e-15));
        }
    }
}
