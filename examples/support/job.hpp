// One run of an example: its simulations in turn, their table, and the checkpoint that resumes
// them.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include <fluctlb/io/checkpoint.hpp>
#include <fluctlb/io/csv.hpp>
#include <fluctlb/observers.hpp>

#include "progress.hpp"
#include "results_folder.hpp"
#include "settings.hpp"

namespace example {

/// Snapshots at even intervals, of which the last falls on the last step.
struct Schedule {
    std::int64_t warm_up = 0;
    std::int64_t steps = 0;
    std::int64_t snapshots = 0;

    [[nodiscard]] std::int64_t end() const { return warm_up + steps; }
    [[nodiscard]] bool due(std::int64_t time) const {
        const auto taken_by = [&](std::int64_t step) {
            return static_cast<std::int64_t>(static_cast<long double>(step - warm_up) * snapshots /
                                             steps);
        };
        return time > warm_up && taken_by(time) > taken_by(time - 1);
    }
};

/// SIGINT, SIGTERM or SIGUSR1 came, and the job is saved.
struct Interrupted {
    int signal;
};

class Job {
public:
    Job(const About& about, const Settings& given, const std::string& config);

    /// The parameters of the run that `--resume` would go on with.
    static std::string saved_config(const About& about, const Settings& settings);

    const Settings settings;
    fluctlb::CsvTable table; ///< becomes NAME.csv

    /// A model that fails does not cost the others' results.
    void for_each_model(const std::function<void(const std::string&)>& measure);

    /// True while a resumed job passes over the simulations that it finished before.
    [[nodiscard]] bool has_done(const std::string& label) const {
        return resuming_ && label != label_;
    }

    /// Runs an initialized fluid to the end of its schedule. `sample` takes each snapshot, and may
    /// add to the table or to the `statistics`, which a checkpoint carries too.
    template <class Fluid>
    void simulate(const std::string& label, Fluid& fluid, const Schedule& schedule,
                  const fluctlb::Attachments& statistics = {},
                  const std::function<void()>& sample = {},
                  const std::function<void()>& after_each_step = {}) {
        const Save save = [&](const auto& path, const auto& attachments) {
            save_checkpoint(fluid, path, attachments);
        };
        begin(label, statistics, save, [&](const auto& path) { load_checkpoint(fluid, path); });
        Progress progress(label, fluid.time(), schedule.end());
        const auto observe = [&] {
            if (schedule.due(fluid.time())) {
                sample();
            }
            if (after_each_step) {
                after_each_step();
            }
            progress.show(fluid.time());
            save_if_due(fluid.time(), statistics, save);
        };
        fluctlb::run(fluid, schedule.end() - fluid.time(), {fluctlb::every(1, observe)});
    }

    /// Lets the first rank write one of `About::more_files`, and says so.
    void write(const std::string& name,
               const std::function<void(const std::filesystem::path&)>& writer);

    /// Saves the table, and returns the exit status.
    int finish();

private:
    using Save = std::function<void(const std::filesystem::path&, const fluctlb::Attachments&)>;

    std::filesystem::path file(const std::string& name);
    fluctlb::Attachments with_own(fluctlb::Attachments statistics);
    void begin(const std::string& label, const fluctlb::Attachments& statistics, const Save& save,
               const std::function<void(const std::filesystem::path&)>& load);
    void save_if_due(std::int64_t time, const fluctlb::Attachments& statistics, const Save& save);

    std::string name_;
    std::string config_;
    std::optional<ResultsFolder> folder_; ///< on the first rank
    bool resuming_;
    bool saved_ = false;

    std::uint64_t model_ = 0;
    std::uint64_t failures_ = 0;
    std::string label_; ///< of the simulation in progress
};

} // namespace example
