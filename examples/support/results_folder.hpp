#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <fluctlb/io/file.hpp>

#include "settings.hpp"

namespace example {

/// One run's files. Those of an earlier run move to earlier/N when this one first writes.
class ResultsFolder {
public:
    /// Checks at once that the folder can be written, and that no other run is using it.
    ResultsFolder(const About& about, const Settings& settings, std::string config);

    /// Before a file is written. The first call makes room and writes NAME.config.
    void claim();

private:
    void move_earlier_run() const;

    std::filesystem::path folder_;
    std::string name_;
    std::string config_;
    std::vector<std::string> earlier_files_;
    fluctlb::detail::OpenStream lock_;
    bool claimed_ = false;
};

} // namespace example
