// Runs a solver across the ranks of an MPI communicator. See docs/mpi.md.
#pragma once

#include <memory>
#include <stdexcept>

#include <fluctlb/mpi/mpi_communicator.hpp>
#include <fluctlb/parallel/ranks.hpp>

namespace fluctlb {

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
    return ranks;
}

} // namespace fluctlb
