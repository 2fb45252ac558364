// Gravity and the outside potential.
#include <numbers>

#include <fluctlb/analysis/capillary_spectrum.hpp>
#include <fluctlb/analysis/interface_heights.hpp>

#include "support/catch.hpp"
#include "support/furnished.hpp"
#include "support/two_phases.hpp"

using namespace test;

namespace {

double fastest(const Fluid& fluid, int dimension) {
    double speed = 0;
    for (int axis = 0; axis < dimension; ++axis) {
        const auto [low, high] = std::ranges::minmax(fluid.velocity(axis));
        speed = std::max({speed, -low, high});
    }
    return speed;
}

/// Liquid in the lower half of a box that walls close along y.
std::unique_ptr<Fluid> pool(const Combination& c, const Setup& setup, double gravity) {
    const fluctlb::FlatInterface profile(setup.free_energy);
    const int top = setup.size[1] - 1;
    auto fluid = c.make(setup);
    fluid->add_wall(layer(1, 0), {});
    fluid->add_wall(layer(1, top), {});
    fluid->set_gravity({0, -gravity, 0});
    fluid->initialize(
        {[&](const Site& s) { return profile.density(top / 2.0 - s[1]); }, uniform(1).velocity});
    return fluid;
}

} // namespace

TEST_CASE("gravity adds the total mass times itself in each step") {
    for (const Combination& c : combinations()) {
        Setup setup = c.setup({11, 5, 1}, {5, 3, 3});
        setup.kT = c.conserves_momentum ? 1e-6 : 0;
        setup.conserve_momentum = true;
        const auto fluid = c.start(setup, uniform(1.02));
        fluid->set_gravity({1e-4, -2e-4, 0});
        CAPTURE(c.name);
        CHECK_THAT(fluid->total_momentum()[1], near(0, 1e-6));
        fluid->step(10);
        CHECK_THAT(fluid->total_momentum()[1] / fluid->total_mass() / -2e-3,
                   near(1, c.single_precision ? 1e-4 : 1e-9));
    }
}

TEST_CASE("the vector path matches a scalar run under gravity and in a potential") {
    for (const Combination& c : combinations()) {
        for (int scene = 0; scene < 3 && c.takes_walls; ++scene) {
            Setup setup = c.setup({70, 9, 1}, {45, 7, 3});
            setup.resting_masses = false;
            const State state = rough_state(setup.size, 4);
            const auto fluid = c.make(setup);
            fluid->add_wall([](const Site& s) { return s[1] == 1 || s == Site{3, 4, 0}; }, {});
            fluid->set_gravity({1e-4, -2e-4, 3e-4});
            if (scene > 0) {
                fluid->set_potential(
                    [=](const Site& s) { return 1e-3 * std::cos(s[1] + (scene - 1) * s[0]); });
            }
            fluid->initialize(state);
            fluid->step(3);
            CAPTURE(c.name, scene);
            CHECK(largest_difference(fluid->moments(), fluid->scalar_run(state, 3)) <
                  (c.single_precision ? 5e-6 : 1e-13));
        }
    }
}

TEST_CASE("a liquid layer rests under gravity and its walls bear its weight", "[long]") {
    const int dimension = GENERATE(2, 3);
    for (const Combination& c : main_fluids(dimension)) {
        constexpr double gravity = 2e-5;
        const auto fluid = pool(c, {{2, 42, 1}, 1, 1, 1, ratio_10_fluid, {}, true, 4, 0}, gravity);
        fluid->step(40'000);
        const double borne = -(fluid->wall_force(0)[1] + fluid->wall_force(1)[1]);
        const double ratio = borne / (gravity * fluid->total_mass());
        WARN(c.name << ": speed " << fastest(*fluid, dimension) << ", weight " << ratio);
        CHECK(fastest(*fluid, dimension) < (c.policies[1] == "BalancedForce" ? 5e-9 : 1e-13));
        CHECK_THAT(ratio, near(1, 1e-4));
    }
}

TEST_CASE("a drop that gravity flattens has no spurious currents", "[long]") {
    for (const Combination& c : main_fluids(2)) {
        if (!c.ideal) {
            const auto fluid = c.make({{40, 20, 1}, 1, 1, 1, two_phase_fluid, {}, true, 4, 0});
            fluid->add_wall(layer(1, 0), {});
            fluid->set_gravity({0, -5e-5, 0});
            fluid->initialize(
                {[](const Site& s) {
                     return 0.76 + 0.25 * std::tanh((10 - std::hypot(s[0] - 20, s[1] - 0.5)) / 2.5);
                 },
                 uniform(1).velocity});
            fluid->step(50'000);
            CHECK(std::ranges::max(fluid->density()) > 1);
            CHECK(fastest(*fluid, 2) < 1e-9);
        }
    }
}

TEST_CASE("drops fall and bubbles rise", "[many-steps]") {
    const Combination& c = combination("D2Q9 MRT BalancedForce FDBENoise");
    for (const bool is_drop : {true, false}) {
        const auto start =
            (is_drop ? fluctlb::drops<2>
                     : fluctlb::bubbles<2>)({32, 48}, fluctlb::FlatInterface(two_phase_fluid),
                                            {{{16, 24}, 10}});
        const auto fluid = c.make({{32, 48, 1}, 1, 1, 1, two_phase_fluid, {}, true, 4, 0});
        fluid->add_wall(layer(1, 0), {});
        fluid->set_gravity({0, -2e-5, 0});
        fluid->initialize(
            {[&](const Site& s) { return start[{s[0], s[1]}]; }, uniform(1).velocity});
        fluid->step(3000);
        const Field rho = fluid->density();
        double heights = 0;
        double sites = 0;
        for (int y = 1; y < 48; ++y) {
            const bool inside = (rho[{16, y, 0}] > 0.75) == is_drop;
            heights += inside ? y : 0;
            sites += inside ? 1 : 0;
        }
        CAPTURE(is_drop);
        CHECK(sites > 10);
        CHECK((is_drop ? 24 - heights / sites : heights / sites - 24) > 1.5);
    }
}

TEST_CASE("a potential pulls a slab also with conserve_momentum") {
    for (const Combination& c : main_fluids(2)) {
        Setup setup{{48, 1, 1}, 1, 1, 1, two_phase_fluid, {}, true, 4, 0};
        setup.conserve_momentum = true;
        const auto fluid = c.start(setup, half_filled(setup, 0, {}));
        const double k = 2 * std::numbers::pi / 48;
        double force = 0;
        for (int x = 0; x < 48; ++x) {
            force -= fluid->density()[{x, 0, 0}] * 1e-4 * k * std::cos(k * x);
        }
        fluid->set_potential([=](const Site& s) { return 1e-4 * std::sin(k * s[0]); });
        fluid->step(3);
        CAPTURE(c.name);
        CHECK_THAT(fluid->total_momentum()[0] / (3 * force), near(1, 0.02));
    }
}

TEST_CASE("under gravity the capillary spectrum bends at the capillary length", "[long][heavy]") {
    // A length of only a few interface widths would change the densities, and so the tension.
    // A thinner interface would stick to the lattice, which stiffens the long waves as gravity
    // does.
    constexpr double capillary_length = 12;
    const Combination& c = combination("D2Q9 MRT ReversibleForce FDBENoise float");
    const Setup setup{{128, 26, 1}, 0.65, 0.65, 1, {1, 0.5, 0.12, 0.076}};
    const fluctlb::FlatInterface profile(setup.free_energy);
    const auto fluid = pool(c, setup, profile.tension() / (0.5 * std::pow(capillary_length, 2)));
    fluid->step(10'000);
    fluctlb::CapillarySpectrum<fluctlb::D2Q9> spectrum(
        {{128}, setup.kT, profile.tension(), capillary_length});
    for (int sample = 0; sample < 8000; ++sample) {
        fluid->step(200);
        spectrum.sample(interface_heights(slice(fluid->density(), 2, 0), profile, 1));
    }
    // Without gravity the longest wave would have 3.9 times the power.
    for (const fluctlb::Bin& band : spectrum.by_band(2)) {
        WARN("at k = " << band.position << ": " << band.ratio << " +- " << band.error);
        CHECK_THAT(band.ratio, near(1, 0.05));
        CHECK(band.error < 0.03);
    }
}

TEST_CASE("a fluid in a potential comes to rest at a uniform chemical potential", "[long]") {
    const auto potential = [](const Site& s) {
        return 1e-3 * std::cos(std::numbers::pi * s[0] / 12) * std::exp(-s[1] / 6.0);
    };
    const bool open = GENERATE(false, true);
    for (const Combination& c : main_fluids(2)) {
        Setup setup = quiet_setup({24, 20, 1}, 1);
        setup.free_energy.kappa = 0;
        const auto fluid = c.make(setup);
        fluid->add_wall(layer(1, 0), {});
        if (open) {
            fluid->add_reservoir([](const Site& s) { return s[1] > 8; }, {.density = 1});
        }
        fluid->set_potential(potential);
        fluid->initialize(uniform(1));
        fluid->step(20'000);
        const Field rho = fluid->density();
        std::vector<double> mu(open ? 1 : 0);
        for (std::size_t index = 0; index < rho.size(); ++index) {
            if (const Site s = fluctlb::detail::site_of(index, setup.size); rho[s] != 0) {
                mu.push_back(potential(s) + (c.ideal ? std::log(rho[s]) / 3
                                                     : setup.free_energy.potential(rho[s])));
            }
        }
        const auto [low, high] = std::ranges::minmax(mu);
        WARN(c.name << ": mu spans " << high - low << ", speed " << fastest(*fluid, 2));
        CHECK(high - low < (c.ideal ? 3e-5 : 1e-12));
        CHECK(fastest(*fluid, 2) < (c.ideal ? 6e-5 : 1e-10));
    }
}

TEST_CASE("bad gravity and bad potentials are refused and change nothing") {
    const Combination& c = combination("D2Q9 MRT ReversibleForce FDBENoise");
    const auto fluid = c.start(c.setup({8, 7, 1}, {}));
    fluid->step(2);
    const Moments before = fluid->moments();
    const auto tail = [](const Site& s) { return -1e-3 / std::pow(s[1] - 3, 4); };
    const auto ripple = [](const Site& s) { return 1e-4 * s[0]; };
    check_refused([&] { fluid->set_gravity({0, -9.81, 0}); }, {"-9.81", "lattice units"});
    check_refused([&] { fluid->set_gravity({NAN, 0, 0}); }, {"nan"});
    check_refused([&] { fluid->set_potential(tail); }, {"(0, 3)", "-inf", "add the wall first"});
    CHECK((fluid->moments() == before));

    fluid->set_potential(ripple);
    check_refused([&] { return fluid->predict(); }, {"outside potential"});
    check_refused([&] { fluid->set_shear_rate(1e-3); }, {"(1, 0)", "sliding plane"});
    fluid->set_potential([](const Site& /*site*/) { return 0.0; });
    CHECK((fluid->moments() == before));
    fluid->add_wall(layer(1, 3), {});
    fluid->set_potential(tail);
    fluid->set_shear_rate(1e-3);
    check_refused([&] { fluid->set_potential(ripple); }, {"sliding plane"});
    fluid->step(5);
    CHECK(std::isfinite(fluid->temperature()));
}
