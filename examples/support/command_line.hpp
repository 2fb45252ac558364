// The flags that the examples share.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace example {

/// The defaults are the paper's equilibration experiment. An example sets its own, and a flag that
/// it sets to 0 or leaves empty does not apply to it.
struct Settings {
    std::array<int, 2> size{128, 128};
    std::int64_t steps = 0;
    int snapshots = 0;
    std::uint64_t seed = 42;
    int threads = 0; ///< 0 for all cores
    std::filesystem::path out{};

    std::vector<std::string> models{};
    double density = 1;
    double kT = 1e-7;
    double tau = 1;
    double kappa = 0.08;
    double sound_speed = 0.265;
};

struct About {
    std::string name;
    std::string purpose;
};

/// Reads the flags, runs `body`, and turns any error into a message and an exit status.
int run(int argc, char** argv, const About& about, Settings defaults,
        const std::function<int(const Settings&)>& body);

} // namespace example
