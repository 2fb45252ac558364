// Walls with a slip length.
#include <numbers>

#include "support/catch.hpp"
#include "support/furnished.hpp"
#include "support/layer_ratios.hpp"

using namespace test;

namespace {

constexpr int slit_width = 6;

struct Slit {
    std::size_t across;
    std::size_t along;

    [[nodiscard]] std::unique_ptr<Fluid> make(const Combination& c, double tau,
                                              const fluctlb::Wall<3>& floor,
                                              const fluctlb::Wall<3>& lid) const {
        Site size{1, 1, 1};
        size[across] = slit_width + 2;
        auto fluid = c.make(quiet_setup(size, tau));
        fluid->add_wall(layer(across, 0), floor);
        fluid->add_wall(layer(across, slit_width + 1), lid);
        fluid->initialize(uniform(1));
        return fluid;
    }

    [[nodiscard]] Vector flow(double size) const {
        Vector v{};
        v[along] = size;
        return v;
    }

    [[nodiscard]] double speed(const Fluid& fluid, int position) const {
        Site site{};
        site[across] = position;
        return fluid.velocity(static_cast<int>(along))[site];
    }
};

} // namespace

TEST_CASE("slip lengths are met in Couette and in Poiseuille flow", "[long]") {
    const double length = GENERATE(0.5, 5.0, 50.0);
    const double tau = GENERATE(0.7, 2.0);
    const double viscosity = (tau - 0.5) / 3;
    double worst = 0;
    for (const Combination& c : combinations()) {
        if (!c.takes_slip || c.single_precision || c.name.find("Thick") != std::string::npos) {
            continue;
        }
        const auto axes = static_cast<std::size_t>(c.dimension);
        const std::size_t across = static_cast<std::size_t>(length) % axes;
        const Slit channel{across, (across + 1) % axes};
        CAPTURE(c.name, length, tau);

        const auto fluid =
            channel.make(c, tau, {.velocity = channel.flow(1e-3), .slip_length = length}, {});
        fluid->step(5000);
        const double slope = channel.speed(*fluid, 2) - channel.speed(*fluid, 1);
        const double couette = (channel.speed(*fluid, 1) - 1e-3) / slope - 0.5;
        CHECK_THAT(couette / length, near(1, 1e-4));
        CHECK_THAT(fluid->wall_force(0)[channel.along] / (viscosity * slope), near(1, 1e-4));
        worst = std::max(worst, std::abs(couette / length - 1));

        if (c.policies[0] == "TRT" || c.policies[0] == "TwoPhaseTRT" ||
            c.name.find(" MRT ") != std::string::npos) {
            fluid->set_wall(0, {.slip_length = length});
            fluid->set_wall(1, {.slip_length = length});
            fluid->set_gravity(channel.flow(1e-7));
            fluid->initialize(uniform(1));
            fluid->step(std::llround(6 * slit_width * (length + 1) / viscosity));
            const double poiseuille =
                (channel.speed(*fluid, 1) * 2 * viscosity / 1e-7 - (slit_width - 0.5) / 2) /
                slit_width;
            CHECK_THAT(poiseuille / length, near(1, 1e-4));
            worst = std::max(worst, std::abs(poiseuille / length - 1));
        }
    }
    WARN("the slip length " << length << " is off by " << worst);
}

TEST_CASE("an infinite slip length takes no momentum along the wall") {
    for (const Combination& c : combinations()) {
        if (c.takes_slip && !c.single_precision) {
            Setup setup = c.setup({9, 6, 1}, {5, 6, 4});
            setup.kT = c.ideal ? 1e-6 : 0;
            const auto fluid = c.make(setup);
            fluid->add_wall(layer(1, 0), {.velocity = {-0.02}, .slip_length = INFINITY});
            fluid->initialize(uniform(1, {0.01}));
            const double mass = fluid->total_mass();
            fluid->step(101);
            CAPTURE(c.name);
            CHECK_THAT(fluid->total_momentum()[0] / mass, near(0.01, 1e-14));
            CHECK_THAT(fluid->total_mass() / mass, near(1, 1e-14));
        }
    }
}

TEST_CASE("every mode beside a wall that slips has the set temperature", "[long]") {
    const int dimension = GENERATE(2, 3);
    auto fluids = main_fluids(dimension);
    if (dimension == 2) {
        fluids.push_back(combination("D2Q9 MRT MixtureForce FDBENoise"));
    }
    for (const Combination& c : fluids) {
        const Setup setup = c.setup({256, 7, 1}, {16, 7, 16});
        const auto fluid = c.make(setup);
        const double angle = c.ideal ? 90 : 70;
        fluid->add_wall(layer(1, 0), {.contact_angle_degrees = angle, .slip_length = 0.5});
        fluid->add_wall(layer(1, 6), {.slip_length = 5});
        fluid->add_wall([](const Site& s) { return s[1] == 6 && s[0] % 8 < 3; },
                        {.slip_length = 50});
        fluid->initialize(uniform(1));
        LayerRatios ratios(c, setup, 1);
        fluid->step(dimension == 2 ? 10'000 : 1000);
        for (int sample = 0; sample < 4000; ++sample) {
            fluid->step(3);
            ratios.sample(*fluid);
        }
        CAPTURE(c.name);
        const double worst = ratios.checked_worst(c.ideal ? 0 : 1, std::array{1, 5});
        WARN(c.name << ": the worst mode is off by " << worst);
    }
}

TEST_CASE("stripes without friction give the slip length of Philip's theory", "[long]") {
    // Half of each period has no friction, and the flow runs along the stripes or across them.
    constexpr int period = 64;
    const Combination& c = combination("D3Q19 MRT NoForce FDBENoise");
    const auto fluid = c.make(quiet_setup({period, 42, 1}, 1));
    fluid->add_wall(layer(1, 0), {});
    fluid->add_wall([](const Site& s) { return s[1] == 0 && s[0] < period / 2; },
                    {.slip_length = INFINITY});
    fluid->add_wall(layer(1, 41), {.velocity = {1e-3, 0, 1e-3}});
    fluid->initialize(uniform(1));
    fluid->step(12'000);
    const double along = period / std::numbers::pi * std::log(std::numbers::sqrt2);
    for (const auto& [axis, theory] : {std::pair(0U, along / 2), std::pair(2U, along)}) {
        const double length = 1e-3 / 6 * period / -fluid->wall_force(2)[axis] - 40;
        WARN("along axis " << axis << " the slip length is " << length / theory << " of theory");
        CHECK_THAT(length / theory, near(1, 0.05));
    }
}

TEST_CASE("a drop on a wall that slips rests as on any other", "[long]") {
    for (const Combination& c : main_fluids(2)) {
        const auto settled = [&](double length) {
            const auto fluid = c.make({{32, 18, 1}, 1, 1, 1, two_phase_fluid, {}, true, 4, 0});
            fluid->add_wall(layer(1, 0), {.contact_angle_degrees = 70, .slip_length = length});
            fluid->add_wall(layer(1, 17), {});
            fluid->initialize(
                {[](const Site& s) {
                     return 0.76 + 0.25 * std::tanh((9 - std::hypot(s[0] - 16, s[1] - 0.5)) / 2.5);
                 },
                 uniform(1).velocity});
            fluid->step(40'000);
            return fluid->moments();
        };
        if (!c.ideal) {
            const Moments slipping = settled(5);
            CHECK(std::ranges::max(slipping[0]) > 1);
            CHECK(std::ranges::max(slipping[1]) < 1e-9);
            CHECK(largest_difference(slipping, settled(0)) < 1e-7);
        }
    }
}

TEST_CASE("a probe on a wall that slips reads the slip velocity") {
    const Slit channel{1, 0};
    for (const double length : {0.2, 0.5, 4.0}) {
        const auto fluid = channel.make(combination("D2Q9 MRT NoForce FDBENoise"), 1,
                                        {.slip_length = length}, {.velocity = {0.01}});
        fluid->step(2000);
        for (const double height : {0.0, 0.3}) {
            CHECK_THAT(fluid->velocity_at({{0.2, 0.5 + height, 0}})[0][0],
                       near(0.01 * (length + height) / (length + slit_width), 1e-9));
        }
    }
}

TEST_CASE("slip is refused on steps and where a scheme cannot honor it") {
    for (const Combination& c : combinations()) {
        if (!c.takes_slip) {
            const auto fluid = c.start(c.setup({6, 5, 1}, {4, 3, 3}));
            check_refused([&] { fluid->add_wall(layer(0, 0), {.slip_length = 2}); },
                          {"slip length is 2", "ReversibleForce"});
        }
    }
    const auto fluid = combination("D2Q9 MRT NoForce FDBENoise").start(quiet_setup({20, 20, 1}, 1));
    const auto disc = [](const Site& s) { return std::hypot(s[0] - 9, s[1] - 9) < 5; };
    check_refused([&] { fluid->add_wall(disc, {.slip_length = 1}); }, {"step beside site", "flat"});
    check_refused([&] { fluid->add_wall(layer(1, 0), {.slip_length = -1}); }, {"-1", "at least 0"});
    check_refused([&] { fluid->add_wall(layer(1, 0), {.slip_length = NAN}); }, {"nan"});
    fluid->add_wall(disc, {});
    check_refused([&] { fluid->set_wall(0, {.slip_length = 1}); }, {"flat"});
    const auto ledge = [](const Site& s) { return s[1] < (s[0] < 5 ? 3 : 1); };
    CHECK(fluid->add_wall(ledge, {.slip_length = 1}) == 1);
}
