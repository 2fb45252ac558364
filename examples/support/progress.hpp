#pragma once

#include <chrono>
#include <cstdint>
#include <string>

namespace example {

/// Draws on standard error: a bar on a terminal, and otherwise a line for each quarter.
class Progress {
public:
    Progress(std::string label, std::int64_t done, std::int64_t total);
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress();

    void show(std::int64_t done);

private:
    std::string label_;
    double first_;
    double total_;
    bool terminal_;
    int shown_percent_ = 0;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

} // namespace example
