// Colloids without noise, against exact results for slow flow and for wetting.
#include <numeric>

#include "support/catch.hpp"
#include "support/colloids.hpp"
#include "support/fields_3d.hpp"

using namespace fluctlb;
using std::numbers::pi;
using test::colloid_at;
using test::near;
using test::two_liquids;

namespace {

using Stokes = Solver<D3Q19, TRT, NoForce, FDBENoise>;

Stokes still_cube(int side, double tau) {
    Stokes fluid({.size = {side, side, side}, .collision = {tau}, .noise = {0}});
    fluid.set_threads(1);
    return fluid;
}

/// Places within one cell, which the first few of cover evenly.
Stokes::Vector in_cell(int n) {
    const auto part = [&](double step) { return std::fmod(0.1 + n * step, 1.0); };
    return {part(0.8192), part(0.6710), part(0.5497)};
}

/// Over two steps, which is free of what alternates.
double mean_of(auto& fluid, const auto& value) {
    const double first = value();
    fluid.step();
    return (first + value()) / 2;
}

/// Brenner's resistance over Stokes's, for a sphere whose center is cosh(alpha) radii from a wall
/// or from the plane between it and its mirror image.
double exact_resistance(double height, bool wall) {
    const double alpha = std::acosh(height);
    double sum = 0;
    for (int n = 1; n * alpha < 30; ++n) {
        const double m = 2 * n + 1;
        const double above =
            wall ? 2 * std::sinh(m * alpha) + m * std::sinh(2 * alpha)
                 : std::pow(2 * std::cosh(m * alpha / 2), 2) + std::pow(m * std::sinh(alpha), 2);
        const double below =
            wall ? std::pow(2 * std::sinh(m * alpha / 2), 2) - std::pow(m * std::sinh(alpha), 2)
                 : 2 * std::sinh(m * alpha) - m * std::sinh(2 * alpha);
        sum += n * (n + 1) / ((m - 2) * (m + 2)) * (above / below - 1);
    }
    return 4 * std::sinh(alpha) * sum / 3;
}

/// A sphere of radius 4 and its mirror image, or a wall. Gaps are in radii.
struct Approach {
    static constexpr double radius = 4;

    bool wall;
    int spheres = wall ? 1 : 2;
    Stokes fluid = still_cube(32, 2);

    /// The first two places of a pair are on an axis of the lattice.
    Approach(bool at_wall, int place, double gap, double fixed_speed = 0) : wall(at_wall) {
        Stokes::Vector middle = in_cell(place);
        const Stokes::Vector axis =
            wall || place < 2 ? Stokes::Vector{0, 1, 0} : Stokes::Vector{0.48, 0.64, 0.6};
        if (wall) {
            fluid.add_wall([](const Site<3>& s) { return s[1] == 0; });
            middle[1] = 0.5;
        }
        for (int n = 0; n < spheres; ++n) {
            const double side = 1 - 2 * n;
            Colloid<3> sphere =
                colloid_at(detail::plus(middle, side * radius * (1 + gap / spheres), axis), radius);
            sphere.velocity = detail::plus(Stokes::Vector{}, -side * fixed_speed, axis);
            sphere.fixed = fixed_speed > 0;
            fluid.add_colloid(sphere);
        }
        fluid.initialize(1.0);
    }

    Stokes::Vector separation() const {
        const Stokes::Vector first = fluid.colloid(0).position;
        return wall ? Stokes::Vector{0, first[1] - 0.5, 0}
                    : detail::plus(first, -1, fluid.colloid(1).position);
    }
    double gap() const { return detail::length_of(separation()) / radius - spheres; }
    Stokes::Vector normal() const {
        return detail::plus(Stokes::Vector{}, 1 / detail::length_of(separation()), separation());
    }
    double exact_friction() const {
        return 3 * pi * radius * exact_resistance(1 + gap() / spheres, wall);
    }

    /// Pushes with the force that should give a steady speed, and returns that over the speed.
    double resistance_down_to(double last_gap) {
        const double speed = 1e-3 / spheres;
        const double first_gap = gap();
        int steps = 0;
        for (; gap() > last_gap && steps < 2000; ++steps) {
            for (int n = 0; n < spheres; ++n) {
                const double force = (2 * n - 1) * speed * exact_friction();
                fluid.set_colloid_force(n, detail::plus(Stokes::Vector{}, force, normal()));
            }
            fluid.step();
        }
        return steps * speed * spheres / (radius * (first_gap - gap()));
    }
};

/// Prints the mean of ratios and their range, and returns the mean.
double reported_mean(const std::vector<double>& ratios) {
    const double mean =
        std::accumulate(ratios.begin(), ratios.end(), 0.0) / static_cast<double>(ratios.size());
    WARN(mean << ", from " << std::ranges::min(ratios) << " to " << std::ranges::max(ratios));
    return mean;
}

double largest_error(const std::vector<double>& ratios) {
    return std::max(1 - std::ranges::min(ratios), std::ranges::max(ratios) - 1);
}

/// Of a colloid that starts across the upper interface of a slab.
template <class Lattice>
double resting_angle(double degrees, double radius, int steps) {
    constexpr std::size_t D = Lattice::dimension;
    auto fluid = test::in_interface<Lattice>({0.2, 0.3}, radius, degrees);
    const Site<D> size = fluid.options().size;
    fluid.step(steps);
    const Field<D> phi = fluid.composition();
    Site<D> far = detail::array_of<D>([&](auto axis) { return size[axis] / 2; });
    for (far[1] = size[1] / 4; phi[far] > 0;) {
        ++far[1];
    }
    const double above = std::atanh(phi[far]);
    --far[1];
    const double height = far[1] + std::atanh(phi[far]) / (std::atanh(phi[far]) - above);
    return std::acos((height - fluid.colloid(0).position[1]) / radius) * 180 / pi;
}

} // namespace

TEST_CASE("a sphere has Hasimoto's mobility, and Stokes's as it turns", "[long]") {
    const auto [radius, side, tau] = GENERATE(std::tuple(4.0, 24, 1.0), std::tuple(4.0, 24, 2.0),
                                              std::tuple(4.7, 24, 2.0), std::tuple(6.0, 32, 2.0));
    const double viscosity = (tau - 0.5) / 3;
    const double x = radius / side;
    const double hasimoto = (1 - 2.8373 * x + 4.1888 * std::pow(x, 3) - 27.4 * std::pow(x, 6)) /
                            (6 * pi * viscosity * radius);
    const double stokes =
        (1 - 4.1888 * std::pow(x, 3)) / (8 * pi * viscosity * std::pow(radius, 3));
    std::vector<double> moving;
    std::vector<double> turning;
    for (int place = 0; place < 12; ++place) {
        Stokes fluid = still_cube(side, tau);
        fluid.add_colloid(colloid_at(in_cell(place), radius));
        fluid.set_colloid_force(0, {1e-8, 0, 0}, {1e-8, 0, 0});
        fluid.set_body_force({-1e-8 / std::pow(side, 3), 0, 0});
        fluid.initialize(1.0);
        fluid.step(static_cast<int>(0.2 * side * side / viscosity));
        moving.push_back(mean_of(fluid, [&] { return fluid.colloid(0).velocity[0]; }) / 1e-8 /
                         hasimoto);
        turning.push_back(mean_of(fluid, [&] { return fluid.colloid(0).spin[0]; }) / 1e-8 / stokes);
    }
    CAPTURE(radius, tau);
    CHECK_THAT(reported_mean(moving), near(1, 0.015));
    CHECK_THAT(reported_mean(turning), near(1, 0.03));
}

TEST_CASE("a sphere that nears another, or a wall, has the exact resistance", "[long]") {
    const bool wall = GENERATE(false, true);
    constexpr double speed = 1e-9;
    for (const double gap : {0.01, 0.03, 0.1, 0.17, 0.25, 0.5}) {
        std::vector<double> ratios;
        for (int place = 0; place < (wall ? 4 : 8); ++place) {
            Approach held(wall, place, gap, speed);
            held.fluid.step(300);
            const double force = mean_of(held.fluid, [&] {
                return detail::dot(held.fluid.colloid(0).force, held.normal());
            });
            ratios.push_back(force / (speed * held.exact_friction()));
        }
        CAPTURE(wall, gap);
        CHECK_THAT(reported_mean(ratios), near(1, 0.05));
        CHECK(largest_error(ratios) < 0.14);
    }
}

TEST_CASE("free spheres close a gap at the exact speed", "[long]") {
    const bool wall = GENERATE(false, true);
    // The last gap is where the repulsion sets in.
    const std::array gaps{0.25, 0.1, 0.03, wall ? 0.02 : 0.01};
    std::array<std::vector<double>, gaps.size()> ratios;
    for (int place = 0; place < (wall ? 3 : 8); ++place) {
        Approach pushed(wall, place, 0.56);
        pushed.resistance_down_to(0.5); // The flow sets up.
        for (std::size_t n = 0; n < gaps.size(); ++n) {
            ratios[n].push_back(pushed.resistance_down_to(gaps[n]));
        }
    }
    for (std::size_t n = 0; n < gaps.size(); ++n) {
        CAPTURE(wall, gaps[n]);
        CHECK_THAT(reported_mean(ratios[n]), near(1, 0.05));
        CHECK(largest_error(ratios[n]) < 0.08);
    }
}

TEST_CASE("a dilute suspension has Einstein's viscosity", "[long]") {
    constexpr int places = 4;
    double intrinsic = 0;
    for (int place = 0; place < places; ++place) {
        Stokes fluid({.size = {32, 34, 32}, .collision = {2}, .noise = {0}});
        fluid.set_threads(1);
        const int floor =
            fluid.add_wall([](const Site<3>& s) { return s[1] == 0; }, {{-16e-8, 0, 0}});
        const int lid =
            fluid.add_wall([](const Site<3>& s) { return s[1] == 33; }, {{16e-8, 0, 0}});
        fluid.add_colloid(colloid_at(detail::plus(in_cell(place), 16, Stokes::Vector{0, 1, 0}), 4));
        fluid.initialize(
            1.0, [](const Site<3>& s) { return Stokes::Vector{1e-8 * (s[1] - 16.5), 0, 0}; });
        fluid.step(500);
        const double stress =
            mean_of(fluid, [&] { return fluid.wall_force(floor)[0] - fluid.wall_force(lid)[0]; }) /
            2048;
        intrinsic += (stress / 0.5e-8 - 1) / (fluid.colloid(0).volume() / 32'768) / places;
    }
    WARN("the intrinsic viscosity is " << intrinsic);
    CHECK_THAT(intrinsic, near(2.5, 0.25));
}

TEST_CASE("after a kick a sphere's velocity has the long-time tail", "[long]") {
    // The bulk viscosity damps the sound, which would come back around the box.
    Solver<D3Q19, MRT, NoForce, FDBENoise> fluid(
        {.size = {48, 48, 48}, .collision = {1, 5, 1}, .noise = {0}});
    fluid.set_threads(1);
    Colloid<3> kicked = colloid_at(in_cell(0), 2.3);
    kicked.velocity = {1e-6, 0, 0};
    fluid.add_colloid(kicked);
    fluid.initialize(1.0);
    for (const int time : {350, 425, 500}) {
        fluid.step(time - fluid.time());
        // The box keeps a third more of its momentum than the shear waves would.
        const double response =
            mean_of(fluid, [&] { return fluid.colloid(0).velocity[0]; }) / (1e-6 * kicked.mass) -
            1 / (3 * fluid.total_mass());
        const double ratio = response / (2.0 / 3 * std::pow(4 * pi * time / 6, -1.5));
        WARN("at step " << time << " it is " << ratio << " of the tail");
        CHECK_THAT(ratio, near(1, 0.1));
    }
}

TEST_CASE("in one phase of a mixture a disc has the mobility that it has in the ideal gas",
          "[long]") {
    const auto mobility = [](double composition, double degrees) {
        Solver<D2Q9, TRT, MixtureForce, FDBENoise> fluid({{32, 32}, {0.8}, two_liquids, {0}});
        fluid.set_threads(1);
        Colloid<2> disc = colloid_at<2>({0.3, 0.2}, 6);
        disc.contact_angle_degrees = degrees;
        fluid.add_colloid(disc);
        fluid.set_colloid_force(0, {1e-3, 0});
        fluid.set_body_force({-1e-3 / 1024, 0});
        fluid.initialize(1.0, {}, composition);
        fluid.step(4000);
        const double start = fluid.colloid(0).position[0];
        fluid.step(6000);
        return fluid.colloid(0).position[0] - start;
    };
    const double ideal = mobility(0, 90); // It stays 0, and so exerts no force.
    for (const auto& [composition, degrees] : {std::pair(1.0, 90), {1.15, 90}, {1.0, 60}}) {
        const double ratio = mobility(composition, degrees) / ideal;
        WARN("at " << composition << " and " << degrees << " degrees it has " << ratio << " of it");
        CHECK_THAT(ratio, near(1, 0.005));
    }
}

TEST_CASE("two discs in an interface repel each other only across a narrow gap", "[long]") {
    const auto repulsion = [](double gap) {
        Solver<D2Q9, TRT, MixtureForce, FDBENoise> fluid({{48, 56}, {0.8}, two_liquids, {0}});
        fluid.set_threads(1);
        Colloid<2> disc = colloid_at<2>({12.3, 28}, 8);
        disc.fixed = true;
        fluid.add_colloid(disc);
        disc.position[0] += 16 + gap;
        fluid.add_colloid(disc);
        const FlatInterface profile(two_liquids.free_energy);
        fluid.initialize(1.0, {},
                         slab<2>({48, 56}, profile, {.axis = 1, .center = 14, .thickness = 28}));
        fluid.step(3000);
        return (fluid.colloid(1).force[0] - fluid.colloid(0).force[0]) / (2 * profile.tension());
    };
    CHECK_THAT(repulsion(2), near(0.28, 0.03));
    CHECK_THAT(repulsion(4), near(0, 0.025));
}

TEST_CASE("a disc rests at an interface at its contact angle", "[long]") {
    for (const double degrees : {45, 75, 110, 135}) {
        const double angle = resting_angle<D2Q9>(degrees, 10, 20'000);
        WARN("given " << degrees << ", it rests at " << angle);
        CHECK_THAT(angle, near(degrees, 4));
    }
}

TEST_CASE("a disc of any size rests at an interface", "[.][slow-colloids]") {
    const double radius = GENERATE(4, 6, 8, 12);
    const double degrees = GENERATE(30, 45, 60, 75, 110, 135, 150);
    const double angle = resting_angle<D2Q9>(degrees, radius, static_cast<int>(2500 * radius));
    WARN("given " << degrees << " at radius " << radius << ", it rests at " << angle);
    CHECK_THAT(angle, near(degrees, 4));
}

TEST_CASE("a sphere rests at an interface at its contact angle", "[.][slow-colloids]") {
    const double degrees = GENERATE(60, 110);
    const double angle = resting_angle<D3Q19>(degrees, 8, 4000);
    WARN("given " << degrees << ", it rests at " << angle);
    CHECK_THAT(angle, near(degrees, 4));
}
