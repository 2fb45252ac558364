// Ranks change no bit. Each rank runs the serial solver too, and compares.
#include <cmath>
#include <random>
#include <set>
#include <tuple>

#include "../support/catch.hpp"
#include "../support/furnished.hpp"
#include "world.hpp"

using namespace test;

namespace {

enum class Scene : std::uint8_t { periodic, walls, shear };

/// Neither divides by 2, 3, 4 or 6 in any way. In the wide one, walls leave stretches of rows
/// clear.
Setup uneven_box(const Combination& c, bool wide) {
    Setup setup = wide ? c.setup({71, 43, 1}, {45, 11, 13}) : c.setup({17, 13, 1}, {17, 13, 7});
    setup.force = {1e-5, -2e-5, 0};
    return setup;
}

/// Blocks that end inside walls, a rank without fluid, and a slanted wall that wets where it can.
std::unique_ptr<Fluid> staged(const Combination& c, const Setup& setup, Scene scene) {
    auto fluid = c.make(setup);
    const Site size = setup.size;
    if (scene == Scene::walls) {
        fluid->add_wall([](const Site& s) { return s[1] < 3; }, {{0.01, 0, 0}});
    }
    fluid->initialize(rough_state(size, 3));
    if (scene != Scene::periodic) {
        const auto ball = [=](const Site& s) {
            return std::hypot(s[0] - 1, s[1] - size[1] / 2, std::remainder(s[2], size[2])) < 3.2;
        };
        const bool wets = c.name.find("MRT ReversibleForce") != std::string::npos ||
                          c.name.find("MRT BalancedForce") != std::string::npos ||
                          c.name.find("MRT MixtureForce") != std::string::npos;
        fluid->add_wall(ball, {.contact_angle_degrees = wets ? 75.0 : 90.0});
    }
    if (scene == Scene::walls) {
        fluid->set_body_force([](const Site& s) {
            return Vector{1e-5 * std::sin(s[1] + 2 * s[2]), 1e-6 * s[0], -1e-6 * s[1]};
        });
    } else if (scene == Scene::shear) {
        fluid->set_shear_rate(0.07 / size[1]);
    }
    return fluid;
}

/// Crowded, so that chains of them share sites across ranks, and in images of the box too.
Particles crowd(const Site& size) {
    std::mt19937 random(8);
    std::uniform_real_distribution<double> unit(0, 1);
    Particles all;
    for (std::size_t n = 0; n < 60; ++n) {
        all.positions.push_back({7 + 4 * unit(random), size[1] * (3 * unit(random) - 1),
                                 size[2] * (3 * unit(random) - 1)});
        all.velocities.push_back({0.01 * unit(random), -0.01 * unit(random), 0.001});
        all.masses.push_back(0.5 + unit(random));
        all.identities.push_back(n * 37 % 61);
    }
    all.positions[0] = {8, 0, 0};
    all.positions[1] = {8, -0.5, -0.5};
    return all;
}

/// Dealt out with no regard to where they are. The last of several ranks gets none.
Particles own_share(const Particles& all) {
    const auto holders = static_cast<std::size_t>(std::max(world().count - 1, 1));
    Particles own;
    for (std::size_t n = 0; n < all.positions.size(); ++n) {
        if (std::cmp_equal(n % holders, world().rank)) {
            own.positions.push_back(all.positions[n]);
            own.velocities.push_back(all.velocities[n]);
            own.masses.push_back(all.masses[n]);
            own.identities.push_back(all.identities[n]);
        }
    }
    return own;
}

/// Two ranks take all. What more of them add depends only on what a halo must hold, so they take
/// one combination for each lattice, force and precision.
std::vector<Combination> combinations_for_ranks() {
    std::vector<Combination> chosen;
    std::set<std::tuple<std::size_t, std::string_view, bool, bool>> kinds;
    for (const bool noisy : {true, false}) {
        for (const Combination& c : combinations()) {
            if (c.takes_walls && c.noisy == noisy &&
                (kinds.emplace(c.modes.size(), c.policies[1], c.ideal, c.single_precision).second ||
                 world().count == 2)) {
                chosen.push_back(c);
            }
        }
    }
    return chosen;
}

std::vector<fluctlb::RankGrid> grids_for(const Combination& c) {
    std::vector<fluctlb::RankGrid> grids;
    for (int along_y = 1; along_y <= world().count; ++along_y) {
        if (world().count % along_y == 0 && (c.dimension == 3 || along_y == world().count)) {
            grids.push_back({along_y});
        }
    }
    return grids;
}

/// All that can be read of a run, in both streaming phases.
struct Readings {
    std::vector<Moments> fields;
    std::vector<Vector> totals;
    Particles particles;
};

Readings read_run(Fluid& fluid, Scene scene, const Particles& particles) {
    Readings seen{{}, {}, particles};
    for (const auto kind :
         {fluctlb::Interpolation::three_point, fluctlb::Interpolation::two_point}) {
        fluid.step(3);
        if (scene != Scene::periodic) {
            seen.totals.push_back(fluid.wall_force(0));
        }
        if (scene != Scene::walls) { // Some would lie inside the thick one.
            fluid.couple(seen.particles, 0.7, kind);
        }
        seen.fields.push_back(fluid.moments());
        seen.fields.push_back({fluid.stress(0, 1), fluid.field()});
        seen.totals.push_back(fluid.total_momentum());
        seen.totals.push_back({fluid.total_mass(), fluid.temperature(), fluid.total_energy()});
    }
    return seen;
}

void check_equal(const Readings& shared, const Readings& serial) {
    CHECK((shared.fields == serial.fields));
    CHECK(shared.totals == serial.totals);
    CHECK(shared.particles.velocities == own_share(serial.particles).velocities);
}

} // namespace

TEST_CASE("every combination gives the serial bits, with walls, shear and particles", "[bits]") {
    for (const Combination& c : combinations_for_ranks()) {
        for (const Scene scene : {Scene::periodic, Scene::walls, Scene::shear}) {
            if (scene == Scene::shear && !c.takes_shear) {
                continue;
            }
            for (const bool wide : {false, true}) {
                Setup setup = uneven_box(c, wide);
                setup.sweeps = wide ? 2 : 4;
                const Particles all = crowd(setup.size);
                const Readings serial = read_run(*staged(c, setup, scene), scene, all);
                for (const fluctlb::RankGrid grid : grids_for(c)) {
                    CAPTURE(c.name, scene, wide, grid.along_y, world().rank);
                    setup.ranks = all_ranks(grid);
                    const auto fluid = staged(c, setup, scene);
                    fluid->set_threads(wide ? 1 + world().rank % 3 : 1);
                    check_equal(read_run(*fluid, scene, own_share(all)), serial);
                }
            }
        }
    }
}

TEST_CASE("a thermal start and changes during the run give the serial bits", "[bits]") {
    const auto read = [](const Combination& c, Setup setup) {
        const auto fluid = c.start(setup);
        fluid->add_wall([](const Site& s) { return s[1] < 2; }, {});
        fluid->set_time(1000);
        fluid->thermalize();
        fluid->step(2);
        fluid->set_options(setup);
        fluid->set_wall(0, {});
        fluid->add_wall([](const Site& s) { return s[0] < 9 && s[1] > 3 && s[1] < 11; }, {});
        fluid->set_wall(0, {{0.01}, some_angle(c)});
        Readings seen{{fluid->moments()}, {fluid->wall_force(0), {fluid->temperature()}}, {}};
        fluid->step(1);
        setup.sweeps = 2;
        setup.free_energy.kappa = 0.02;
        fluid->set_options(setup);
        fluid->remove_wall(1);
        fluid->step(2);
        seen.fields.push_back(fluid->moments());
        for (const Vector& u : fluid->velocity_at(crowd(setup.size).positions)) {
            seen.totals.push_back(u);
        }
        return seen;
    };
    for (const Combination& c : combinations_for_ranks()) {
        Setup setup = uneven_box(c, false);
        const Readings serial = read(c, setup);
        for (const fluctlb::RankGrid grid : grids_for(c)) {
            CAPTURE(c.name, grid.along_y, world().rank);
            setup.ranks = all_ranks(grid);
            check_equal(read(c, setup), serial);
        }
    }
}

TEST_CASE("slip, turning walls, reservoirs and outside fields give the serial bits", "[bits]") {
    const SharedScratch scratch;
    const auto read = [](const Combination& c, const Setup& setup, const fs::path& path) {
        auto fluid = furnished(c, setup);
        fluid->step(3);
        Readings seen{{fluid->moments()}, boundary_readings(c, *fluid), {}};
        fluid->save(path);
        fluid = c.load_on(path, setup.ranks);
        refurnish(c, *fluid);
        fluid->step(2);
        seen.fields.push_back(fluid->moments());
        std::ranges::copy(boundary_readings(c, *fluid), std::back_inserter(seen.totals));
        return seen;
    };
    // What ranks do for these depends only on the lattice, the precision and the force's traits.
    for (const char* name :
         {"D2Q9 MRT NoForce FDBENoise", "D2Q9 MRT ReversibleForce FDBENoise",
          "D2Q9 MRT BalancedForce FDBENoise", "D2Q9 MRT LeeFischerForce Gaussian float",
          "D3Q19 MRT NoForce FDBENoise", "D3Q19 MRT ReversibleForce FDBENoise",
          "D3Q19 MRT BalancedForce FDBENoise"}) {
        const Combination& c = combination(name);
        Setup setup = uneven_box(c, false);
        const Readings serial = read(c, setup, scratch.own / "serial");
        for (const fluctlb::RankGrid grid : grids_for(c)) {
            CAPTURE(c.name, grid.along_y, world().rank);
            setup.ranks = all_ranks(grid);
            check_equal(read(c, setup, scratch / "run"), serial);
            CHECK((bytes_of(scratch / "run") == bytes_of(scratch.own / "serial")));
        }
    }
}

TEST_CASE("more sweeps than the halo holds are refused", "[errors]") {
    Setup setup{.size = {8, 24, 1}, .ranks = all_ranks()};
    const auto fluid = combination("D2Q9 MRT ReversibleForce FDBENoise").start(setup);
    setup.sweeps = 5;
    check_refused([&] { fluid->set_options(setup); }, {"10 rows", "halo has 8", "most sweeps"});
    setup.sweeps = 1 + world().rank % 2;
    check_refused([&] { fluid->set_options(setup); }, {"disagree", "sweeps"});
}

TEST_CASE("boxes of a few sites give the serial bits, though halos wrap around them", "[bits]") {
    std::mt19937 random(5);
    const auto up_to = [&](int most) { return std::uniform_int_distribution(1, most)(random); };
    for (const Combination& c : combinations_for_ranks()) {
        for (const fluctlb::RankGrid grid : grids_for(c)) {
            const Site size{2 + up_to(7), grid.along_y + up_to(2) - 1,
                            world().count / grid.along_y + up_to(2) - 1};
            Setup setup = c.setup({size[0], size[1], 1}, size);
            setup.sweeps = up_to(6);
            const int threads = up_to(3);
            const auto read = [&](const Particles& particles) {
                const auto fluid = c.start(setup, rough_state(setup.size, 4));
                fluid->set_threads(threads);
                fluid->set_shear_rate(c.takes_shear && size[1] > 1 ? 0.003 : 0);
                return read_run(*fluid, Scene::periodic, particles);
            };
            CAPTURE(c.name, setup.size, setup.sweeps, grid.along_y, world().rank);
            const Readings serial = read(crowd(setup.size));
            setup.ranks = all_ranks(grid);
            check_equal(read(own_share(crowd(setup.size))), serial);
        }
    }
}

TEST_CASE("a checkpoint of all ranks resumes on one fewer, and in serial", "[files]") {
    const SharedScratch scratch;
    MPI_Comm fewer = MPI_COMM_NULL;
    MPI_Comm_split(MPI_COMM_WORLD, world().is_last() ? 1 : 0, 0, &fewer);
    const fs::path serial_file = scratch.own / "serial";
    for (const Combination& c : combinations()) {
        if (!c.takes_walls || !c.noisy) {
            continue;
        }
        for (const Scene scene : {Scene::walls, c.takes_shear ? Scene::shear : Scene::periodic}) {
            CAPTURE(c.name, scene, world().rank);
            const int stop = scene == Scene::walls ? 5 : 4;
            Setup setup = uneven_box(c, false);
            const auto serial = staged(c, setup, scene);
            serial->step(stop);
            serial->save(serial_file);
            serial->step(5);

            setup.ranks = all_ranks();
            const auto shared = staged(c, setup, scene);
            shared->step(stop);
            shared->save(scratch / "run");
            CHECK((bytes_of(scratch / "run") == bytes_of(serial_file)));

            // The last rank is by itself, and so resumes in serial.
            const auto resumed = c.load_on(scratch / "run", fluctlb::ranks_of(fewer));
            resumed->step(5);
            CHECK((resumed->moments() == serial->moments()));
        }
    }
    MPI_Comm_free(&fewer);
}

TEST_CASE("SpectralNoise is refused on several ranks", "[errors]") {
    Setup setup{.ranks = all_ranks()};
    check_refused([&] { combination("D2Q9 SwiftMRT NoForce SpectralNoise").make(setup); },
                  {"SpectralNoise", "1 rank", "FDBENoise"});
}
