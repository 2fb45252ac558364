// Runs a solver across the ranks of an MPI communicator. See docs/mpi.md.
#pragma once

#include <cstdio>
#include <cstdlib>
#include <memory>
#include <stdexcept>

#include <fluctlb/mpi/mpi_communicator.hpp>
#include <fluctlb/parallel/ranks.hpp>
#include <fluctlb/parallel/threads.hpp>

namespace fluctlb {
namespace detail {

inline bool mpi_allows_threads(bool may_print) {
    int level = MPI_THREAD_SINGLE;
    MPI_Query_thread(&level);
    if (level == MPI_THREAD_SINGLE && default_threads() > 1 && may_print &&
        std::getenv("FLUCTLB_QUIET") == nullptr) {
        std::fputs("fluctlb: warning: MPI runs with MPI_THREAD_SINGLE, so each rank keeps to one "
                   "thread. For more, call MPI_Init_thread with MPI_THREAD_FUNNELED.\n",
                   stderr);
    }
    return level != MPI_THREAD_SINGLE;
}

} // namespace detail

/// Every rank of the communicator must call it, between the host's MPI_Init and MPI_Finalize. The
/// library talks on a duplicate, so its messages never meet the host's.
inline Ranks ranks_of(MPI_Comm communicator, RankGrid grid = {}) {
    int started = 0;
    int ended = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    if (started == 0 || ended != 0) {
        detail::refuse<std::logic_error>(
            "MPI is ", ended != 0 ? "finalized" : "not initialized",
            ", but ranks_of needs it running. Call it between MPI_Init_thread and MPI_Finalize.");
    }
    int is_inter = 0;
    if (communicator != MPI_COMM_NULL) {
        MPI_Comm_test_inter(communicator, &is_inter);
    }
    if (communicator == MPI_COMM_NULL || is_inter != 0) {
        detail::refuse("the communicator is ", is_inter != 0 ? "an intercommunicator" : "null",
                       ", but must be one group that holds this rank. Try MPI_COMM_WORLD.");
    }
    int count = 0;
    MPI_Comm_size(communicator, &count);
    Ranks ranks;
    detail::RanksAccess::grid(ranks) = grid;
    if (count > 1) {
        detail::RanksAccess::collectives(ranks) =
            detail::Collectives(std::make_shared<detail::MpiCommunicator>(communicator));
    }
    detail::RanksAccess::may_thread(ranks) = detail::mpi_allows_threads(ranks.rank() == 0);
    return ranks;
}

} // namespace fluctlb
