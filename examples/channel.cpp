// A fluid between two walls: its flow, the drag on the walls, and its temperature right up to them.
#include <cmath>
#include <complex>
#include <cstdio>
#include <numbers>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include <fluctlb/analysis/estimate.hpp>
#include <fluctlb/analysis/layers.hpp>

#include "support/command_line.hpp"
#include "support/simple_fluid.hpp"

namespace {

using namespace fluctlb;

/// The lower wall rests and the upper one slides, while a body force pushes the fluid along them.
void measure(example::Job& job, const std::string& model, auto fluid) {
    const example::Settings& settings = job.settings;
    const int gap = settings.size[1] - 2;
    const double viscosity = settings.density * cs2 * (settings.tau - 0.5);
    const double force = 8 * viscosity * settings.speed / (gap * gap);
    const auto expected = [&](int y) {
        const double depth = y - 0.5; // A wall's surface lies halfway to the first fluid site.
        return settings.speed * depth / gap + force * depth * (gap - depth) / (2 * viscosity);
    };

    fluid.add_wall([](Site<2> site) { return site[1] == 0; });
    const int lid = fluid.add_wall([&](Site<2> site) { return site[1] == gap + 1; },
                                   {.velocity = {settings.speed, 0}});
    fluid.set_body_force({force, 0});
    fluid.initialize(settings.density);

    std::vector<TimeAverage> speeds(static_cast<std::size_t>(gap));
    std::vector<TimeAverage> temperatures(speeds.size());
    TimeAverage drag;
    const auto sample = [&] {
        const Field<1> speed = layer_means(fluid.velocity(0), 1);
        const Field<1> temperature = layer_temperatures(fluid, 1);
        for (std::size_t row = 0; row < speeds.size(); ++row) {
            speeds[row].add(speed.data()[row + 1]);
            temperatures[row].add(temperature.data()[row + 1] / settings.kT);
        }
        drag.add(fluid.wall_force(lid)[0] / settings.size[0]);
    };
    const auto warm_up = static_cast<std::int64_t>(1.5 * gap * gap * settings.density / viscosity);
    job.simulate(model, fluid, {warm_up, settings.steps, settings.snapshots},
                 {{"speeds", speeds}, {"temperatures", temperatures}, {"drag", drag}}, sample);

    for (int y = 1; y <= gap; ++y) {
        const Estimate speed = speeds[static_cast<std::size_t>(y - 1)].estimate();
        const Estimate warmth = temperatures[static_cast<std::size_t>(y - 1)].estimate();
        job.table.row(model, "speed", y - 0.5, speed.value, speed.error, expected(y));
        job.table.row(model, "temperature", y - 0.5, warmth.value, warmth.error, 1);
    }
    const Estimate at_wall = temperatures.front().estimate();
    std::printf(
        "%-10s drag on the lid %.4e +- %.0e (theory %.4e); at the floor T/kT = %.4f +- %.4f\n",
        model.c_str(), drag.estimate().value, drag.estimate().error,
        force * gap / 2 - viscosity * settings.speed / gap, at_wall.value, at_wall.error);
}

/// The upper wall moves as cos(omega t), and drags Stokes's layer along. The table has the parts of
/// the flow that go as the cosine and as the sine.
void shake(example::Job& job, const std::string& model, auto fluid) {
    const example::Settings& settings = job.settings;
    const int gap = settings.size[1] - 2;
    const double viscosity = cs2 * (settings.tau - 0.5);
    const double omega = 2 * std::numbers::pi / static_cast<double>(settings.period);
    const auto phase = [&] { return omega * static_cast<double>(fluid.time()); };

    fluid.add_wall([](Site<2> site) { return site[1] == 0; });
    const int lid = fluid.add_wall([&](Site<2> site) { return site[1] == gap + 1; });
    fluid.initialize(settings.density);
    fluid.thermalize();
    const auto move_lid = [&] { // Populations meet a wall in the middle of a step.
        fluid.set_wall(lid, {.velocity = {settings.speed * std::cos(phase() + omega / 2), 0}});
    };

    // Each sample of a speed is that of a whole cycle.
    std::vector<double> sums(2 * static_cast<std::size_t>(gap));
    std::vector<TimeAverage> speeds(sums.size());
    std::vector<TimeAverage> temperatures(sums.size() / 2);
    const auto sample = [&] {
        const Field<1> temperature = layer_temperatures(fluid, 1);
        for (std::size_t row = 0; row < temperatures.size(); ++row) {
            temperatures[row].add(temperature.data()[row + 1] / settings.kT);
        }
    };
    const auto cycles = [&](double steps) {
        return settings.period *
               std::llround(std::ceil(steps / static_cast<double>(settings.period)));
    };
    const std::int64_t warm_up = cycles(1.5 * gap * gap / viscosity);
    const auto after_each_step = [&] {
        move_lid();
        if (fluid.time() > warm_up) {
            const Field<1> speed = layer_means(fluid.velocity(0), 1);
            for (std::size_t n = 0; n < sums.size(); ++n) {
                sums[n] +=
                    speed.data()[n / 2 + 1] * (n % 2 == 0 ? std::cos(phase()) : std::sin(phase()));
                if (fluid.time() % settings.period == 0) {
                    speeds[n].add(std::exchange(sums[n], 0) * omega / std::numbers::pi);
                }
            }
        }
    };
    job.simulate(model, fluid,
                 {warm_up, cycles(static_cast<double>(settings.steps)), settings.snapshots},
                 {{"sums", sums}, {"speeds", speeds}, {"temperatures", temperatures}}, sample,
                 after_each_step);

    const std::complex<double> q = std::sqrt(std::complex(0.0, -omega / viscosity));
    for (std::size_t row = 0; row < temperatures.size(); ++row) {
        const double height = static_cast<double>(row) + 0.5;
        // sinh(q height) / sinh(q gap), in a form that cannot overflow
        const auto exact = settings.speed * std::exp(q * (height - gap)) *
                           (1.0 - std::exp(-2 * height * q)) / (1.0 - std::exp(-2.0 * gap * q));
        const auto add = [&](const char* curve, const TimeAverage& average, double theory) {
            const auto [value, error] = average.estimate();
            job.table.row(model, curve, height, value, error, theory);
        };
        add("speed", speeds[2 * row], exact.real());
        add("lagging speed", speeds[2 * row + 1], exact.imag());
        add("temperature", temperatures[row], 1);
    }
    std::printf("%-10s Stokes's layer is %.2f sites deep\n", model.c_str(), 1 / q.real());
}

void run_models(example::Job& job) {
    if (const auto& size = job.settings.size; size[0] < 2 || size[1] < 3) {
        throw std::invalid_argument("the box is " + std::to_string(size[0]) + "x" +
                                    std::to_string(size[1]) +
                                    ", but a channel needs 2x3 or more. Raise --size.");
    }
    if (const std::int64_t period = job.settings.period; period > 0 && period < 20) {
        throw std::invalid_argument("--period is " + std::to_string(period) +
                                    ", but must be 20 steps or more, or else 0. Try 1000.");
    }
    job.for_each_model([&](const std::string& model) {
        example::with_simple_fluid(model, job.settings, [&](auto fluid) {
            job.settings.period > 0 ? shake(job, model, std::move(fluid))
                                    : measure(job, model, std::move(fluid));
        });
    });
}

} // namespace

int main(int argc, char** argv) {
    return example::run(argc, argv,
                        {.name = "channel",
                         .purpose = "Measures the flow and the temperature between two walls.",
                         .columns = {"model", "curve", "position", "value", "error", "theory"},
                         .models = example::simple_model_names(),
                         .takes_period = true},
                        {.size = {128, 26},
                         .steps = 40'000,
                         .snapshots = 4000,
                         .models = example::simple_model_names(),
                         .speed = 0.01},
                        run_models);
}
