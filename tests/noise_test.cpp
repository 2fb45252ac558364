// The noise as a running fluid shows it.
#include "support/catch.hpp"
#include "support/states.hpp"

using namespace test;

namespace {

const std::array ideal_gases{"D2Q9 MRT NoForce FDBENoise", "D2Q9 MRT NoForce Gaussian",
                             "D2Q9 MRT NoForce Boost", "D3Q19 MRT NoForce FDBENoise"};

} // namespace

TEST_CASE("every moment has zero mean and the variance 3 rho kT N", "[long]") {
    for (const char* name : ideal_gases) {
        const Combination& c = combination(name);
        Setup setup = c.setup({63, 15, 1}, {15, 9, 7});
        setup.tau_ghost = 1.7;
        setup.kT = 1e-4;
        const auto fluid = c.start(setup, uniform(0.8));
        fluid->step(3000);
        std::vector<fluctlb::TimeAverage> means(c.modes.size());
        std::vector<fluctlb::TimeAverage> variances(c.modes.size());
        for (int snapshot = 0; snapshot < 1000; ++snapshot) {
            fluid->step(5);
            const Moments m = fluid->moments();
            for (std::size_t a = 0; a < m.size(); ++a) {
                means[a].add(mean(m[a]));
                variances[a].add((mean_square(m[a]) - std::pow(mean(m[a]), 2)) * 945 / 944);
            }
        }
        for (std::size_t a = 0; a < c.modes.size(); ++a) {
            CAPTURE(name, c.modes[a].name);
            const auto [variance, error] = variances[a].estimate();
            const double expected = 3 * 0.8 * setup.kT * c.modes[a].norm;
            CHECK(5 * error < 0.02 * expected); // So noise that is 3% off cannot pass.
            CHECK_THAT(variance, near(expected, 5 * error));
            if (c.modes[a].kind >= fluctlb::ModeKind::shear) {
                CHECK_THAT(means[a].estimate().value, near(0, 5 * means[a].estimate().error));
            }
        }
    }
}

TEST_CASE("the noise follows the local density and the local rates", "[other-solvers]") {
    // From rest, the first collision adds the kicks alone, and the stress holds half of them.
    State halves = uniform(1);
    halves.density = [](const Site& site) { return site[1] < 200 ? 1.0 : 0.4; };
    const Setup setup{.size = {512, 400, 1}, .tau_shear = 1.5};
    const Field stress =
        combination("D2Q9 ThickLiquid Harmonic FDBENoise").start(setup, halves)->stress(0, 1);
    for (const auto& [first_row, density] : {std::pair{10, 1.0}, std::pair{210, 0.4}}) {
        const double* first = &stress[{0, first_row, 0}];
        constexpr int sites = 512 * 180;
        const double variance = 4 * std::inner_product(first, first + sites, first, 0.0) / sites;
        const double rate = 1 / (0.5 + density);
        CHECK_THAT(variance / (density * setup.kT / 3 * rate * (2 - rate)),
                   near(1, 4 * std::sqrt(2.0 / sites)));
    }
}

TEST_CASE("the thermometer leaves out a uniform flow") {
    const auto fluid = combination(ideal_gases[0])
                           .start({.size = {32, 32, 1}, .kT = 1e-4}, uniform(1, {0.05, 0, 0}));
    fluid->step(1000);
    fluctlb::TimeAverage temperature;
    for (int snapshot = 0; snapshot < 500; ++snapshot) {
        fluid->step(10);
        temperature.add(fluid->temperature());
    }
    CHECK_THAT(temperature.estimate().value, near(1e-4, 0.02e-4));
}

TEST_CASE("the thermometer does not count the momenta that cannot thermalize", "[long]") {
    // Counting them would read 7% low in the first box and 5% low in the second.
    for (const auto& [name, size] :
         {std::pair{"D2Q9 MRT NoForce FDBENoise", Site{4, 4, 1}},
          std::pair{"D3Q15 SwiftMRT BodyForce SpectralNoise", Site{4, 4, 4}}}) {
        CAPTURE(name);
        const auto fluid = combination(name).start(combination(name).setup(size, size));
        fluid->step(200);
        fluctlb::TimeAverage temperature;
        for (int snapshot = 0; snapshot < 20'000; ++snapshot) {
            fluid->step(3);
            temperature.add(fluid->temperature() / 1e-7);
        }
        const auto [ratio, error] = temperature.estimate();
        CHECK(error < 0.005);
        CHECK_THAT(ratio, near(1, 4 * error));
    }
}
