#include "job.hpp"

#include <algorithm>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <sstream>
#include <stdexcept>

namespace example {
namespace {

std::atomic<int> caught_signal = 0;

std::filesystem::path checkpoint_of(const std::string& name, const Settings& settings) {
    return settings.out / (name + ".checkpoint");
}

void require_same_run(const std::string& saved, const std::string& asked) {
    std::istringstream saved_lines(saved);
    for (std::string was; std::getline(saved_lines, was);) {
        // By name, since a later release may have more parameters.
        const std::size_t start = ("\n" + asked).find("\n" + was.substr(0, was.find('=') + 1));
        if (start == std::string::npos) {
            continue;
        }
        if (const std::string is = asked.substr(start, asked.find('\n', start) - start);
            was != is) {
            throw std::invalid_argument("the checkpoint has '" + was + "', but this run has '" +
                                        is +
                                        "'. With --resume, leave the parameters as they were.");
        }
    }
}

} // namespace

Job::Job(const About& about, const Settings& given, const std::string& config)
    : settings(given), table(about.columns), name_(about.name), resuming_(given.resume) {
    settings.ranks.together([&] {
        if (settings.ranks.rank() == 0) {
            folder_.emplace(about, given, config);
        }
    });
    if (resuming_) {
        fluctlb::load_attachments(checkpoint_of(name_, settings), with_own({}), settings.ranks);
        require_same_run(config_, config);
    }
    config_ = config;
    if (settings.checkpoint_every > 0) { // A resumed run goes on saving as often.
        config_ += "checkpoint-every = " + std::to_string(settings.checkpoint_every) + "\n";
    }
    if (about.resumable) {
        for (const int signal : {SIGINT, SIGTERM, SIGUSR1}) {
            std::signal(signal, [](int number) { caught_signal = number; });
        }
    }
}

std::string Job::saved_config(const About& about, const Settings& settings) {
    const std::filesystem::path path = checkpoint_of(about.name, settings);
    if (!std::filesystem::exists(path)) {
        throw std::invalid_argument("there is no checkpoint '" + path.string() +
                                    "' to resume. Check --out, or leave --resume out to start.");
    }
    std::string config;
    fluctlb::load_attachments(path, {{"job.config", config}}, settings.ranks);
    return config;
}

void Job::for_each_model(const std::function<void(const std::string&)>& measure) {
    for (; model_ < settings.models.size(); ++model_) {
        const std::string& model = settings.models[model_];
        try {
            settings.ranks.together([&] { measure(model); });
        } catch (const fluctlb::FileError&) {
            throw;
        } catch (const std::exception& error) {
            if (resuming_) { // Going on would replace the checkpoint that could not be used.
                throw;
            }
            std::fprintf(stderr, "error in %s: %s\n", model.c_str(), error.what());
            ++failures_;
        }
    }
}

void Job::write(const std::string& name,
                const std::function<void(const std::filesystem::path&)>& writer) {
    const std::filesystem::path path = file(name);
    settings.ranks.together([&] {
        if (folder_) {
            writer(path);
        }
    });
    std::printf("Wrote %s\n", path.c_str());
}

int Job::finish() {
    if (failures_ == 0 || std::ranges::count(table.csv(), '\n') > 1) {
        write(name_ + ".csv", [&](const auto& path) { write_csv(table, path); });
    }
    return failures_ == 0 ? 0 : 1;
}

std::filesystem::path Job::file(const std::string& name) {
    settings.ranks.together([&] {
        if (folder_) {
            folder_->claim();
        }
    });
    return settings.out / name;
}

fluctlb::Attachments Job::with_own(fluctlb::Attachments statistics) {
    statistics.insert(statistics.end(), {{"job.config", config_},
                                         {"job.model", model_},
                                         {"job.failures", failures_},
                                         {"job.simulation", label_},
                                         {"job.table", table}});
    return statistics;
}

void Job::begin(const std::string& label, const fluctlb::Attachments& statistics, const Save& save,
                const std::function<void(const std::filesystem::path&)>& load) {
    label_ = label;
    if (resuming_) {
        load(checkpoint_of(name_, settings));
        fluctlb::load_attachments(checkpoint_of(name_, settings), statistics, settings.ranks);
        resuming_ = false;
    } else if (settings.checkpoint_every > 0 && !saved_) { // Finds a full disk at the start.
        save(file(name_ + ".checkpoint"), with_own(statistics));
    }
    saved_ = true;
}

void Job::save_if_due(std::int64_t time, const fluctlb::Attachments& statistics, const Save& save) {
    if (const int signal = caught_signal; settings.ranks.any(signal != 0)) {
        save(file(name_ + ".checkpoint"), with_own(statistics));
        throw Interrupted{signal != 0 ? signal : SIGTERM};
    }
    if (settings.checkpoint_every > 0 && time % settings.checkpoint_every == 0) {
        try {
            save(file(name_ + ".checkpoint"), with_own(statistics));
        } catch (const fluctlb::FileError& error) { // Stopping would lose more than going on.
            std::fprintf(stderr, "warning: %s\n", error.what());
        }
    }
}

} // namespace example
