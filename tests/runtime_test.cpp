// Solvers that are chosen at run time. The tests of laws reach every combination through one too.
#include <fluctlb/fluctlb.hpp>

#include "support/catch.hpp"
#include "support/files.hpp"

using namespace fluctlb;
using test::check_refused;

namespace {

using MenuGas = Solver<D2Q9, MRT, NoForce, FDBENoise>;
using MenuMixture = Solver<D2Q9, MRT, MixtureForce, FDBENoise>;

const auto two_solvers = [] { return SolverMenu<2>().add<MenuGas>().add<MenuMixture>(); };

const NamedOptions named_gas{{"lattice", "D2Q9"},    {"size", "12 9"},
                             {"collision", "MRT"},   {"collision.tau_shear", "0.8"},
                             {"noise", "FDBENoise"}, {"noise.kT", "1e-6"},
                             {"noise.seed", "0"}};

} // namespace

TEST_CASE("a solver from a menu gives the bits of its type, and so does what takes a fluid") {
    const test::Scratch scratch;
    MenuGas typed(
        {.size = {12, 9}, .collision = {.tau_shear = 0.8}, .noise = {.kT = 1e-6, .seed = 0}});
    const auto named = two_solvers().make(named_gas);
    const auto read = [&](auto& fluid) {
        fluid.add_wall([](Site<2> site) { return site[1] == 0; }, {.velocity = {0.01, 0}});
        fluid.initialize(1.0, {0.01, 0});
        run(fluid, 9, {});
        write_vti(fluid, scratch / "fluid.vti");
        save_checkpoint(fluid, scratch / "run");
        return std::tuple(fluid.moments(), layer_temperatures(fluid, 1),
                          structure_factor(fluid, fluid.density()),
                          test::bytes_of(scratch / "fluid.vti"), test::bytes_of(scratch / "run"));
    };
    CHECK((read(*named) == read(typed)));
    CHECK(named->target<MenuGas>()->options().collision.tau_shear == 0.8);
    CHECK(named->target<MenuMixture>() == nullptr);
}

TEST_CASE("a checkpoint opens from a menu without its type") {
    const test::Scratch scratch;
    MenuMixture mixture({.size = {8, 6}, .force = {{-0.02, 0.02, 0.04}, 0.1 + 0.2}, .noise = {0}});
    mixture.initialize(1.0, {}, [](Site<2> site) { return 0.1 * site[0]; });
    save_checkpoint(mixture, scratch / "run");
    const auto loaded = two_solvers().load(scratch / "run");
    CHECK(loaded->options().named == checkpoint_options(scratch / "run"));
    CHECK(loaded->options().named.at("force.mobility") == "0.30000000000000004");
    loaded->step(3);
    mixture.step(3);
    CHECK((loaded->composition() == mixture.composition()));
    check_refused([&] { return SolverMenu<2>().add<MenuGas>().load(scratch / "run"); },
                  {"MixtureForce Quartic", "D2Q9 MRT NoForce FDBENoise LaddVariate f8"});
}

TEST_CASE("named options that make no sense are refused, and change nothing") {
    const auto fluid = two_solvers().make(named_gas);
    const NamedOptions before = fluid->options().named;
    const auto refuses = [&](const NamedOptions& changes, const char* phrase) {
        check_refused([&] { fluid->set_options(changes); }, {phrase});
        CHECK(fluid->options().named == before);
    };
    refuses({{"collision.tau", "1"}}, "collision.tau_shear");
    refuses({{"noise.kT", "1,5"}}, "'1,5'");
    refuses({{"noise.seed", "-1"}}, "noise.seed");
    refuses({{"collision", "BGK"}}, "must stay MRT");
    refuses({{"noise.kT", "2e-6"}, {"collision.tau_bulk", "0.4"}}, "tau_bulk is 0.4");
    refuses({{"size", "5 5"}}, "must stay");
    fluid->set_options({{"noise.kT", "2e-6"}});
    CHECK(fluid->target<MenuGas>()->options().noise.kT == 2e-6);
    CHECK(fluid->options().named.at("collision.tau_shear") == "0.8");

    check_refused([&] { return two_solvers().make({{"lattice", "D2Q9"}}); }, {"no collision"});
    check_refused([&] { fluid->initialize(1.0, {}, 0.5); }, {"MixtureForce"});
    check_refused([&] { fluid->initialize(Field<2>({3, 3})); }, {"(3, 3)", "(12, 9)"});
    fluid->initialize(1.0);
    check_refused([&] { return fluid->composition(); }, {"no composition"});
    check_refused([&] { return fluid->total_energy(); }, {"ThermalForce"});
}

TEST_CASE("flow gives the density and the velocity, in walls and colloids too") {
    MenuGas fluid({.size = {21, 18}, .noise = {.kT = 1e-6, .seed = 0}});
    fluid.add_wall([](Site<2> site) { return site[1] == 0; }, {.velocity = {0.01, 0}});
    fluid.initialize(1.0);
    fluid.add_colloid({.position = {10, 9}, .radius = 3, .mass = 30, .velocity = {0, 0.01}});
    fluid.step(2);
    const auto [density, velocity] = fluid.flow();
    CHECK((density == fluid.density()));
    CHECK((velocity == std::array{fluid.velocity(0), fluid.velocity(1)}));
    CHECK(velocity[0][{20, 0}] == 0.01);
    CHECK(velocity[1][{10, 9}] > 0.001);
    CHECK(velocity[1][{20, 3}] == fluid.moment(2)[{20, 3}] / density[{20, 3}]);
}

TEST_CASE("the temperature keeps its digits in a flow that is far faster than the noise") {
    const auto ratio = [](double kT) {
        MenuGas fluid({.size = {21, 9}, .noise = {.kT = kT, .seed = 0}});
        fluid.initialize(1.0, {0.1, -0.05});
        fluid.step(50);
        return fluid.temperature() / kT;
    };
    CHECK_THAT(ratio(1e-18), test::near(ratio(1e-15), 1e-6));
    CHECK_THAT(ratio(1e-18), test::near(1, 0.3));
}
