// Walls that turn, and the torque on a wall.
#include <numbers>

#include "support/catch.hpp"
#include "support/furnished.hpp"

using namespace test;

namespace {

struct CouetteErrors {
    double ring;   ///< the worst ring's mean speed, over the wall's
    double site;   ///< the same for the worst site
    double torque; ///< the worse of the two
    double mass;
};

/// Between two cylinders along z, the outer of twice the radius.
CouetteErrors circular_couette(const Combination& c, double inner, bool outer_turns) {
    constexpr double tau = 2;
    const double outer = 2 * inner;
    const int side = static_cast<int>(2 * outer) + 3;
    const double center = (side - 1) / 2.0;
    const double speed = 0.002;
    const double rate = speed / (outer_turns ? outer : inner);
    const auto radius = [=](const Site& s) { return std::hypot(s[0] - center, s[1] - center); };
    const fluctlb::Wall<3> turning{.rotation = {{center, center, 0}, {0, 0, rate}}};

    const auto fluid = c.make(quiet_setup({side, side, 1}, tau));
    fluid->add_wall([&](const Site& s) { return radius(s) < inner; },
                    outer_turns ? fluctlb::Wall<3>{} : turning);
    fluid->add_wall([&](const Site& s) { return radius(s) > outer; },
                    outer_turns ? turning : fluctlb::Wall<3>{});
    fluid->initialize(uniform(1));
    const double mass = fluid->total_mass();
    fluid->step(std::llround(2.5 * inner * inner));

    // The speed is A r + B/r.
    const double B = (outer_turns ? -4 : 4) * rate * inner * inner / 3;
    const double A = (outer_turns ? 4 : -1) * rate / 3;
    const std::array u{fluid->velocity(0), fluid->velocity(1)};
    std::vector<std::array<double, 2>> rings(static_cast<std::size_t>(outer) + 1);
    CouetteErrors errors{0, 0, 0, std::abs(fluid->total_mass() / mass - 1)};
    for (std::size_t index = 0; index < u[0].size(); ++index) {
        const Site s = fluctlb::detail::site_of(index, u[0].shape());
        if (const double r = radius(s); inner <= r && r <= outer) {
            const double around = (u[1][s] * (s[0] - center) - u[0][s] * (s[1] - center)) / r;
            const double error = (around - A * r - B / r) / speed;
            errors.site = std::max(errors.site, std::abs(error));
            rings[static_cast<std::size_t>(r)][0] += error;
            ++rings[static_cast<std::size_t>(r)][1];
        }
    }
    for (const auto& [sum, count] : rings) {
        errors.ring = std::max(errors.ring, std::abs(sum) / std::max(count, 1.0));
    }
    const double torque = 4 * std::numbers::pi * (tau - 0.5) / 3 * B;
    for (int step = 0; step < 2; ++step, fluid->step(1)) {
        for (const int wall : {0, 1}) {
            const double found = fluid->wall_torque(wall, {center, center, 0})[2];
            errors.torque = std::max(errors.torque, std::abs(found / torque - (2 * wall - 1)));
        }
    }
    return errors;
}

double angular_momentum(const Fluid& fluid, const Vector& about, std::size_t axis) {
    const Moments m = fluid.moments();
    const std::size_t a = (axis + 1) % 3;
    const std::size_t b = (axis + 2) % 3;
    double sum = 0;
    for (std::size_t index = 0; index < m[0].size(); ++index) {
        const Site s = fluctlb::detail::site_of(index, m[0].shape());
        sum += (s[a] - about[a]) * m[1 + b][s] - (s[b] - about[b]) * m[1 + a][s];
    }
    return sum;
}

} // namespace

TEST_CASE("circular Couette flow has its profile and its torque and keeps its mass", "[long]") {
    const int dimension = GENERATE(2, 3);
    for (const Combination& c : main_fluids(dimension)) {
        const bool outer_turns = dimension == 3 && c.ideal;
        const auto [ring, site, torque, mass] = circular_couette(c, 32, outer_turns);
        WARN(c.name << ": ring " << ring << ", site " << site << ", torque " << torque << ", mass "
                    << mass);
        CHECK(ring < 0.005);
        CHECK(site < 0.035);
        CHECK(torque < 0.003);
        CHECK(mass < 1e-14);
    }
}

TEST_CASE("a slanted wall that slides carries the fluid at its own speed", "[many-steps]") {
    const int run = GENERATE(1, 2, 5);
    const Combination& c = combination("D2Q9 MRT ReversibleForce FDBENoise");
    const int width = 12 * run;
    const auto fluid = c.make(quiet_setup({width, 12, 1}, 1));
    fluid->add_wall([=](const Site& s) { return (s[1] * run - s[0] + width) % width < 3 * run; },
                    {.velocity = {0.002 * run, 0.002}});
    fluid->initialize(uniform(1));
    fluid->step(1000);
    CHECK_THAT(fluid->total_momentum()[0] / fluid->total_mass() / (0.002 * run), near(1, 1e-3));
}

TEST_CASE("the sites beside a turning wall have the set temperature", "[long]") {
    const auto radius = [](const Site& s) { return std::hypot(s[0] - 15.3, s[1] - 15.6); };
    for (const Combination& c : main_fluids(2)) {
        const Setup setup = c.setup({32, 32, 1}, {});
        const auto fluid = c.make(setup);
        fluid->add_wall([&](const Site& s) { return radius(s) < 10; },
                        {.rotation = {{15.3, 15.6, 0}, {0, 0, 0.001}}});
        fluid->initialize(uniform(1));
        fluid->step(5000);
        // Half the square of the change between two distant times leaves the steady flow out.
        std::vector<fluctlb::TimeAverage> ratios(c.modes.size());
        Moments last = fluid->moments();
        for (int sample = 0; sample < 1500; ++sample) {
            fluid->step(101);
            const Moments now = fluid->moments();
            for (std::size_t a = 1; a < now.size(); ++a) {
                double sum = 0;
                double sites = 0;
                for (std::size_t index = 0; index < now[0].size(); ++index) {
                    const Site s = fluctlb::detail::site_of(index, setup.size);
                    const bool beside = now[0][s] != 0 && radius(s) < 11.5;
                    sum += beside ? std::pow(now[a][s] - last[a][s], 2) / 2 : 0;
                    sites += beside ? 1 : 0;
                }
                ratios[a].add(sum / (sites * 3 * setup.kT * c.modes[a].norm));
            }
            last = now;
        }
        for (std::size_t a = 1; a < ratios.size(); ++a) {
            const auto [ratio, error] = ratios[a].estimate();
            CAPTURE(c.name, c.modes[a].name);
            CHECK_THAT(ratio, near(1, 4 * error));
            CHECK(error < 0.007); // So noise that is 3% off would fail.
        }
    }
}

TEST_CASE("a turning wall keeps the mass of any noisy fluid") {
    for (const Combination& c : combinations()) {
        if (c.takes_walls && !c.has_field()) {
            Setup setup = c.setup({13, 11, 1}, {9, 8, 7});
            setup.kT = 1e-6;
            const auto fluid = c.start(setup, rough_state(setup.size, 2));
            fluid->add_wall(
                [](const Site& s) { return std::hypot(s[0] - 4.2, s[1] - 4, s[2]) < 3; },
                {.rotation = {{4.2, 4, 0}, {0, 0, 0.01}}});
            const double mass = fluid->total_mass();
            fluid->step(301);
            CAPTURE(c.name);
            CHECK_THAT(fluid->total_mass() / mass, near(1, c.single_precision ? 1e-6 : 1e-14));
        }
    }
}

TEST_CASE("what a closed gas loses in angular momentum its walls gain", "[quick-solvers]") {
    const Combination& c = combination("D3Q19 MRT NoForce FDBENoise");
    const Setup setup = c.setup({}, {12, 11, 10});
    const auto fluid = c.make(setup);
    fluid->add_wall([](const Site& s) { return s[0] * s[1] * s[2] == 0; }, {.slip_length = 1});
    fluid->add_wall([](const Site& s) { return std::hypot(s[0] - 6, s[1] - 5.5, s[2] - 5) < 2.6; },
                    {.rotation = {{6, 5.5, 5}, {0.01, -0.004, 0.006}}});
    fluid->initialize(rough_state(setup.size, 1));
    const Vector about{3, -2, 4.5};
    for (std::size_t step = 0; step < 6; ++step) {
        const std::size_t axis = step % 3;
        const double before = angular_momentum(*fluid, about, axis);
        const double momentum = fluid->total_momentum()[axis];
        fluid->step(1);
        if (step > 2) { // The readings stay the last step's.
            fluid->set_wall(1,
                            {.rotation = {{6, 5.5, 5}, {0.002 * static_cast<double>(step), 0, 0}}});
            fluid->set_wall(0, {.slip_length = static_cast<double>(step - 3)});
        }
        CHECK_THAT(fluid->wall_torque(0, about)[axis] + fluid->wall_torque(1, about)[axis],
                   near(before - angular_momentum(*fluid, about, axis), 1e-10));
        CHECK_THAT(fluid->wall_force(0)[axis] + fluid->wall_force(1)[axis],
                   near(momentum - fluid->total_momentum()[axis], 1e-12));
    }
}

TEST_CASE("a wall that crosses the edge of the box has the same torque") {
    const Combination& c = combination("D2Q9 MRT ReversibleForce FDBENoise");
    const auto torques = [&](double center) {
        const auto fluid = c.make(quiet_setup({20, 20, 1}, 1));
        const auto offset = [=](int x) { return std::remainder(x - center, 20); };
        fluid->add_wall([=](const Site& s) { return std::hypot(offset(s[0]), offset(s[1])) < 4; },
                        {.rotation = {{center, center, 0}, {0, 0, 0.003}}});
        fluid->initialize(uniform(1, {0.01}));
        fluid->step(30);
        return std::array{fluid->wall_torque(0, {center, center, 0})[2],
                          fluid->wall_torque(0, {center, center - 3, 0})[2]};
    };
    const auto inside = torques(10);
    CHECK(inside[0] < -0.05);
    CHECK(inside[1] < inside[0] - 0.01);
    for (const double center : {0, 1, 18}) {
        CHECK_THAT(torques(center)[0], near(inside[0], 1e-12));
        CHECK_THAT(torques(center)[1], near(inside[1], 1e-12));
    }
}

TEST_CASE("a wall may turn only if it is round about its axis and slow enough") {
    const Combination& c = combination("D2Q9 MRT NoForce FDBENoise");
    const auto fluid = c.start(quiet_setup({40, 40, 1}, 1));
    const auto disc = [](double radius) {
        return [=](const Site& s) { return std::hypot(s[0] - 20, s[1] - 19.7) < radius; };
    };
    const auto turning = [](double x, double rate) {
        return fluctlb::Wall<3>{.rotation = {{x, 19.7, 0}, {0, 0, rate}}};
    };
    const auto square = [](const Site& s) {
        return std::abs(s[0] - 20) < 9 && std::abs(s[1] - 20) < 9;
    };
    check_refused([&] { fluid->add_wall(square, turning(20, 1e-3)); },
                  {"through its surface", "round"});
    check_refused([&] { fluid->add_wall(disc(10), turning(25, 1e-3)); }, {"(25, 19.7)", "center"});
    check_refused([&] { fluid->add_wall(disc(10), turning(60, 1e-3)); },
                  {"(60, 19.7)", "in the box"});
    check_refused([&] { fluid->add_wall(disc(10), turning(20, 0.05)); }, {"0.05", "below 0.3"});
    check_refused([&] { fluid->add_wall(disc(10), turning(20, NAN)); }, {"nan", "finite"});
    CHECK(fluid->total_mass() == 1600);
    for (double radius = 2; radius < 18; radius += 0.37) {
        CAPTURE(radius);
        CHECK(fluid->add_wall(disc(radius), turning(20, 1e-3)) == 0);
        fluid->remove_wall(0);
    }
    fluid->add_wall(disc(10), turning(20, 1e-3));
    check_refused([&] { fluid->set_wall(0, turning(14, 1e-3)); }, {"through its surface"});
    check_refused([&] { fluid->set_wall(0, turning(20, -0.05)); }, {"below 0.3"});
    CHECK_THAT((fluid->velocity(1)[{25, 20, 0}]), near(5e-3, 1e-15));
    CHECK_THAT(fluid->velocity_at({{24.5, 19.7, 0}})[0][1], near(4.5e-3, 1e-15));
}
