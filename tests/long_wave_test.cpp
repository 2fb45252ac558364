// Two ways in which a liquid and its vapor differ from plain hydrodynamics on long waves.
#include <numbers>

#include <fluctlb/fluctlb.hpp>

#include "support/boxes.hpp"
#include "support/catch.hpp"

using namespace fluctlb;
using namespace boxes;
using test::near;

namespace {

/// The rate of an overdamped capillary wave over that between two immiscible fluids.
double speedup_by_evaporation(double vapor, double width, double k, double bulk_over_shear) {
    const double resistance = (1 + bulk_over_shear) * 4 / (width * (1 - vapor)) *
                              ((1 / vapor - vapor) / 2 + std::log(vapor));
    return 1 / (1 - 4 / ((1 + vapor) * (1 + 1 / vapor + resistance / (2 * k))));
}

} // namespace

TEST_CASE("evaporation explains how fast a capillary wave decays", "[long]") {
    for (const auto& [vapor, width, length, bulk_over_shear] : {std::tuple{0.5, 5.0, 64, 1.0},
                                                                {0.5, 5.0, 128, 1.0},
                                                                {0.5, 5.0, 64, 10.0},
                                                                {0.1, 8.0, 64, 1.0}}) {
        constexpr double viscosity = 0.5;
        const Landau f = Landau::from_interface({1, vapor, 3e-4, width});
        const FlatInterface profile(f);
        const double k = 2 * std::numbers::pi / length;
        auto fluid = box_of({length, 2 * length}, BalancedForce{f},
                            MRT{0.5 + 3 * viscosity, 0.5 + 3 * viscosity * bulk_over_shear});
        fluid.initialize([&, length = length](const Site<2>& x) {
            return profile.density(length / 2.0 -
                                   std::abs(x[1] - length - 0.5 * std::cos(k * x[0])));
        });
        const auto height_after = [&](int steps) {
            fluid.step(steps);
            const Field<1> heights = interface_heights(fluid.density(), profile, 1)[0];
            return heights[{0}] - heights[{heights.shape()[0] / 2}];
        };
        const int steps = 20 * length;
        const double early = height_after(2 * steps);
        const double rate = std::log(early / height_after(steps)) / steps;
        const double measured = rate / (profile.tension() * k / (2 * viscosity * (1 + vapor)));
        const double theory = speedup_by_evaporation(vapor, width, k, bulk_over_shear);
        WARN(vapor << " " << length << " " << bulk_over_shear << ": " << measured << " for "
                   << theory);
        CHECK(measured > theory);
        CHECK(measured < theory * (1 + k * width / 2)); // The theory is for a sharp interface.
    }
}

TEST_CASE("the friction of the noisy balanced force has its stated size", "[long]") {
    for (const auto& [f, tau, stated] : {std::tuple{ratio_2_fluid, 0.6, 0.2},
                                         {ratio_2_fluid, 1.0, 0.12},
                                         {ratio_2_fluid, 2.0, -0.01},
                                         {ratio_2_fluid, 5.0, -0.16},
                                         {water, 0.6, 0.11},
                                         {water, 1.0, 0.06},
                                         {water, 2.0, -0.01},
                                         {water, 5.0, -0.12}}) {
        constexpr double kT = 1e-4;
        auto fluid = box_of({32, 32}, BalancedForce{.free_energy = f, .conserve_momentum = false},
                            MRT{tau}, kT);
        fluid.initialize(1.0, {0.02, 0});
        fluid.step(1000);
        TimeAverage friction;
        for (int sample = 0; sample < 100; ++sample) {
            const double before = fluid.total_momentum()[0];
            fluid.step(200);
            friction.add(std::log(before / fluid.total_momentum()[0]) / 200 / kT);
        }
        const auto [value, error] = friction.estimate();
        WARN(f.vapor << " " << tau << ": " << value << " +- " << error);
        CHECK(error < 0.01);
        CHECK_THAT(value, near(stated, 0.005 + 4 * error));
    }
}
