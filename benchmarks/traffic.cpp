#include "traffic.hpp"

#include <ctime>

#include <fluctlb/mpi/library.hpp>

namespace {

Traffic counted;
double mpi_seconds = 0;

double cpu_seconds() {
    timespec now{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

int timed(const auto& call) {
    const double start = cpu_seconds();
    const int code = call();
    mpi_seconds += cpu_seconds() - start;
    return code;
}

} // namespace

Traffic traffic_so_far() {
    counted.own_seconds = cpu_seconds() - mpi_seconds;
    return counted;
}

int MPI_Isend(const void* from, int bytes, MPI_Datatype type, int to, int tag, MPI_Comm all,
              MPI_Request* request) {
    counted.messages += 1;
    counted.bytes += bytes;
    return timed([&] { return PMPI_Isend(from, bytes, type, to, tag, all, request); });
}

int MPI_Allreduce(const void* from, void* to, int count, MPI_Datatype type, MPI_Op operation,
                  MPI_Comm all) {
    counted.reductions += 1;
    return timed([&] { return PMPI_Allreduce(from, to, count, type, operation, all); });
}

int MPI_Testall(int count, MPI_Request* requests, int* done, MPI_Status* statuses) {
    return timed([&] { return PMPI_Testall(count, requests, done, statuses); });
}

int MPI_Waitall(int count, MPI_Request* requests, MPI_Status* statuses) {
    return timed([&] { return PMPI_Waitall(count, requests, statuses); });
}
