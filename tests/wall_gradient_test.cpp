// Fields and flows beside walls: gradients along them, uniform compositions, and thin plates.
#include <numbers>

#include <fluctlb/fluctlb.hpp>

#include "support/boxes.hpp"
#include "support/catch.hpp"

using namespace fluctlb;
using namespace boxes;
using test::near;

namespace {

auto warm_and_cold_cavity(int length, const ThermalForce& heat, double tau) {
    auto fluid = box_of({length + 2, length + 1}, heat, TRT{tau});
    fluid.add_wall(row_at(0));
    fluid.add_wall(column_at(0), {.relative_temperature = 1.05});
    fluid.add_wall(column_at(length + 1), {.relative_temperature = 0.95});
    return fluid;
}

} // namespace

TEST_CASE("a gradient along a flat or a slanted wall drives no flow") {
    for (const int slope : {0, 1}) {
        // The composition diffuses so slowly that its own decay moves no mass.
        auto fluid = box_of({64, slope == 0 ? 9 : 64},
                            MixtureForce{.free_energy = {0.01}, .mobility = 1e-6, .origin = 0});
        fluid.add_wall(
            [=](Site<2> site) { return (site[1] - slope * site[0] + 64) % 16 < 1 + slope; });
        fluid.initialize(1.0, {}, [=](Site<2> site) {
            return 1 + 1e-4 * std::sin(2 * std::numbers::pi * (site[0] + slope * site[1]) / 64);
        });
        fluid.step(10'000);
        const double gradient = 1e-6 * 2 * std::numbers::pi / 64 * std::hypot(1, slope);
        const double false_flow = top_speed(fluid) / 6 / gradient; // Without G it is 0.1.
        CAPTURE(slope, false_flow);
        CHECK(false_flow < 1e-3);
    }
}

TEST_CASE("a cavity with a warm and a cold side rests without gravity") {
    auto fluid = warm_and_cold_cavity(32, {0.5, 0.3, 0.05}, 1);
    fluid.initialize(1.0);
    fluid.step(20'000);
    CHECK(top_speed(fluid) < 3e-5);
}

TEST_CASE("de Vahl Davis's cavity has its Nusselt number", "[long]") {
    constexpr int length = 64;
    constexpr double viscosity = 0.01;
    constexpr double diffusivity = viscosity / 0.71;
    constexpr double expansion = 0.3;
    constexpr double at_fixed_pressure = 0.5 + expansion * expansion / cs2;
    auto fluid = warm_and_cold_cavity(length, {0.5, expansion, diffusivity * at_fixed_pressure},
                                      0.5 + viscosity / cs2);
    fluid.set_gravity(
        {0, -1e4 * viscosity * diffusivity / (expansion / cs2 * 0.1 * std::pow(length, 3))});
    fluid.initialize(1.0);
    fluid.step(120'000);
    const Field<1> theta = layer_means(fluid.relative_temperature(), 0);
    const double across =
        (theta[{1}] - theta[{length}]) * (length + 1) / length; // One row is solid.
    const double nusselt = (0.1 - across) * length / 0.1;
    CHECK_THAT(nusselt, near(2.243, 0.02 * 2.243));
}

TEST_CASE("a flow leaves a uniform composition uniform") {
    for (const Quartic& energy : {Quartic{0.1}, Quartic{-0.02, 0.02, 0.04}}) {
        auto fluid = box_of({18, 19}, MixtureForce{energy, 0.5});
        fluid.initialize(1.0, {}, 1.0);
        fluid.add_wall([](Site<2> site) { return site[0] == 0 || site[1] == 0; });
        fluid.add_wall([](Site<2> site) { return site[0] > 0 && site[1] == 18; },
                       {.velocity = {0.03, 0}});
        fluid.step(2000);
        CHECK(top_speed(fluid) > 0.02);
        CHECK(furthest_from(1, fluid, fluid.composition()) < 1e-12);
    }
}

TEST_CASE("a solute diffuses alike at any mean") {
    const auto amplitude = [](double mean) {
        auto fluid = box_of({64, 2}, MixtureForce{{0.1}, 0.5});
        fluid.initialize(1.0, {}, [=](Site<2> site) {
            return mean + 1e-3 * std::cos(std::numbers::pi * site[0] / 32);
        });
        fluid.step(2000);
        return (fluid.composition()[{0, 0}] - fluid.composition()[{32, 0}]) / 2e-3;
    };
    const double expected = std::exp(-0.05 * std::pow(std::numbers::pi / 32, 2) * 2000);
    CHECK_THAT(amplitude(0), near(expected, 1e-3));
    CHECK_THAT(amplitude(3), near(amplitude(0), 1e-9));
}

TEST_CASE("a fluid that rests in a potential gains no heat") {
    auto fluid = box_of({32, 32}, ThermalForce{0.5, 0.3, 0.05});
    const auto potential = [](Site<2> site) {
        return 0.1 * std::exp(-(std::pow(site[0] - 16, 2) + std::pow(site[1] - 16, 2)) / 18);
    };
    fluid.set_potential(potential);
    fluid.initialize([&](Site<2> site) { return std::exp(-potential(site) / cs2); });
    fluid.step(10'000);
    const double before = fluid.total_energy();
    fluid.step(20'000);
    CHECK_THAT((fluid.total_energy() - before) / (0.5 * 1024), near(0, 1e-8));
}

TEST_CASE("nothing passes a slanted plate that is one site thick") {
    const auto check = [](auto fluid, int threads) {
        fluid.set_threads(threads);
        fluid.add_wall([](Site<2> site) { return site[1] == 0 || site[0] == site[1] + 8; });
        fluid.set_body_force({1e-6, 0});
        fluid.initialize(1.0);
        fluid.step(6000);
        const double open = 1e-6 * 6 * 16 * 16 / 12;
        CHECK(std::abs(layer_means(fluid.moment(1), 0)[{0}]) < 1e-6 * open);
    };
    check(box_of({32, 17}), 1);
    check(box_of({32, 17}, BalancedForce{ratio_2_fluid}), 2);
    check(box_of({32, 17}, ReversibleForce{ratio_2_fluid}), 1);

    auto mixture = box_of({16, 16}, MixtureForce{{0.1}, 0.5}, MRT{}, 1e-6);
    const auto band = [](Site<2> site) { return (site[0] - site[1] + 16) % 16; };
    mixture.add_wall([&](Site<2> site) { return band(site) % 8 == 0; });
    mixture.initialize(1.0, {}, [&](Site<2> site) { return band(site) < 8 ? 1.0 : 0.0; });
    mixture.step(1000);
    const Field<2> phi = mixture.composition();
    double inside = 0;
    for (int n = 0; n < 16 * 7; ++n) {
        inside += phi[{n / 7 + 1 + n % 7, n / 7}];
    }
    CHECK_THAT(inside, near(16 * 7, 1e-10));
}
