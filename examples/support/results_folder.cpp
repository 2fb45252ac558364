#include "results_folder.hpp"

#include <cerrno>
#include <cstdio>
#include <stdexcept>
#include <utility>

#include <sys/file.h>

#include <fluctlb/io/atomic_file.hpp>

namespace example {

namespace fs = std::filesystem;

ResultsFolder::ResultsFolder(const About& about, const Settings& settings, std::string config)
    : folder_(settings.out), name_(about.name), config_(std::move(config)) {
    std::error_code ignored; // Opening the lock reports the cause.
    fs::create_directories(folder_, ignored);
    lock_.reset(std::fopen((folder_ / ("." + name_ + ".lock")).c_str(), "a"));
    if (!lock_ || access((folder_ / ".").c_str(), W_OK) != 0) {
        throw std::runtime_error("cannot write to '" + folder_.string() +
                                 "': " + fluctlb::detail::system_cause() +
                                 ". Give --out a folder that can be written.");
    }
    if (flock(fileno(lock_.get()), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        throw std::runtime_error("another run of " + name_ + " is writing to '" + folder_.string() +
                                 "'. Give --out another folder.");
    }
    if (!settings.resume) {
        earlier_files_ = about.more_files;
        for (const char* ending : {".csv", ".png", ".checkpoint", ".config"}) {
            earlier_files_.push_back(name_ + ending);
        }
    }
}

void ResultsFolder::claim() {
    if (!claimed_) {
        move_earlier_run();
        fluctlb::detail::write_text("# Repeat with: examples/run " + name_ + " --config FILE\n" +
                                        config_,
                                    folder_ / (name_ + ".config"));
        claimed_ = true;
    }
}

void ResultsFolder::move_earlier_run() const {
    fs::path shelf;
    for (const std::string& file : earlier_files_) {
        if (!fs::exists(folder_ / file)) {
            continue;
        }
        for (int number = 1; shelf.empty(); ++number) {
            if (const fs::path free = folder_ / "earlier" / std::to_string(number);
                fs::create_directories(free)) {
                shelf = free;
                std::fprintf(stderr, "Moving an earlier run's results to %s\n", shelf.c_str());
            }
        }
        fs::rename(folder_ / file, shelf / file);
    }
}

} // namespace example
