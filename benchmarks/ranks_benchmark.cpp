// D3Q19 across ranks. By default they are timed in turns with as many threads. With --model, on 9
// ranks, it measures the blocks that a large cluster would get, and models that cluster's step.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <string_view>
#include <thread>

#include <fluctlb/mpi.hpp>

#include "traffic.hpp"
#include "variant_of.hpp"

namespace {

using namespace fluctlb;

double largest(double own) {
    PMPI_Allreduce(MPI_IN_PLACE, &own, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    return own;
}

/// The first rank runs the action, and the others sleep: a barrier would spin on their cores.
void on_first_rank(const Ranks& ranks, const auto& action) {
    if (ranks.rank() == 0) {
        action();
    }
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    for (int done = 0; done == 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE)) {
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
    MPI_Barrier(MPI_COMM_WORLD);
}

/// A step of each streaming phase.
double seconds_per_step(const Run& run) {
    const double start = MPI_Wtime();
    run.step(2);
    return (MPI_Wtime() - start) / 2;
}

template <class Fluid>
void against_threads(const Ranks& ranks) {
    constexpr Site<3> size{128, 128, 128};
    const double heap_before = heap_bytes();
    const Run shared = make_box<Fluid>(size, 1, ranks);
    const double bytes = largest(heap_bytes() - heap_before);
    Run threaded;
    on_first_rank(ranks, [&] { threaded = make_box<Fluid>(size, ranks.count(), {}); });

    double shared_time = INFINITY;
    double threaded_time = INFINITY;
    for (int turn = 0; turn < 20; ++turn) {
        shared_time = std::min(shared_time, largest(seconds_per_step(shared)));
        on_first_rank(ranks,
                      [&] { threaded_time = std::min(threaded_time, seconds_per_step(threaded)); });
    }
    if (const double sites = 1e-6 * static_cast<double>(shared.sites); ranks.rank() == 0) {
        std::printf("%-16s %13.1f %13.1f %9.0f%% %11.0f %14.0f\n", Fluid::Force::name.data(),
                    sites / shared_time, sites / threaded_time, 100 * threaded_time / shared_time,
                    1e-6 * bytes, 1e-6 * threaded.bytes);
    }
}

/// For one step. The time is that of the fastest turn.
Traffic traffic_of(const Run& run) {
    Traffic step{.own_seconds = INFINITY};
    for (int turn = 0; turn < 6; ++turn) {
        const Traffic before = traffic_so_far();
        run.step(1);
        run.step(1);
        const Traffic after = traffic_so_far();
        step = {(after.messages - before.messages) / 2, (after.bytes - before.bytes) / 2,
                (after.reductions - before.reductions) / 2,
                std::min(step.own_seconds, (after.own_seconds - before.own_seconds) / 2)};
    }
    return step;
}

/// A box of 512^3 in square blocks. Among 3 x 3 ranks each has the 8 neighbors that it has there.
template <class Fluid>
void model_cluster(const Ranks& ranks) {
    constexpr int length = 512;
    constexpr double latency = 2e-6;
    constexpr double bandwidth = 1e9; // bytes a second, for each rank
    double largest_block_time = 0;
    for (const int side : {64, 32, 16, 8}) {
        const Traffic step = traffic_of(make_box<Fluid>({length, 3 * side, 3 * side}, 1, ranks));
        const double count = std::pow(length / static_cast<double>(side), 2);
        const double time = step.own_seconds + step.bytes / bandwidth +
                            latency * (step.messages + step.reductions * 2 * std::log2(count));
        largest_block_time = side == 64 ? count * time : largest_block_time;
        if (ranks.rank() == 0) {
            std::printf("%-16s %5.0f %5d %9.0f %6.2f %11.0f %8.2f %9.2f %10.0f%%\n",
                        Fluid::Force::name.data(), count, side, step.messages, 1e-6 * step.bytes,
                        step.reductions, 1e3 * step.own_seconds, 1e3 * time,
                        100 * largest_block_time / (count * time));
        }
    }
}

} // namespace

int main(int argc, char** argv) {
    using Gas = Solver<D3Q19, MRT, NoForce, FDBENoise>;
    using Liquid = Solver<D3Q19, MRT, ReversibleForce, FDBENoise>;
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    const bool model = argc > 1 && std::string_view(argv[1]) == "--model";
    const Ranks ranks = ranks_of(MPI_COMM_WORLD, model ? RankGrid{3, 3} : RankGrid{});
    if (ranks.rank() == 0) {
        std::puts(model ? "                 ranks block  messages     MB  reductions  work ms  "
                          "model ms  efficiency"
                        : "D3Q19 128^3      MLUPS: ranks       threads      ratio   MB a rank  MB "
                          "undivided");
    }
    model ? model_cluster<Gas>(ranks) : against_threads<Gas>(ranks);
    model ? model_cluster<Liquid>(ranks) : against_threads<Liquid>(ranks);
    MPI_Finalize();
}
