// Stopping and resuming changes no bit, for any combination of policies.
#include <cstdlib>

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/states.hpp"

using namespace test;

namespace {

constexpr int last_step = 12;
constexpr const char* folder_variable = "FLUCTLB_RESUME_FOLDER";

fs::path file_of(const fs::path& folder, const Combination& c, int step) {
    return folder / (c.name + " " + std::to_string(step));
}

} // namespace

TEST_CASE("resume the checkpoints of another process", "[.]") {
    const char* folder = std::getenv(folder_variable);
    REQUIRE(folder != nullptr);
    for (const Combination& c : combinations()) {
        for (const int stop : {4, 5}) {
            const auto fluid = c.load(file_of(folder, c, stop));
            fluid->set_threads(stop - 2);
            fluid->step(last_step - stop);
            fluid->save(file_of(folder, c, stop));
        }
    }
}

TEST_CASE("a new process with other threads resumes an even or an odd step with the same bits",
          "[native]") {
    const Scratch scratch;
    std::vector<Moments> unbroken;
    for (const Combination& c : combinations()) {
        Setup setup = c.setup({71, 9, 1}, {17, 13, 7});
        setup.force = {1e-5, -2e-5, 0};
        setup.sweeps = 3;
        setup.seed = 7;
        const auto fluid = c.start(setup, rough_state(setup.size, 6));
        int time = 0;
        for (const int stop : {4, 5, last_step}) {
            fluid->step(stop - std::exchange(time, stop));
            fluid->save(file_of(scratch.folder, c, stop));
        }
        unbroken.push_back(fluid->moments());
    }

    setenv(folder_variable, scratch.folder.c_str(), 1);
    REQUIRE(wait_for(start_child([] {
                execl("/proc/self/exe", "tests", "resume the checkpoints of another process",
                      nullptr);
                return false;
            })) == 0);

    auto moments = unbroken.begin();
    for (const Combination& c : combinations()) {
        CAPTURE(c.name);
        // The run that resumed at step 5 ends in the other streaming phase.
        const std::string expected = bytes_of(file_of(scratch.folder, c, last_step));
        CHECK((bytes_of(file_of(scratch.folder, c, 4)) == expected));
        CHECK((bytes_of(file_of(scratch.folder, c, 5)) == expected));
        CHECK((c.load(file_of(scratch.folder, c, 5))->moments() == *moments++));
    }
}

TEST_CASE("no combination loads the checkpoint of another") {
    const Scratch scratch;
    for (const Combination& saver : combinations()) {
        saver.start(saver.setup({4, 3, 1}, {4, 3, 2}))->save(scratch / "run");
        for (const Combination& loader : combinations()) {
            if (&loader != &saver) {
                CAPTURE(saver.name, loader.name);
                check_refused<fluctlb::FileError>([&] { return loader.load(scratch / "run"); },
                                                  {"another model"});
            }
        }
    }
}
