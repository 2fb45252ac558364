// Progress bars and CSV files.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <sstream>
#include <string>
#include <vector>

namespace example {

/// Draws on standard error: a bar on a terminal, and otherwise a line for each quarter.
class Progress {
public:
    Progress(std::string label, std::int64_t total);
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress();

    void show(std::int64_t done);

private:
    std::string label_;
    std::int64_t total_;
    bool terminal_;
    int shown_percent_ = 0;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Takes `steps` steps, and shows the fluid's time as progress.
template <class Fluid>
void advance(Fluid& fluid, std::int64_t steps, Progress& progress) {
    for (std::int64_t step = 0; step < steps; ++step) {
        fluid.step();
        progress.show(fluid.time());
    }
}

/// Checks at once that the file can be written. An older file stays until `save` replaces it.
class Csv {
public:
    Csv(std::filesystem::path path, const std::string& header);

    /// Cells are numbers, or names from the program itself.
    template <class First, class... Cells>
    void row(const First& first, const Cells&... cells) {
        text_ << first;
        ((text_ << ',' << cells), ...);
        text_ << '\n';
    }

    void save() const;

private:
    [[nodiscard]] std::filesystem::path write_draft() const;

    std::filesystem::path path_;
    std::ostringstream text_;
};

/// Calls measure(model) for each, and saves the file. A model that fails does not cost the others'
/// results. Returns the exit status.
int for_each_model(const std::vector<std::string>& models, const Csv& csv,
                   const std::function<void(const std::string&)>& measure);

} // namespace example
