// Sites that are held at a density, a velocity or both.
#include <fluctlb/thermo/flat_interface.hpp>

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/furnished.hpp"
#include "support/layer_ratios.hpp"

using namespace test;
using Held = fluctlb::Reservoir<3>;

namespace {

/// Along x, with reservoirs 0 and 1 at its ends.
std::unique_ptr<Fluid> pipe(const Combination& c, const Setup& setup, double slip_length,
                            const Held& first, const Held& last) {
    auto fluid = c.make(setup);
    fluid->add_wall(layer(1, 0), {.slip_length = slip_length});
    fluid->add_reservoir(layer(0, 0), first);
    fluid->add_reservoir(layer(0, setup.size[0] - 1), last);
    fluid->initialize(uniform(1));
    return fluid;
}

double flow_rate(Fluid& fluid) {
    const double before = fluid.mass_from_reservoir(0);
    fluid.step(1);
    return fluid.mass_from_reservoir(0) - before;
}

double sound_speed_squared(const Combination& c, const Setup& setup) {
    return c.ideal ? fluctlb::cs2 : setup.free_energy.curvature(1.0);
}

} // namespace

TEST_CASE("a channel between two reservoirs has Poiseuille's flow rate", "[long]") {
    constexpr int length = 128;
    constexpr int gap = 12;
    const auto [dimension, tau, slip] = GENERATE(std::tuple(2, 0.7, 0.0), std::tuple(2, 2.0, 0.0),
                                                 std::tuple(3, 1.0, 0.0), std::tuple(2, 1.0, 20.0));
    for (const Combination& c : main_fluids(dimension)) {
        const Setup setup = quiet_setup({length + 2, gap + 1, 1}, tau);
        const auto fluid = pipe(c, setup, slip, {.density = 1.00001}, {.density = 1});
        fluid->step(c.ideal ? 12'000 : 30'000);
        const double gradient = 1e-5 * sound_speed_squared(c, setup) / length;
        const double theory = gradient * gap * gap * (gap + 6 * slip) / (4 * (tau - 0.5));
        const double ratio = flow_rate(*fluid) / theory;
        WARN(c.name << " at tau " << tau << " and slip " << slip << ": " << ratio);
        CHECK_THAT(ratio, near(1, 0.002));
        CHECK_THAT(flow_rate(*fluid) / theory, near(ratio, 1e-4)); // It does not ring.
        CHECK_THAT(fluid->total_momentum()[0] / length / theory,
                   near(ratio, slip == 0 ? 0.003 : 0.03));
    }
}

TEST_CASE("an inlet gives its velocity times its area", "[many-steps]") {
    for (const Combination& c : combinations()) {
        if (c.takes_reservoirs && !c.single_precision) {
            const Setup setup = quiet_setup({10, 6, c.dimension == 2 ? 1 : 2}, 1);
            const auto fluid = pipe(c, setup, 0, {.velocity = {1e-5}}, {.density = 1});
            fluid->step(1500);
            CAPTURE(c.name);
            CHECK_THAT(flow_rate(*fluid) / (5e-5 * setup.size[2]), near(1, 1e-3));
            CHECK_THAT(fluid->velocity_at({{8.7, 3, 0}})[0][0],
                       near(fluid->velocity(0)[{8, 3, 0}], 1e-15));
        }
    }
}

TEST_CASE("a uniform flow passes reservoirs of any kind undisturbed") {
    for (const Combination& c : combinations()) {
        if (!c.takes_reservoirs || c.single_precision) {
            continue;
        }
        const Held both{0.98, {0.02, 0.01}};
        for (const Held& outlet : {both, Held{.density = 0.98}}) {
            const auto fluid = c.make(quiet_setup({8, 2, 1}, 0.9));
            const Held inlet = outlet.velocity ? both : Held{.velocity = {0.02}};
            fluid->add_reservoir(layer(0, 0), inlet);
            fluid->add_reservoir(layer(0, 7), outlet);
            fluid->initialize(uniform(1));
            fluid->step(3000);
            CAPTURE(c.name, outlet.velocity.has_value());
            CHECK_THAT((fluid->density()[{4, 0, 0}]), near(0.98, 3e-5));
            CHECK_THAT((fluid->velocity(0)[{4, 0, 0}]), near(0.02, 1e-6));
            CHECK_THAT((fluid->velocity(1)[{4, 0, 0}]), near((*inlet.velocity)[1], 1e-6));
        }
    }
}

TEST_CASE("between reservoirs every layer has the set temperature", "[long][heavy]") {
    const int dimension = GENERATE(2, 3);
    for (const Combination& c : main_fluids(dimension)) {
        const Setup setup = c.setup({10, 193, 1}, {10, 13, 16});
        const auto fluid = pipe(c, setup, 1, {.density = 1}, {.density = 1, .velocity = {0, 0}});
        LayerRatios ratios(c, setup, 0);
        fluid->step(3000);
        for (int sample = 0; sample < 5000; ++sample) {
            fluid->step(5);
            ratios.sample(*fluid);
        }
        CAPTURE(c.name);
        const double worst = ratios.checked_worst();
        WARN(c.name << ": the worst mode is off by " << worst);
    }
}

TEST_CASE("the mass between reservoirs fluctuates as an open system's", "[long][heavy]") {
    const int dimension = GENERATE(2, 3);
    const bool holds_velocity = GENERATE(false, true);
    for (const Combination& c : main_fluids(dimension)) {
        constexpr int length = 8;
        const Setup setup = c.setup({length + 2, 4, 1}, {length + 2, 3, 1});
        const Held bath = holds_velocity ? Held{1, {0, 0}} : Held{1};
        const auto fluid = pipe(c, setup, 0, bath, bath);
        fluid->step(1000);
        const double sites = length * (setup.size[1] - 1);
        fluctlb::TimeAverage squares;
        for (int sample = 0; sample < 20'000; ++sample) {
            fluid->step(holds_velocity ? (c.ideal ? 40 : 100) : 20);
            squares.add(std::pow(fluid->total_mass() - sites, 2));
        }
        // kT/c2 for each site. The square-gradient energy stills those next to a held density.
        const double c2 = sound_speed_squared(c, setup);
        const double decay = c.ideal ? 30 : std::acosh(1 + c2 / (2 * setup.free_energy.kappa));
        double share = 0;
        for (int x = 1; x <= length; ++x) {
            const double middle = (length + 1) / 2.0;
            share += (1 - std::cosh(decay * (x - middle)) / std::cosh(decay * middle)) / length;
        }
        const double theory = sites * share * setup.kT / c2;
        const auto [variance, error] = squares.estimate();
        WARN(c.name << ": " << variance / theory << " +- " << error / theory);
        CHECK_THAT(variance / theory, near(1, std::min(0.05, 4 * error / theory)));
        CHECK(error / theory < 0.015);
    }
}

TEST_CASE("a thin or a round reservoir keeps the temperature and the density", "[long]") {
    const Region disc = [](const Site& s) { return std::hypot(s[0] - 7.3, s[1] - 8) < 4.2; };
    for (const Combination& c : main_fluids(2)) {
        for (const Region& region : {layer(1, 3), disc}) {
            const Setup setup = c.setup({16, 16, 1}, {});
            const auto fluid = c.make(setup);
            fluid->add_reservoir(region, {.density = 1.01});
            fluid->initialize(uniform(1));
            fluid->step(10'000);
            fluctlb::TimeAverage kT;
            fluctlb::TimeAverage density;
            for (int sample = 0; sample < 4000; ++sample) {
                fluid->step(25);
                kT.add(fluid->temperature() / setup.kT);
                density.add(fluid->density()[{0, 12, 0}]);
            }
            CAPTURE(c.name);
            CHECK_THAT(kT.estimate().value, near(1, 4 * kT.estimate().error));
            CHECK(kT.estimate().error < 0.002);
            CHECK_THAT(density.estimate().value, near(1.01, 1e-4));
        }
    }
}

TEST_CASE("reservoirs feed a liquid and take its vapor without a current at coexistence",
          "[long]") {
    for (const Combination& c : main_fluids(2)) {
        if (c.ideal) {
            continue;
        }
        const Setup setup{{60, 1, 1}, 1, 1, 1, ratio_10_fluid, {}, true, 4, 0};
        const fluctlb::FlatInterface profile(setup.free_energy);
        const auto fluid = c.make(setup);
        fluid->add_reservoir(layer(0, 0), {.density = 1, .velocity = {0, 0}});
        fluid->add_reservoir(layer(0, 59), {.density = 0.1, .velocity = {0, 0}});
        fluid->initialize(
            {[&](const Site& s) { return profile.density(24.5 - s[0]); }, uniform(1).velocity});
        fluid->step(20'000);
        CAPTURE(c.name);
        CHECK(std::abs(flow_rate(*fluid)) < 1e-9);

        const double mass = fluid->total_mass();
        const double given = fluid->mass_from_reservoir(0) + fluid->mass_from_reservoir(1);
        fluid->set_reservoir(0, {.velocity = {1e-3}});
        fluid->set_reservoir(1, {.density = 0.1});
        fluid->step(10'000);
        const double gained = fluid->total_mass() - mass;
        CHECK_THAT(
            gained,
            near(fluid->mass_from_reservoir(0) + fluid->mass_from_reservoir(1) - given, 1e-3));
        CHECK_THAT(gained, near(9, 0.3)); // Ten sites turn from vapor to liquid.
        CHECK_THAT((fluid->density()[{5, 0, 0}]), near(1, 0.01));
    }
}

TEST_CASE("the reservoirs' masses add up to what a gas gains, through any change") {
    for (const Combination& c : combinations()) {
        if (c.ideal && !c.single_precision) {
            const auto fluid = furnished(c, c.setup({17, 13, 1}, {17, 13, 4}));
            const auto balance = [&] {
                return fluid->total_mass() - fluid->mass_from_reservoir(0) -
                       fluid->mass_from_reservoir(1) - fluid->mass_from_reservoir(2);
            };
            CAPTURE(c.name);
            CHECK(fluid->mass_from_reservoir(1) == 0);
            const double start = balance();
            for (const Held& held : {Held{1.01}, Held{.velocity = {-0.01}}, Held{0.99, {0.01}}}) {
                fluid->step(11);
                fluid->set_reservoir(1, held);
                fluid->set_reservoir(2, {held.density.value_or(1), {0, 0.01}});
                fluid->set_wall(1, {.slip_length = held.density.value_or(0)});
                CHECK_THAT(balance(), near(start, 1e-12));
            }
            CHECK(fluid->mass_from_reservoir(0) > 3);
        }
    }
}

TEST_CASE("with every kind of boundary threads and checkpoints change no bit") {
    const Scratch scratch;
    for (const Combination& c : combinations()) {
        if (!c.takes_walls) {
            continue;
        }
        const Setup setup = c.setup({37, 13, 1}, {17, 13, 5});
        const auto finish = [&](Fluid& fluid, const char* name) {
            refurnish(c, fluid);
            fluid.step(4);
            fluid.save(scratch / name);
        };
        for (const int stop : {0, 5, 6}) {
            CAPTURE(c.name, stop);
            const auto whole = furnished(c, setup);
            whole->step(6);
            finish(*whole, "whole");

            const auto first = furnished(c, setup);
            first->set_threads(3);
            first->step(stop);
            first->save(scratch / "run");
            const auto second = c.load(scratch / "run");
            CHECK((stop == 0 || boundary_readings(c, *second) == boundary_readings(c, *first)));
            second->set_threads(2);
            second->step(6 - stop);
            finish(*second, "run");
            CHECK((second->moments() == whole->moments()));
            CHECK((bytes_of(scratch / "run") == bytes_of(scratch / "whole")));
        }
    }
}

TEST_CASE("reservoirs have numbers of their own and are refused where they cannot work") {
    for (const Combination& c : combinations()) {
        if (!c.takes_reservoirs) {
            const auto fluid = c.start(c.setup({6, 5, 1}, {4, 3, 3}));
            check_refused([&] { fluid->add_reservoir(layer(0, 0), {.density = 1}); },
                          {"no reservoir", "ReversibleForce"});
        }
    }
    Setup setup = quiet_setup({12, 10, 1}, 1);
    const auto fluid = combination("D2Q9 MRT ReversibleForce FDBENoise").start(setup);
    const auto refuses = [&](const Held& held, std::initializer_list<const char*> phrases) {
        check_refused([&] { fluid->add_reservoir(layer(0, 0), held); }, phrases);
    };
    refuses({}, {"holds nothing", ".density"});
    refuses({.density = 0}, {"density is 0", "above 0"});
    refuses({.density = NAN}, {"nan"});
    refuses({.density = 0.75}, {"0.75", "spinodal"});
    refuses({.velocity = {0.4}}, {"reservoir's velocity", "0.4"});
    check_refused([&] { return fluid->mass_from_reservoir(0); }, {"has none", "add_reservoir"});

    CHECK(fluid->add_reservoir(layer(0, 0), {.density = 1}) == 0);
    CHECK(fluid->add_wall(layer(1, 4), {}) == 0);
    CHECK(fluid->add_reservoir(layer(0, 5), {.velocity = {0.01}}) == 1);
    check_refused([&] { fluid->add_reservoir(layer(1, 4), {.density = 1}); }, {"0 sites", "walls"});
    check_refused([&] { fluid->set_shear_rate(1e-3); }, {"reservoirs", "sliding plane"});
    setup.free_energy = {1.3, 0.7, 0.1, 0.02};
    check_refused([&] { fluid->set_options(setup); }, {"reservoir's density is 1", "spinodal"});
    fluid->step(3);
    fluid->remove_reservoir(0);
    check_refused([&] { fluid->set_reservoir(0, {.density = 1}); }, {"removed"});
    CHECK(fluid->add_wall(layer(1, 8), {}) == 1);
    CHECK(fluid->add_reservoir(layer(0, 1), {.density = 1}) == 0);
    CHECK_THAT(fluid->mass_from_reservoir(0), near(0, 1e-15));
    check_refused([&] { return fluid->predict(); }, {"reservoirs"});
}
