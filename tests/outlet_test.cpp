// Inlets and outlets under a fast flow, and at their corners.
#include <fluctlb/fluctlb.hpp>

#include "support/boxes.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

using namespace fluctlb;
using namespace boxes;
using test::check_refused;
using test::near;
using test::Scratch;

namespace {

auto from_inlet_to_outlet(const Site<2>& size, double speed, double tau) {
    auto fluid = box_of(size, NoForce{}, TRT{tau});
    fluid.add_reservoir(column_at(0), {.velocity = {speed, 0}});
    fluid.add_reservoir(column_at(size[0] - 1), {.density = 1});
    return fluid;
}

} // namespace

TEST_CASE("sound dies away between an inlet and an outlet") {
    for (const auto& [length, speed, tau] :
         {std::tuple{64, 0.1, 0.7}, {64, 0.05, 0.6}, {16, 0.15, 0.55}, {512, 0.1, 0.7}}) {
        auto fluid = from_inlet_to_outlet({length + 2, 1}, speed, tau);
        fluid.initialize(1.0, {speed, 0});
        fluid.step(100);
        CAPTURE(length, speed, tau);
        CHECK(furthest_from(speed, fluid, fluid.velocity(0)) < 1e-14);

        fluid.initialize(1.001, {speed, 0});
        fluid.step(static_cast<std::int64_t>(4 * length * length / (tau - 0.5)) /
                   (length > 64 ? 4 : 1));
        CHECK(furthest_from(1, fluid, fluid.density()) < (length > 64 ? 5e-4 : 1e-4));
    }
}

TEST_CASE("a plug flow passes the corners of frictionless walls") {
    for (const double tau : {0.55, 0.7, 1.5}) {
        auto fluid = from_inlet_to_outlet({34, 9}, 0.05, tau);
        fluid.add_wall(row_at(0), {.slip_length = INFINITY});
        fluid.initialize(1.0, {0.05, 0});
        fluid.step(20'000);
        CAPTURE(tau);
        CHECK(furthest_from(0.05, fluid, fluid.velocity(0)) < 0.01 * 0.05);
    }
}

TEST_CASE("a reservoir that touches a wall gives the mirror image") {
    const auto run = [](bool mirrored) {
        const double sign = mirrored ? -1 : 1;
        auto fluid = box_of({12, 8});
        fluid.add_wall(row_at(0), {.velocity = {0.03 * sign, 0}});
        fluid.add_reservoir(column_at(mirrored ? 11 : 0), {.velocity = {0.05 * sign, 0.01}});
        fluid.add_reservoir(column_at(mirrored ? 0 : 11), {.density = 1});
        fluid.initialize(1.0);
        fluid.step(200);
        return fluid.density();
    };
    const Field<2> one = run(false);
    const Field<2> other = run(true);
    for (int n = 0; n < 12 * 8; ++n) {
        CHECK_THAT((one[{n % 12, n / 12}]), near(other[{11 - n % 12, n / 12}], 1e-13));
    }
}

TEST_CASE("reservoirs that would throttle a flow are refused") {
    auto fluid = box_of({12, 4}, BalancedForce{ratio_2_fluid});
    fluid.add_reservoir(column_at(0), {.density = 1.001, .velocity = {0, 0}});
    fluid.add_reservoir(column_at(11), {.density = 1, .velocity = {0, 0}});
    fluid.initialize(1.0);
    check_refused([&] { fluid.step(); }, {"reservoir 0", "1.001", "throttle", "set_reservoir"});
    fluid.set_reservoir(1, {.density = 1});
    check_refused([&] { fluid.step(); }, {"throttle"});
    CHECK(fluid.time() == 0);
    fluid.set_reservoir(1, {.density = 0.5}); // Baths of two phases may meet.
    fluid.step();
    CHECK(fluid.time() == 1);
}

TEST_CASE("a pressure drives the whole flow along walls that slip") {
    const auto rate = [](auto fluid, double c2) {
        fluid.add_wall(row_at(0), {.slip_length = 20});
        fluid.add_reservoir(column_at(0), {.density = 1.00001});
        fluid.add_reservoir(column_at(129), {.density = 1});
        fluid.initialize(1.0);
        fluid.step(20'000);
        const double before = fluid.mass_from_reservoir(0);
        fluid.step(1000);
        const Field<1> rho = layer_means(fluid.density(), 0);
        const double gradient = c2 * (rho[{32}] - rho[{96}]) * 9 / 8 / 64;
        return (fluid.mass_from_reservoir(0) - before) / 1000 /
               (6 * gradient * (512.0 / 12 + 20 * 32));
    };
    CHECK_THAT(rate(box_of({130, 9}), cs2), near(1, 0.01));
    CHECK_THAT(rate(box_of({130, 9}, BalancedForce{ratio_2_fluid}),
                    std::pow(ratio_2_fluid.sound_speed(), 2)),
               near(1, 0.01));
    CHECK_THAT(rate(box_of({130, 9}, ReversibleForce{ratio_2_fluid}),
                    std::pow(ratio_2_fluid.sound_speed(), 2)),
               near(1, 0.01));
}

TEMPLATE_TEST_CASE("a drop leaves by a pressure outlet", "[many-steps]", BalancedForce,
                   ReversibleForce) {
    auto fluid = box_of({80, 56}, TestType{Landau::from_interface({1, 0.2, 0.003, 5})});
    fluid.add_reservoir(column_at(0), {.velocity = {0.01, 0}});
    fluid.add_reservoir(column_at(79), {.density = 0.2});
    fluid.initialize(
        [](const Site<2>& x) {
            return 0.6 - 0.4 * std::tanh((std::hypot(x[0] - 45.0, x[1] - 27.5) - 14) / 2.5);
        },
        {0.01, 0});
    const double before = fluid.total_mass();
    fluid.step(2400);
    CHECK(fluid.density()[{78, 27}] > 0.9);

    const Scratch scratch;
    save_checkpoint(fluid, scratch / "leaving");
    auto resumed = load_checkpoint<decltype(fluid)>(scratch / "leaving");
    resumed.set_threads(2);
    resumed.step(100);
    fluid.step(100);
    CHECK(resumed.density() == fluid.density());

    fluid.step(2000);
    CHECK(furthest_from(0.2, fluid, fluid.density()) < 0.03); // Only sound is left.
    CHECK_THAT(fluid.total_mass() - before,
               near(fluid.mass_from_reservoir(0) + fluid.mass_from_reservoir(1), 0.02));
}
