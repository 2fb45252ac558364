// Each parameter of an example as text: the same for a flag and for a line of a config file.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "settings.hpp"

namespace example {

struct Parameter {
    std::string name;
    std::string kind; ///< for --help; empty for a switch
    std::string help;
    std::function<std::string()> get;
    std::function<void(const std::string&)> set;
    bool shapes_results = true;
};

/// Those that apply to the example. They refer to `settings`, which holds its defaults.
std::vector<Parameter> parameters_of(const About& about, Settings& settings);

std::string trimmed(const std::string& text);

} // namespace example
