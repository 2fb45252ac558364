// Walls and body forces, for every combination that takes them.
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/layer_ratios.hpp"
#include "support/states.hpp"

using namespace test;

namespace {

std::vector<Combination> walled_combinations() {
    std::vector<Combination> list = combinations();
    std::erase_if(list, [](const Combination& c) { return !c.takes_walls; });
    return list;
}

/// Walls at both ends of an axis, of which the upper one slides.
std::unique_ptr<Fluid> channel(const Combination& c, const Setup& setup, std::size_t axis,
                               const Vector& slide = {}, double angle = 90) {
    auto fluid = c.make(setup);
    fluid->add_wall(layer(axis, 0), {.contact_angle_degrees = angle});
    fluid->add_wall(layer(axis, setup.size[axis] - 1), {.velocity = slide});
    fluid->initialize(uniform(1));
    return fluid;
}

/// Scattered solid sites, a plate that slides, and a force that differs from site to site.
std::unique_ptr<Fluid> cluttered(const Combination& c, const Setup& setup, int threads) {
    const State random = rough_state(setup.size, 8);
    auto fluid = c.make(setup);
    fluid->set_threads(threads);
    const bool wets = c.wets_walls && c.name.find("Harmonic") == std::string::npos;
    fluid->add_wall(
        [&](const Site& s) { return s == Site{} || (random.density(s) > 1.007 && s[1] < 4); },
        {.contact_angle_degrees = wets ? 80.0 : 90.0});
    fluid->add_wall(layer(1, 2), {.velocity = {0.03}});
    fluid->set_body_force([&](const Site& s) {
        const Vector v = random.velocity(s);
        return Vector{v[0] / 100, v[1] / 100, v[2] / 100};
    });
    fluid->initialize(rough_state(setup.size, 9));
    return fluid;
}

} // namespace

TEST_CASE("Couette flow is exact and drags both walls as the viscosity says") {
    constexpr double speed = 0.01;
    constexpr int gap = 6;
    for (const Combination& c : walled_combinations()) {
        for (std::size_t axis = 0; std::cmp_less(axis, c.dimension); ++axis) {
            Setup setup = c.setup({3, 3, 1}, {3, 3, 3});
            setup.size[axis] = gap + 2;
            setup.kT = 0;
            const std::size_t along = axis == 0 ? 1 : 0;
            Vector slide{};
            slide[along] = speed;
            const auto fluid = channel(c, setup, axis, slide);
            fluid->step(701);
            CAPTURE(c.name, axis);
            const Moments m = fluid->moments();
            for (Site site{}; ++site[axis] <= gap;) {
                CHECK_THAT(m[1 + along][site] / m[0][site] / speed,
                           near((site[axis] - 0.5) / gap, 1e-4));
            }
            const double drag = (c.dimension == 2 ? 3 : 9) * 0.1 * speed / gap;
            CHECK_THAT(fluid->wall_force(0)[along] / drag, near(1, 1e-3));
            CHECK_THAT(fluid->wall_force(1)[along] / drag, near(-1, 1e-3));
        }
    }
}

TEST_CASE("Poiseuille flow converges at second order with any force policy", "[long]") {
    for (const char* name :
         {"D2Q9 BGK NoForce StressNoise", "D2Q9 MRT BodyForce FDBENoise",
          "D2Q9 MRT HeShanDoolenForce FDBENoise", "D2Q9 MRT LeeFischerForce FDBENoise",
          "D2Q9 MRT ReversibleForce NoNoise", "D2Q9 SwiftMRT NoForce FDBENoise",
          "D2Q9 MRT BalancedForce FDBENoise", "D3Q19 MRT ReversibleForce FDBENoise"}) {
        const Combination& c = combination(name);
        const auto error = [&](int gap) {
            Setup setup = c.setup({1, gap + 2, 1}, {1, gap + 2, 1});
            setup.kT = 0;
            constexpr double peak = 1e-3;
            const double force = 8 * 0.1 * peak / (gap * gap);
            const auto fluid = channel(c, setup, 1);
            fluid->set_body_force([=](const Site& /*site*/) { return Vector{force}; });
            fluid->step(std::int64_t{16} * gap * gap);
            CHECK_THAT(fluid->wall_force(1)[0] / (force * gap), near(0.5, 1e-6));
            const Field momentum = fluid->moments()[1];
            double worst = 0;
            for (int y = 1; y <= gap; ++y) {
                const double place = (y - 0.5) / gap;
                worst =
                    std::max(worst, std::abs(momentum[{0, y, 0}] / peak - 4 * place * (1 - place)));
            }
            return worst;
        };
        CAPTURE(name);
        const std::array errors{error(8), error(16), error(32)};
        CAPTURE(errors);
        CHECK(errors[0] < 0.02);
        CHECK_THAT(std::log2(errors[0] / errors[1]), near(2, 0.05));
        CHECK_THAT(std::log2(errors[1] / errors[2]), near(2, 0.05));
    }
}

TEST_CASE("Poiseuille flow has no slip where the product of the two times is 3/16") {
    constexpr int gap = 4;
    constexpr double force = 1e-6;
    const Setup setup{
        .size = {1, gap + 2, 1}, .tau_shear = 0.8, .tau_ghost = 0.5 + 0.1875 / 0.3, .kT = 0};
    const auto fluid = channel(combination("D2Q9 MRT NoForce FDBENoise"), setup, 1);
    fluid->set_body_force([](const Site& /*site*/) { return Vector{force}; });
    fluid->step(1000);
    CHECK_THAT((fluid->moments()[1][{0, 1, 0}] / (force / 0.2 * 0.5 * (gap - 0.5))), near(1, 1e-9));
}

TEST_CASE("every mode has the set temperature in each row up to the wall", "[long]") {
    const auto [name, angle] = GENERATE(std::pair("D2Q9 MRT NoForce FDBENoise", 90),
                                        std::pair("D2Q9 MRT ReversibleForce FDBENoise", 90),
                                        std::pair("D2Q9 MRT ReversibleForce FDBENoise", 60),
                                        std::pair("D2Q9 MRT BalancedForce FDBENoise", 90),
                                        std::pair("D3Q19 MRT BodyForce FDBENoise", 90),
                                        std::pair("D3Q19 MRT ReversibleForce FDBENoise", 90));
    const Combination& c = combination(name);
    Setup setup = c.setup({256, 8, 1}, {16, 7, 16});
    setup.free_energy.kappa = c.dimension == 2 ? 0.08 : 0.03;
    const auto fluid = channel(c, setup, 1, {}, angle);
    LayerRatios ratios(c, setup, 1);
    fluid->step(c.dimension == 2 ? 10'000 : 1000);
    for (int sample = 0; sample < 4000; ++sample) {
        fluid->step(2);
        ratios.sample(*fluid);
    }
    CAPTURE(name, angle);
    const double worst = ratios.checked_worst();
    WARN(name << " at " << angle << " degrees: the worst mode is off by " << worst);
}

TEST_CASE("mass holds between sliding walls and in a driven cavity", "[many-steps]") {
    double worst = 0;
    for (const Combination& c : walled_combinations()) {
        for (const bool cavity : {false, true}) {
            Setup setup = c.setup({11, 9, 1}, {7, 6, 3});
            setup.kT = 1e-6;
            const auto fluid = channel(c, setup, 1, {0.05});
            if (cavity) {
                fluid->add_wall(layer(0, 0), {});
            }
            const double mass = fluid->total_mass();
            fluid->step(1001);
            const double drift = std::abs(fluid->total_mass() / mass - 1);
            CAPTURE(c.name, cavity);
            CHECK(drift < (c.single_precision ? 1e-6 : 1e-14));
            worst = std::max(worst, c.single_precision ? 0 : drift);
        }
    }
    WARN("the mass drifts by " << worst);
}

TEST_CASE("the vector path matches a scalar run among random solids") {
    std::mt19937 random(11);
    const auto up_to = [&](unsigned most) { return 1 + static_cast<int>(random() % most); };
    for (const Combination& c : walled_combinations()) {
        for (const int width : {1, 2, 2 + up_to(20), 64 + up_to(10)}) {
            Setup setup = c.setup({width, 4 + up_to(8), 1}, {width, 4 + up_to(4), up_to(4)});
            setup.resting_masses = false;
            setup.conserve_momentum = false; // The scalar run has it only without walls.
            const int steps = up_to(5) - 1;
            CAPTURE(c.name, setup.size, steps);
            const auto fluid = cluttered(c, setup, up_to(3));
            fluid->step(steps);
            CHECK(largest_difference(fluid->moments(),
                                     fluid->scalar_run(rough_state(setup.size, 9), steps)) <
                  (c.single_precision ? 5e-6 : 1e-13));
        }
    }
}

TEST_CASE("the vector path matches a scalar run in rows that a wall cuts") {
    for (const Combination& c : walled_combinations()) {
        for (const int position : {0, 37, 150}) {
            Setup setup = c.setup({157, 7, 1}, {157, 2, 6});
            setup.resting_masses = false;
            const State state = rough_state(setup.size, 4);
            const auto fluid = c.make(setup);
            fluid->add_wall(
                [=](const Site& s) { return s[0] == position && s[1] == 1 && s[2] == 0; }, {});
            fluid->initialize(state);
            fluid->step(3);
            CAPTURE(c.name, position);
            CHECK(largest_difference(fluid->moments(), fluid->scalar_run(state, 3)) <
                  (c.single_precision ? 5e-6 : 1e-13));
        }
    }
}

TEST_CASE("with walls and a force field threads and checkpoints change no bit") {
    const Scratch scratch;
    for (const Combination& c : walled_combinations()) {
        CAPTURE(c.name);
        const Setup setup = c.setup({19, 13, 1}, {9, 7, 5});
        const auto whole = cluttered(c, setup, 1);
        whole->step(200);
        whole->save(scratch / "whole");
        const int stop = GENERATE(100, 101);
        const auto first = cluttered(c, setup, 3);
        first->step(stop);
        first->save(scratch / "run");
        const auto second = c.load(scratch / "run");
        CHECK(second->wall_force(1) == first->wall_force(1));
        second->set_threads(1);
        second->step(200 - stop);
        second->save(scratch / "run");
        CHECK((second->moments() == whole->moments()));
        CHECK((bytes_of(scratch / "run") == bytes_of(scratch / "whole")));
    }
}

TEST_CASE("what an ideal gas loses in momentum its walls gain") {
    for (const Combination& c : walled_combinations()) {
        if (c.ideal && !c.single_precision) {
            const Setup setup = c.setup({19, 13, 1}, {9, 7, 5});
            const auto fluid = cluttered(c, setup, 1);
            fluid->set_body_force([](const Site& /*site*/) { return Vector{}; });
            for (int step = 0; step < 4; ++step) {
                const Vector before = fluid->total_momentum();
                fluid->step(1);
                for (std::size_t axis = 0; axis < 3; ++axis) {
                    CAPTURE(c.name, step, axis);
                    CHECK_THAT(fluid->wall_force(0)[axis] + fluid->wall_force(1)[axis],
                               near(before[axis] - fluid->total_momentum()[axis], 1e-12));
                }
            }
        }
    }
}

TEST_CASE("walls and a force give the same run before initialize and after it") {
    for (const Combination& c : walled_combinations()) {
        const Setup setup = c.setup({9, 8, 1}, {5, 6, 4});
        const auto run = [&](bool initialize_first) {
            const auto fluid = c.make(setup);
            if (initialize_first) {
                fluid->initialize(rough_state(setup.size, 3));
            }
            fluid->add_wall(layer(1, 0), {.velocity = {0.02}});
            fluid->set_body_force([](const Site& s) { return Vector{1e-4, 1e-5 * s[0]}; });
            if (!initialize_first) {
                fluid->initialize(rough_state(setup.size, 3));
            }
            fluid->step(5);
            return fluid->moments();
        };
        CAPTURE(c.name);
        CHECK(largest_difference(run(true), run(false)) < (c.single_precision ? 5e-6 : 1e-13));
    }
}

TEST_CASE("a force field that is rewritten each step adds its impulse by the trapezoid rule") {
    for (const Combination& c : combinations()) {
        Setup setup = c.setup({6, 5, 1}, {4, 3, 3});
        setup.kT = c.conserves_momentum ? 1e-6 : 0;
        const auto fluid = c.start(setup);
        constexpr int steps = 10;
        for (int step = 0; step <= steps; ++step) {
            fluid->step(step > 0 ? 1 : 0);
            fluid->set_body_force(
                [=](const Site& s) { return Vector{0, s[0] == 1 ? 1e-6 * step : 0}; });
        }
        CAPTURE(c.name);
        const double expected = 1e-6 * steps * steps / 2 * setup.size[1] * setup.size[2];
        CHECK_THAT(fluid->total_momentum()[1] / expected,
                   near(1, c.single_precision ? 1e-3 : 1e-6));
    }
}

TEST_CASE("a combination refuses the walls and angles and shear that it cannot honor") {
    for (const Combination& c : combinations()) {
        CAPTURE(c.name);
        const auto fluid = c.start(c.setup({6, 5, 1}, {4, 3, 3}));
        const Moments before = fluid->moments();
        if (!c.takes_walls) {
            check_refused([&] { fluid->add_wall(layer(0, 0), {}); },
                          {"SpectralNoise", "Use FDBENoise"});
        }
        if (!c.wets_walls) {
            check_refused([&] { fluid->add_wall(layer(0, 0), {.contact_angle_degrees = 60}); },
                          {"60", "only BalancedForce, ReversibleForce and MixtureForce"});
        }
        const auto named = [&](const char* word) { return c.name.find(word) != std::string::npos; };
        CHECK(c.takes_shear == !(named("Swift") || named("Lee") || named("Shan") || c.has_heat()));
        if (!c.takes_shear) {
            check_refused([&] { fluid->set_shear_rate(1e-3); }, {"0.001", "sliding walls"});
        }
        CHECK((fluid->moments() == before));
    }
}
