#include "progress.hpp"

#include <cstdio>
#include <utility>

#include <unistd.h>

namespace example {

Progress::Progress(std::string label, std::int64_t done, std::int64_t total)
    : label_(std::move(label)), first_(static_cast<double>(done)),
      total_(static_cast<double>(total)), terminal_(isatty(STDERR_FILENO) != 0) {}

Progress::~Progress() {
    if (terminal_) {
        std::fputs("\r\033[K", stderr);
    }
}

void Progress::show(std::int64_t done) {
    const auto now = static_cast<double>(done);
    const int percent = static_cast<int>(100 * now / total_);
    if (percent < shown_percent_ + (terminal_ ? 1 : 25)) {
        return;
    }
    shown_percent_ = percent;
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
    if (!terminal_ && elapsed.count() < 2) { // Spares a log the short runs.
        return;
    }
    const std::string bar(static_cast<std::size_t>(percent * 3 / 10), '#');
    std::fprintf(stderr, "%s%-15s [%-30s] %3d%%, %.0f s left%s", terminal_ ? "\r" : "",
                 label_.c_str(), bar.c_str(), percent,
                 elapsed.count() * (total_ - now) / (now - first_), terminal_ ? "\033[K" : "\n");
}

} // namespace example
