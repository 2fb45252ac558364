// The whole step of each variant, timed in turns with the bandwidth limit and with the noisy ideal
// gas or its own periodic box, so that its ratios come from one run. Each figure uses the fastest
// turn: others only add delay.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <benchmark/benchmark.h>

#include <fluctlb/parallel/threads.hpp>

#include "variant.hpp"

namespace {

constexpr int turns = 40;
constexpr std::size_t updates_per_turn = 1U << 20U;

double seconds_per_step(const Run& run) {
    const std::size_t steps = std::max<std::size_t>(1, updates_per_turn / run.sites);
    const auto start = std::chrono::steady_clock::now();
    run.step(static_cast<std::int64_t>(steps));
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    return time.count() / static_cast<double>(steps);
}

void time_step(benchmark::State& state, const Variant& variant) {
    const auto length = static_cast<int>(state.range(0));
    const auto threads = static_cast<int>(state.range(1));
    const Run own = variant.make(length, threads);
    const bool surrounded = variant.make_periodic != nullptr;
    const Run yardstick =
        (surrounded ? variant.make_periodic : variant.make_ideal_gas)(length, threads);
    const Run limit = variant.make_limit(length, threads);
    const Run prefetching_limit = variant.make_prefetching_limit(length, threads);

    double own_time = INFINITY;
    double yardstick_time = INFINITY;
    double limit_time = INFINITY;
    for ([[maybe_unused]] auto turn : state) {
        limit_time =
            std::min({limit_time, seconds_per_step(limit), seconds_per_step(prefetching_limit)});
        yardstick_time = std::min(yardstick_time, seconds_per_step(yardstick));
        const double time = seconds_per_step(own);
        own_time = std::min(own_time, time);
        state.SetIterationTime(time);
    }
    const auto sites = static_cast<double>(own.sites);
    state.counters["MLUPS"] = 1e-6 * sites / own_time;
    state.counters["limit MLUPS"] = 1e-6 * sites / limit_time;
    state.counters["% of limit"] = 100 * limit_time / own_time;
    // Google Benchmark's CSV writer aborts unless all rows have the same counters.
    const double percent = 100 * yardstick_time / own_time;
    state.counters["% of periodic"] = surrounded ? percent : NAN;
    state.counters["% of ideal"] = surrounded ? NAN : percent;
    state.counters["bytes/site"] = own.bytes / sites;
}

void add(const Variant& variant) {
    using Numbers = std::vector<std::int64_t>;
    // One box in cache, one whose rows end inside a SIMD batch, and one out of cache.
    const Numbers lengths = variant.dimension == 2 ? Numbers{128, 50, 2048} : Numbers{32, 30, 128};
    const int cores = fluctlb::detail::default_threads();
    benchmark::RegisterBenchmark(variant.name.c_str(), time_step, variant)
        ->ArgsProduct({lengths, cores > 1 ? Numbers{1, cores} : Numbers{1}})
        ->ArgNames({"size", "threads"})
        ->Iterations(turns)
        ->UseManualTime()
        ->Unit(benchmark::kMillisecond);
}

} // namespace

int main(int argc, char** argv) {
    std::ranges::for_each(all_variants(), add);
    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv)) {
        return 1;
    }
    return benchmark::RunSpecifiedBenchmarks() > 0 ? 0 : 1;
}
