#include <random>
#include <vector>

#include <fluctlb/thermo/landau.hpp>
#include <fluctlb/thermo/units.hpp>

#include "support/catch.hpp"

using namespace fluctlb;
using test::near;

TEST_CASE("water at 300 K on a grid of 10 nm and 10 ps") {
    using enum Quantity;
    const Units water({.spacing = 10e-9, .time_step = 10e-12, .density = 1000});
    const double kT = water.to_lattice(temperature, 300);
    CHECK_THAT(kT, near(4.1419e-6, 1e-10));
    CHECK_THAT(water.to_lattice(kinematic_viscosity, 1e-6), near(0.1, 1e-15));
    CHECK_THAT(water.to_lattice(dynamic_viscosity, 1e-3), near(0.1, 1e-15));
    CHECK_THAT(water.to_lattice(tension, 0.072), near(0.0072, 1e-15));
    CHECK_THAT(water.to_lattice(force, 1e-12), near(1e-5, 1e-18));
    CHECK_THAT(Units({5e-9, 10e-12, 1000}).to_lattice(temperature, 300) / kT, near(32, 1e-12));
}

TEST_CASE("physical laws and round trips hold in any units") {
    using enum Quantity;
    std::mt19937 random(4);
    const auto any = [&] {
        return std::pow(10, std::uniform_real_distribution(-9.0, 3.0)(random));
    };
    for (int trial = 0; trial < 100; ++trial) {
        const Units units({any(), any(), any()}, nullptr);
        const auto one = [&](Quantity q) { return units.to_lattice(q, 1); };
        for (const double ratio :
             {one(velocity) * one(time) / one(length),
              one(density) * std::pow(one(length), 3) / one(mass),
              one(mass) * one(velocity) / one(time) / one(force),
              one(force) * one(length) / one(energy), one(force) / one(length) / one(tension),
              one(tension) / one(length) / one(pressure),
              one(pressure) / one(length) / one(force_density),
              one(density) * one(acceleration) / one(force_density),
              one(mass) * one(potential) / one(energy),
              one(dynamic_viscosity) * one(length) * one(velocity) / one(force),
              one(dynamic_viscosity) / one(density) / one(kinematic_viscosity),
              one(temperature) / one(energy) / 1.380649e-23, units.to_si(tension, one(tension))}) {
            CHECK_THAT(ratio, near(1, 1e-13));
        }
    }
}

TEST_CASE("units warn of a large kT or velocity and refuse what has no meaning") {
    using enum Quantity;
    std::vector<std::string> warnings;
    const Units fine({1e-9, 10e-12, 1000}, [&](const std::string& w) { warnings.push_back(w); });
    CHECK(fine.to_lattice(velocity, 9) < 0.1);
    CHECK(fine.to_lattice(temperature, 0.05) < 1e-4);
    CHECK(warnings.empty());
    CHECK(fine.to_lattice(temperature, 300) > 0.4);
    CHECK(fine.to_lattice(velocity, -20) < -0.1);
    REQUIRE(warnings.size() == 2);
    CHECK(warnings[0].starts_with("kT is 0.414"));
    CHECK(warnings[1].starts_with("a velocity is -0.2"));

    CHECK(fine.to_lattice(temperature, 0.5) < 1e-3);
    CHECK(warnings.back().find("below zero") != std::string::npos);
    const auto water = Landau::from_interface({1, 0.02, 0.003, 5});
    CHECK(range_warning(water, 1.7e-4).ends_with("properties of that vapor."));
    CHECK(range_warning(water, 1e-7).empty());

    test::check_refused([] { return Units({1e-9, 0, 1000}); }, {"time step is 0"});
    test::check_refused([&] { return fine.to_lattice(temperature, -5); }, {"-5", "kelvin"});
    test::check_refused([&] { return fine.to_si(force, NAN); }, {"nan"});
}
