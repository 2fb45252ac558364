// A fluid that conserves energy: conduction, viscous heating and the work of forces.
#include <numbers>

#include <fluctlb/analysis/layers.hpp>

#include "support/catch.hpp"
#include "support/furnished.hpp"
#include "support/two_phases.hpp"

using namespace test;

namespace {

const Combination& thermal(int dimension) {
    return combination(dimension == 2 ? "D2Q9 MRT ThermalForce FDBENoise"
                                      : "D3Q19 MRT ThermalForce FDBENoise");
}

/// Walls 0 and 1 are the first and the last y.
std::unique_ptr<Fluid> between_baths(const Combination& c, const Setup& setup, double floor,
                                     double lid) {
    auto fluid = c.make(setup);
    fluid->add_wall(layer(1, 0), {.relative_temperature = floor});
    fluid->add_wall(layer(1, setup.size[1] - 1), {.relative_temperature = lid});
    fluid->initialize(uniform(1));
    return fluid;
}

} // namespace

TEST_CASE("heat is conducted along a straight line from wall to wall", "[many-steps]") {
    const auto fluid = between_baths(thermal(2), {.size = {3, 13, 1}, .kT = 0}, 0.95, 1.05);
    fluid->step(8000);
    const Field theta = fluid->field();
    for (int y = 1; y < 12; ++y) {
        CHECK_THAT((theta[{1, y, 0}]), near(0.95 + 0.1 * (y - 0.5) / 11, 1e-7));
    }
    // The thermal pressure makes up for the density: the two walls feel the same.
    CHECK_THAT(fluid->wall_force(0)[1] + fluid->wall_force(1)[1], near(0, 1e-8));

    fluid->set_wall(0, {});
    fluid->step(15'000);
    CHECK_THAT((fluid->field()[{1, 1, 0}]), near(1.05, 1e-6));
}

TEST_CASE("viscous heating in a channel is that of theory", "[long]") {
    const int dimension = GENERATE(2, 3);
    const double tau = GENERATE(0.6, 1.5);
    const Setup setup = quiet_setup({1, 34, 1}, tau);
    const double nu = (tau - 0.5) / 3;
    const double force = 2 * nu * 0.02 / (16 * 16);
    const auto fluid = between_baths(thermal(dimension), setup, 1, 1);
    fluid->set_body_force([=](const Site& /*site*/) { return Vector{force}; });
    fluid->step(60'000);
    const double ratio = (fluid->field()[{0, 16, 0}] - 1) * 12 * nu * setup.conductivity /
                         (force * force * std::pow(16, 4));
    WARN(dimension << "D at tau " << tau << ": " << ratio);
    CHECK_THAT(ratio, near(1, 0.006));
}

TEST_CASE("a sliding wall heats the fluid as Couette flow should") {
    const Setup setup = quiet_setup({1, 19, 1}, 0.9);
    const auto fluid = between_baths(thermal(2), setup, 1, 1);
    fluid->set_wall(1, {.velocity = {0.02}, .relative_temperature = 1});
    fluid->step(8000);
    const double rise = 0.4 / 3 * 0.02 * 0.02 / (8 * setup.conductivity);
    CHECK_THAT((fluid->field()[{0, 9, 0}] - 1) / rise, near(1, 0.01));
}

TEST_CASE("a decayed shear wave leaves its kinetic energy as heat") {
    State state = uniform(1);
    state.velocity = [](const Site& s) {
        return Vector{0, 0.02 * std::sin(s[0] * std::numbers::pi / 16)};
    };
    const Setup setup{.size = {32, 1, 1}, .kT = 0};
    const auto fluid = thermal(2).start(setup, state);
    fluid->step(3000);
    CHECK_THAT(setup.capacity * (mean(fluid->field()) - 1) / 1e-4, near(1, 1e-5));
}

TEST_CASE("the total energy grows by the work of a body force") {
    const Setup setup{.size = {4, 3, 1}, .kT = 0};
    const auto fluid = thermal(2).start(setup);
    fluid->set_gravity({1e-4});
    const double energy = fluid->total_energy();
    fluid->step(200);
    CHECK_THAT((fluid->total_energy() - energy) / 12, near(1e-8 * 200 * 199 / 2, 1e-15));
    CHECK_THAT(mean(fluid->field()), near(1, 1e-7));
}

TEST_CASE("the noise cools a cold start and has the local temperature", "[long]") {
    Setup setup{.size = {32, 32, 1}, .kT = 1e-4};
    const auto fluid = thermal(2).start(setup);
    fluid->step(1000);
    fluctlb::TimeAverage cooling;
    for (int n = 0; n < 400; ++n) {
        fluid->step(5);
        cooling.add((1 - mean(fluid->field())) / (9 * setup.kT / (2 * setup.capacity)));
    }
    CHECK_THAT(cooling.estimate().value, near(1, 0.01));

    setup = {.size = {48, 13, 1}, .expansion = 0};
    const auto heated = between_baths(thermal(2), setup, 0.8, 1.2);
    heated->step(3000);
    std::array<fluctlb::TimeAverage, 13> layers;
    for (int n = 0; n < 6000; ++n) {
        heated->step(5);
        const auto kT = fluctlb::layer_temperatures(Snapshot<2>(*heated), 1);
        for (std::size_t y = 0; y < layers.size(); ++y) {
            layers[y].add(kT.data()[y] / setup.kT);
        }
    }
    for (int y = 1; y < 12; ++y) { // Sound carries some of each layer's warmth to the others.
        const double theta = 0.8 + 0.4 * (y - 0.5) / 11;
        WARN(y << ": " << layers.data()[y].estimate().value / theta);
        CHECK_THAT(layers.data()[y].estimate().value / theta, near(1, 0.04));
    }
}
