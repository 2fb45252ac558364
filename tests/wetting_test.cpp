// Contact angles, and the force of a liquid and its vapor on a wall.
#include <numbers>

#include <fluctlb/analysis/sessile_drop.hpp>
#include <fluctlb/core/field_parts.hpp>
#include <fluctlb/thermo/van_der_waals.hpp>
#include <fluctlb/thermo/wetting.hpp>

#include "support/catch.hpp"
#include "support/two_phases.hpp"

using namespace test;

namespace {

constexpr double degree = std::numbers::pi / 180;

/// A cylindrical drop on one face of a box, between two walls.
struct Sessile {
    std::size_t across;
    std::size_t along;
    bool upper;
    double angle;
    int length = 72;
    int height = 44;

    [[nodiscard]] std::unique_ptr<Fluid> start(const Combination& c,
                                               const fluctlb::Landau& energy) const {
        Setup setup{.size = {1, 1, 1}, .free_energy = energy, .kT = 0};
        setup.size[along] = length;
        setup.size[across] = height;
        auto fluid = c.make(setup);
        fluid->add_wall(layer(across, upper ? height - 1 : 0), {.contact_angle_degrees = angle});
        fluid->add_wall(layer(across, upper ? 0 : height - 1), {});
        // It starts 6 degrees off, and across the edge of the box.
        const double first = (angle + (angle < 90 ? 6 : -6)) * degree;
        const double radius = std::sqrt(0.09 * length * length / (first - std::sin(2 * first) / 2));
        const fluctlb::FlatInterface profile(energy);
        const fluctlb::Coexistence phases = profile.curved(1 / radius);
        fluid->initialize(
            {[&](const Site& s) {
                 const double y = (upper ? height - 1 - s[across] : s[across]) - 0.5;
                 const double depth = radius - std::hypot(std::remainder(s[along] - 5, length),
                                                          y + radius * std::cos(first));
                 return std::lerp(phases.vapor, phases.liquid,
                                  (profile.density(depth) - energy.vapor) / (1 - energy.vapor));
             },
             uniform(1).velocity});
        return fluid;
    }

    [[nodiscard]] double measure(const Fluid& fluid, const fluctlb::Landau& energy) const {
        const auto plane = slice(fluid.moments()[0], static_cast<int>(3 - across - along), 0);
        return sessile_drop(plane, fluctlb::FlatInterface(energy),
                            {across > along ? 1 : 0, upper ? height - 1.5 : 0.5})
            .contact_angle_degrees;
    }
};

} // namespace

TEST_CASE("a drop takes its contact angle and presses on the wall no more than its vapor would",
          "[long]") {
    const auto [name, angle] = GENERATE(std::pair("D2Q9 MRT BalancedForce FDBENoise", 45.0),
                                        std::pair("D2Q9 MRT BalancedForce FDBENoise", 135.0),
                                        std::pair("D2Q9 MRT ReversibleForce NoNoise", 45.0),
                                        std::pair("D2Q9 MRT ReversibleForce NoNoise", 70.0),
                                        std::pair("D2Q9 MRT ReversibleForce NoNoise", 90.0),
                                        std::pair("D2Q9 MRT ReversibleForce NoNoise", 135.0),
                                        std::pair("D3Q19 MRT ReversibleForce FDBENoise", 45.0),
                                        std::pair("D3Q19 MRT ReversibleForce FDBENoise", 135.0));
    const Combination& c = combination(name);
    const fluctlb::Landau energy =
        c.dimension == 2 ? two_phase_fluid : fluctlb::Landau{1, 0.5, 0.05, 0.04};
    const Sessile drop{1, 0, false, angle};
    const auto fluid = drop.start(c, energy);
    fluid->step(c.dimension == 2 ? 8000 : 12'000);
    const double measured = drop.measure(*fluid, energy);
    CAPTURE(name, angle);
    CHECK_THAT(measured, near(angle, 1));

    // Laplace's pressure under the drop cancels the pull of its two contact lines.
    const double vapor_pressure =
        fluctlb::detail::bulk_pressure(energy, fluid->moments()[0][{41, 30, 0}]);
    const double rest =
        (-fluid->wall_force(0)[1] - drop.length * vapor_pressure) / energy.tension();
    CHECK_THAT(rest, near(0, 0.015));
    WARN(name << ": " << measured << " degrees for " << angle << ", and a force of " << rest);
}

TEST_CASE("the balanced force holds contact angles at density ratios of 10 and 100", "[long]") {
    const auto [energy, angle] =
        GENERATE(std::pair(ratio_10_fluid, 45.0), std::pair(ratio_10_fluid, 120.0),
                 std::pair(ratio_100_fluid, 45.0), std::pair(ratio_100_fluid, 70.0),
                 std::pair(ratio_100_fluid, 93.0));
    const Sessile drop{1, 0, false, angle, 96, 52};
    const auto fluid = drop.start(balanced("D2Q9"), energy);
    fluid->step(16'000);
    const double measured = drop.measure(*fluid, energy);
    WARN(energy.vapor << ": " << measured << " degrees for " << angle);
    CHECK_THAT(measured, near(angle, 1));
}

TEST_CASE("a drop on a neutral wall comes to rest with either well-balanced force",
          "[other-solvers]") {
    for (const char* name :
         {"D2Q9 MRT ReversibleForce NoNoise", "D2Q9 MRT LeeFischerForce FDBENoise"}) {
        const Sessile drop{1, 0, false, 90, 48, 28};
        const auto fluid = drop.start(combination(name), two_phase_fluid);
        fluid->step(8000);
        CAPTURE(name);
        CHECK_THAT(drop.measure(*fluid, two_phase_fluid), near(90, 2));
        const auto [lowest, highest] = std::ranges::minmax(fluid->moments()[1]);
        CHECK(std::max(-lowest, highest) < 1e-6);
    }
}

TEST_CASE("a drop takes its contact angle on a slanted wall", "[long]") {
    const auto [run, height] = GENERATE(std::pair(1, 80), std::pair(2, 56), std::pair(3, 52));
    const double angle = GENERATE(45.0, 135.0);
    // The wall rises by one site in `run`, and closes on itself through the periodic box.
    const int width = run * height;
    const double norm = std::hypot(run, 1);
    const auto level = [&](const Site& s) {
        return fluctlb::detail::wrap(run * s[1] - s[0], width);
    };
    const auto fluid = combination("D2Q9 MRT ReversibleForce NoNoise")
                           .make({.size = {width, height, 1}, .free_energy = two_phase_fluid});
    fluid->add_wall([&](const Site& s) { return level(s) >= width - 8; }, {});
    fluid->add_wall([&](const Site& s) { return level(s) >= width - 4; },
                    {.contact_angle_degrees = angle});

    const fluctlb::FlatInterface profile(two_phase_fluid);
    const double first = (angle + (angle < 90 ? 4 : -4)) * degree;
    const double radius = std::sqrt(500 / (first - std::sin(2 * first) / 2));
    const fluctlb::Coexistence phases = profile.curved(1 / radius);
    fluid->initialize(
        {[&](const Site& s) {
             const double along = std::remainder(s[0] * norm + level(s) / norm, width * norm) / run;
             const double depth =
                 radius - std::hypot(along, (level(s) + 0.5) / norm + radius * std::cos(first));
             return std::lerp(phases.vapor, phases.liquid, 2 * profile.density(depth) - 1);
         },
         uniform(1).velocity});
    fluid->step(6000);

    const Field rho = fluid->moments()[0];
    const auto upright = fluctlb::detail::tabulate<2>({100, 36}, [&](fluctlb::Site<2> s) {
        const double up = s[1] - 0.5 - 0.5 / norm;
        const double x = (run * (s[0] - 50) - up) / norm;
        const double y = (s[0] - 50 + run * up) / norm;
        const auto row = [&](double at) {
            const Site left{static_cast<int>(std::floor(x)), static_cast<int>(at), 0};
            return std::lerp(rho[left], rho[{left[0] + 1, left[1], 0}], x - left[0]);
        };
        return s[1] == 0 ? 0
                         : std::lerp(row(std::floor(y)), row(std::floor(y) + 1), y - std::floor(y));
    });
    const double measured = sessile_drop(upright, profile, {}).contact_angle_degrees;
    CHECK_THAT(measured, near(angle, 1));
    WARN("at a slope of 1/" << run << ": " << measured << " degrees for " << angle);
}

TEST_CASE("the same drop has the same angle on each face of the box", "[other-solvers]") {
    for (const char* name :
         {"D2Q9 MRT ReversibleForce NoNoise", "D3Q19 MRT ReversibleForce FDBENoise"}) {
        const Combination& c = combination(name);
        const fluctlb::Landau energy{1, 0.5, 0.1, 0.04};
        const auto axes = static_cast<std::size_t>(c.dimension);
        std::vector<double> angles;
        for (std::size_t face = 0; face < 2 * axes; ++face) {
            const Sessile drop{face / 2, (face / 2 + 1) % axes, face % 2 == 1, 60, 48, 20};
            const auto fluid = drop.start(c, energy);
            fluid->step(300);
            angles.push_back(drop.measure(*fluid, energy));
            CAPTURE(name, face);
            CHECK_THAT(angles.back(), near(angles.front(), 1e-9));
        }
        CHECK(angles.front() < 65); // It has moved from 66.
    }
}

TEST_CASE("the wall energy follows Cahn's construction") {
    using fluctlb::detail::wall_affinity;
    const fluctlb::Landau f = two_phase_fluid;
    for (const double angle : {5.0, 45.0, 89.0, 120.0, 170.0}) {
        const double W = 4 * wall_affinity(f, angle) / (0.25 * std::sqrt(2 * f.kappa * f.beta));
        CHECK_THAT((std::pow(1 + W, 1.5) - std::pow(1 - W, 1.5)) / 2,
                   near(std::cos(angle * degree), 1e-8));
    }
    // Near its critical point any free energy is Landau's.
    const auto critical = fluctlb::VanDerWaals::from_critical_point({0.6, 0.1, 0.9999, 0.08});
    const fluctlb::FlatInterface profile(critical);
    const auto like = fluctlb::Landau::from_interface(
        {profile.liquid(), profile.vapor(), profile.tension(), profile.width()});
    CHECK_THAT(wall_affinity(critical, 60) / wall_affinity(like, 60), near(1, 0.01));

    check_refused([] { return wall_affinity(ratio_10_fluid, 150); },
                  {"150", "below 137", "density ratio"});
}
