// The whole step of each variant, timed in turns with the bandwidth limit and the noisy ideal gas,
// so that its ratios come from one run. Each figure uses the fastest turn: others only add delay.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include <benchmark/benchmark.h>
#include <boost/random/normal_distribution.hpp>
#include <malloc.h>

#include <fluctlb/fluctlb.hpp>

#include "bandwidth_limit.hpp"

namespace {

using namespace fluctlb;

constexpr int turns = 40;
constexpr std::size_t updates_per_turn = 1U << 20U;

double heap_bytes() {
    const auto heap = mallinfo2();
    return static_cast<double>(heap.uordblks + heap.hblkhd);
}

template <class Action>
double seconds_for(std::size_t repeats, const Action& action) {
    const auto start = std::chrono::steady_clock::now();
    for (std::size_t n = 0; n < repeats; ++n) {
        action();
    }
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

template <class Fluid>
Fluid make_fluid(int length, int threads) {
    typename Fluid::Options options;
    options.size.fill(length);
    const auto configure = [](auto& policy) {
        if constexpr (requires { policy.free_energy; }) {
            policy.free_energy = Landau{.liquid = 1, .vapor = 0.5, .beta = 0.14, .kappa = 0.03};
        }
        if constexpr (requires { policy.kT = 0; }) {
            policy.kT = 1e-7;
        }
    };
    configure(options.collision);
    configure(options.force);
    configure(options.noise);
    Fluid fluid(options);
    fluid.set_threads(threads);
    fluid.initialize(1.0);
    return fluid;
}

template <class Lattice, class Collision, class Force, class Noise, class Real>
void time_step(benchmark::State& state) {
    const auto length = static_cast<int>(state.range(0));
    const auto threads = static_cast<int>(state.range(1));
    const double heap_before = heap_bytes();
    auto fluid = make_fluid<Solver<Lattice, Collision, Force, Noise, Real>>(length, threads);
    const double bytes = heap_bytes() - heap_before;
    const std::size_t sites = detail::volume(fluid.options().size);
    auto ideal_gas = make_fluid<Solver<Lattice, MRT, NoForce, FDBENoise, Real>>(length, threads);
    BandwidthLimit<Lattice::size, Real> limit(sites, threads);

    const std::size_t steps = std::max<std::size_t>(1, updates_per_turn / sites);
    double own_time = 1e9;
    double ideal_time = 1e9;
    double limit_time = 1e9;
    for ([[maybe_unused]] auto turn : state) {
        limit_time =
            std::min({limit_time, seconds_for(steps, [&] { limit.template pass<false>(); }),
                      seconds_for(steps, [&] { limit.template pass<true>(); })});
        ideal_time = std::min(ideal_time, seconds_for(steps, [&] { ideal_gas.step(); }));
        const double time = seconds_for(steps, [&] { fluid.step(); });
        own_time = std::min(own_time, time);
        state.SetIterationTime(time / static_cast<double>(steps));
    }
    const double million_updates = 1e-6 * static_cast<double>(steps * sites);
    state.counters["MLUPS"] = million_updates / own_time;
    state.counters["limit MLUPS"] = million_updates / limit_time;
    state.counters["% of limit"] = 100 * limit_time / own_time;
    state.counters["% of ideal"] = 100 * ideal_time / own_time;
    // In a small box the heap's count would be mostly the unused alignment of huge pages.
    state.counters["bytes/site"] =
        sites < updates_per_turn ? NAN : bytes / static_cast<double>(sites);
}

template <class Lattice, class Collision, class Force, class Noise, class Real = double>
void add(const std::string& name) {
    const bool flat = Lattice::dimension == 2;
    std::vector<std::int64_t> threads{1};
    if (detail::default_threads() > 1) {
        threads.push_back(detail::default_threads());
    }
    benchmark::RegisterBenchmark((std::string(Lattice::name) + "/" + name).c_str(),
                                 time_step<Lattice, Collision, Force, Noise, Real>)
        ->ArgsProduct({{flat ? 128 : 32, flat ? 2048 : 128}, threads})
        ->ArgNames({"size", "threads"})
        ->Iterations(turns)
        ->UseManualTime()
        ->Unit(benchmark::kMillisecond);
}

void add_variants() {
    using Gaussian = BasicFDBENoise<GaussianVariate>;
    using BoostNormal = BasicFDBENoise<DistributionVariate<boost::random::normal_distribution<>>>;

    add<D2Q9, MRT, NoForce, FDBENoise>("ideal");
    add<D2Q9, MRT, NoForce, NoNoise>("ideal-no-noise");
    add<D2Q9, BGK, NoForce, FDBENoise>("ideal-bgk");
    add<D2Q9, MRT, NoForce, StressNoise>("ideal-stress-noise");
    add<D2Q9, MRT, NoForce, Gaussian>("ideal-gaussian");
    add<D2Q9, MRT, NoForce, BoostNormal>("ideal-boost-normal");
    add<D2Q9, MRT, NoForce, FDBENoise, float>("ideal-float");
    add<D2Q9, MRT, BodyForce, FDBENoise>("body-force");
    add<D2Q9, MRT, HeShanDoolenForce, FDBENoise>("he-shan-doolen");
    add<D2Q9, MRT, LeeFischerForce, FDBENoise>("lee-fischer");
    add<D2Q9, MRT, ReversibleForce, FDBENoise>("reversible");
    add<D2Q9, SwiftMRT, NoForce, FDBENoise>("swift");
    add<D2Q9, SwiftMRT, NoForce, SpectralNoise>("swift-spectral");
    add<D3Q19, MRT, NoForce, FDBENoise>("ideal");
    add<D3Q19, MRT, ReversibleForce, FDBENoise>("reversible");
}

} // namespace

int main(int argc, char** argv) {
    add_variants();
    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv)) {
        return 1;
    }
    return benchmark::RunSpecifiedBenchmarks() > 0 ? 0 : 1;
}
