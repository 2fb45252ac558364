// Files are written safely whatever stands in their place, and whatever the system calls do.
#include <cerrno>
#include <random>
#include <set>

#include <sys/stat.h>
#include <sys/syscall.h>

#include <fluctlb/analysis/estimate.hpp>
#include <fluctlb/io/csv.hpp>
#include <fluctlb/io/npy.hpp>
#include <fluctlb/noise/distribution_variate.hpp>

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/stored_runs.hpp"

using namespace fluctlb;
using namespace test;

namespace {

int interruptions = 0;
bool folders_fail = false;

} // namespace

// These stand in for the C library's. An interrupted write is followed by a short one.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" ssize_t pwrite(int file, const void* from, size_t bytes, off_t position) {
    if (interruptions > 0 && interruptions-- % 2 == 0) {
        errno = EINTR;
        return -1;
    }
    return syscall(SYS_pwrite64, file, from, interruptions > 0 ? 1 : bytes, position);
}

extern "C" int fsync(int file) {
    if (struct stat status{};
        folders_fail && fstat(file, &status) == 0 && S_ISDIR(status.st_mode)) {
        errno = EIO;
        return -1;
    }
    return static_cast<int>(syscall(SYS_fsync, file));
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

TEST_CASE("saving through a link keeps the link and the file's permissions") {
    const Scratch scratch;
    const CsvTable table({"a"});
    fs::permissions(put(scratch / "real", "old"), static_cast<fs::perms>(0600));
    fs::create_symlink("real", scratch / "link");
    write_csv(table, scratch / "link");
    CHECK(fs::is_symlink(scratch / "link"));
    CHECK(fs::status(scratch / "real").permissions() == static_cast<fs::perms>(0600));
    CHECK(bytes_of(scratch / "real") == "a\n");
    check_refused<FileError>([&] { write_csv(table, scratch.folder); }, {"not a regular"});
    check_refused<FileError>([&] { write_csv(table, scratch / "a/b"); }, {"folder exists"});
}

TEST_CASE("each draft that ranks share has a name of its own") {
    const Scratch scratch;
    put(scratch / "run.parts-17", "left by a job that was killed");
    std::set<fs::path> names;
    for (int save = 0; save < 3; ++save) {
        detail::AtomicFile file(scratch / "run");
        names.insert(file.share());
        file.commit();
    }
    CHECK(names.size() == 3);
    CHECK(std::distance(fs::directory_iterator(scratch.folder), fs::directory_iterator()) == 1);
}

TEST_CASE("a link is followed and a draft is made afresh") {
    const Scratch scratch;
    const CsvTable table({"a"});
    fs::create_symlink("target", scratch / "second");
    fs::create_symlink(scratch / "second", scratch / "first");
    write_csv(table, scratch / "first");
    CHECK((fs::is_symlink(scratch / "first") && bytes_of(scratch / "target") == "a\n"));
    fs::create_symlink("loop", scratch / "loop");
    check_refused<FileError>([&] { write_csv(table, scratch / "loop"); }, {"loop"});

    const fs::path other = put(scratch / "other", "mine");
    fs::create_symlink(other, scratch / "soft.part");
    fs::create_hard_link(other, scratch / "hard.part");
    REQUIRE(mkfifo((scratch / "pipe.part").c_str(), 0600) == 0);
    for (const std::string name : {"soft", "hard", "pipe"}) {
        write_csv(table, scratch / name);
        CHECK((bytes_of(scratch / name) == "a\n" && !fs::exists(scratch / (name + ".part"))));
    }
    CHECK(bytes_of(other) == "mine");
}

TEST_CASE("a read-only file stays and an interrupted write goes on and a failing disk is told") {
    const Scratch scratch;
    const CsvTable table({"a column"});
    fs::permissions(put(scratch / "kept", "mine"), static_cast<fs::perms>(0444));
    check_refused<FileError>([&] { write_csv(table, scratch / "kept"); }, {"read-only"});
    CHECK(bytes_of(scratch / "kept") == "mine");

    interruptions = 6;
    write_csv(table, scratch / "table");
    CHECK((interruptions == 0 && bytes_of(scratch / "table") == "a column\n"));

    folders_fail = true;
    check_refused<FileError>([&] { write_csv(table, scratch / "table"); },
                             {"folder", "Input/output error"});
    folders_fail = false;
}

TEST_CASE("NumPy's other names for a type are read and so is the first of two arrays") {
    const Scratch scratch;
    Field<1> field({3});
    field[{1}] = 2.5;
    write_npy(field, scratch / "good");
    const std::string whole = bytes_of(scratch / "good");
    for (const char* type : {"'f8', ", "'<d', ", "'d',  ", "'=d', "}) {
        CHECK(read_npy<1>(put(scratch / "other", replaced(whole, "'<f8',", type))) == field);
    }
    CHECK(read_npy<1>(put(scratch / "two", whole + whole)) == field);
    check_refused<FileError>(
        [&] { return read_npy<1>(put(scratch / "junk", whole + "junk here")); }, {"damaged"});
}

TEST_CASE("long lists go through a checkpoint") {
    const Scratch scratch;
    Stored fluid(stored_options);
    fluid.set_threads(1);
    fluid.initialize(stored_start);
    std::vector<TimeAverage> averages(std::size_t{512} * 512);
    for (std::size_t n = 0; n < 3 * averages.size(); ++n) {
        averages[n % averages.size()].add(static_cast<double>(n));
    }
    const std::vector<std::vector<std::string>> words(70, {"a\nb", ""});
    save_checkpoint(fluid, scratch / "run", {{"averages", averages}, {"words", words}});

    std::vector<TimeAverage> loaded;
    std::vector<std::vector<std::string>> read;
    load_attachments(scratch / "run", {{"averages", loaded}, {"words", read}});
    CHECK(read == words);
    CHECK(std::ranges::equal(loaded, averages, [](const auto& a, const auto& b) {
        return a.estimate().value == b.estimate().value && a.estimate().error == b.estimate().error;
    }));
    check_refused<FileError>([&] { load_attachments(scratch / "run", {{"words", loaded}}); },
                             {"words", "type"});
}

TEST_CASE("a distribution that cannot be read back exactly is loaded in place or not at all") {
    const Scratch scratch;
    using Steps = std::piecewise_constant_distribution<double>;
    using Gas = Solver<D2Q9, MRT, NoForce, BasicFDBENoise<DistributionVariate<Steps>>>;
    const double edge = std::sqrt(3.0);
    const Steps uniform(7, -edge, edge, [](double /*x*/) { return 0.3; });
    Gas gas({.size = {4, 4}, .noise = {1e-7, 1, {uniform}}});
    gas.set_threads(1);
    gas.initialize(1.0);
    Gas in_place = gas;
    gas.step(3);
    save_checkpoint(gas, scratch / "run");
    check_refused<FileError>([&] { return load_checkpoint<Gas>(scratch / "run"); },
                             {"other bits", "load_checkpoint(fluid, path)"});
    load_checkpoint(in_place, scratch / "run");
    gas.step(5);
    in_place.step(5);
    CHECK(in_place.density() == gas.density());
}
