// Figure 1 of the paper: does every mode have the set temperature at every wavevector?
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

#include <fluctlb/fluctlb.hpp>

#include "support/command_line.hpp"
#include "support/models.hpp"

namespace {

using namespace fluctlb;

constexpr double shell_width = 0.15;
constexpr int sectors = 9;

/// Writes one channel's curves, and prints its worst shell.
template <class Lattice>
void report(const std::string& model, const std::string& name, auto channel,
            const EquilibrationSpectrum<Lattice>& spectrum, const Prediction<Lattice>& prediction,
            CsvTable& table) {
    const auto write = [&](const char* against, double ring, const auto& average) {
        const std::vector<Bin> measured = average(spectrum);
        const std::vector<Bin> predicted =
            prediction.stable() ? average(prediction) : std::vector<Bin>{};
        for (std::size_t i = 0; i < measured.size(); ++i) {
            table.row(model, name, against, ring, measured[i].position, measured[i].ratio,
                      measured[i].error,
                      predicted.size() == measured.size() ? predicted[i].ratio : NAN);
        }
    };
    write("k", NAN, [&](const auto& source) { return source.by_shell(channel, shell_width); });
    for (const double k : {1.0, 2.0, 3.0}) {
        write("angle", k, [&](const auto& source) {
            return source.by_angle(channel, k - 0.14, k + 0.14, sectors);
        });
    }

    // The worst shell is the one that is surely furthest from 1, not the one with the widest
    // scatter.
    const auto shells = spectrum.by_shell(channel, shell_width);
    const auto worst = std::ranges::max_element(
        shells, {}, [](const Bin& bin) { return std::abs(bin.ratio - 1) - 4 * bin.error; });
    std::printf("  %-13s %5.2f %+9.2f%% +- %.2f%%", name.c_str(), worst->position,
                100 * (worst->ratio - 1), 100 * worst->error);
    if (prediction.stable()) {
        const Bin predicted = prediction.by_shell(channel, shell_width)
                                  .at(static_cast<std::size_t>(worst - shells.begin()));
        std::printf(" %+10.2f%%", 100 * (predicted.ratio - 1));
    }
    std::printf("\n");
}

void measure(example::Job& job, const std::string& model, auto fluid) {
    const example::Settings& settings = job.settings;
    const Prediction prediction = predict_equilibration(fluid);
    EquilibrationSpectrum spectrum(fluid);
    const std::int64_t warm_up = example::warm_up_steps(model, prediction);
    job.simulate(model, fluid, {warm_up, settings.steps, settings.snapshots},
                 {{"spectrum", spectrum}}, [&] { spectrum.sample(fluid); });

    std::printf("%s: the worst shell of each mode\n  %-13s %5s %19s %11s\n", model.c_str(), "mode",
                "|k|", "measured ratio - 1", "predicted");
    for (const Mode& mode : fluid.modes) {
        report(model, std::string(mode.name), mode.index, spectrum, prediction, job.table);
    }
    report(model, "longitudinal", Momentum::longitudinal, spectrum, prediction, job.table);
    report(model, "transverse", Momentum::transverse, spectrum, prediction, job.table);
    if (settings.steps < 3 * warm_up) {
        std::printf("  The longest waves outlast this run, so their error bars are too small. Use "
                    "--steps %lld.\n",
                    3LL * warm_up);
    }
}

void run_models(example::Job& job) {
    const example::Settings& settings = job.settings;
    if (const int longest = std::ranges::max(settings.size); longest < 3) {
        throw std::invalid_argument("the longest side of the box is " + std::to_string(longest) +
                                    ", but waves need 3 sites or more. Raise --size.");
    }
    if (settings.size.size() == 3) {
        std::ranges::for_each(settings.models, example::require_3d_model);
    }
    job.for_each_model([&](const std::string& model) {
        const auto use = [&](auto fluid) { measure(job, model, std::move(fluid)); };
        if (settings.size.size() == 3) {
            example::with_model<D3Q19>(model, settings, use);
        } else {
            example::with_model<D2Q9>(model, settings, use);
        }
    });
}

} // namespace

int main(int argc, char** argv) {
    return example::run(
        argc, argv,
        {.name = "equilibration",
         .purpose = "Measures and predicts the equilibration ratio of every mode.",
         .columns = {"model", "mode", "against", "ring", "position", "ratio", "error", "predicted"},
         .takes_3d = true},
        {.steps = 40'000, .snapshots = 400, .models = {"lee-fischer", "reversible"}}, run_models);
}
