// A drop that thermal noise moves through its vapor. Einstein's relation ties its diffusion to its
// mobility, which a second run without noise measures.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <numbers>
#include <numeric>
#include <string>
#include <vector>

#include <fluctlb/analysis/layers.hpp>
#include <fluctlb/initial/shapes.hpp>

#include "support/command_line.hpp"
#include "support/two_phase.hpp"

namespace {

using namespace fluctlb;

/// Steps between two looks at the drop.
constexpr std::int64_t interval = 250;

/// The center is on a site. Elsewhere the start would excite the undamped momentum at k = pi.
auto make_drop(const std::string& model, const example::Settings& settings) {
    const Site<2> size = example::box_of<2>(settings);
    const Sphere<2> drop{{std::floor(size[0] / 2.0), std::floor(size[1] / 2.0)},
                         9.0 / 32 * std::ranges::min(size)};
    auto fluid = example::make_two_phase_fluid<2>(model, settings);
    fluid->initialize(drops(size, FlatInterface(example::free_energy_of(settings)), {drop}), {});
    return fluid;
}

/// The drop's speed over the force on it, which comes from the energy -force * drop_position. A
/// push on the liquid alone would not do, since a drop also moves by evaporating and condensing.
/// The whole fluid takes the opposite force, so its center of mass rests.
double mobility_of(const std::string& model, example::Settings settings) {
    settings.kT = 0;
    const auto fluid = make_drop(model, settings);
    constexpr double force = 1e-5;
    const auto pull = [&](std::int64_t steps) {
        for (std::int64_t step = 0; step < steps; step += 20) {
            const Field<2> rho = fluid->density();
            const double mass = std::accumulate(rho.begin(), rho.end(), 0.0);
            const double center = drop_position(rho, 0);
            const auto wave = [&](int x) {
                return std::cos(2 * std::numbers::pi * (x - center) / settings.size[0]);
            };
            double amplitude = 0;
            for (int n = 0; n < std::ssize(rho); ++n) {
                amplitude += rho.data()[n] * wave(n % settings.size[0]);
            }
            fluid->set_body_force([&](const Site<2>& site) {
                return std::array{force * rho[site] * (wave(site[0]) / amplitude - 1 / mass), 0.0};
            });
            for (int n = 0; n < 20; ++n) {
                fluid->step();
            }
        }
        return drop_position(fluid->density(), 0);
    };
    const double viscosity = (settings.tau - 0.5) / 3;
    const auto steps = 20 * std::llround(settings.size[0] * settings.size[1] / (60 * viscosity));
    const double start = pull(2 * steps);
    return std::remainder(pull(steps) - start, settings.size[0]) /
           (static_cast<double>(steps) * force);
}

/// The mean square of the displacement along one axis. `path` holds x and y in turn.
Estimate mean_square(const std::vector<double>& path, std::size_t lag) {
    TimeAverage squares;
    for (std::size_t n = 2 * lag; n < path.size(); n += 2) {
        squares.add((std::pow(path[n] - path[n - 2 * lag], 2) +
                     std::pow(path[n + 1] - path[n + 1 - 2 * lag], 2)) /
                    2);
    }
    return squares.estimate();
}

/// How much the density's layers differ along the axis on which they differ least. It falls to 0 if
/// the drop dissolves, or joins its periodic image.
double contrast_of(const Field<2>& density) {
    const auto along = [&](int axis) {
        const auto [lowest, highest] = std::ranges::minmax(layer_means(density, axis));
        return highest - lowest;
    };
    return std::min(along(0), along(1));
}

void measure(example::Job& job, const std::string& model) {
    const example::Settings& settings = job.settings;
    const double mobility = mobility_of(model, settings);

    const auto fluid = make_drop(model, settings);
    const double contrast = contrast_of(fluid->density());
    std::vector<double> path;
    bool intact = true;
    const std::int64_t looks = settings.steps / interval;
    job.simulate(model, *fluid, {.warm_up = 4000, .steps = looks * interval, .snapshots = looks},
                 {{"path", path}, {"intact", intact}}, [&] {
                     const Field<2> density = fluid->density();
                     intact = intact && contrast_of(density) > contrast / 2;
                     for (int axis = 0; axis < 2 && intact; ++axis) {
                         const double last = path.size() < 2 ? 0 : path[path.size() - 2];
                         path.push_back(last + std::remainder(drop_position(density, axis) - last,
                                                              settings.size.data()[axis]));
                     }
                 });

    const std::int64_t lasted = std::ssize(path) / 2 * interval;
    if (!intact) {
        std::printf("%s: the drop lost its shape after %lld steps\n", model.c_str(),
                    static_cast<long long>(lasted));
    }
    std::printf("%s: the mobility is %.3f\n%9s %24s\n", model.c_str(), mobility, "steps",
                "MSD/(2 t kT mobility)");
    for (const std::int64_t time : {250, 500, 1000, 2500, 5000, 10'000, 25'000, 50'000, 100'000}) {
        if (40 * time <= lasted) {
            const auto [value, error] =
                mean_square(path, static_cast<std::size_t>(time / interval));
            const double einstein = 2 * settings.kT * mobility * static_cast<double>(time);
            job.table.row(model, time, value, error, einstein);
            std::printf("%9lld %15.3f +- %.3f\n", static_cast<long long>(time), value / einstein,
                        error / einstein);
        }
    }
}

void run_models(example::Job& job) {
    const int side = std::ranges::min(job.settings.size);
    if (side < 24 || job.settings.steps < 40 * interval || !(job.settings.kT > 0)) {
        throw std::invalid_argument(
            detail::text("the box's shorter side is ", side, ", --steps ", job.settings.steps,
                         " and --kT ", job.settings.kT,
                         ". Give a --size of 24 or more, 10000 steps or more, and a kT above 0."));
    }
    job.for_each_model([&](const std::string& model) { measure(job, model); });
}

} // namespace

int main(int argc, char** argv) {
    return example::run(argc, argv,
                        {.name = "brownian_drop",
                         .purpose = "Compares a drop's Brownian motion with Einstein's relation.",
                         .columns = {"model", "position", "value", "error", "theory"},
                         .models = example::two_phase_model_names()},
                        {.size = {32, 32},
                         .steps = 4'000'000,
                         .threads = 1,
                         .models = example::two_phase_model_names(),
                         .density = 0,
                         .sound_speed = 0,
                         .beta = 0.1,
                         .vapor = 0.5,
                         .viscosity_ratio = 1},
                        run_models);
}
