// What scattered light would show of a fluid that conserves energy: the spectrum of a density wave,
// with the Rayleigh peak of heat between the two Brillouin peaks of sound. Landau and Placzek found
// that the first holds gamma - 1 times as much as the others.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <numbers>
#include <stdexcept>
#include <vector>

#include <fluctlb/fluctlb.hpp>

#include "support/command_line.hpp"
#include "support/series.hpp"
#include "support/simple_fluid.hpp"

namespace {

using namespace fluctlb;
using example::Series;

constexpr int interval = 8; // steps between samples
constexpr double shortest_wave = 32;
constexpr double longest_wave = 90;

/// The three peaks, by linear hydrodynamics.
struct Peaks {
    double gamma;
    double frequency;
    double rayleigh_width;
    double brillouin_width;

    Peaks(const example::Settings& fluid, double k)
        : gamma(1 + std::pow(fluid.expansion, 2) / (fluid.capacity * fluid.density * cs2)),
          frequency(k * std::sqrt(gamma * cs2)) {
        const double chi = fluid.conductivity / fluid.capacity;
        const double nu = cs2 * (fluid.tau - 0.5);
        rayleigh_width = k * k * chi / gamma;
        brillouin_width = k * k * (2 * nu + chi * (1 - 1 / gamma)) / 2;
    }

    /// Times a wave's correlation at the lags of one period, its first two rows give the weights of
    /// heat and of sound: a fit by least squares.
    [[nodiscard]] Eigen::MatrixXd fit() const {
        const auto lags = static_cast<int>(2 * std::numbers::pi / frequency / interval) + 3;
        Eigen::MatrixX3d shapes(lags, 3);
        for (int lag = 0; lag < lags; ++lag) {
            const double t = lag * interval;
            const double sound = std::exp(-brillouin_width * t);
            shapes.row(lag) << std::exp(-rayleigh_width * t), sound * std::cos(frequency * t),
                sound * std::sin(frequency * t);
        }
        const Eigen::Matrix3d normal = shapes.transpose().lazyProduct(shapes);
        return normal.inverse().lazyProduct(shapes.transpose());
    }
};

/// Shorter waves forget sooner, and so count for more.
Estimate landau_placzek_ratio(const example::Settings& settings, const std::vector<double>& ks,
                              const std::vector<Series>& waves) {
    std::vector<std::array<double, 2>> weights(waves[0].size()); // of heat and of sound
    for (std::size_t w = 0; w < waves.size(); ++w) {
        const Eigen::MatrixXd fit = Peaks(settings, ks[w]).fit();
        for (int lag = 0; lag < fit.cols(); ++lag) {
            for (auto t = static_cast<std::size_t>(fit.cols()); t < weights.size(); ++t) {
                const double product = (waves[w][t] * std::conj((&waves[w][t])[-lag])).real();
                weights[t][0] += ks[w] * ks[w] * fit(0, lag) * product;
                weights[t][1] += ks[w] * ks[w] * fit(1, lag) * product;
            }
        }
    }
    std::array<double, 2> totals{};
    for (const auto& [heat, sound] : weights) {
        totals = {totals[0] + heat, totals[1] + sound};
    }
    const double ratio = totals[0] / totals[1];
    TimeAverage scatter;
    for (const auto& [heat, sound] : weights) {
        scatter.add((heat - ratio * sound) * static_cast<double>(weights.size()) / totals[1]);
    }
    return {ratio, scatter.estimate().error};
}

void scatter_light(example::Job& job) {
    const example::Settings& settings = job.settings;
    if (settings.size[0] < shortest_wave || settings.steps < 1000) {
        throw std::invalid_argument(
            detail::text("this run has ", settings.size[0], " sites along x and ", settings.steps,
                         " steps, but needs at least 32 and 1000. Raise --size or --steps."));
    }
    auto fluid = example::make_fluid<D2Q9>(
        settings, MRT{.tau_shear = settings.tau, .tau_bulk = settings.tau},
        ThermalForce{settings.capacity, settings.expansion, settings.conductivity});
    const auto predicted = predict_equilibration(fluid);
    const auto longest = static_cast<int>(std::ceil(settings.size[0] / longest_wave));
    std::vector<double> ks;
    for (int n = longest; n * shortest_wave <= settings.size[0] && ks.size() < 8; ++n) {
        ks.push_back(2 * std::numbers::pi * n / settings.size[0]);
    }
    const Peaks peaks(settings, ks[0]);

    std::vector<Series> waves(ks.size());
    const std::int64_t samples = settings.steps / interval;
    const double slowest = 1 / std::min(peaks.rayleigh_width, peaks.brillouin_width);
    job.simulate("thermal", fluid, {std::llround(5 * slowest), samples * interval, samples},
                 {{"waves", waves}}, [&] {
                     const Field<2> density = fluid.density();
                     for (std::size_t w = 0; w < ks.size(); ++w) {
                         waves[w].push_back(example::amplitude(density, ks[w]));
                     }
                 });

    constexpr int points = 150;
    const double variance = settings.density * settings.kT / cs2;
    const auto window =
        std::min(static_cast<std::size_t>(25 * slowest / interval), waves[0].size() / 2);
    for (int point = -points; point <= points; ++point) {
        const double omega = 1.5 * peaks.frequency * point / points;
        const Estimate power = example::power(waves[0], interval, omega, window);
        job.table.row("spectrum", omega, power.value / variance, power.error / variance,
                      predicted.line_shape(0, {longest, 0}, omega));
    }
    const Estimate ratio = landau_placzek_ratio(settings, ks, waves);
    job.table.row("Landau-Placzek", ks[0], ratio.value, ratio.error, peaks.gamma - 1);
    std::printf("The Landau-Placzek ratio is %.4f +- %.4f, and gamma - 1 is %.4f\n", ratio.value,
                ratio.error, peaks.gamma - 1);
}

} // namespace

int main(int argc, char** argv) {
    return example::run(
        argc, argv,
        {.name = "light_scattering",
         .purpose = "Measures the Rayleigh peak and the Brillouin doublet of a thermal fluid.",
         .columns = {"curve", "position", "value", "error", "theory"},
         .takes_ranks = false},
        {.size = {256, 1},
         .steps = 3'000'000,
         .threads = 1,
         .tau = 1.2,
         .kappa = 0,
         .sound_speed = 0,
         .capacity = 0.5,
         .expansion = 0.3,
         .conductivity = 0.15},
        scatter_light);
}
