// Checkpoints survive kills and full disks, and bad ones are refused.
#include <chrono>
#include <csignal>
#include <random>
#include <thread>

#include <sys/resource.h>

#include <fluctlb/analysis/capillary_spectrum.hpp>
#include <fluctlb/analysis/equilibration_spectrum.hpp>
#include <fluctlb/io/csv.hpp>
#include <fluctlb/lattice/d3q19.hpp>

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/stored_runs.hpp"

using namespace fluctlb;
using namespace test;

namespace {

/// The most memory that this process has held, in bytes.
double peak_memory() {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

} // namespace

TEST_CASE("accumulators go on from a checkpoint with the same bits") {
    const Scratch scratch;
    const int stop = GENERATE(0, 1, 31, 32, 33, 64, 97);
    const auto run = [&](Stored& fluid, auto& spectrum, auto& averages, int end) {
        while (fluid.time() < end) {
            fluid.step();
            spectrum.sample(fluid);
            averages[1].add(fluid.temperature());
        }
    };
    Stored fluid = started();
    EquilibrationSpectrum spectrum(fluid);
    std::vector<TimeAverage> averages(2);
    run(fluid, spectrum, averages, stop);
    save_checkpoint(fluid, scratch / "run", {{"spectrum", spectrum}, {"averages", averages}});
    run(fluid, spectrum, averages, 150);

    Stored resumed = load_checkpoint<Stored>(scratch / "run");
    resumed.set_threads(1);
    EquilibrationSpectrum resumed_spectrum(resumed);
    std::vector<TimeAverage> resumed_averages;
    load_attachments(scratch / "run",
                     {{"spectrum", resumed_spectrum}, {"averages", resumed_averages}});
    run(resumed, resumed_spectrum, resumed_averages, 150);
    CHECK(resumed_spectrum.ratio(3, {1, 2}).value == spectrum.ratio(3, {1, 2}).value);
    CHECK(resumed_spectrum.ratio(3, {1, 2}).error == spectrum.ratio(3, {1, 2}).error);
    CHECK(resumed_averages[1].estimate().error == averages[1].estimate().error);
}

TEST_CASE("what does not fit a checkpoint is named") {
    const Scratch scratch;
    Stored other = started({8, 7});
    other.step(2);
    check_refused<FileError>([&] { load_checkpoint(other, version_1); }, {"size", "8 6", "8 7"});
    CHECK(other.time() == 2);

    EquilibrationSpectrum spectrum(other);
    int count = 0;
    check_refused<FileError>([&] { load_attachments(version_1, {{"spectrum", spectrum}}); },
                             {"8 7"});
    check_refused<FileError>([&] { load_attachments(version_1, {{"count", count}}); }, {"count"});
    check_refused([&] { save_checkpoint(other, scratch / "a", {{"n", count}, {"n", count}}); },
                  {"attached.n", "of its own"});
    check_refused([&] { save_checkpoint(other, scratch / "a", {{"a b", count}}); }, {"spaces"});
    CHECK(fs::is_empty(scratch.folder));
}

TEST_CASE("a checkpoint that is cut anywhere or has any bit flipped is refused") {
    const Scratch scratch;
    save_checkpoint(started({2, 1}), scratch / "run");
    const std::string whole = bytes_of(scratch / "run");
    const auto load = [&](const std::string& bytes) {
        return load_checkpoint<Stored>(put(scratch / "bad", bytes));
    };
    CHECK(load(whole).time() == 0);
    for (std::size_t length = 0; length < whole.size(); ++length) {
        check_refused<FileError>([&] { return load(whole.substr(0, length)); }, {"truncated"});
    }
    for (std::size_t bit = 0; bit < 8 * whole.size(); ++bit) {
        std::string flipped = whole;
        flipped[bit / 8] = static_cast<char>(flipped[bit / 8] ^ (1 << (bit % 8)));
        const bool in_version = bit / 8 == whole.find('\n') - 1;
        CAPTURE(bit);
        check_refused<FileError>([&] { return load(flipped); }, {in_version ? "" : "damaged"});
    }
    check_refused<FileError>([&] { return load(whole + "x"); }, {"damaged", "accounts for"});
}

TEST_CASE("a checkpoint that claims too much is refused with the cause") {
    const Scratch scratch;
    const std::string whole = bytes_of(version_1);
    const auto check = [&](const char* from, const char* to,
                           std::initializer_list<const char*> cause) {
        put(scratch / "bad",
            resealed(whole, [&](const std::string& header) { return replaced(header, from, to); }));
        check_refused<FileError>([&] { return load_checkpoint<Stored>(scratch / "bad"); }, cause);
    };
    check("size = 8 6", "size = 1000000000 1000", {"(1000000000, 1000)", "480 values"});
    check("size = 8 6", "size = -8 -6", {"(-8, -6)"});
    check("size = 8 6", "size = 99999999999 6", {"99999999999"});
    check("f8 480", "f8 18446744073709551615", {"absurd"});
    check("tau_shear = 0.8", "tau_shear = 0.4", {"tau_shear is 0.4"});
    check("run.time = 3", "run.time = 18446744073709551615", {"damaged"});
    check("run.time", "model.force.extra = 1\nrun.time", {"model.force.extra"});

    put(scratch / "bad", replaced(whole, "checkpoint 1", "checkpoint 7"));
    const auto load = [](const fs::path& path) { return load_checkpoint<Stored>(path); };
    check_refused<FileError>([&] { return load(scratch / "bad"); },
                             {"newer", "version 7", "Upgrade"});
    check_refused<FileError>([&] { return load(put(scratch / "bad", "hello")); }, {"'hello'"});
    check_refused<FileError>([&] { return load(scratch / "none"); }, {"none", "No such file"});
    check_refused<FileError>([&] { return load(scratch.folder); }, {"not a regular file"});
}

TEST_CASE("counts and offsets past 32 bits hold for D3Q19 at 512^3") {
    const detail::Grid<3, float> grid({512, 512, 512});
    const std::uint64_t values = grid.sites() * D3Q19::size;
    CHECK(values == 2'550'136'832);
    CHECK(detail::index_of<3>({-1, -1, -1}, {2048, 2048, 2048}) == (1ULL << 33U) - 1);
    CHECK(detail::Grid<3, float>({2048, 2048, 2048}).start({0, 2047}) > 1LL << 32U);

    // A sparse file, in which only the array after the populations is real.
    const Scratch scratch;
    const std::string header = "populations : f4 " + std::to_string(values) + "\nafter : u1 2\n";
    const std::string start = "fluctlb checkpoint 1\n" + detail::header_seal(header) + header;
    put(scratch / "big", start);
    check_refused<FileError>([&] { detail::ContainerReader(scratch / "big"); }, {"10200547334"});
    fs::resize_file(scratch / "big", start.size() + 4 * values);
    std::ofstream(scratch / "big", std::ios::app) << "ok----";
    detail::ContainerReader file(scratch / "big");
    CHECK(file.open_array("populations", "f4") == values);
    std::string after(file.open_array("after", "u1"), ' ');
    file.read(after.data(), after.size());
    CHECK(after == "ok");

    check_refused([] { return Field<3>({1 << 14, 1 << 14, 1 << 14}); }, {"35184372088832 bytes"});
}

TEST_CASE("a process killed at 100 random moments while it saves leaves a checkpoint that loads") {
    const Scratch scratch;
    Stored fluid = started({64, 48});
    save_checkpoint(fluid, scratch / "run");
    std::mt19937 random(5);
    int drafts = 0;
    for (int kill_count = 0; kill_count < 100; ++kill_count) {
        const pid_t child = start_child([&]() -> bool {
            while (true) {
                fluid.step();
                save_checkpoint(fluid, scratch / "run");
            }
        });
        while (kill_count % 2 == 0 && !fs::exists(scratch / "run.part")) {
            std::this_thread::yield();
        }
        std::this_thread::sleep_for(std::chrono::microseconds(random() % 10'000));
        kill(child, SIGKILL);
        REQUIRE(WIFSIGNALED(wait_for(child)));
        drafts += fs::exists(scratch / "run.part") ? 1 : 0;
        REQUIRE_NOTHROW(load_checkpoint(fluid, scratch / "run"));
    }
    CHECK(drafts > 0);

    Stored unbroken = started({64, 48});
    unbroken.step(fluid.time());
    CHECK((unbroken.moments() == fluid.moments()));
    save_checkpoint(fluid, scratch / "run");
    CHECK(std::distance(fs::directory_iterator(scratch.folder), {}) == 1);
}

TEST_CASE("two processes that save to one path take turns") {
    const Scratch scratch;
    const auto writer = [&](int width) {
        return start_child([&] {
            const Stored fluid = started({width, 40});
            for (int round = 0; round < 30; ++round) {
                save_checkpoint(fluid, scratch / "run");
                load_attachments(scratch / "run", {});
            }
            return true;
        });
    };
    const pid_t first = writer(64);
    CHECK(wait_for(writer(48)) == 0);
    CHECK(wait_for(first) == 0);
}

TEST_CASE("a save that fails says why and leaves the old file whole") {
    const Scratch scratch;
    Stored fluid = started({32, 32});
    fluid.step();
    save_checkpoint(fluid, scratch / "run");
    const std::string old = bytes_of(scratch / "run");
    fluid.step();
    const auto fails_with = [&](const char* cause) {
        try {
            save_checkpoint(fluid, scratch / "run");
        } catch (const FileError& error) {
            return std::string(error.what()).find(cause) != std::string::npos;
        }
        return false;
    };

    SECTION("no room is left, early or at the last byte") {
        for (const rlim_t room : {rlim_t{100}, old.size() / 2, old.size() - 1}) {
            CHECK(wait_for(start_child([&] {
                      std::signal(SIGXFSZ, SIG_IGN);
                      const rlimit limit{room, room};
                      return setrlimit(RLIMIT_FSIZE, &limit) == 0 && fails_with("too large");
                  })) == 0);
        }
    }
    SECTION("the folder may not be written") {
        fs::permissions(scratch.folder, static_cast<fs::perms>(0555));
        constexpr uid_t nobody = 65534; // Root may write anywhere.
        CHECK(wait_for(start_child([&] {
                  return (getuid() != 0 || setuid(nobody) == 0) && fails_with("Permission denied");
              })) == 0);
        fs::permissions(scratch.folder, fs::perms::owner_all);
    }
    SECTION("the last step diverged") {
        fluid.initialize(1.0, [](auto site) { return std::array{site[0] == 3 ? 2.0 : 0.0, 0.0}; });
        fluid.step();
        CHECK_THROWS_AS(save_checkpoint(fluid, scratch / "run"), DivergenceError);
    }
    CHECK((bytes_of(scratch / "run") == old));
    CHECK(!fs::exists(scratch / "run.part"));
}

TEST_CASE("saving and loading take under a twentieth more memory than the run", "[native]") {
    const Scratch scratch;
    const double before = peak_memory();
    double run = 0;
    {
        Stored fluid = started({1024, 1024});
        fluid.step();
        run = peak_memory() - before;
        save_checkpoint(fluid, scratch / "run");
        load_checkpoint(fluid, scratch / "run");
    }
    CHECK(load_checkpoint<Stored>(scratch / "run").time() == 1);
    const double extra = (peak_memory() - before) / run - 1;
    CHECK(extra < 0.05);
    WARN("the run took " << run << " bytes, and checkpoints " << 100 * extra << "% more");
}
