// The velocity of a Brownian sphere is remembered by the flow around it, and so forgets as t^-3/2
// and not exponentially. Its autocorrelation is kT/m times its decay after a kick.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <deque>
#include <numbers>
#include <vector>

#include <fluctlb/analysis/estimate.hpp>
#include <fluctlb/lattice/d3q19.hpp>

#include "support/command_line.hpp"
#include "support/simple_fluid.hpp"
#include "support/suspension.hpp"

namespace {

using namespace fluctlb;
using std::numbers::pi;
using Velocities = std::vector<std::array<double, 3>>;

/// A high bulk viscosity damps the sound, which would come back around the box.
auto make_solvent(const example::Settings& settings) {
    return example::make_fluid<D3Q19>(settings, MRT{settings.tau, 5, 1}, NoForce{});
}

double viscosity_of(const example::Settings& settings) {
    return cs2 * (settings.tau - 0.5);
}

/// The velocity after a unit impulse in an unbounded fluid that cannot be compressed. It follows
/// from Stokes's drag on an oscillating sphere, with the added mass and the history force.
double exact_response(const example::Settings& settings, double time) {
    const Colloid<3> sphere = example::colloid_of<3>(settings, {});
    const double displaced = settings.density * sphere.volume();
    const double mass = sphere.mass + displaced / 2;
    const double rate = 6 * pi * settings.density * viscosity_of(settings) * sphere.radius / mass;
    const double history = std::sqrt(4.5 * displaced / mass);
    double sum = 0;
    for (int n = -2000; n < 1000; ++n) {
        const double x = std::exp(0.01 * n);
        sum += 0.01 * std::exp(-x * rate * time) * x * std::sqrt(x) /
               ((1 - x) * (1 - x) + history * history * x);
    }
    return history * sum / (pi * mass);
}

/// They grow by about a quarter each, until the flow feels the box.
std::vector<std::size_t> lags_of(const example::Settings& settings) {
    const double longest = std::pow(settings.size[0], 2) / (26 * viscosity_of(settings));
    std::vector<std::size_t> lags{1};
    for (std::size_t lag = 2; static_cast<double>(lag) <= longest; lag += 1 + lag / 4) {
        lags.push_back(lag);
    }
    return lags;
}

void kick(example::Job& job) {
    example::Settings cold = job.settings;
    cold.kT = 0;
    auto fluid = make_solvent(cold);
    Colloid<3> sphere = example::colloid_of<3>(cold, {0.1, 0.3, 0.7});
    sphere.velocity = {1e-6, 0, 0};
    fluid.add_colloid(sphere);
    const double total = fluid.total_mass();
    for (const std::size_t lag : lags_of(cold)) {
        fluid.step(static_cast<std::int64_t>(lag) - fluid.time());
        const auto time = static_cast<double>(lag);
        // The box's mean flow has all of the impulse, of which sound would take a third away.
        const double left = fluid.colloid(0).velocity[0] / 1e-6 - sphere.mass / (3 * total);
        job.table.row("kick", time, left, 0, sphere.mass * exact_response(cold, time));
        job.table.row("tail", time, left, 0,
                      2 * sphere.mass / (3 * cold.density) *
                          std::pow(4 * pi * viscosity_of(cold) * time, -1.5));
    }
}

double mean_product(const Velocities& a, const Velocities& b) {
    double sum = 0;
    for (std::size_t n = 0; n < a.size(); ++n) {
        sum += a[n][0] * b[n][0] + a[n][1] * b[n][1] + a[n][2] * b[n][2];
    }
    return sum / static_cast<double>(3 * a.size());
}

/// Of a dilute suspension, with a volume fraction of 1%.
void correlate(example::Job& job) {
    const example::Settings& settings = job.settings;
    const Colloid<3> sphere = example::colloid_of<3>(settings, {});
    auto fluid = make_solvent(settings);
    example::scatter_colloids(fluid, settings,
                              1 + static_cast<int>(0.01 * std::pow(settings.size[0], 3) /
                                                   std::max(sphere.volume(), 1.0)));
    fluid.thermalize();
    const double share = sphere.mass / fluid.total_mass();

    const std::vector<std::size_t> lags = lags_of(settings);
    std::vector<TimeAverage> products(lags.size());
    TimeAverage temperature;
    std::deque<Velocities> past;
    const auto steps = settings.steps + static_cast<std::int64_t>(lags.back());
    example::Progress progress("suspension", 0, steps);
    for (; fluid.time() < steps; fluid.step(), progress.show(fluid.time())) {
        Velocities& now = past.emplace_front();
        for (int n = 0; n < fluid.colloids(); ++n) {
            now.push_back(fluid.colloid(n).velocity);
        }
        if (past.size() > lags.back()) {
            temperature.add(sphere.mass * mean_product(now, now) / (settings.kT * (1 - share)));
            for (std::size_t n = 0; n < lags.size(); ++n) {
                products[n].add(sphere.mass * mean_product(now, past[lags[n]]) / settings.kT);
            }
            past.pop_back();
        }
    }
    for (std::size_t n = 0; n < lags.size(); ++n) {
        const auto [value, error] = products[n].estimate();
        const auto time = static_cast<double>(lags[n]);
        // Here the mean flow is 0, and so lacks the two thirds that an unbounded fluid has.
        job.table.row("noise", time, value + 2 * share / 3, error,
                      sphere.mass * exact_response(settings, time));
    }
    std::printf("The spheres' temperature over kT: %.4f +- %.4f\n", temperature.estimate().value,
                temperature.estimate().error);
}

void measure(example::Job& job) {
    example::require_cube(job.settings);
    if (!(job.settings.kT > 0)) {
        throw std::invalid_argument("this example needs noise, as in --kT 1e-4.");
    }
    correlate(job);
    kick(job);
}

} // namespace

int main(int argc, char** argv) {
    return example::run(
        argc, argv,
        {.name = "brownian_colloid",
         .purpose = "Measures a sphere's velocity autocorrelation, with its long-time tail.",
         .columns = {"curve", "position", "value", "error", "theory"},
         .resumable = false,
         .takes_3d = true},
        {.size = {48, 48, 48},
         .steps = 20'000,
         .kT = 1e-4,
         .kappa = 0,
         .sound_speed = 0,
         .radius = 2.3,
         .colloid_density = 1},
        measure);
}
