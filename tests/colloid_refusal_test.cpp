// The colloids, and the steps with them, that a fluid refuses.
#include <fluctlb/fluctlb.hpp>

#include "support/catch.hpp"
#include "support/colloids.hpp"

using namespace fluctlb;
using test::check_refused;
using test::colloid_at;
using test::DiscFluid;
using test::same_run;
using test::smallest_gap;

TEST_CASE("a bad colloid is refused, and nothing is lost") {
    DiscFluid fluid({.size = {30, 20}, .collision = {1}, .noise = {.kT = 1e-5, .seed = 0}});
    check_refused([&] { (void)fluid.colloid(0); }, {"add_colloid"});
    fluid.add_wall([](const Site<2>& s) { return s[1] == 0; });
    fluid.add_colloid(colloid_at<2>({1, 10}, 3));
    fluid.initialize(1.0);
    fluid.step(3);
    DiscFluid before = fluid;
    const auto refuses = [&](const Colloid<2>& colloid, std::initializer_list<const char*> words) {
        check_refused([&] { fluid.add_colloid(colloid); }, words);
    };
    refuses(colloid_at<2>({27, 10}, 2), {"colloid 1 and colloid 0 overlap by", "Move"});
    refuses(colloid_at<2>({15, 2}, 2), {"colloid 1 and wall 0 overlap by 0.5"});
    refuses(colloid_at<2>({15, 18}, 2), {"wall 0 overlap by 0.5"});
    refuses(colloid_at<2>({15, 10}, 0.9), {"radius is 0.9", "couple_particles"});
    refuses(colloid_at<2>({15, 10}, 9.5), {"radius is 9.5", "(30, 20)", "at most 9"});
    refuses(colloid_at<2>({NAN, 10}, 2), {"position"});
    refuses({.position = {15, 10}, .radius = 2}, {"mass is 0", "volume()"});
    refuses({.position = {15, 10}, .radius = 2, .mass = 1, .velocity = {0.3, 0.3}},
            {"(0.3, 0.3)", "sound"});
    refuses({.position = {15, 10}, .radius = 2, .mass = 1, .spin = 0.2}, {"spin 0.2"});
    refuses({.position = {15, 10}, .radius = 2, .mass = 1, .contact_angle_degrees = 60},
            {"60", "MixtureForce"});
    check_refused([&] { fluid.set_colloid(0, colloid_at<2>({1, 3}, 3)); },
                  {"colloid 0 and wall 0"});
    check_refused([&] { fluid.set_colloid_force(1, {}); }, {"number is 1"});
    check_refused([&] { fluid.set_colloid_force(0, {INFINITY, 0}); }, {"finite"});
    check_refused([&] { fluid.set_colloid_force(0, {10, 0}); }, {"(10, 0)", "Lower"});
    check_refused([&] { fluid.add_wall([](const Site<2>& s) { return s[0] == 29; }); },
                  {"wall 1 overlap"});
    check_refused(
        [&] { fluid.add_reservoir([](const Site<2>& s) { return s[0] == 15; }, {.density = 1}); },
        {"reservoir", "body force"});
    check_refused([&] { fluid.set_wall(0, {.slip_length = 2}); }, {"slip length 2"});
    check_refused([&] { (void)fluid.wall_torque(0, {}); }, {"wall_force"});
    std::vector<DiscFluid::Vector> points(1);
    check_refused([&] { couple_particles(fluid, {.friction = 1}, points, points, 1.0); },
                  {"colloids"});
    fluid.step(5);
    before.step(5);
    CHECK(same_run(fluid, before));

    Solver<D2Q9, MRT, BalancedForce, FDBENoise> liquid(
        {.size = {12, 12},
         .force = {Landau::from_sound_speed({1, 0.5, 0.265, 0.08})},
         .noise = {0}});
    check_refused([&] { liquid.add_colloid(colloid_at<2>({5, 5}, 2)); }, {"MixtureForce"});
    CHECK(liquid.colloids() == 0);
}

TEST_CASE("a step is refused before a colloid nears the speed of sound, or a fixed one collides") {
    DiscFluid fluid({.size = {60, 20}, .collision = {1}, .noise = {0}});
    fluid.set_threads(1);
    fluid.add_colloid(colloid_at<2>({10, 10}, 2, 1000));
    fluid.initialize(1.0);
    fluid.set_colloid_force(0, {500, 0});
    check_refused<DivergenceError>([&] { fluid.step(100); }, {"colloid 0", "sound", "set_colloid"});
    CHECK(fluid.time() == 8);

    fluid.set_colloid_force(0, {});
    fluid.set_colloid(
        0, {.position = {10, 10}, .radius = 2, .mass = 1, .velocity = {0.01, 0}, .fixed = true});
    fluid.add_colloid({.position = {15.005, 10}, .radius = 2, .mass = 1, .fixed = true});
    check_refused<DivergenceError>([&] { fluid.step(1000); },
                                   {"colloid 0 and colloid 1", "No step"});
    CHECK(fluid.time() == 108);
    CHECK(smallest_gap(fluid) > 0);
}
