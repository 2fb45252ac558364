// What goes wrong on one rank ends in the same error on all, and never in a hang.
#include <array>
#include <csignal>
#include <vector>

#include <sys/resource.h>

#include "fluids.hpp"

using namespace fluctlb;
using namespace test;

TEST_CASE("too many ranks for a box are refused", "[errors]") {
    check_refused([] { return Gas({.size = {64, 1, 2}, .noise = {0, 1}}, all_ranks()); },
                  {"(64, 1, 2)", "cannot be shared", "fewer ranks"});
    for (const RankGrid grid : {RankGrid{5, 0}, {-1, 0}, {1, 1}}) {
        check_refused([=] { return Gas(gas_options, all_ranks(grid)); }, {"along_y = "});
    }
    check_refused([] { return ranks_of(MPI_COMM_NULL); }, {"null", "MPI_COMM_WORLD"});
}

TEST_CASE("options, arguments and calls that differ between ranks are refused", "[errors]") {
    const bool odd_one = world().is_last();
    Gas::Options options = gas_options;
    options.noise.kT = odd_one ? std::nextafter(1e-5, 1) : 1e-5;
    check_refused([&] { return Gas(options, all_ranks()); },
                  {"rank 0 has 'noise.kT = 1e-05'", "has 'noise.kT = 1.0000000000000003e-05'"});
    options = gas_options;
    options.size[1] = odd_one ? 0 : 13;
    check_refused([&] { return Gas(options, all_ranks()); }, {"size = 17 0 7"});

    Gas gas = running_gas(all_ranks());
    const auto before = gas.moments();
    check_refused([&] { gas.step(odd_one ? 2 : 3); }, {"step(3)", "step(2)"});
    check_refused([&] { gas.initialize(odd_one ? 1.0 : 0.9); }, {"initialize(0.9"});
    check_refused([&] { gas.set_shear_rate(odd_one ? 0 : 1e-4); }, {"set_shear_rate(1e-04)"});
    check_refused([&] { gas.add_wall(in_pillar, {{0, 0, odd_one ? 0.01 : 0}}); },
                  {"add_wall(0 0 0.01"});
    check_refused([&] { odd_one ? gas.step() : static_cast<void>(gas.temperature()); },
                  {"temperature()", "step(1)", "same calls"});
    CHECK((gas.moments() == before));
}

TEST_CASE("bad input on one rank is refused on all, and the run is kept", "[errors]") {
    Gas gas = running_gas(all_ranks());
    const auto before = gas.moments();
    const Site<3> corner{16, 12, 6};
    check_refused([&] { gas.initialize([&](Site<3> s) { return s == corner ? NAN : 1.0; }); },
                  {"(16, 12, 6) is nan"});
    check_refused(
        [&] { gas.set_body_force([&](Site<3> s) { return Gas::Vector{s == corner ? NAN : 0}; }); },
        {"(16, 12, 6)", "finite"});
    check_refused([&] { gas.initialize(Field<3>(world().is_last() ? corner : gas_options.size)); },
                  {"has size (16, 12, 6)", "block"});
    check_refused([&] { gas.set_threads(world().is_last() ? 0 : 1); }, {"threads is 0"});
    check_refused<std::runtime_error>(
        [&] {
            gas.add_wall(
                [&](Site<3> s) { return s == corner ? throw std::range_error("my own") : false; });
        },
        {"my own"});
    check_refused([&] { gas.add_wall([](Site<3> /*site*/) { return false; }); }, {"holds 0 sites"});
    check_refused([&] { gas.add_wall([&](Site<3> s) { return s == corner; }); }, {"sliding plane"});

    const auto couple = [&](std::array<double, 3> position, int identity) {
        std::vector<double> velocity(3);
        couple_particles(gas, {.friction = 1}, position, velocity, 1.0, std::vector{identity});
    };
    const int rank = world().rank;
    check_refused([&] { couple({1, world().is_last() ? NAN : 1, 1}, rank); }, {"finite"});
    check_refused([&] { couple({world().is_last() ? 8.0 : 1, 6, 1}, rank); }, {"inside a wall"});
    check_refused([&] { couple({1, 4.0 * rank, 2.0 * rank}, rank / 2); }, {"the identity 0"});
    check_refused(
        [&] {
            std::vector<double> velocity(3);
            couple_particles(gas, {.friction = 1}, std::vector<double>(3, rank), velocity, 1.0);
        },
        {"without identities"});
    CHECK((gas.moments() == before));
}

TEST_CASE("a host's own failure reaches ranks that are inside the library", "[errors]") {
    Gas gas = running_gas(all_ranks());
    const auto action = [&] {
        if (world().is_last()) {
            throw std::runtime_error("the host's file is missing");
        }
        gas.step(100);
    };
    check_refused<std::runtime_error>([&] { gas.ranks().together(action); }, {"host's file"});
    CHECK(gas.time() == 7);

    // Only one rank passes an error on, and the others go ahead.
    const auto careless = [&] {
        for (const int steps : {-1, 1, 1}) {
            try {
                gas.step(steps);
                static_cast<void>(gas.density());
            } catch (const std::exception&) {
                if (world().is_last()) {
                    throw;
                }
            }
        }
    };
    check_refused([&] { gas.ranks().together(careless); }, {"steps is -1"});
    CHECK(gas.time() == 7);
    CHECK(gas.ranks().any(world().is_last()));
    CHECK_FALSE(gas.ranks().any(false));
}

TEST_CASE("a run that diverges on one rank stops on all, with the serial message", "[errors]") {
    const SharedScratch scratch;
    for (const double speed : {50.0, 1e200}) { // The second overflows to NaN.
        const auto diverge = [=](const Ranks& ranks, const auto& action) {
            Gas gas(gas_options, ranks);
            gas.set_threads(2);
            gas.initialize(
                1.0, [=](Site<3> s) { return Gas::Vector{s == Site<3>{3, 11, 5} ? speed : 0}; });
            return message_of<DivergenceError>([&] { action(gas); });
        };
        const auto step = [](Gas& gas) { gas.step(50); };
        const auto save = [&](Gas& gas) {
            gas.step();
            save_checkpoint(gas, scratch / "run");
        };
        CHECK_THAT(diverge({}, step), Catch::Matchers::StartsWith("fluctlb: the run diverged"));
        CHECK(diverge(all_ranks(), step) == diverge({}, step));
        CHECK(diverge(all_ranks(), save) == diverge({}, save));
        CHECK_FALSE(fs::exists(scratch / "run"));
    }
}

TEST_CASE("a file that one rank cannot write or read fails on all, and the older stays",
          "[errors]") {
    const SharedScratch scratch;
    Gas gas = running_gas(all_ranks());
    const fs::path path = scratch / "run";
    save_checkpoint(gas, path);
    const std::string older = bytes_of(path);
    gas.step();

    check_refused<FileError>([&] { save_checkpoint(gas, scratch / "none/run"); }, {"No such file"});
    check_refused<FileError>([&] { write_vti(gas, scratch / "none/run"); }, {"No such file"});
    check_refused([&] { save_checkpoint(gas, scratch.own / "run"); }, {"disagree", "write("});
    const std::vector<int> own{world().rank};
    check_refused([&] { save_checkpoint(gas, path, {{"own", own}}); }, {"attachments"});
    check_refused([&] { save_checkpoint(gas, path, {{"own", own[0]}}); }, {"attached.own = 1"});

    // As if the last rank's disk were full.
    rlimit usual{};
    getrlimit(RLIMIT_FSIZE, &usual);
    const rlimit small{world().is_last() ? 100'000 : usual.rlim_cur, usual.rlim_max};
    std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &small);
    const std::string full = message_of<FileError>([&] { save_checkpoint(gas, path); });
    setrlimit(RLIMIT_FSIZE, &usual);
    CHECK(full.find("on rank " + std::to_string(world().count - 1)) != std::string::npos);
    MPI_Barrier(MPI_COMM_WORLD); // The first rank removes the drafts.
    CHECK((bytes_of(path) == older));
    CHECK(std::distance(fs::directory_iterator(scratch.folder), {}) == 1);

    const auto before = gas.moments();
    std::string damaged = older;
    damaged[damaged.size() - 100] ^= 1;
    const fs::path copy = put(scratch.own / "copy", world().is_last() ? damaged : older);
    check_refused<FileError>([&] { load_checkpoint(gas, copy); }, {"damaged"});
    check_refused<FileError>(
        [&] { load_checkpoint(gas, world().is_last() ? scratch / "none" : path); },
        {"No such file"});
    CHECK((gas.moments() == before));
}
