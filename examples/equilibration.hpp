// Measures one model's equilibration ratios, and reports them beside the prediction.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <string>
#include <utility>
#include <vector>

#include <fluctlb/fluctlb.hpp>

#include "support/job.hpp"
#include "support/models.hpp"

namespace example {

inline constexpr double shell_width = 0.15;
inline constexpr int sectors = 9;

/// Writes one channel's curves, and prints its worst shell.
template <class Lattice>
void report(const std::string& model, const std::string& name, auto channel,
            const fluctlb::EquilibrationSpectrum<Lattice>& spectrum,
            const fluctlb::Prediction<Lattice>& prediction, fluctlb::CsvTable& table) {
    using fluctlb::Bin;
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

void measure_ratios(Job& job, const std::string& model, auto fluid) {
    using namespace fluctlb;
    const Settings& settings = job.settings;
    const Prediction prediction = predict_equilibration(fluid);
    EquilibrationSpectrum spectrum(fluid);
    const std::int64_t warm_up = warm_up_steps(model, prediction);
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

template <class Lattice>
void measure_model(Job& job, const std::string& model) {
    with_model<Lattice>(model, job.settings,
                        [&](auto fluid) { measure_ratios(job, model, std::move(fluid)); });
}

/// It has a file of its own, since the 3D solvers take long to compile.
void measure_model_in_3d(Job& job, const std::string& model);

} // namespace example
