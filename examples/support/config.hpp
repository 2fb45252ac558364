// Config files: a line `name = value` for each parameter, and comments after #.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "parameters.hpp"

namespace example {

/// The parameters that shape the results.
std::string config_text(const std::vector<Parameter>& parameters);

/// `source` names the text in errors.
void apply_config(const std::string& text, const std::string& source,
                  const std::vector<Parameter>& parameters);

/// The file's text, free of the marks that editors add.
std::string read_config(const std::filesystem::path& path);

} // namespace example
