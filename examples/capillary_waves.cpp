// Figure 2 of the paper: does each wave on a liquid's surface hold kT/2 of surface energy?
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <numbers>
#include <string>
#include <vector>

#include <fluctlb/analysis/capillary_spectrum.hpp>
#include <fluctlb/analysis/tension.hpp>
#include <fluctlb/initial/shapes.hpp>

#include "support/command_line.hpp"
#include "support/two_phase.hpp"

namespace {

using namespace fluctlb;

constexpr double band_factor = 1.4;

/// What a run accumulates. The slab lies across the last axis.
template <std::size_t D>
struct Statistics {
    using Spectrum = CapillarySpectrum<example::LatticeOf<D>>;
    static constexpr int axis = D - 1;

    Statistics(const example::Settings& settings, const FlatInterface& profile)
        : fitted({example::box_of<D - 1>(settings), settings.kT, profile.tension()}),
          crossed(fitted), temperatures(static_cast<std::size_t>(settings.size.back())) {}

    void sample(const fluctlb::AnySolver<D>& fluid, const FlatInterface& profile) {
        const Field<D> density = fluid.density();
        fitted.sample(interface_heights(density, profile, axis));
        crossed.sample(interface_heights(density, profile, axis, HeightRule::crossing));
        const Field<1> kT = layer_temperatures(fluid, axis);
        for (std::size_t layer = 0; layer < kT.size(); ++layer) {
            temperatures[layer].add(kT.data()[layer]);
        }
    }

    static void describe(auto& self, auto& part) {
        part("fitted", self.fitted);
        part("crossed", self.crossed);
        part("temperatures", self.temperatures);
    }

    Spectrum fitted;
    Spectrum crossed;
    std::vector<TimeAverage> temperatures;
};

template <std::size_t D>
void write(const std::string& model, const Statistics<D>& statistics, double kT, CsvTable& table) {
    for (const auto& mode : statistics.fitted.modes()) {
        table.row(model, "mode", mode.k, mode.power.value, mode.power.error, mode.theory);
    }
    for (const Bin& band : statistics.fitted.by_band(band_factor)) {
        table.row(model, "fit", band.position, band.ratio, band.error, 1);
    }
    for (const Bin& band : statistics.crossed.by_band(band_factor)) {
        table.row(model, "crossing", band.position, band.ratio, band.error, 1);
    }
    for (std::size_t layer = 0; layer < statistics.temperatures.size(); ++layer) {
        const Estimate measured = statistics.temperatures[layer].estimate();
        table.row(model, "temperature", layer, measured.value / kT, measured.error / kT, 1);
    }
}

template <std::size_t D>
void print(const std::string& model, const Statistics<D>& statistics, double tension) {
    std::printf("%s: power over theory\n%7s %19s %19s\n", model.c_str(), "k", "fitted heights",
                "crossing rule");
    const std::vector<Bin> fitted = statistics.fitted.by_band(band_factor);
    const std::vector<Bin> crossed = statistics.crossed.by_band(band_factor);
    for (std::size_t n = 0; n < fitted.size(); ++n) {
        std::printf("%7.3f %9.4f +- %.4f %9.4f +- %.4f\n", fitted[n].position, fitted[n].ratio,
                    fitted[n].error, crossed[n].ratio, crossed[n].error);
    }
    if (fitted.back().position > 1 && fitted.front().position < 1) {
        const Estimate measured = statistics.fitted.tension(0, 1);
        std::printf("  tension from the waves below k = 1: %.6f +- %.6f; theory has %.6f\n",
                    measured.value, measured.error, tension);
    }
}

/// The longest wave relaxes by viscosity alone, or creeps under its tension, whichever is slower.
void warn_if_short(const example::Settings& settings, double tension) {
    const double k =
        2 * std::numbers::pi / *std::max_element(settings.size.begin(), settings.size.end() - 1);
    const double nu = (settings.tau - 0.5) / 3;
    const double needed = 5 * std::max(1 / (nu * k * k), 4 * nu / (tension * k));
    if (static_cast<double>(settings.steps) < needed) {
        std::printf("  The longest waves outlast this run: their power and their error bars are "
                    "too small. Use --steps %.0f.\n",
                    std::ceil(needed));
    }
}

template <std::size_t D>
void measure(example::Job& job, const std::string& model) {
    const example::Settings& settings = job.settings;
    const FlatInterface profile(example::free_energy_of(settings));
    const double height = settings.size.back();
    const auto fluid = example::make_two_phase_fluid<D>(model, settings);
    fluid->initialize(slab(example::box_of<D>(settings), profile,
                           {.axis = D - 1, .center = (height - 1) / 2, .thickness = height / 2}),
                      {});

    Statistics<D> statistics(settings, profile);
    job.simulate(
        model, *fluid,
        {.warm_up = settings.steps / 20, .steps = settings.steps, .snapshots = settings.snapshots},
        {{"statistics", statistics}}, [&] { statistics.sample(*fluid, profile); });
    write(model, statistics, settings.kT, job.table);
    print(model, statistics, profile.tension());
    warn_if_short(settings, profile.tension());
}

void run_models(example::Job& job) {
    const example::Settings& settings = job.settings;
    const double width = FlatInterface(example::free_energy_of(settings)).width();
    if (settings.size[0] < 2 || settings.size.back() < 4 * width) {
        throw std::invalid_argument(
            "the box is " + std::to_string(settings.size[0]) + " sites long and " +
            std::to_string(settings.size.back()) + " high, but the slab needs 2 and " +
            std::to_string(static_cast<int>(std::ceil(4 * width))) + ". Raise --size.");
    }
    job.for_each_model([&](const std::string& model) {
        (settings.size.size() == 2 ? measure<2> : measure<3>)(job, model);
    });
}

void take_papers_size(example::Settings& settings) {
    settings.size = {1024, 400};
    settings.steps = 1'000'000;
    settings.snapshots = 2000;
    settings.models = {"lee-fischer", "reversible"};
}

} // namespace

int main(int argc, char** argv) {
    return example::run(argc, argv,
                        {.name = "capillary_waves",
                         .purpose = "Measures the spectrum of thermal waves on a liquid slab.",
                         .columns = {"model", "curve", "position", "value", "error", "theory"},
                         .models = example::two_phase_model_names(),
                         .takes_3d = true,
                         .takes_float = true,
                         .paper = take_papers_size},
                        {.size = {128, 48},
                         .steps = 150'000,
                         .snapshots = 3000,
                         .models = {"lee-fischer", "reversible", "balanced", "swift"},
                         .density = 0,
                         .sound_speed = 0,
                         .beta = 0.1,
                         .vapor = 0.5,
                         .viscosity_ratio = 1},
                        run_models);
}
