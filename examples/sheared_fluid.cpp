// Lees-Edwards shear: the flow stretches long waves of the velocity out of equilibrium.
#include <array>
#include <cstdio>
#include <stdexcept>
#include <string>
#include <vector>

#include <fluctlb/analysis/layers.hpp>
#include <fluctlb/analysis/sheared_spectrum.hpp>

#include "support/command_line.hpp"
#include "support/simple_fluid.hpp"

namespace {

using namespace fluctlb;

constexpr int longest_waves = 4;

void report(example::Job& job, const std::string& model, const ShearedSpectrum& spectrum) {
    for (const int nx : {1, 2}) {
        for (int ny = -longest_waves; ny <= longest_waves; ++ny) {
            const Estimate ratio = spectrum.ratio({nx, ny});
            job.table.row(model, "nx = " + std::to_string(nx), ny, ratio.value, ratio.error,
                          spectrum.predicted({nx, ny}));
        }
    }
    for (const int ny : {1, -1}) {
        const Estimate ratio = spectrum.ratio({1, ny});
        std::printf("%-10s n = (1, %2d): %.3f +- %.3f of equilibrium; theory %.3f\n", model.c_str(),
                    ny, ratio.value, ratio.error, spectrum.predicted({1, ny}));
    }
}

void measure(example::Job& job, const std::string& model, auto fluid) {
    const example::Settings& settings = job.settings;
    const int height = settings.size[1];
    const double rate = settings.speed / height;
    const auto imposed = [&](int y) { return rate * (y - (height - 1) / 2.0); };

    fluid.set_shear_rate(rate);
    fluid.initialize(settings.density,
                     [&](Site<2> site) { return std::array{imposed(site[1]), 0.0}; });
    ShearedSpectrum spectrum(fluid);

    std::vector<TimeAverage> speeds(static_cast<std::size_t>(height));
    std::vector<TimeAverage> temperatures(speeds.size());
    const auto sample = [&] {
        spectrum.sample(fluid);
        const Field<1> speed = layer_means(fluid.velocity(0), 1);
        const Field<1> temperature = layer_temperatures(fluid, 1);
        for (std::size_t y = 0; y < speeds.size(); ++y) {
            speeds[y].add(speed.data()[y]);
            temperatures[y].add(temperature.data()[y] / settings.kT);
        }
    };
    const double side = std::ranges::max(settings.size);
    const auto warm_up =
        static_cast<std::int64_t>(0.1 * side * side / (cs2 * (settings.tau - 0.5)));
    job.simulate(model, fluid, {warm_up, settings.steps, settings.snapshots},
                 {{"spectrum", spectrum}, {"speeds", speeds}, {"temperatures", temperatures}},
                 sample);

    for (int y = 0; y < height; ++y) {
        const Estimate speed = speeds[static_cast<std::size_t>(y)].estimate();
        const Estimate warmth = temperatures[static_cast<std::size_t>(y)].estimate();
        job.table.row(model, "speed", y, speed.value, speed.error, imposed(y));
        job.table.row(model, "temperature", y, warmth.value, warmth.error, 1);
    }
    report(job, model, spectrum);
}

void run_models(example::Job& job) {
    if (const int side = std::ranges::min(job.settings.size); side < 4 * longest_waves) {
        throw std::invalid_argument("the box's shorter side is " + std::to_string(side) +
                                    ", but long waves need 16 or more. Raise --size.");
    }
    job.for_each_model([&](const std::string& model) {
        example::with_simple_fluid(model, job.settings,
                                   [&](auto fluid) { measure(job, model, std::move(fluid)); });
    });
}

} // namespace

int main(int argc, char** argv) {
    return example::run(
        argc, argv,
        {.name = "sheared_fluid",
         .purpose = "Measures the velocity spectrum of a fluid under uniform shear.",
         .columns = {"model", "curve", "position", "value", "error", "theory"},
         .models = example::simple_model_names()},
        {.size = {32, 32},
         .steps = 600'000,
         .snapshots = 12'000,
         .models = example::simple_model_names(),
         .tau = 0.56,
         .speed = 0.04},
        run_models);
}
