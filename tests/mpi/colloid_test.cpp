// Colloids across the borders of ranks.
#include "../support/colloids.hpp"
#include "fluids.hpp"

using namespace fluctlb;
using namespace test;

namespace {

void check_same_colloids(const auto& run) {
    const auto serial = run(Ranks{});
    const auto shared = run(all_ranks());
    CHECK((colloids_of(shared) == colloids_of(serial)));
    CHECK((shared.moments() == serial.moments()));
    CHECK((shared.velocity(0) == serial.velocity(0)));
    CHECK(shared.total_momentum() == serial.total_momentum());
    CHECK(shared.temperature() == serial.temperature());
}

} // namespace

TEST_CASE("spheres give the serial bits, under shear and between walls", "[bits]") {
    const bool sheared = GENERATE(true, false);
    check_same_colloids([&](const Ranks& ranks) {
        Gas gas({.size = {14, 13, 11}, .collision = {0.8}, .noise = {.kT = 3e-4, .seed = 0}},
                ranks);
        gas.set_threads(1);
        if (sheared) {
            gas.set_shear_rate(8e-3);
        } else {
            gas.add_wall([](const Site<3>& s) { return s[2] == 0; }, {.velocity = {0.05, 0, 0}});
            gas.set_gravity({0, 2e-4, -1e-3});
        }
        scatter(gas, 9, {1, 3}, {0.5, 3}, 1);
        gas.initialize(1.0);
        gas.thermalize();
        gas.step(60);
        const SharedScratch scratch;
        if (ranks.count() > 1) {
            save_checkpoint(gas, scratch / "run");
            load_checkpoint(gas, scratch / "run");
        }
        gas.step(41);
        return gas;
    });
}

TEST_CASE("discs in a mixture give the serial bits", "[bits]") {
    check_same_colloids([](const Ranks& ranks) {
        Solver<D2Q9, MRT, MixtureForce, FDBENoise> fluid(
            {{21, 26}, {}, two_liquids, {.kT = 1e-5, .seed = 0}}, ranks);
        fluid.set_threads(1);
        fluid.add_colloid(
            {.position = {3, 4}, .radius = 3.5, .mass = 40, .contact_angle_degrees = 70});
        scatter(fluid, 5, {1.5, 3}, {1, 2}, 2);
        fluid.initialize(1.0, {0.01, 0.04}, [](const Site<2>& s) { return std::sin(0.24 * s[1]); });
        fluid.step(120);
        Colloid<2> shrunk = fluid.colloid(0);
        shrunk.radius = 1.2;
        fluid.set_colloid(0, shrunk);
        fluid.step(10);
        return fluid;
    });
}
