// The flags that the examples share.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "model_names.hpp"

namespace example {

/// An example sets its own defaults. A flag that it leaves at 0, or empty, does not apply to it.
struct Settings {
    std::vector<int> size{128, 128};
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

    double beta = 0;
    double vapor = 0;
    double viscosity_ratio = 0;
    double speed = 0;
    bool single_precision = false;
};

struct About {
    std::string name;
    std::string purpose;
    /// What `--model` takes.
    std::vector<std::string> models = model_names();
    bool takes_3d = false;
    bool takes_float = false;
    /// What `--paper` does to the defaults.
    std::function<void(Settings&)> paper{};
};

/// The size of a box of D dimensions.
template <std::size_t D>
std::array<int, D> box_of(const Settings& settings) {
    std::array<int, D> size{};
    for (std::size_t axis = 0; axis < D; ++axis) {
        size[axis] = settings.size.at(axis);
    }
    return size;
}

/// Reads the flags, runs `body`, and turns any error into a message and an exit status.
int run(int argc, char** argv, const About& about, Settings defaults,
        const std::function<int(const Settings&)>& body);

} // namespace example
