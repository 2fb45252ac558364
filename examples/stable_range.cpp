// How far can each scheme be pushed? Starting from a mild slab, it moves one parameter at a time
// until the run diverges or the slab is lost.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

#include <fluctlb/analysis/interface_heights.hpp>
#include <fluctlb/initial/shapes.hpp>

#include "support/command_line.hpp"
#include "support/two_phase.hpp"

namespace {

using namespace fluctlb;

struct Trial {
    double ratio = 2;
    double tension = 0.003;
    double width = 5;
    double tau = 1;
    double kT = 0;
};

struct Ladder {
    const char* name;
    double Trial::* parameter;
    bool noisy;
    std::vector<double> rungs;
};

/// The ratio of the densities that the slab ends with, or NaN if it does not last.
double final_ratio(const std::string& model, example::Settings settings, const Trial& trial) {
    const Landau landau = Landau::from_interface({1, 1 / trial.ratio, trial.tension, trial.width});
    settings.vapor = landau.vapor;
    settings.beta = landau.beta;
    settings.kappa = landau.kappa;
    settings.tau = trial.tau;
    settings.kT = trial.kT;
    settings.viscosity_ratio = 1;
    const auto fluid = example::make_two_phase_fluid<2>(model, settings);

    const Site<2> size = example::box_of<2>(settings);
    const FlatInterface profile(landau);
    Field<2> start = slab(size, profile, {.center = size[1] / 2.0, .thickness = size[1] / 2.0});
    start[{0, size[1] / 4}] *= 1.001; // Seeds every wave, also without noise.
    try {
        fluid->initialize(start, {});
        for (std::int64_t step = 0; step < settings.steps; ++step) {
            fluid->step();
        }
        const Field<2> density = fluid->density();
        Field<1> layers = layer_means(density, 1);
        std::sort(layers.begin(), layers.end()); // The slab may have wandered.
        const bool lasted = interface_heights(density, profile, 1).size() == 2;
        return lasted ? layers[{size[1] * 7 / 8}] / layers[{size[1] / 8}] : NAN;
    } catch (const std::runtime_error&) {
        return NAN;
    } catch (const NoCovarianceError&) {
        return NAN;
    }
}

void climb(example::Job& job, const std::string& model, const Ladder& ladder) {
    double last = NAN;
    double last_ratio = NAN;
    for (const double rung : ladder.rungs) {
        Trial trial{.kT = ladder.noisy ? job.settings.kT : 0};
        trial.*ladder.parameter = rung;
        const double ratio = final_ratio(model, job.settings, trial);
        job.table.row(model, ladder.name, rung, ratio);
        if (std::isnan(ratio)) {
            break;
        }
        last = rung;
        last_ratio = ratio;
    }
    std::printf("  %-28s %8g%s (its densities' ratio: %.3g)\n", ladder.name, last,
                last == ladder.rungs.back() ? " or beyond" : "", last_ratio);
    std::fflush(stdout);
}

void run_models(example::Job& job) {
    const std::vector<double> ratios{2,   3,   5,   10,  20,  50,  100, 200,
                                     500, 1e3, 2e3, 5e3, 1e4, 1e5, 1e6};
    const std::vector<Ladder> ladders{
        {"largest ratio without noise", &Trial::ratio, false, ratios},
        {"largest ratio", &Trial::ratio, true, ratios},
        {"smallest tau", &Trial::tau, true, {1, 0.8, 0.7, 0.6, 0.55, 0.52, 0.51}},
        {"largest tau", &Trial::tau, true, {1, 1.5, 2, 3, 5, 10}},
        {"largest tension", &Trial::tension, true, {0.003, 0.004, 0.005, 0.007, 0.01, 0.02}},
        {"smallest width", &Trial::width, true, {5, 4, 3, 2.5, 2}},
        {"largest kT", &Trial::kT, true, {1e-6, 1e-5, 3e-5, 1e-4, 3e-4, 1e-3}}};
    job.for_each_model([&](const std::string& model) {
        std::printf("%s\n", model.c_str());
        for (const Ladder& ladder : ladders) {
            climb(job, model, ladder);
        }
    });
}

} // namespace

int main(int argc, char** argv) {
    return example::run(argc, argv,
                        {.name = "stable_range",
                         .purpose = "Finds the range in which each scheme holds a flat interface.",
                         .columns = {"model", "limit", "value", "final_ratio"},
                         .models = example::two_phase_model_names(),
                         .resumable = false},
                        {.size = {16, 48},
                         .steps = 20'000,
                         .threads = 1,
                         .models = example::two_phase_model_names(),
                         .density = 0,
                         .tau = 0,
                         .kappa = 0,
                         .sound_speed = 0},
                        run_models);
}
