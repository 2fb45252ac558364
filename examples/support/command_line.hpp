#pragma once

#include <functional>

#include "job.hpp"
#include "settings.hpp"

namespace example {

/// Reads the flags, runs `body`, saves its table, and turns any error into a message and an exit
/// status. Flags override `--config`, which overrides the given settings.
int run(int argc, char** argv, const About& about, Settings settings,
        const std::function<void(Job&)>& body);

} // namespace example
