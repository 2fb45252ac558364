#include "output.hpp"

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <stdexcept>
#include <utility>

#include <unistd.h>

namespace example {

Progress::Progress(std::string label, std::int64_t total)
    : label_(std::move(label)), total_(total), terminal_(isatty(STDERR_FILENO) != 0) {}

Progress::~Progress() {
    if (terminal_) {
        std::fputs("\r\033[K", stderr);
    }
}

void Progress::show(std::int64_t done) {
    const double fraction = static_cast<double>(done) / static_cast<double>(total_);
    const int percent = static_cast<int>(100 * fraction);
    if (percent < shown_percent_ + (terminal_ ? 1 : 25)) {
        return;
    }
    shown_percent_ = percent;
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
    const std::string bar(static_cast<std::size_t>(percent * 3 / 10), '#');
    std::fprintf(stderr, "%s%-15s [%-30s] %3d%%, %.0f s left%s", terminal_ ? "\r" : "",
                 label_.c_str(), bar.c_str(), percent, elapsed.count() * (1 / fraction - 1),
                 terminal_ ? "\033[K" : "\n");
}

Csv::Csv(std::filesystem::path path, const std::string& header) : path_(std::move(path)) {
    text_.precision(9);
    text_ << header << '\n';
    std::error_code ignored; // Writing the draft reports the cause.
    std::filesystem::create_directories(path_.parent_path(), ignored);
    std::filesystem::remove(write_draft());
}

void Csv::save() const {
    std::filesystem::rename(write_draft(), path_);
    std::printf("Wrote %s\n", path_.c_str());
}

std::filesystem::path Csv::write_draft() const {
    std::filesystem::path draft = path_;
    draft += ".part";
    std::ofstream file(draft);
    file << text_.str();
    file.close();
    if (!file) {
        throw std::runtime_error("cannot write " + path_.string() + ": " + std::strerror(errno) +
                                 ". Give --out a folder that can be written.");
    }
    return draft;
}

int for_each_model(const std::vector<std::string>& models, const Csv& csv,
                   const std::function<void(const std::string&)>& measure) {
    std::size_t finished = 0;
    for (const std::string& model : models) {
        try {
            measure(model);
            ++finished;
        } catch (const std::exception& error) {
            std::fprintf(stderr, "error in %s: %s\n", model.c_str(), error.what());
        }
    }
    if (finished > 0) {
        csv.save();
    }
    return finished == models.size() ? 0 : 1;
}

} // namespace example
