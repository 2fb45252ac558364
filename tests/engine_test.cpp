// The engine changes nothing but the speed.
#include "support/catch.hpp"
#include "support/states.hpp"

using namespace test;

namespace {

Setup driven(const Combination& c, const Site& in_2d, const Site& in_3d) {
    Setup setup = c.setup(in_2d, in_3d);
    setup.force = {1e-5, -2e-5, 0};
    setup.kT = 1e-6;
    return setup;
}

} // namespace

TEST_CASE("one two and three threads give the same bits") {
    for (const Combination& c : combinations()) {
        for (const Setup& setup :
             {driven(c, {131, 67, 1}, {17, 13, 7}), driven(c, {16, 2, 1}, {8, 2, 20})}) {
            const auto run = [&](int threads) {
                const auto fluid = c.make(setup);
                fluid->set_threads(threads);
                fluid->initialize(rough_state(setup.size, 1));
                fluid->step(7);
                return std::tuple(fluid->moments(), fluid->stress(0, 1), fluid->total_mass(),
                                  fluid->total_momentum(), fluid->temperature());
            };
            CAPTURE(c.name, setup.size);
            const auto serial = run(1);
            CHECK((run(2) == serial));
            CHECK((run(3) == serial));
        }
    }
}

// In a smaller box it would keep whole fields.
TEST_CASE("one thread that keeps its fields in rings gives the bits of two") {
    for (const Combination& c : combinations()) {
        const Setup setup = driven(c, {200, 150, 1}, {40, 24, 14});
        const auto run = [&](int threads) {
            const auto fluid = c.make(setup);
            fluid->set_threads(threads);
            fluid->initialize(rough_state(setup.size, 1));
            fluid->step(2);
            return fluid->moments();
        };
        CAPTURE(c.name);
        CHECK((run(1) == run(2)));
    }
}

TEST_CASE("the vector path matches a scalar run in boxes of any size") {
    std::mt19937 random(7);
    const auto length = [&](unsigned most) { return 1 + static_cast<int>(random() % most); };
    for (const Combination& c : combinations()) {
        for (const int width : {1, 2, 3, length(20), length(20), 64, 64 + length(80)}) {
            Setup setup = driven(c, {width, length(12), 1}, {width, length(4), length(5)});
            setup.sweeps = length(5);
            setup.conserve_momentum = width != 2;
            const int steps = length(6) - 1;
            CAPTURE(c.name, setup.size, setup.sweeps, steps);
            const State state = rough_state(setup.size, 2);
            const auto fluid = c.start(setup, state);
            fluid->set_threads(length(3));
            fluid->step(steps);
            CHECK(largest_difference(fluid->moments(), fluid->scalar_run(state, steps)) <
                  (c.single_precision ? 5e-6 : 1e-13));
        }
    }
}

TEST_CASE("reading and changing threads leave the run as it is") {
    for (const Combination& c : combinations()) {
        CAPTURE(c.name);
        const Setup setup = driven(c, {13, 9, 1}, {5, 4, 6});
        const auto quiet = c.start(setup, rough_state(setup.size, 3));
        const auto watched = c.start(setup, rough_state(setup.size, 3));
        quiet->step(5);
        for (int step = 0; step < 5; ++step) {
            CHECK(watched->temperature() > 0);
            CHECK(mean(watched->stress(0, 0)) != 0);
            watched->set_threads(1 + step % 3);
            watched->step(1);
        }
        CHECK((quiet->moments() == watched->moments()));
    }
}

TEST_CASE("initialize sets the observed density and velocity and starts the run afresh") {
    for (const Combination& c : combinations()) {
        CAPTURE(c.name);
        Setup setup = driven(c, {11, 7, 1}, {5, 4, 3});
        const State state = rough_state(setup.size, 4);
        const auto fluid = c.start(setup, state);
        const Moments m = fluid->moments();
        const Field u = fluid->velocity(1);
        const double round_off = c.single_precision ? 1e-6 : 1e-14;
        for (std::size_t index = 0; index < m[0].size(); ++index) {
            const Site site = fluctlb::detail::site_of(index, setup.size);
            REQUIRE_THAT(m[0][site], near(state.density(site), round_off));
            // The force of a transported field starts to act at once, and is in the velocity.
            REQUIRE_THAT(c.has_field() ? m[2][site] / m[0][site] : u[site],
                         near(state.velocity(site)[1], round_off));
        }

        fluid->step(3);
        const Moments first_run = fluid->moments();
        fluid->initialize(state);
        fluid->step(3);
        CHECK((fluid->moments() == first_run) == !c.noisy); // Each run has noise of its own.
        setup.kT = 0;
        fluid->set_options(setup);
        fluid->initialize(state);
        const auto fresh = c.start(setup, state);
        fluid->step(3);
        fresh->step(3);
        CHECK((fluid->moments() == fresh->moments()));
    }
}

TEST_CASE("another basis gives the same flow", "[other-solvers]") {
    const Setup setup{{12, 7, 1}, 0.7, 0.9, 1.3, uniform_fluid, {}, true, 4, 0};
    const auto flow = [&](const char* name) {
        const auto fluid = combination(name).start(setup, rough_state(setup.size, 5));
        fluid->step(20);
        const Moments m = fluid->moments();
        return Moments{m[0], m[1], m[2], fluid->stress(0, 0), fluid->stress(0, 1)};
    };
    CHECK(largest_difference(flow("D2Q9 MRT ReversibleForce FDBENoise"),
                             flow("D2Q9 Hermite ReversibleForce FDBENoise")) < 1e-14);
}
