#pragma once

#include <functional>

#include "job.hpp"
#include "settings.hpp"

namespace example {

/// Reads the flags, runs `body`, saves its table, and turns any error into a message and an exit
/// status. Flags override `--config`, which overrides the defaults.
int run(int argc, char** argv, const About& about, Settings defaults,
        const std::function<void(Job&)>& body);

} // namespace example
