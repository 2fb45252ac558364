// A collision of your own, with variates from Boost.Random. It gets SIMD, threads, matching noise
// and the prediction with no more work.
#include <cmath>
#include <cstdio>

#include <boost/random/uniform_real_distribution.hpp>

#include <fluctlb/fluctlb.hpp>

#include "support/command_line.hpp"

namespace {

using namespace fluctlb;

/// Two relaxation times: one for the even modes, and one for the odd modes that follows from
/// magic = (tau_even - 1/2)(tau_odd - 1/2).
struct TwoRate {
    double tau = 1;
    double magic = 0.25;

    [[nodiscard]] double relaxation_time(const Mode& mode) const {
        return mode.degree % 2 == 0 ? tau : 0.5 + magic / (tau - 0.5);
    }
};

/// Any distribution will do whose mean is 0 and whose variance is 1.
using Uniform = boost::random::uniform_real_distribution<>;
using UniformNoise = BasicFDBENoise<DistributionVariate<Uniform>>;
const Uniform unit_variance(-std::sqrt(3.0), std::sqrt(3.0));

void measure(example::Job& job) {
    const example::Settings& settings = job.settings;
    const Landau landau = Landau::from_sound_speed(
        {.liquid = 1, .vapor = 0.5, .sound_speed = settings.sound_speed, .kappa = settings.kappa});

    // One sweep leaves an error that is large enough to see, and to predict.
    Solver<D2Q9, TwoRate, ReversibleForce, UniformNoise> fluid(
        {
            .size = example::box_of<2>(settings),
            .collision = {.tau = settings.tau},
            .force = {.free_energy = landau, .sweeps = 1},
            .noise = {.kT = settings.kT, .seed = settings.seed, .variate = {unit_variance}},
        },
        settings.ranks);
    if (settings.threads > 0) {
        fluid.set_threads(settings.threads);
    }
    fluid.initialize(settings.density);

    const Prediction prediction = predict_equilibration(fluid);

    const auto predicted = prediction.by_shell(0, 0.5);
    EquilibrationSpectrum spectrum(fluid);
    fluid.step(std::llround(5 * prediction.slowest_relaxation_time()));
    for (std::int64_t done = 0; done < settings.steps; done += 20) {
        fluid.step(20);
        spectrum.sample(fluid);
    }

    const auto measured = spectrum.by_shell(0, 0.5);
    std::printf("Equilibration ratio of the density\n%5s %18s %10s\n", "|k|", "measured",
                "predicted");
    for (std::size_t i = 0; i < measured.size(); ++i) {
        const Bin& bin = measured[i];
        std::printf("%5.2f %8.4f +- %.4f %10.4f\n", bin.position, bin.ratio, bin.error,
                    predicted.at(i).ratio);
        job.table.row(bin.position, bin.ratio, bin.error, predicted.at(i).ratio);
    }
}

} // namespace

int main(int argc, char** argv) {
    return example::run(argc, argv,
                        {.name = "own_policy",
                         .purpose = "Runs and predicts a two-rate collision that the user wrote.",
                         .columns = {"k", "ratio", "error", "predicted"},
                         .resumable = false},
                        {.size = {48, 48}, .steps = 60'000, .tau = 0.8}, measure);
}
