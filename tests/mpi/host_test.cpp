// What a host code does with a solver across ranks.
#include <array>
#include <numeric>
#include <vector>

#include <fluctlb/analysis/fluid_modes.hpp>
#include <fluctlb/core/field_parts.hpp>

#include "fluids.hpp"

using namespace fluctlb;
using namespace test;

namespace {

std::size_t sent_bytes = 0;
int sent_messages = 0;
bool out_of_communicators = false;

} // namespace

int MPI_Comm_dup(MPI_Comm communicator, MPI_Comm* copy) {
    return out_of_communicators ? MPI_ERR_INTERN : PMPI_Comm_dup(communicator, copy);
}

// MPI's profiling interface shows what the library sends.
int MPI_Isend(const void* from, int count, MPI_Datatype type, int to, int tag,
              MPI_Comm communicator, MPI_Request* request) {
    sent_bytes += static_cast<std::size_t>(count);
    ++sent_messages;
    return PMPI_Isend(from, count, type, to, tag, communicator, request);
}

TEST_CASE("the ideal gas gives the serial bits, whole and in blocks", "[bits]") {
    const Gas serial = running_gas({});
    const Gas gas = running_gas(all_ranks());
    CHECK(gas.ranks().rank() == world().rank);
    CHECK(gas.ranks().count() == world().count);
    CHECK((gas.moments() == serial.moments()));
    CHECK((structure_factor(gas, gas.density()) == structure_factor(serial, serial.density())));

    const auto [first, size] = gas.block();
    int sites = size[0] * size[1] * size[2];
    MPI_Allreduce(MPI_IN_PLACE, &sites, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    CHECK(sites == 17 * 13 * 7);
    CHECK((gas.density(Sites::own) == crop(serial.density(), first, size)));
    CHECK((gas.velocity(1, Sites::own) == crop(serial.velocity(1), first, size)));
    CHECK((gas.stress(0, 2, Sites::own) == crop(serial.stress(0, 2), first, size)));
    CHECK((gas.solid(Sites::own) == crop(serial.solid(), first, size)));
    CHECK((gas.moments(Sites::own).back() == crop(serial.moment(18), first, size)));

    Gas copy = gas;
    copy.step(2);
    CHECK((gas.density() == serial.density()));
    CHECK((copy.density() != serial.density()));
}

TEST_CASE("a host gives fields of the box or of its block, and is asked for its own sites",
          "[bits]") {
    const Gas source = running_gas({});
    const Field<3> density = detail::tabulate<3>(gas_options.size, [](Site<3> s) {
        return 1 + 0.01 * std::sin(s[0] + 2 * s[1] + 3 * s[2]);
    });
    const auto run = [&](const Ranks& ranks, Sites sites) {
        Gas gas(gas_options, ranks);
        gas.set_threads(1);
        const auto part = [&](const Field<3>& whole) {
            return sites == Sites::all ? whole : crop(whole, gas.block().first, gas.block().size);
        };
        gas.add_wall(part(source.solid()));
        gas.initialize(part(density));
        gas.set_body_force(part(source.moment(4)), part(source.moment(5)), part(source.moment(6)));
        gas.step(3);
        return gas.moments();
    };
    const auto serial = run({}, Sites::all);
    CHECK((run(all_ranks(), Sites::all) == serial));
    CHECK((run(all_ranks(), Sites::own) == serial));

    Gas gas(gas_options, all_ranks());
    const Block<3> block = gas.block();
    std::vector<Site<3>> asked;
    gas.initialize([&](Site<3> site) {
        asked.push_back(site);
        return 1.0;
    });
    std::vector<Site<3>> own;
    for (std::size_t index = 0; index < detail::volume(block.size); ++index) {
        own.push_back(detail::site_in(block, index));
    }
    CHECK((asked == own));
}

TEST_CASE("particles without identities are held by every rank", "[bits]") {
    std::vector<std::array<double, 3>> chain;
    for (int n = 0; n < 50; ++n) {
        chain.push_back({2 + 0.02 * n, 0.7 * n, 0.4 * n});
    }
    const auto coupled = [&](const Ranks& ranks) {
        Gas gas = running_gas(ranks);
        std::vector<std::array<double, 3>> velocities(chain.size());
        couple_particles(gas, {.friction = 1}, chain, velocities, 2.0);
        return std::pair(velocities, gas.moments());
    };
    CHECK((coupled(all_ranks()) == coupled({})));
}

TEST_CASE("a step sends only the populations that cross", "[files]") {
    Gas gas = running_gas(all_ranks({.along_y = 1}));
    sent_bytes = 0;
    sent_messages = 0;
    gas.step();
    CHECK(sent_messages == 2);
    CHECK(sent_bytes == sizeof(double) * 2 * 5 * 17 * 13);
}

TEST_CASE("all ranks write the VTK files that one would", "[files]") {
    const SharedScratch scratch;
    for (const RankGrid grid : {RankGrid{.along_y = 1}, {.along_z = 1}}) {
        const Gas gas = running_gas(all_ranks(grid));
        fs::create_directory(scratch.own / "serial");
        for (const int step : {7, 8}) {
            write_frame(gas, step, scratch / "at 12:30.pvd");
            write_frame(running_gas({}), step, scratch.own / "serial" / "at 12:30.pvd");
        }
        for (const char* name : {"at 12:30.pvd", "at 12:30_00000008.vti"}) {
            CHECK((bytes_of(scratch / name) == bytes_of(scratch.own / "serial" / name)));
        }
        CHECK(std::distance(fs::directory_iterator(scratch.folder), {}) == 4);
    }
}

TEST_CASE("attachments go through a checkpoint of several ranks", "[files]") {
    const SharedScratch scratch;
    Gas gas = running_gas(all_ranks());
    const auto before = gas.moments();
    std::vector<double> saved(1000);
    std::iota(saved.begin(), saved.end(), 0.5);
    save_checkpoint(gas, scratch / "run", {{"numbers", saved}});
    gas.step();
    load_checkpoint(gas, scratch / "run");
    CHECK((gas.moments() == before));
    std::vector<double> loaded;
    load_attachments(scratch / "run", {{"numbers", loaded}}, gas.ranks());
    CHECK(loaded == saved);
}

TEST_CASE("all ranks write to a long path with a colon", "[files]") {
    const SharedScratch scratch;
    const fs::path folder = scratch / std::string(200, 'a') / std::string(200, 'b');
    fs::create_directories(folder);
    const Gas gas = running_gas(all_ranks());
    save_checkpoint(gas, folder / "nfs:12:30");
    CHECK((load_checkpoint<Gas>(folder / "nfs:12:30").moments() == gas.moments()));
}

TEST_CASE("a communicator that cannot be copied is an error", "[errors]") {
    world();
    out_of_communicators = true;
    check_refused<std::runtime_error>([] { return all_ranks(); }, {"MPI_Comm_dup"});
    out_of_communicators = false;
}

TEST_CASE("under MPI_THREAD_SINGLE a rank keeps to one thread", "[single]") {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SINGLE, &provided);
    Gas gas(gas_options, ranks_of(MPI_COMM_WORLD));
    gas.set_threads(4);
    CHECK(gas.threads() == (provided == MPI_THREAD_SINGLE ? 1 : 4));
    MPI_Finalize();
}

TEST_CASE("the library does not start MPI", "[before]") {
    check_refused<std::logic_error>([] { return ranks_of(MPI_COMM_WORLD); },
                                    {"not initialized", "MPI_Init_thread"});
    int started = 1;
    MPI_Initialized(&started);
    CHECK(started == 0);
}
