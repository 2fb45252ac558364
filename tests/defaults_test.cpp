// What a user gets who leaves options out, and measurements that need no caveat.
#include <numbers>
#include <numeric>

#include <fluctlb/fluctlb.hpp>

#include "support/boxes.hpp"
#include "support/catch.hpp"

using namespace fluctlb;
using namespace boxes;
using test::check_refused;
using test::near;

namespace {

using SeededGas = Solver<D2Q9, MRT, NoForce, FDBENoise>;

double noise_of_a_run(SeededGas& fluid) {
    fluid.initialize(1.0);
    fluid.step(3);
    return fluid.velocity(0)[{1, 1}];
}

double sum_of(const Field<2>& field) {
    return std::accumulate(field.begin(), field.end(), 0.0);
}

} // namespace

TEST_CASE("the rates that MRT is not given are those of TRT") {
    const auto permeability = [](const auto& collision, double tau) {
        auto fluid = box_of({16, 16}, NoForce{}, collision);
        fluid.add_wall(disc_at(7.5, 7.3, 6));
        fluid.set_body_force({1e-8, 0});
        fluid.initialize(1.0);
        fluid.step(8000);
        return fluid.total_momentum()[0] * (tau - 0.5);
    };
    const double expected = permeability(TRT{1}, 1);
    for (const double tau : {0.55, 0.6, 2.0, 5.0}) {
        CHECK_THAT(permeability(MRT{tau}, tau) / expected, near(1, 1e-4));
    }
    // Nearer to 1/2 they keep a fast flow stable.
    auto fluid = box_of({32, 32}, NoForce{}, MRT{0.501}, 1e-8);
    fluid.initialize(1.0, {0.05, 0.015});
    fluid.step(4000);
    CHECK(furthest_from(0.05, fluid, fluid.velocity(0)) < 1e-3);
}

TEST_CASE("runs that should be independent are") {
    const SeededGas::Options unseeded{.size = {4, 4}, .noise = {.kT = 1e-7}};
    SeededGas one(unseeded);
    SeededGas other(unseeded);
    const std::uint64_t seed = one.options().noise.seed;
    CHECK((seed != automatic && seed != other.options().noise.seed));
    const std::array runs{noise_of_a_run(one), noise_of_a_run(one), noise_of_a_run(one)};
    CHECK((runs[0] != runs[1] && runs[1] != runs[2] && runs[0] != runs[2]));
    CHECK(runs[0] != noise_of_a_run(other));

    // The seed repeats them all, on a new solver or on a used one.
    SeededGas again(one.options());
    other.set_options(one.options());
    for (const double run : runs) {
        CHECK((noise_of_a_run(again) == run && noise_of_a_run(other) == run));
    }
    one.set_options({.size = {4, 4}, .noise = {.kT = 2e-7}});
    CHECK(one.options().noise.seed == seed);
}

TEST_CASE("a noise without kT is refused") {
    check_refused([] { SeededGas({.size = {4, 4}}); }, {"no kT", ".kT = 1e-7", "NoNoise"});
    SeededGas cold({.size = {4, 4}, .noise = {.kT = 0}});
    CHECK(noise_of_a_run(cold) == 0);
}

TEST_CASE("a flow does not count as heat") {
    const auto check = [](auto fluid, int across) {
        fluid.initialize(1.0);
        fluid.step(3000);
        TimeAverage whole;
        TimeAverage layer;
        for (int sample = 0; sample < 2000; ++sample) {
            fluid.step(5);
            whole.add(fluid.temperature() / 1e-7);
            layer.add(layer_temperatures(fluid, 1 - across)[{3}] / 1e-7);
        }
        CHECK(top_speed(fluid) > 0.009);
        CHECK_THAT(whole.estimate().value, near(1, 4 * whole.estimate().error));
        CHECK_THAT(layer.estimate().value, near(1, 4 * layer.estimate().error));
        CHECK(whole.estimate().error < 0.003);
    };
    for (const int across : {0, 1}) {
        auto fluid = box_of({18, 18}, NoForce{}, MRT{}, 1e-7);
        std::array<double, 2> along{};
        along.data()[1 - across] = 0.01;
        fluid.add_wall([=](Site<2> site) { return site.data()[across] == 0; });
        fluid.add_wall([=](Site<2> site) { return site.data()[across] == 17; },
                       {.velocity = along});
        fluid.set_body_force({0.01 * along[0], 0.01 * along[1]});
        check(fluid, across);
    }
    auto waves = box_of({64, 8}, NoForce{}, MRT{}, 1e-7);
    waves.set_body_force([](Site<2> site) {
        return std::array{0.0, 1.7e-5 * std::sin(std::numbers::pi * site[0] / 32)};
    });
    check(waves, 0);
}

TEST_CASE("the chosen sweeps hold every wave within half a percent") {
    const Landau fluid_of_the_paper{1, 0.5, 0.14045, 0.08};
    const auto error = [](auto fluid) {
        fluid.initialize(1.0);
        return std::abs(predict_equilibration(fluid).worst().ratio - 1);
    };
    for (const double tau : {0.505, 0.52, 0.55, 0.56, 0.6, 0.75, 1.0, 1.25, 3.0, 10.0}) {
        for (const MRT& rates : {MRT{tau}, MRT{tau, tau, tau}}) {
            CAPTURE(tau, rates.tau_bulk);
            CHECK(error(box_of({16, 16}, BalancedForce{fluid_of_the_paper}, rates, 1e-7)) < 0.005);
            CHECK(error(box_of({16, 16}, ReversibleForce{fluid_of_the_paper}, rates, 1e-7)) <
                  0.005);
        }
    }
}

TEST_CASE("a thin vapor runs without a floor being given") {
    const auto run = [](const BalancedForce& force) {
        auto fluid = box_of({8, 40}, force, MRT{}, 1.7e-4);
        fluid.initialize(slab<2>({8, 40}, FlatInterface(water), {1, 20, 20}));
        fluid.step(5000);
        return fluid.density()[{0, 20}];
    };
    CHECK_THAT(run({water}), near(run({.free_energy = water, .least_density = 0.01}), 1e-6));
    CHECK_THROWS_AS(run({.free_energy = water, .least_density = 0}), DivergenceError);
}

TEST_CASE("a kT that is 1 percent off is named") {
    const auto named = [](double kT, double density) {
        const auto fluid = box_of({4, 4}, NoForce{}, MRT{}, kT);
        return detail::Access::engine(fluid).kernels().inaccuracy({density, density, density});
    };
    CHECK(named(2e-3, 1).empty());
    CHECK(named(1e-2, 1).find("4% too warm") != std::string::npos);
    CHECK(named(1e-3, 0.2).find("2% too warm") != std::string::npos);

    auto fluid = box_of({16, 16}, NoForce{}, MRT{}, 2.5e-3);
    fluid.initialize(1.0);
    TimeAverage ratio;
    for (int sample = 0; sample < 20'000; ++sample) {
        fluid.step(3);
        ratio.add(fluid.temperature() / 2.5e-3);
    }
    CHECK_THAT(ratio.estimate().value, near(1.008, 0.003 + 3 * ratio.estimate().error));
}

TEST_CASE("a drop keeps its momentum wherever nothing can take it up") {
    const auto kept = [](auto fluid, const auto& start) {
        start(fluid);
        const double before = fluid.total_momentum()[0];
        fluid.step(5000);
        return fluid.total_momentum()[0] / before;
    };
    const Landau thin{1, 0.1, 0.02, 0.04};
    const Quartic two_liquids{-0.02, 0.02, 0.04};
    const auto liquid = [&](auto& fluid) {
        fluid.initialize(drops<2>({40, 40}, FlatInterface(thin), {{{20, 20}, 10}}), {0.02, 0});
    };
    const auto mixed = [&](auto& fluid) {
        fluid.initialize(1.0, {0.02, 0},
                         drops<2>({40, 40}, FlatInterface(two_liquids), {{{20, 20}, 10}}));
    };
    const auto check = [&](auto fluid, const auto& start) {
        CHECK_THAT(kept(fluid, start), near(1, 1e-4));
        auto tilted = fluid;
        tilted.set_potential(
            [](Site<2> site) { return 1e-12 * std::sin(std::numbers::pi * site[0] / 20); });
        CHECK_THAT(kept(tilted, start), near(1, 1e-4));
        fluid.add_wall(row_at(0), {.slip_length = INFINITY});
        CHECK_THAT(kept(fluid, start), near(1, 1e-4));
    };
    check(box_of({40, 40}, ReversibleForce{thin}), liquid);
    check(box_of({40, 40}, BalancedForce{thin}), liquid);
    check(box_of({40, 40}, MixtureForce{two_liquids, 0.5}), mixed);
}

TEST_CASE("the stress holds the tension of an interface") {
    const auto check = [](auto fluid, double tension) {
        fluid.step(10'000);
        const Field<2> normal = fluid.stress(1, 1);
        CHECK_THAT((sum_of(normal) - sum_of(fluid.stress(0, 0))) / 4 / tension, near(1, 0.03));
        CHECK(furthest_from(normal[{0, 0}], fluid, normal) < 0.01 * tension);
    };
    const Landau wide = Landau::from_interface({1, 0.5, 0.001, 8});
    const Field<2> start = slab<2>({2, 64}, FlatInterface(wide), {1, 32, 32});
    auto balanced = box_of({2, 64}, BalancedForce{wide});
    balanced.initialize(start);
    check(balanced, 0.001);
    auto reversible = box_of({2, 64}, ReversibleForce{wide});
    reversible.initialize(start);
    check(reversible, 0.001);
    const Quartic liquids{-0.005, 0.005, 0.04};
    auto mixture = box_of({2, 64}, MixtureForce{liquids, 1.5});
    mixture.initialize(1.0, {}, slab<2>({2, 64}, FlatInterface(liquids), {1, 32, 32}));
    check(mixture, FlatInterface(liquids).tension());
}

TEST_CASE("the mean stress of a suspension is the force on its walls") {
    auto fluid = box_of({24, 26});
    fluid.add_wall(row_at(0), {.velocity = {-1e-4, 0}});
    fluid.add_wall(row_at(25), {.velocity = {1e-4, 0}});
    fluid.add_colloid({.position = {11.7, 12.5}, .radius = 6.2, .mass = 120});
    fluid.initialize(1.0);
    fluid.step(6000);
    const double on_walls = (fluid.wall_force(0)[0] - fluid.wall_force(1)[0]) / 2 / 24;
    CHECK(on_walls > 1.4 * 2e-4 / 24 / 6);
    CHECK_THAT(-sum_of(fluid.stress(0, 1)) / (24 * 24) / on_walls, near(1, 1e-3));
    CHECK_THAT(sum_of(fluid.stress(1, 1)) / (24 * 24), near(cs2, 1e-6));
}

TEST_CASE("a colloid's soft surface stays out of a structure factor") {
    const Quartic liquids{-0.02, 0.02, 0.04};
    const auto mean_power = [&](int discs) {
        auto fluid = box_of({32, 32}, MixtureForce{liquids, 0.5}, MRT{}, 1e-6);
        for (int n = 0; n < discs; ++n) {
            fluid.add_colloid({.position = {8.3 + n % 2 * 16, n < 2 ? 8.1 : 24.4},
                               .radius = 4,
                               .mass = 50,
                               .fixed = true});
        }
        fluid.initialize(1.0, {}, 1.0);
        fluid.step(2000);
        double sum = 0;
        for (int sample = 0; sample < 200; ++sample) {
            fluid.step(20);
            sum += sum_of(structure_factor(fluid, fluid.composition()));
        }
        return sum;
    };
    // Beside any solid a site has fewer neighbors to hold it, and fluctuates a little more.
    CHECK_THAT(mean_power(4) / mean_power(0), near(1.02, 0.04));
}

TEST_CASE("the mass that rescaling has restored can be read") {
    const auto run = [](bool rescales) {
        auto fluid = box_of({16, 16}, LeeFischerForce{ratio_2_fluid, rescales});
        fluid.initialize(drops<2>({16, 16}, FlatInterface(ratio_2_fluid), {{{8, 8}, 5}}),
                         {0.02, 0});
        const double before = fluid.total_mass();
        fluid.step(200);
        return std::pair(fluid.total_mass() - before, fluid.restored_mass());
    };
    const auto [drift, nothing] = run(false);
    const auto [left, restored] = run(true);
    CHECK((nothing == 0 && std::abs(drift) > 1e-4 && std::abs(left) < 1e-12));
    CHECK_THAT(-restored / drift, near(1, 0.01));
}

TEST_CASE("a colloid's force cannot be set as an option") {
    auto fluid = box_of({16, 16});
    check_refused(
        [&] {
            fluid.add_colloid({.position = {8, 8}, .radius = 3, .mass = 30, .force = {0.01, 0}});
        },
        {"(0.01, 0)", "set_colloid_force"});
    fluid.add_colloid({.position = {8, 8}, .radius = 3, .mass = 30});
    fluid.initialize(1.0, {0.01, 0});
    fluid.step();
    Colloid<2> colloid = fluid.colloid(0);
    fluid.set_colloid(0, colloid);
    colloid.torque = 0.5;
    check_refused([&] { fluid.set_colloid(0, colloid); }, {"0.5", "set_colloid_force"});
}

TEST_CASE("thermalize keeps the momentum of a flow") {
    const auto check = [](auto fluid) {
        fluid.initialize(1.0, [](Site<2> site) { return std::array{0.004 * site[1], 0.01}; });
        const auto before = fluid.total_momentum();
        fluid.thermalize();
        CHECK_THAT(fluid.total_momentum()[0], near(before[0], 1e-13));
        CHECK_THAT(fluid.total_momentum()[1], near(before[1], 1e-13));
    };
    check(box_of({12, 10}, BalancedForce{ratio_2_fluid}, MRT{}, 1e-5));
    auto channel = box_of({12, 10}, NoForce{}, MRT{}, 1e-5);
    channel.add_wall(row_at(0));
    check(channel);
}

TEST_CASE("walls that are added in a row give the run that walls added one by one do") {
    const auto run = [](bool looks) {
        auto fluid = box_of({12, 10}, BalancedForce{ratio_2_fluid}, MRT{}, 1e-6);
        fluid.add_reservoir(column_at(0), {.density = 1});
        for (int n = 0; n < 6; ++n) {
            CHECK(fluid.add_wall(disc_at(2 * n, n, 1.6), {.contact_angle_degrees = 70.0 + n}) == n);
            CHECK((!looks || fluid.walls() == n + 1));
        }
        check_refused([&] { fluid.add_wall(row_at(10)); }, {"0 sites"});
        check_refused([&] { fluid.add_wall(disc_at(0, 0, 99)); }, {"fill all"});
        CHECK(fluid.add_wall(row_at(9)) == 6);
        auto copy = fluid;
        copy.initialize(1.0);
        copy.step(5);
        return std::pair(copy.moments(), copy.wall_force(3));
    };
    CHECK((run(false) == run(true)));
}
