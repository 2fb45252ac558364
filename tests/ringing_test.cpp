// Resting masses damp the momenta that only change their sign in each step.
#include <fluctlb/fluctlb.hpp>

#include "support/boxes.hpp"
#include "support/catch.hpp"

using namespace fluctlb;
using namespace boxes;
using test::near;

namespace {

/// Half of the second difference over three steps, over the value.
double alternation(auto& fluid, const auto& read) {
    std::array<double, 3> values{};
    for (double& value : values) {
        fluid.step();
        value = read();
    }
    return std::abs((values[0] + values[2]) / 2 - values[1]) / std::abs(values[1]);
}

auto without_resting_masses(auto fluid) {
    detail::Access::engine(fluid).resting().enabled = false;
    return fluid;
}

void check_drag_on_a_disc(auto fluid) {
    fluid.add_wall(disc_at(16, 16, 6));
    fluid.set_body_force({2e-6, 0});
    fluid.initialize(1.0, {0.01, 0});
    auto plain = without_resting_masses(fluid);
    const auto drag = [](const auto& of) { return [&] { return of.wall_force(0)[0]; }; };
    fluid.step(4800); // Two viscous times of the gap between the discs.
    const double early = alternation(fluid, drag(fluid));
    fluid.step(25000);
    plain.step(29'803);
    CAPTURE(early, decltype(fluid)::Force::name);
    CHECK(early < 1e-4);
    CHECK(alternation(plain, drag(plain)) > 0.1);
    CHECK_THAT(drag(fluid)(), near(2e-6 * fluid.total_mass(), 1e-7));

    const double rate = plain.total_momentum()[0];
    plain.step();
    CHECK_THAT(fluid.total_momentum()[0] / ((rate + plain.total_momentum()[0]) / 2), near(1, 1e-3));
}

} // namespace

TEST_CASE("the drag on an obstacle does not ring and its flow rate stays") {
    check_drag_on_a_disc(box_of({32, 32}));
    check_drag_on_a_disc(box_of({32, 32}, ReversibleForce{ratio_2_fluid}));
    check_drag_on_a_disc(box_of({32, 32}, BalancedForce{ratio_2_fluid}));
    check_drag_on_a_disc(box_of({32, 32}, MixtureForce{{0.1}, 0.5}));
    check_drag_on_a_disc(box_of({32, 32}, ThermalForce{0.5, 0.3, 0.05}));
}

TEST_CASE("the drag on a held colloid does not ring") {
    auto fluid = box_of({32, 32});
    fluid.add_colloid({.position = {16, 16}, .radius = 6, .mass = 100, .fixed = true});
    fluid.set_body_force({2e-6, 0});
    fluid.initialize(1.0, {0.01, 0});
    fluid.step(4800);
    const double rings = alternation(fluid, [&] { return fluid.colloid(0).force[0]; });
    CAPTURE(rings);
    CHECK(rings < 1e-4);

    // What its resting masses take is part of its force.
    fluid.initialize(1.0, {0.01, 0});
    const auto sites = static_cast<double>(std::ranges::count(fluid.solid(), 0.0));
    for (int step = 0; step < 5; ++step) {
        const double before = fluid.total_momentum()[0];
        fluid.step();
        CHECK_THAT(fluid.total_momentum()[0] - before,
                   near(2e-6 * sites - fluid.colloid(0).force[0], 1e-12));
    }
}

TEST_CASE("a force that is set across an odd gap does not ring") {
    for (const int gap : {3, 15}) {
        auto fluid = box_of({4, gap + 2});
        fluid.add_wall(row_at(0));
        fluid.add_wall(row_at(gap + 1));
        fluid.initialize(1.0);
        fluid.step(5);
        fluid.set_body_force({0, -1e-5});
        fluid.step(60L * gap * gap);
        const auto weight = [&] { return fluid.wall_force(0)[1] + fluid.wall_force(1)[1]; };
        CAPTURE(gap);
        CHECK(alternation(fluid, weight) < 1e-8);
        CHECK_THAT(weight(), near(-4e-5 * gap, 1e-11));
    }
}

TEST_CASE("a change of rotation does not ring") {
    auto fluid = box_of({24, 24});
    fluid.add_wall(disc_at(11.3, 11.6, 5), {.rotation = {{11.3, 11.6}, 1e-3}});
    fluid.initialize(1.0);
    for (const double rate : {3e-3, -1e-3}) {
        fluid.step(1500);
        CHECK(alternation(fluid, [&] { return fluid.wall_torque(0, {11.3, 11.6}); }) < 1e-4);
        fluid.set_wall(0, {.rotation = {{11.3, 11.6}, rate}});
    }
}

TEST_CASE("the flow between two inlets an odd distance apart does not ring") {
    auto fluid = box_of({33, 4});
    fluid.add_reservoir(column_at(0), {.velocity = {0.01, 0}});
    fluid.add_reservoir(column_at(32), {.velocity = {0.01, 0}});
    fluid.initialize(1.0);
    fluid.step(60L * 31 * 31);
    CHECK(furthest_from(0.01, fluid, fluid.velocity(0)) < 1e-8);
}

TEST_CASE("a momentum that is frozen beside a wall warms up") {
    auto fluid = box_of({4, 4}, NoForce{}, MRT{}, 1e-6);
    fluid.add_wall(row_at(0));
    fluid.initialize(1.0);
    TimeAverage power;
    for (int sample = 0; sample < 40'000; ++sample) {
        fluid.step(15);
        const Field<1> uy = layer_means(fluid.moment(2), 1);
        power.add(std::pow(uy[{1}] - uy[{2}] + uy[{3}], 2) * 4 / 3e-6);
    }
    const auto [ratio, error] = power.estimate();
    CHECK(error < 0.01);
    CHECK_THAT(ratio, near(1, 4 * error));
}
