// A thin film on a floor that repels it. Thermal waves grow until it breaks.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <numbers>
#include <stdexcept>
#include <string>
#include <vector>

#include <fluctlb/analysis/estimate.hpp>
#include <fluctlb/analysis/layers.hpp>
#include <fluctlb/analysis/structure_factor.hpp>
#include <fluctlb/collision/trt.hpp>
#include <fluctlb/thermo/flat_interface.hpp>

#include "support/command_line.hpp"
#include "support/simple_fluid.hpp"
#include "support/thin_film.hpp"
#include "support/two_phase.hpp"

namespace {

using namespace fluctlb;
using example::ThinFilm;
using Fluid = Solver<D2Q9, TRT, BalancedForce, FDBENoise>;

constexpr double thickness = 8;

/// Van der Waals's tail, which levels off within half of the film.
double potential(double height) {
    return 0.12 / (std::pow(height, 3) + std::pow(thickness / 2, 3));
}

/// The solid layer y = 0 is both the floor and the lid.
Fluid make_film(example::Settings settings, int width, double kT) {
    settings.size[0] = width;
    settings.kT = kT;
    settings.density = 1;
    auto fluid =
        example::make_fluid<D2Q9>(settings, TRT{settings.tau},
                                  BalancedForce{.free_energy = example::free_energy_of(settings),
                                                .least_density = settings.least_density});
    fluid.add_wall([](Site<2> site) { return site[1] == 0; });
    fluid.set_potential([](Site<2> site) { return potential(site[1] - 0.5); });
    return fluid;
}

/// The density of each layer of a flat film at rest.
std::vector<double> flat_film(const example::Settings& settings, const FlatInterface& profile) {
    Fluid column = make_film(settings, 1, 0);
    column.initialize([&](Site<2> site) { return profile.density(thickness + 0.5 - site[1]); });
    column.step(60'000);
    const Field<2> density = column.density();
    return {density.begin() + 1, density.end()};
}

struct Experiment {
    example::Job& job;
    std::vector<double> flat;
    ThinFilm theory;
    int width = job.settings.size[0];

    [[nodiscard]] double wavenumber(int n) const { return 2 * std::numbers::pi * n / width; }

    void start(Fluid& fluid) const {
        fluid.initialize([&](Site<2> site) { return flat.data()[site[1] - 1]; });
    }

    [[nodiscard]] Field<1> thicknesses(const Fluid& fluid) const {
        Field<1> h = layer_means(fluid.density(), 0);
        for (double& mean : h) {
            mean = theory.thickness_of(mean * job.settings.size[1]);
        }
        return h;
    }

    /// At two early times, in runs that differ in their noise.
    void measure_spectra() const {
        const example::Settings& settings = job.settings;
        const std::array times{settings.steps / 2, settings.steps};
        const auto waves = static_cast<std::size_t>(std::max(width / 25, 1));
        std::vector<TimeAverage> powers(times.size() * waves);
        TimeAverage long_waves;
        Fluid fluid = make_film(settings, width, settings.kT);
        example::Progress progress("early runs", 0, settings.runs);
        for (int run = 0; run < settings.runs; progress.show(++run)) {
            start(fluid);
            fluid.set_time(run * settings.steps);
            for (std::size_t t = 0; t < times.size(); ++t) {
                fluid.step(run * settings.steps + times[t] - fluid.time());
                const Field<1> power = structure_factor(thicknesses(fluid));
                for (int n = 1; std::cmp_less_equal(n, waves); ++n) {
                    powers.data()[std::ssize(powers) / 2 * static_cast<int>(t) + n - 1].add(
                        power[{n}]);
                    if (t == 1 && (n == 1 || wavenumber(n) * thickness < 1)) {
                        long_waves.add(power[{n}] / expected(n, times[t]));
                    }
                }
            }
        }
        for (std::size_t entry = 0; entry < powers.size(); ++entry) {
            const int n = static_cast<int>(entry % waves) + 1;
            const Estimate power = powers[entry].estimate();
            job.table.row("step " + std::to_string(times[entry / waves]), wavenumber(n),
                          power.value, power.error, expected(n, times[entry / waves]));
        }
        const Estimate ratio = long_waves.estimate();
        job.table.row("long waves", settings.steps, ratio.value, ratio.error, 1);
        std::printf(
            "After %lld steps the waves with q h < 1 have %.3f +- %.3f of the theory's power\n",
            static_cast<long long>(settings.steps), ratio.value, ratio.error);
    }

    [[nodiscard]] double expected(int n, std::int64_t time) const {
        return theory.power(wavenumber(n), static_cast<double>(time), job.settings.kT);
    }

    /// When the linear theory's roughness reaches a quarter of the thickness, or else 0.
    [[nodiscard]] double expected_rupture(double kT) const {
        for (double time = 100; time < 1e7; time *= 1.002) {
            double variance = 0;
            for (int n = 1; n <= width / 8; ++n) {
                variance += 2 * theory.power(wavenumber(n), time, kT) / width;
            }
            if (variance > thickness * thickness / 16) {
                return time;
            }
        }
        return 0;
    }

    /// The film counts as broken where it has a quarter of its thickness.
    void measure_rupture(double kT) const {
        const double due = expected_rupture(kT);
        Fluid fluid = make_film(job.settings, width, kT);
        start(fluid);
        while (std::ranges::min(thicknesses(fluid)) > thickness / 4) {
            if (static_cast<double>(fluid.time()) >= 3 * due) {
                std::printf("At kT = %g the film holds. A wider box has longer waves.\n", kT);
                return;
            }
            fluid.step(100);
        }
        job.table.row("rupture", kT, fluid.time(), 0, due);
        std::printf("At kT = %g it breaks after %lld steps; the linear theory has %.0f\n", kT,
                    static_cast<long long>(fluid.time()), due);
    }
};

void run_film(example::Job& job) {
    const example::Settings& settings = job.settings;
    if (settings.size[0] < 25 || settings.size[1] < 2 * thickness) {
        throw std::invalid_argument("the box is " + std::to_string(settings.size[0]) + "x" +
                                    std::to_string(settings.size[1]) +
                                    ", but the film needs 25x16 or more. Raise --size.");
    }
    const FlatInterface profile(example::free_energy_of(settings));
    const std::vector<double> flat = flat_film(settings, profile);
    const Experiment experiment{
        job, flat, {flat, potential, profile.tension(), cs2 * (settings.tau - 0.5)}};
    experiment.measure_spectra();
    for (int n = 0; n < settings.ruptures; ++n) {
        experiment.measure_rupture(settings.kT * std::pow(10, 1 - n));
    }
}

} // namespace

int main(int argc, char** argv) {
    return example::run(argc, argv,
                        {.name = "film_rupture",
                         .purpose = "Follows the thermal waves on a thin film until it breaks.",
                         .columns = {"curve", "position", "value", "error", "theory"},
                         .resumable = false},
                        {.size = {512, 17},
                         .steps = 2000,
                         .density = 0,
                         .tau = 2,
                         .kappa = 0.04,
                         .sound_speed = 0,
                         .beta = 0.02,
                         .vapor = 0.01,
                         .runs = 100,
                         .ruptures = 4},
                        run_film);
}
