#include <cstdio>

#include <fluctlb/mpi.hpp>

#include "processes.hpp"

int example::with_processes(const std::function<int(const fluctlb::Ranks&)>& program) {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    const fluctlb::Ranks ranks = fluctlb::ranks_of(MPI_COMM_WORLD);
    // All ranks get the same results and the same errors.
    if (ranks.rank() > 0 && (std::freopen("/dev/null", "w", stdout) == nullptr ||
                             std::freopen("/dev/null", "w", stderr) == nullptr)) {
        MPI_Abort(MPI_COMM_WORLD, 1);
    }
    const int status = program(ranks);
    std::fflush(stdout);
    MPI_Finalize();
    return status;
}
