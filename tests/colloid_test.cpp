// Colloids in 2D: what they conserve, and what they work with.
#include <fluctlb/fluctlb.hpp>

#include "support/catch.hpp"
#include "support/colloids.hpp"
#include "support/files.hpp"

using namespace fluctlb;
using test::colloid_at;
using test::colloids_of;
using test::DiscFluid;
using test::distance;
using test::near;
using test::same_run;
using test::scatter;
using test::Scratch;
using test::smallest_gap;
using test::sum_of;
using test::uniform;

namespace {

/// So hot and so crowded that sites change and surfaces meet in every step.
template <class Fluid = DiscFluid>
Fluid crowd(std::uint64_t seed, double shear_rate = 0, const typename Fluid::Force& force = {}) {
    Fluid fluid({{37, 26}, {0.7}, force, {.kT = 5e-4, .seed = seed}});
    fluid.set_threads(1);
    fluid.initialize(1.0);
    scatter(fluid, 24, {1, 4}, {0.5, 3}, seed);
    fluid.set_shear_rate(shear_rate);
    fluid.thermalize();
    return fluid;
}

} // namespace

TEST_CASE("a crowd of colloids keeps mass and momentum, covers its sites, and never overlaps") {
    const auto seed = GENERATE(1U, 2U, 3U);
    const double rate = GENERATE(0.0, 2e-3);
    DiscFluid fluid = crowd(seed, rate);
    REQUIRE(fluid.colloids() == 24);
    const double mass = fluid.total_mass();
    const auto size = fluid.options().size;
    for (int n = 0; n < 20; ++n) {
        fluid.step(53);
        CHECK(smallest_gap(fluid) > 0);
        const Field<2> solid = fluid.solid();
        const auto all = colloids_of(fluid);
        int wrong = 0;
        for (std::size_t index = 0; index < solid.size(); ++index) {
            const auto site = detail::position_of(detail::site_of(index, size));
            const bool inside = std::ranges::any_of(all, [&](const Colloid<2>& colloid) {
                return distance(site, colloid.position, size, fluid.shear_offset()) <
                       colloid.radius;
            });
            wrong += inside != (solid.data()[index] == 1) ? 1 : 0;
        }
        CHECK(wrong == 0);
    }
    CHECK_THAT(fluid.total_mass(), near(mass, 1e-11));
    CHECK_THAT(fluid.total_momentum()[1], near(0, 1e-12));
    if (rate == 0) {
        CHECK_THAT(fluid.total_momentum()[0], near(0, 1e-12));
    }
}

TEST_CASE("colloids give the same bits on threads, and when all links are found anew") {
    const double rate = GENERATE(0.0, -3e-3);
    const Scratch scratch;
    DiscFluid plain = crowd(4, rate);
    plain.set_colloid_force(3, {1e-2, 0}, 1e-2);
    DiscFluid threaded = plain;
    threaded.set_threads(3);
    DiscFluid reloaded = plain;
    for (int n = 0; n < 8; ++n) {
        plain.step(37);
        threaded.step(37);
        reloaded.step(37);
        save_checkpoint(reloaded, scratch / "run");
        reloaded = load_checkpoint<DiscFluid>(scratch / "run");
        reloaded.set_threads(1);
    }
    CHECK(same_run(plain, threaded));
    CHECK(same_run(plain, reloaded));

    save_checkpoint(
        [&] {
            DiscFluid empty(plain.options());
            empty.initialize(1.0);
            return empty;
        }(),
        scratch / "empty");
    load_checkpoint(plain, scratch / "empty");
    CHECK(plain.colloids() == 0);
    CHECK(sum_of(plain.solid()) == 0);
}

TEST_CASE("the list of cells finds the pairs that a search through all of them does") {
    std::mt19937_64 random(5);
    for (int trial = 0; trial < 40; ++trial) {
        const Site<2> box{12 + static_cast<int>(random() % 70),
                          12 + static_cast<int>(random() % 70)};
        detail::LeesEdwardsPlane<2> plane(box);
        plane.set_rate(trial % 2 * 0.003);
        for (int step = 0; step < 17 * trial; ++step) {
            plane.advance();
        }
        std::vector<detail::RigidBody<2>> bodies(60);
        for (auto& body : bodies) {
            body.position = {uniform(random, -200, 200), uniform(random, -0.5, box[1] - 0.5)};
            body.radius = uniform(random, 1, 2);
        }
        std::vector<std::pair<std::size_t, std::size_t>> expected;
        for (std::size_t a = 0; a < bodies.size(); ++a) {
            for (std::size_t b = a + 1; b < bodies.size(); ++b) {
                if (distance(bodies[a].position, bodies[b].position, box, plane.offset()) <
                    bodies[a].radius + bodies[b].radius + 1.5) {
                    expected.emplace_back(a, b);
                }
            }
        }
        std::vector<std::pair<std::size_t, std::size_t>> found;
        for (const auto& pair : detail::near_pairs<2>(bodies, 1.5, box, plane)) {
            found.emplace_back(pair.first, pair.second);
        }
        CHECK(found == expected);
    }
}

TEST_CASE("a colloid that goes with a uniform flow does not disturb it") {
    const DiscFluid::Vector flow{0.03, -0.02};
    DiscFluid fluid({.size = {20, 18}, .collision = {0.8}, .noise = {0}});
    fluid.set_threads(1);
    fluid.initialize(1.3, flow);
    fluid.add_colloid({.position = {3.3, 4.1}, .radius = 4.2, .mass = 40, .velocity = flow});
    fluid.step(1000);
    const Colloid<2> colloid = fluid.colloid(0);
    CHECK_THAT(colloid.position[0], near(33.3, 0.03));
    CHECK_THAT(colloid.position[1], near(-15.9, 0.03));
    const auto [low, high] = std::ranges::minmax(fluid.velocity(0));
    CHECK_THAT(low, near(flow[0], 1e-4));
    CHECK_THAT(high, near(flow[0], 1e-4));
}

TEST_CASE("a colloid crosses the sliding plane as it would cross the middle of the box") {
    constexpr double rate = 2e-4;
    const auto path_from = [&](double y) {
        DiscFluid fluid({.size = {40, 40}, .collision = {1}, .noise = {0}});
        fluid.set_threads(1);
        fluid.set_shear_rate(rate);
        fluid.initialize(
            1.0, [&](const Site<2>& s) { return DiscFluid::Vector{rate * (s[1] - 19.5), 0}; });
        Colloid<2> colloid = colloid_at<2>({5, y}, 4);
        colloid.velocity = {rate * (y - 19.5), 0};
        fluid.add_colloid(colloid);
        fluid.set_colloid_force(0, {0, 5e-3});
        fluid.set_body_force({0, -5e-3 / 1600});
        std::array<double, 3> means{};
        for (int step = 0; step < 8000; ++step) {
            fluid.step();
            colloid = fluid.colloid(0);
            means[0] += (colloid.velocity[0] - rate * (colloid.position[1] - 19.5)) / 8000;
            means[1] += colloid.velocity[1] / 8000;
            means[2] += colloid.spin / 8000;
        }
        CHECK((colloid.position[1] < y) == (y > 20));
        return means;
    };
    const auto middle = path_from(12);
    const auto across = path_from(32);
    WARN("lag " << middle[0] << ' ' << across[0] << ", rise " << middle[1] << ' ' << across[1]
                << ", spin " << middle[2] << ' ' << across[2]);
    CHECK_THAT(middle[2] / rate, near(-0.5, 0.03));
    CHECK_THAT(across[0], near(middle[0], 0.02 * middle[1]));
    CHECK_THAT(across[1] / middle[1], near(1, 0.01));
    CHECK_THAT(across[2] / middle[2], near(1, 0.03));
}

TEST_CASE("under gravity a colloid floats or sinks, and the walls carry the whole weight") {
    const double density = GENERATE(0.5, 1.0, 3.0);
    DiscFluid fluid({.size = {20, 22}, .collision = {0.8}, .noise = {0}});
    fluid.set_threads(1);
    const int floor = fluid.add_wall([](const Site<2>& s) { return s[1] == 0; });
    const int lid = fluid.add_wall([](const Site<2>& s) { return s[1] == 21; });
    fluid.add_colloid(colloid_at<2>({7.2, 10.3}, 3.1, density));
    fluid.set_gravity({0, -1e-4});
    fluid.initialize(1.0);
    fluid.step(30'000);
    const double height = fluid.colloid(0).position[1];
    if (density == 1) {
        CHECK_THAT(height, near(10.3, 0.1));
    } else {
        const double gap = density > 1 ? height - 3.6 : 17.4 - height;
        CHECK_THAT(gap, near(0.15, 0.1));
    }
    double load = 0;
    for (int step = 0; step < 1000; ++step) {
        fluid.step();
        load += (fluid.wall_force(floor)[1] + fluid.wall_force(lid)[1]) / 1000;
    }
    CHECK_THAT(load / (-1e-4 * fluid.total_mass()), near(1, 1e-4));
}

TEST_CASE("no force presses colloids into each other, into a corner or into a round wall") {
    DiscFluid fluid({.size = {32, 32}, .collision = {0.55}, .noise = {0}});
    fluid.set_threads(1);
    const auto in_post = [](const Site<2>& s) { return std::hypot(s[0] - 14, s[1] - 14) < 4; };
    fluid.add_wall([&](const Site<2>& s) { return s[0] == 0 || s[1] == 0 || in_post(s); });
    scatter(fluid, 10, {1.5, 2.5}, {1, 10}, 6);
    fluid.initialize(1.0);
    const double mass = fluid.total_mass();
    for (int n = 0; n < fluid.colloids(); ++n) {
        fluid.set_colloid_force(n, {-0.03, -0.03});
    }
    fluid.step(4000); // It would refuse any overlap with a wall.
    CHECK_THAT(smallest_gap(fluid), near(0.01, 0.01));
    CHECK_THAT(fluid.total_mass(), near(mass, 1e-11));
    for (const Colloid<2>& colloid : colloids_of(fluid)) {
        CHECK(std::ranges::min(colloid.position) > 0.5 + colloid.radius);
    }
}

TEST_CASE("a fixed colloid keeps its motion, and shows the force on it and its velocity") {
    DiscFluid fluid({.size = {24, 24}, .collision = {1.2}, .noise = {0}});
    fluid.set_threads(1);
    fluid.add_colloid(
        {.position = {0.3, 11.4}, .radius = 4, .mass = 1, .spin = 1e-5, .fixed = true});
    fluid.set_body_force({1e-7, 0});
    fluid.initialize(1.0);
    fluid.step(4000);
    const Colloid<2> colloid = fluid.colloid(0);
    fluid.step();
    CHECK(colloid.position == DiscFluid::Vector{0.3, 11.4});
    CHECK(colloid.spin == 1e-5);
    CHECK(colloid.torque < 0);
    CHECK_THAT((colloid.force[0] + fluid.colloid(0).force[0]) / 2,
               near(1e-7 * (576 - sum_of(fluid.solid())), 1e-12));
    CHECK(fluid.density()[Site<2>({23, 12})] == 0);
    CHECK_THAT(fluid.velocity(0)[Site<2>({23, 12})], near(-0.6e-5, 1e-18));
    CHECK_THAT(fluid.velocity(1)[Site<2>({23, 12})], near(-1.3e-5, 1e-18));
    CHECK_THAT(fluid.velocity_at({1.8, 11.4})[1], near(1.5e-5, 1e-18));
    CHECK_THAT(fluid.density_at({4.5, 11}), near(1, 1e-4));
}

TEST_CASE("a free colloid gains what acts on it, and set_colloid keeps the fluid whole") {
    DiscFluid fluid = crowd(7);
    fluid.set_colloid_force(2, {1e-3, -2e-3}, 3e-3);
    for (int step = 0; step < 50; ++step) {
        const Colloid<2> old = fluid.colloid(2);
        fluid.step();
        const Colloid<2> now = fluid.colloid(2);
        CHECK_THAT(now.mass * (now.velocity[1] - old.velocity[1]),
                   near(now.force[1] - 2e-3, 1e-14));
        CHECK_THAT(now.moment_of_inertia() * (now.spin - old.spin), near(now.torque + 3e-3, 1e-14));
    }

    DiscFluid alone({.size = {20, 20}, .collision = {1}, .noise = {0}});
    alone.add_colloid(colloid_at<2>({5, 5}, 3));
    alone.initialize(2.0);
    alone.step(3);
    const double mass = alone.total_mass();
    alone.set_colloid(0, colloid_at<2>({14.5, 7}, 3));
    CHECK_THAT(alone.density()[Site<2>({5, 5})], near(2, 1e-14));
    CHECK(alone.solid()[Site<2>({14, 7})] == 1);
    CHECK_THAT(alone.total_mass(), near(mass, 1e-12));
    alone.initialize(alone.density()); // It has 0 inside the colloid.
    CHECK_THAT(alone.total_mass(), near(mass, 1e-12));
}

TEST_CASE("thermalize gives colloids their temperature, and the thermometer leaves them out") {
    DiscFluid fluid({.size = {200, 200}, .collision = {1}, .noise = {.kT = 1e-5, .seed = 0}});
    fluid.set_threads(1);
    scatter(fluid, 600, {1, 2}, {0.5, 10}, 8);
    fluid.initialize(1.0);
    fluid.thermalize();
    std::array<double, 2> energies{};
    for (const Colloid<2>& colloid : colloids_of(fluid)) {
        energies[0] += colloid.mass * detail::dot(colloid.velocity, colloid.velocity) / 1200;
        energies[1] += colloid.moment_of_inertia() * colloid.spin * colloid.spin / 600;
    }
    CHECK_THAT(energies[0] / 1e-5, near(1, 4 * std::sqrt(2.0 / 1200)));
    CHECK_THAT(energies[1] / 1e-5, near(1, 4 * std::sqrt(2.0 / 600)));
    CHECK_THAT(fluid.total_momentum()[0], near(0, 1e-12));
    fluid.step(50);
    CHECK_THAT(fluid.temperature() / 1e-5, near(1, 4 * std::sqrt(2.0 / 60'000)));
    fluid.initialize(1.0); // A second run must not start warm.
    CHECK(fluid.colloid(0).velocity == DiscFluid::Vector{});
}

TEST_CASE("a table has a row for each colloid") {
    DiscFluid fluid({.size = {20, 20}, .noise = {0}});
    fluid.add_colloid(
        {.position = {-1, 2.5}, .radius = 2, .mass = 3, .velocity = {0.125, 0}, .spin = 0.03125});
    CsvTable table = colloid_table<2>();
    add_colloids(table, fluid);
    CHECK(table.csv() ==
          "step,colloid,radius,mass,x,y,velocity_x,velocity_y,spin_z,force_x,force_y,torque_z\n"
          "0,0,2,3,-1,2.5,0.125,0,0.03125,0,0,0\n");
}
