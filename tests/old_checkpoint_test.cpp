// A file of each format version opens, and its run goes on. The numbers for versions 2 to 5 are
// those that the release of version 5 gave.
#include <fluctlb/analysis/capillary_spectrum.hpp>
#include <fluctlb/analysis/equilibration_spectrum.hpp>
#include <fluctlb/force/thermal.hpp>
#include <fluctlb/io/csv.hpp>

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/stored_runs.hpp"

using namespace fluctlb;
using namespace test;

namespace {

/// One number that any change to a stored population or carried number of the fluid would move.
double digest_of(auto& fluid) {
    const auto& engine = detail::Access::engine(fluid);
    const auto& stored = engine.populations();
    const Field<2> solid = fluid.solid();
    const std::size_t arrays =
        D2Q9::size + detail::SchemeOf<std::decay_t<decltype(fluid)>>::carried_slots.size();
    double sum = 0;
    for (std::size_t n = 0; n < arrays * solid.size(); ++n) {
        const auto [x, y] = detail::site_of(n % solid.size(), solid.shape());
        const double value = stored.row_of(stored, n / solid.size(), {0, y})[x];
        sum += solid[{x, y}] == 0 ? std::cos(static_cast<double>(n)) * value : 0;
    }
    return sum;
}

/// Beside walls the rules have changed, so the run goes on only nearly as it would have.
template <class Force>
auto opened(const char* version, double digest, double later_density, double later_speed) {
    auto fluid = load_checkpoint<Solver<D2Q9, MRT, Force, FDBENoise>>(stored_file(version));
    CHECK_THAT(digest_of(fluid), near(digest, 1e-13));
    auto later = fluid;
    later.step(7);
    CHECK_THAT((later.density()[{5, 5}]), near(later_density, 2e-3));
    CHECK_THAT((later.velocity(0)[{5, 5}]), near(later_speed, 2e-3));
    return fluid;
}

} // namespace

TEST_CASE("the version 1 checkpoint opens whole and goes on as its run did") {
    Stored loaded = load_checkpoint<Stored>(version_1);
    CHECK(loaded.time() == 3);
    CHECK(loaded.options().noise.seed == stored_options.noise.seed);
    Stored fresh = started();
    loaded.step(7);
    fresh.step(10);
    for (int a = 0; a < D2Q9::size; ++a) {
        for (int x = 0; x < 8; ++x) {
            CHECK_THAT((loaded.moment(a)[{x, x}]), near(fresh.moment(a)[{x, x}], 1e-13));
        }
    }

    TimeAverage average;
    std::string note;
    CapillarySpectrum<D2Q9> waves({{4}, 1, 1});
    EquilibrationSpectrum spectrum(fresh);
    Field<1> field({2});
    CsvTable table({"a"});
    load_attachments(version_1, {{"average", average},
                                 {"note", note},
                                 {"waves", waves},
                                 {"spectrum", spectrum},
                                 {"field", field},
                                 {"table", table}});
    CHECK(average.estimate().value == 20); // of 0 to 40
    CHECK(note == "two\nlines");
    CHECK(waves.modes().at(0).power.value == 0.25); // of the heights 1, 0, 0, 0
    CHECK(spectrum.samples() == 1);
    CHECK(field[{1}] == 2.5);
    CHECK(table.csv() == "a\n1\n");
}

TEST_CASE("the version 2 checkpoint opens whole and goes on") {
    const Stored fluid = opened<ReversibleForce>("2", -0.0440941863375688, 0.99875576, 0.04519993);
    CHECK((fluid.walls() == 2 && fluid.shear_rate() == 0.02));
    CHECK_THAT(fluid.total_mass(), near(39.0212132034356, 1e-12));
    CHECK_THAT(fluid.wall_force(0)[0], near(-0.036047933235145, 1e-13));

    Stored loaded = started(); // It has no walls yet.
    load_checkpoint(loaded, stored_file("2"));
    CHECK(loaded.density() == fluid.density());
    const Scratch scratch;
    put(scratch / "bad", resealed(bytes_of(stored_file("2")), [](const std::string& header) {
            return replaced(header, "shear.rate = 0.02", "shear.rate = 2");
        }));
    check_refused<FileError>([&] { load_checkpoint(loaded, scratch / "bad"); },
                             {"shear rate is 2"});
    CHECK(loaded.time() == 3);
    load_checkpoint(loaded, version_1);
    CHECK((loaded.walls() == 0 && loaded.shear_rate() == 0));
}

TEST_CASE("the version 3 checkpoint opens whole and goes on") {
    const auto fluid = opened<BalancedForce>("3", -1.2001411540405, 0.99998860, 0.01938904);
    CHECK((fluid.options().force.least_density == 0.98 && fluid.options().force.sweeps == 3));
    std::vector<TimeAverage> averages;
    load_attachments(stored_file("3"), {{"averages", averages}});
    CHECK((averages.size() == 65 && averages.back().estimate().value == 2.5));
}

TEST_CASE("the version 4 checkpoint opens whole and goes on") {
    const Stored fluid = opened<ReversibleForce>("4", -0.0601248562604162, 1.01205031, -0.00315439);
    CHECK((fluid.walls() == 2 && fluid.reservoirs() == 2 && fluid.gravity()[1] == -1e-4));
    CHECK_THAT(fluid.mass_from_reservoir(1), near(0.00403291259377036, 1e-13));
    // The pressure on the walls is that of the observed density, which holds the force along slip.
    CHECK_THAT(fluid.wall_force(0)[0], near(0.00137339212926754, 1e-5));
    CHECK_THAT(fluid.wall_torque(1, {4, 3}), near(-0.0275536668399662, 1e-5));
}

TEST_CASE("the version 5 checkpoints open whole and go on") {
    const auto warm = opened<ThermalForce>("5", -0.717406510150654, 0.98791873, 0.00638486);
    CHECK_THAT(warm.wall_force(0)[0], near(0.0394444578227445, 1e-13));
    const auto mixed = opened<MixtureForce>("5_mixture", -0.398115314863038, 0.99976328, 0.0223022);
    CHECK(mixed.options().force.origin == 0);

    const auto fluid = opened<NoForce>("5_colloids", -0.0268138596325733, 1.00329222, -0.00579795);
    REQUIRE(fluid.colloids() == 2);
    CHECK_THAT(fluid.total_mass(), near(52.5649680808064, 1e-12));
    CHECK_THAT(fluid.wall_force(0)[1], near(-0.0528716641462172, 1e-13));
    CHECK_THAT(fluid.colloid(0).position[0], near(-0.220724057633705, 1e-13));
    CHECK_THAT(fluid.colloid(1).torque, near(-0.0239075460213686, 1e-13));
}

TEST_CASE("the version 6 checkpoints open whole and go on as their runs did") {
    const auto check = [](auto fresh, const char* version) {
        auto loaded = load_checkpoint<decltype(fresh)>(stored_file(version));
        for (int turn = 0; turn < 2; ++turn) {
            CHECK_THAT(digest_of(loaded), near(digest_of(fresh), 1e-12));
            CHECK_THAT(loaded.total_momentum()[0], near(fresh.total_momentum()[0], 1e-12));
            fresh.step(7);
            loaded.step(7);
        }
    };
    check(run_of_version_6(), "6");
    check(colloids_of_version_6(), "6_colloids");
}

TEST_CASE("a resumed run has the bits of its wall force with a colloid on a sliding wall") {
    const Scratch scratch;
    Solver<D2Q9, MRT, NoForce, FDBENoise> fluid({.size = {12, 8}, .noise = stored_options.noise});
    fluid.add_wall([](Site<2> site) { return site[1] == 0; }, {.velocity = {0.02, 0}});
    fluid.add_colloid({.position = {4, 2.6}, .radius = 2, .mass = 9});
    fluid.set_threads(1);
    fluid.set_colloid_force(0, {0, -2e-3});
    fluid.initialize(1.0);
    for (int turn = 0; turn < 30; ++turn) {
        fluid.step(3);
        save_checkpoint(fluid, scratch / "run");
        CHECK(load_checkpoint<decltype(fluid)>(scratch / "run").wall_force(0) ==
              fluid.wall_force(0));
    }
}

TEST_CASE("a checkpoint keeps the options that it was saved with") {
    CHECK_FALSE(load_checkpoint<Stored>(stored_file("2")).options().force.conserve_momentum);
    Stored left_out({{8, 6}, {0.8}, {stored_options.force.free_energy}, {.kT = 1e-6}});
    load_checkpoint(left_out, stored_file("2"));
    const Stored::Options options = left_out.options();
    CHECK_FALSE(options.force.conserve_momentum);
    CHECK((options.collision.tau_bulk == 0.9 && options.collision.tau_ghost == 1.2));
    CHECK((options.force.sweeps == 3 && options.noise.seed == stored_options.noise.seed));
}
