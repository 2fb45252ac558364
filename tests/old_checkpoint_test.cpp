// A file of each format version opens, and its run goes on.
#include <fluctlb/analysis/capillary_spectrum.hpp>
#include <fluctlb/analysis/equilibration_spectrum.hpp>
#include <fluctlb/io/csv.hpp>

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/stored_runs.hpp"

using namespace fluctlb;
using namespace test;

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

TEST_CASE("the version 2 checkpoint opens whole and goes on as its run did") {
    Stored fresh = run_of_version_2();
    Stored loaded = started(); // It has no walls yet.
    load_checkpoint(loaded, version_2);
    for (Stored* fluid : {&fresh, &loaded}) {
        couple_one_particle(*fluid);
        fluid->step(7);
    }
    CHECK_THAT(loaded.wall_force(1)[0], near(fresh.wall_force(1)[0], 1e-13));
    for (int a = 0; a < D2Q9::size; ++a) {
        for (int x = 0; x < 8; ++x) {
            CHECK_THAT((loaded.moment(a)[{x, x}]), near(fresh.moment(a)[{x, x}], 1e-13));
        }
    }

    const Scratch scratch;
    put(scratch / "bad", resealed(bytes_of(version_2), [](const std::string& header) {
            return replaced(header, "shear.rate = 0.02", "shear.rate = 2");
        }));
    check_refused<FileError>([&] { load_checkpoint(loaded, scratch / "bad"); },
                             {"shear rate is 2"});
    CHECK(loaded.time() == 10);
    load_checkpoint(loaded, version_1);
    CHECK((loaded.walls() == 0 && loaded.shear_rate() == 0));
}

TEST_CASE("the version 3 checkpoint opens whole and goes on as its run did") {
    auto fresh = run_of_version_3();
    auto loaded = load_checkpoint<decltype(fresh)>(version_3);
    CHECK(loaded.options().force.least_density == 0.98);
    std::vector<TimeAverage> averages;
    load_attachments(version_3, {{"averages", averages}});
    CHECK((averages.size() == stored_averages.size() && averages.back().estimate().value == 2.5));
    fresh.step(7);
    loaded.step(7);
    for (int a = 0; a < D2Q9::size; ++a) {
        for (int x = 0; x < 8; ++x) {
            CHECK_THAT((loaded.moment(a)[{x, x}]), near(fresh.moment(a)[{x, x}], 1e-13));
        }
    }
}

TEST_CASE("the version 4 checkpoint opens whole and goes on as its run did") {
    Stored fresh = run_of_version_4();
    Stored loaded = load_checkpoint<Stored>(version_4);
    CHECK((loaded.walls() == 2 && loaded.reservoirs() == 2 && loaded.gravity() == fresh.gravity()));
    for (int turn = 0; turn < 2; ++turn) {
        CHECK_THAT(loaded.wall_force(0)[0], near(fresh.wall_force(0)[0], 1e-13));
        CHECK_THAT(loaded.wall_torque(1, {4, 3}), near(fresh.wall_torque(1, {4, 3}), 1e-13));
        CHECK_THAT(loaded.mass_from_reservoir(1), near(fresh.mass_from_reservoir(1), 1e-13));
        fresh.step(7);
        loaded.step(7);
    }
    for (int a = 0; a < D2Q9::size; ++a) {
        for (int x = 0; x < 8; ++x) {
            CHECK_THAT((loaded.moment(a)[{x, x}]), near(fresh.moment(a)[{x, x}], 1e-13));
        }
    }
}

TEST_CASE("the version 5 checkpoints open whole and go on as their runs did") {
    const auto check = [](auto fresh, const fs::path& path) {
        auto loaded = load_checkpoint<decltype(fresh)>(path);
        fresh.step(7);
        loaded.step(7);
        const Field<2> field = detail::transported_field(fresh);
        for (int x = 0; x < 8; ++x) {
            CHECK_THAT((detail::transported_field(loaded)[{x, x}]), near(field[{x, x}], 1e-13));
            CHECK_THAT((loaded.velocity(0)[{x, x}]), near(fresh.velocity(0)[{x, x}], 1e-13));
        }
    };
    check(run_of_version_5(), version_5);
    check(mixture_of_version_5(), version_5_mixture);
}

TEST_CASE("the version 5 checkpoint with colloids opens whole and goes on as its run did") {
    auto fresh = colloids_of_version_5();
    auto loaded =
        load_checkpoint<decltype(fresh)>(fs::path(TEST_DATA) / "version_5_colloids.checkpoint");
    REQUIRE(loaded.colloids() == 2);
    CHECK_THAT(loaded.wall_force(0)[1], near(fresh.wall_force(0)[1], 1e-12));
    fresh.step(7);
    loaded.step(7);
    for (int n = 0; n < 2; ++n) {
        CHECK_THAT(loaded.colloid(n).position[0], near(fresh.colloid(n).position[0], 1e-12));
        CHECK_THAT(loaded.colloid(n).torque, near(fresh.colloid(n).torque, 1e-12));
    }
    CHECK_THAT(loaded.total_mass(), near(fresh.total_mass(), 1e-12));
}

TEST_CASE("a checkpoint from before conserve_momentum has it off") {
    CHECK_FALSE(load_checkpoint<Stored>(version_2).options().force.conserve_momentum);
    Stored::Options options = stored_options;
    options.force.conserve_momentum = true;
    Stored other(options);
    check_refused<FileError>([&] { load_checkpoint(other, version_2); }, {"conserve_momentum"});
}
