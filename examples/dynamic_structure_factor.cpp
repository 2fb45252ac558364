// Do fluctuations come and go as the Langevin theory says? The sound peaks of the density, and the
// decay of the transverse momentum, for the two longest waves along x.
#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdio>
#include <numbers>
#include <string>
#include <vector>

#include <fluctlb/fluctlb.hpp>

#include "support/command_line.hpp"
#include "support/models.hpp"
#include "support/series.hpp"

namespace {

using namespace fluctlb;
using example::amplitude;
using example::Series;
using std::numbers::pi;

constexpr int interval = 4; // steps between samples

struct Wave {
    double k;
    Series density{};
    Series shear{};

    static void describe(auto& self, auto& part) {
        part("density", self.density);
        part("shear", self.shear);
    }
};

Estimate autocorrelation(const Series& series, std::size_t lag) {
    TimeAverage average;
    for (std::size_t t = lag; t < series.size(); ++t) {
        average.add((series[t] * std::conj(series[t - lag])).real());
    }
    return average.estimate();
}

/// Both curves are divided by the equal-time variance that the theory gives.
void report(const std::string& model, const Wave& wave, const LangevinTheory<D2Q9>& theory,
            CsvTable& table) {
    const std::array k{wave.k, 0.0};
    const auto G = theory.covariance(k);
    const auto modes = theory.dispersion(k);
    const double frequency = std::max({modes[0].frequency, modes[1].frequency, modes[2].frequency});
    const double damping = modes[0].damping;
    const auto samples_in = [&](double decay_times, std::size_t most) {
        return std::clamp(static_cast<std::size_t>(decay_times / damping / interval),
                          std::size_t{4}, most);
    };

    constexpr int points = 60;
    const double omega_max = std::max(2 * frequency, 4 * damping);
    for (int point = -points; point <= points; ++point) {
        const double omega = omega_max * point / points;
        const double S = G(0, 0).real();
        const Estimate measured =
            example::power(wave.density, interval, omega, samples_in(25, wave.density.size() / 2));
        table.row(model, "sound", wave.k, omega, measured.value / S, measured.error / S,
                  theory.dynamic_structure_factor(k, omega) / S);
    }
    const std::size_t lags = samples_in(4, wave.shear.size() / 2);
    for (std::size_t lag = 0; lag <= lags; lag += 1 + lags / 25) {
        const double t = static_cast<double>(lag) * interval;
        const double variance = G(2, 2).real();
        const Estimate measured = autocorrelation(wave.shear, lag);
        table.row(model, "shear", wave.k, t, measured.value / variance, measured.error / variance,
                  theory.correlation(k, t)(2, 2).real() / variance);
    }
    std::printf("%s, k = %.3f: the theory has sound at omega = %.4f, and a slowest decay time of "
                "%.0f steps\n",
                model.c_str(), wave.k, frequency, 1 / damping);
}

void measure(example::Job& job, const std::string& model, auto fluid) {
    const example::Settings& settings = job.settings;
    const auto theory = langevin_theory(fluid);
    const std::int64_t warm_up = example::warm_up_steps(model, predict_equilibration(fluid));
    Wave longest{2 * pi / settings.size[0]};
    Wave second{4 * pi / settings.size[0]};
    const std::int64_t samples = settings.steps / interval;
    job.simulate(model, fluid, {warm_up, samples * interval, samples},
                 {{"longest", longest}, {"second", second}}, [&] {
                     const auto moments = fluid.moments();
                     for (Wave* wave : {&longest, &second}) {
                         wave->density.push_back(amplitude(moments[0], wave->k));
                         wave->shear.push_back(amplitude(moments[2], wave->k));
                     }
                 });
    report(model, longest, theory, job.table);
    report(model, second, theory, job.table);
}

void run_models(example::Job& job) {
    const example::Settings& settings = job.settings;
    if (settings.size[0] < 8 || settings.steps < 100) {
        throw std::invalid_argument("this run has " + std::to_string(settings.size[0]) +
                                    " sites along x and " + std::to_string(settings.steps) +
                                    " steps, but needs at least 8 and 100. "
                                    "Raise --size or --steps.");
    }
    job.for_each_model([&](const std::string& model) {
        example::with_model(model, settings,
                            [&](auto fluid) { measure(job, model, std::move(fluid)); });
    });
}

} // namespace

int main(int argc, char** argv) {
    return example::run(
        argc, argv,
        {.name = "dynamic_structure_factor",
         .purpose = "Measures sound peaks and shear decay, and compares with theory.",
         .columns = {"model", "curve", "k", "position", "value", "error", "theory"}},
        {.size = {32, 8}, .steps = 1'500'000, .threads = 1, .models = {"reversible"}, .tau = 0.8},
        run_models);
}
