// Several steps in one trip through memory, and the shortcuts of the ideal gas.
#include <atomic>
#include <random>
#include <vector>

#include <fluctlb/engine/driver/wavefront.hpp>

#include "support/catch.hpp"
#include "support/furnished.hpp"

using namespace test;

namespace {

/// Three sites in ten, at random, and none on the floor.
Region grains(const Site& size) {
    std::mt19937 random(3);
    Field solid(size);
    std::ranges::generate(solid, [&] { return random() % 10 < 3 ? 1 : 0; });
    return [=](const Site& site) { return site[1] > 2 && solid[site] != 0; };
}

std::unique_ptr<Fluid> porous(const Combination& c, const Setup& setup) {
    auto fluid = c.make(setup);
    fluid->add_wall(layer(1, 0), {{0.01}});
    fluid->add_wall(grains(setup.size), {});
    return fluid;
}

} // namespace

TEST_CASE("a wavefront visits each row once in each pass, when its neighbors have had the last") {
    using fluctlb::detail::Row;
    std::mt19937 random(1);
    const auto up_to = [&](int most) { return std::uniform_int_distribution(1, most)(random); };
    for (int trial = 0; trial < 300; ++trial) {
        const Row box{trial % 3 == 0 ? 1 : up_to(30), up_to(40)};
        const int slabs = up_to(std::min(box.layer, 3));
        const fluctlb::detail::Wavefront front(box, slabs, std::size_t{1} << (10 + up_to(12)));
        const int passes = up_to(front.most_passes());
        std::vector<std::atomic<int>> had(static_cast<std::size_t>(box.line * box.layer));
        const auto at = [&](int line, int layer) -> auto& {
            return had
                .data()[(line + box.line) % box.line * box.layer + (layer + box.layer) % box.layer];
        };
        std::atomic<int> faults = 0;
        front.run(passes, [&](int /*slab*/, int pass, Row row) {
            for (int n = 0; n < 9; ++n) {
                const int lead = at(row.line + n % 3 - 1, row.layer + n / 3 - 1) - pass;
                faults += lead == 0 || lead == 1 ? 0 : 1;
            }
            faults += at(row.line, row.layer)++ == pass ? 0 : 1;
        });
        CAPTURE(box.line, box.layer, slabs, passes);
        CHECK(faults == 0);
        CHECK(std::ranges::all_of(had, [&](const auto& count) { return count == passes; }));
    }
}

TEST_CASE("many steps at once give the bits of single steps") {
    enum class Scene : std::uint8_t { periodic, porous, furnished, sheared };
    for (const Combination& c : combinations()) {
        // The ideal gas gets more lines than a tile holds, and more steps than a trip.
        const Setup setup =
            c.ideal ? c.setup({70, 41, 1}, {70, 19, 13}) : c.setup({17, 13, 1}, {17, 13, 3});
        const int steps = c.ideal ? 35 : 5;
        for (const Scene scene :
             {Scene::periodic, Scene::porous, Scene::furnished, Scene::sheared}) {
            if ((scene != Scene::periodic && !c.takes_walls) ||
                (scene == Scene::sheared && !c.takes_shear)) {
                continue;
            }
            const auto read = [&](int threads, int at_once) {
                const auto fluid = scene == Scene::furnished ? furnished(c, setup)
                                   : scene == Scene::porous  ? porous(c, setup)
                                                             : c.make(setup);
                fluid->set_threads(threads);
                fluid->initialize(rough_state(setup.size, 2));
                if (scene == Scene::porous) {
                    fluid->set_uniform_force({1e-5, -2e-5, 0});
                } else if (scene == Scene::sheared) {
                    fluid->set_shear_rate(1e-3);
                }
                for (int step = 0; step < steps; step += at_once) {
                    fluid->step(at_once);
                }
                return std::pair(fluid->moments(),
                                 scene == Scene::porous ? fluid->wall_force(0) : Vector{});
            };
            CAPTURE(c.name, scene);
            const auto single = read(1, 1);
            CHECK((read(1, steps) == single));
            CHECK((read(3, steps) == single));
        }
    }
}

TEST_CASE("a porous box matches a scalar run") {
    for (const Combination& c : combinations()) {
        if (c.ideal && !c.single_precision) {
            Setup setup = c.setup({131, 9, 1}, {67, 6, 3});
            setup.resting_masses = false;
            const State state = rough_state(setup.size, 2);
            const auto fluid = porous(c, setup);
            fluid->set_uniform_force({1e-3, -2e-3, c.dimension == 3 ? 3e-3 : 0});
            fluid->initialize(state);
            fluid->step(11);
            CAPTURE(c.name);
            CHECK(largest_difference(fluid->moments(), fluid->scalar_run(state, 11)) < 1e-13);
        }
    }
}

TEST_CASE("a run that diverges within a trip names the step and the site that single steps do") {
    const Combination& c = combination("D2Q9 MRT NoForce FDBENoise");
    const auto message = [&](int threads, int at_once) {
        const auto fluid = c.start({.size = {20, 70, 1}});
        fluid->set_threads(threads);
        fluid->set_body_force(
            [](const Site& s) { return Vector{s[0] == 7 && s[1] % 30 == 5 ? 0.6 : 0}; });
        return message_of<fluctlb::DivergenceError>([&] {
            for (int step = 0; step < 200; step += at_once) {
                fluid->step(at_once);
            }
        });
    };
    const std::string single = message(1, 1);
    CAPTURE(single);
    CHECK(single.find("diverged at step") != std::string::npos);
    CHECK(single.find("step 1:") == std::string::npos);
    CHECK(message(1, 200) == single);
    CHECK(message(2, 200) == single);
}

TEST_CASE("what goes wrong inside a wall does not reach the fluid") {
    const Combination& c = combination("D2Q9 MRT NoForce FDBENoise");
    const Region block = [](const Site& s) { return s[0] > 3 && s[0] < 12 && s[1] > 2; };
    const auto moments = [&](double force) {
        const auto fluid = c.start({.size = {20, 12, 1}});
        fluid->add_wall(block, {});
        fluid->set_body_force([&](const Site& s) { return Vector{block(s) ? force : 0}; });
        fluid->step(30);
        return fluid->moments();
    };
    CHECK((moments(50) == moments(0)));
}
