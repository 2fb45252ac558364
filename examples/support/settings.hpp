// What an example is, and what it is asked to do.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include <fluctlb/parallel/ranks.hpp>
#include <fluctlb/support/automatic.hpp>

#include "model_names.hpp"

namespace example {

/// An example sets its own defaults. A parameter that it leaves at 0, or empty, does not apply to
/// it.
struct Settings {
    std::vector<int> size{128, 128};
    std::int64_t steps = 0;
    int snapshots = 0;
    std::uint64_t seed = 42;
    int threads = 0;     ///< 0 for all cores
    int asked_ranks = 0; ///< 0 for as many as were started
    fluctlb::Ranks ranks{};

    std::vector<std::string> models{};
    double density = 1;
    double kT = 1e-7;
    double tau = 1;
    double kappa = 0.08;
    double sound_speed = 0.265;
    double beta = 0;
    double vapor = 0;
    double least_density = fluctlb::automatic; ///< applies wherever a vapor has noise
    double viscosity_ratio = 0;
    double speed = 0;
    std::int64_t period = 0;
    std::int64_t quench_at = 0;
    double friction = 0;
    double radius = 0;
    double colloid_density = 0;
    double mobility = 0;
    double composition = 0; ///< applies wherever a mobility does
    double capacity = 0;
    double expansion = 0;
    double conductivity = 0;
    double heating = 0;
    int runs = 0;
    int ruptures = 0;
    std::string image{};
    bool single_precision = false;

    std::filesystem::path out{};
    std::int64_t checkpoint_every = 0; ///< 0 for only when a signal comes
    bool resume = false;
};

struct About {
    std::string name;
    std::string purpose;
    std::vector<std::string> columns; ///< of NAME.csv
    /// What `--model` takes.
    std::vector<std::string> models = model_names();
    /// Results beside NAME.csv and NAME.png.
    std::vector<std::string> more_files{};
    bool resumable = true;
    bool takes_3d = false;
    bool takes_float = false;
    bool takes_ranks = true;
    bool takes_period = false;
    bool takes_quench = false;
    bool takes_image = false;
    /// What `--paper` does to the defaults.
    std::function<void(Settings&)> paper{};
};

/// The first D lengths of the box.
template <std::size_t D>
std::array<int, D> box_of(const Settings& settings) {
    std::array<int, D> size{};
    for (std::size_t axis = 0; axis < D; ++axis) {
        size[axis] = settings.size.at(axis);
    }
    return size;
}

} // namespace example
