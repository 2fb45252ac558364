// The manual's snippets on interfaces, long runs and units.
#include <cmath>
#include <numbers>

#include <fluctlb/fluctlb.hpp>

#include "support/catch.hpp"
#include "support/files.hpp"

using namespace fluctlb;
using test::near;

TEST_CASE("the manual's run of a slab is sampled and saved and resumed") {
    using Fluid = Solver<D2Q9, MRT, BalancedForce, FDBENoise>;
    const auto energy =
        Landau::from_interface({.liquid = 1, .vapor = 0.5, .tension = 0.003, .width = 5});
    const FlatInterface profile(energy);

    Fluid fluid({.size = {64, 48}, .force = {energy}, .noise = {.kT = 1e-7, .seed = 1}});
    fluid.initialize(slab<2>({64, 48}, profile, {.axis = 1, .center = 24, .thickness = 24}));
    fluid.step(2000);

    CapillarySpectrum<D2Q9> spectrum({.size = {64}, .kT = 1e-7, .tension = profile.tension()});
    for (int snapshot = 0; snapshot < 200; ++snapshot) {
        fluid.step(40);
        spectrum.sample(interface_heights(fluid.density(), profile, 1));
    }
    const Estimate tension = spectrum.tension(0.5, 2); // from the waves of 0.5 <= k < 2
    CHECK_THAT(tension.value, near(0.003, 4 * tension.error + 0.02 * 0.003));

    const test::Scratch folder;
    const auto checkpoint = folder / "run.checkpoint";
    write_csv(spectrum.modes(), folder / "modes.csv");
    CHECK(test::bytes_of(folder / "modes.csv").starts_with("nx,k,power,error,theory\n1,0.0981"));

    TimeAverage temperature;
    run(fluid, 1000,
        {every(10, [&] { temperature.add(fluid.temperature()); }),
         every(200, [&] { write_frame(fluid, fluid.time(), folder / "movie.pvd"); }),
         every(500, [&] { save_checkpoint(fluid, checkpoint, {{"temperature", temperature}}); })});

    auto resumed = load_checkpoint<Fluid>(checkpoint);
    TimeAverage so_far;
    load_attachments(checkpoint, {{"temperature", so_far}});
    CHECK((resumed.density() == fluid.density()));
    CHECK(so_far.estimate().value == temperature.estimate().value);
    CHECK(test::fs::exists(folder / "movie_00011000.vti"));
}

TEST_CASE("the manual's water") {
    const Units water({.spacing = 10e-9, .time_step = 10e-12, .density = 1000});
    const double kT = water.to_lattice(Quantity::temperature, 300);          // 4.1419e-6
    const double nu = water.to_lattice(Quantity::kinematic_viscosity, 1e-6); // 0.1
    const double seconds = water.to_si(Quantity::time, 1000);                // 1e-8
    CHECK_THAT(kT * nu * seconds / 4.1419e-15, near(1, 1e-4));
}

TEST_CASE("the manual's channel between two reservoirs") {
    Solver<D2Q9, TRT, NoForce, FDBENoise> fluid(
        {.size = {66, 9}, .collision = {.tau = 0.8}, .noise = {0}});
    fluid.set_threads(1);
    fluid.add_wall([](Site<2> site) { return site[1] == 0; }, {.slip_length = 2});
    const int inlet =
        fluid.add_reservoir([](Site<2> site) { return site[0] == 0; }, {.density = 1.001});
    fluid.add_reservoir([](Site<2> site) { return site[0] == 65; }, {.density = 1.0});
    fluid.initialize(1.0);
    fluid.step(5000);
    const double before = fluid.mass_from_reservoir(inlet);
    fluid.step(1000);
    const double flow_rate = (fluid.mass_from_reservoir(inlet) - before) / 1000;
    CHECK_THAT(flow_rate / (0.001 / 3 / 64 * 64 * (8 + 6 * 2) / 1.2), near(1, 0.005));
}

TEST_CASE("the manual's turning cylinder") {
    Solver<D2Q9, TRT, NoForce, FDBENoise> fluid({.size = {64, 64}, .noise = {0}});
    fluid.set_threads(1);
    const auto in_cylinder = [](Site<2> site) {
        return std::hypot(site[0] - 32, site[1] - 32) < 8;
    };
    const int cylinder =
        fluid.add_wall(in_cylinder, {.rotation = {.center = {32, 32}, .rate = 1e-3}});
    fluid.initialize(1.0);
    fluid.step(5000);
    const double torque = fluid.wall_torque(cylinder, {32, 32});
    // -4 pi eta R^2 rate, over 1 less the solid share
    CHECK_THAT(torque / (-4 * std::numbers::pi / 6 * 64e-3 / (1 - 0.049)), near(1, 0.03));
}

TEST_CASE("the manual's temperature ramp is followed by the fluid") {
    Solver<D2Q9, MRT, NoForce, FDBENoise> fluid(
        {.size = {128, 128}, .noise = {.kT = 1e-7, .seed = 1}});
    fluid.set_threads(1);
    fluid.initialize(1.0);
    fluid.thermalize();
    for (int step = 0; step < 1000; ++step) {
        auto options = fluid.options();
        options.noise.kT *= 1.001;
        fluid.set_options(options);
        fluid.step();
    }
    CHECK_THAT(fluid.temperature() / 2.717e-7, near(1, 4.0 / 128));
}

TEST_CASE("the manual's drop in a mixture stays one") {
    const Quartic energy{.a = -0.02, .b = 0.02, .kappa = 0.04};
    Solver<D2Q9, MRT, MixtureForce, FDBENoise> fluid({
        .size = {48, 48},
        .force = {.free_energy = energy, .mobility = 0.5},
        .noise = {.kT = 1e-6, .seed = 1},
    });
    fluid.initialize(1.0, {}, drops<2>({48, 48}, FlatInterface(energy), {{{24, 24}, 13}}));
    fluid.step(1000);
    const Field<2> phi = fluid.composition();
    CHECK_THAT(laplace_law(phi, energy).radius, near(13, 0.2));
}

TEST_CASE("the manual's warm lid heats the fluid under it") {
    Solver<D2Q9, MRT, ThermalForce, FDBENoise> fluid({
        .size = {32, 12},
        .force = {.capacity = 0.5, .expansion = 0.3, .conductivity = 0.05},
        .noise = {.kT = 1e-7, .seed = 1},
    });
    fluid.add_wall([](Site<2> site) { return site[1] == 0; }, {.relative_temperature = 0.95});
    fluid.add_wall([](Site<2> site) { return site[1] == 11; }, {.relative_temperature = 1.05});
    fluid.initialize(1.0, {}, 1.0);
    fluid.step(1000);
    const Field<2> theta = fluid.relative_temperature();
    CHECK_THAT(layer_means(theta, 1)[{10}], near(1.045, 0.001));
}

TEST_CASE("the manual's colloid is pulled through a warm fluid") {
    Solver<D2Q9, TRT, NoForce, FDBENoise> fluid(
        {.size = {48, 48}, .noise = {.kT = 1e-5, .seed = 1}});
    const int probe = fluid.add_colloid({.position = {10, 24}, .radius = 4, .mass = 50});
    fluid.set_colloid_force(probe, {2e-3, 0});
    fluid.initialize(1.0);
    fluid.thermalize();
    fluid.step(1000);
    const Colloid<2> now = fluid.colloid(probe);
    CHECK_THAT(fluid.total_momentum()[0], near(2, 1e-12));
    CHECK_THAT(now.position[0], near(11.4, 0.5));
}
