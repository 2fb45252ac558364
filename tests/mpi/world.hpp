// The tests are the host: they start MPI when the first one needs it, and end it at exit.
#pragma once

#include <string>

#include <fluctlb/mpi.hpp>

#include "../support/files.hpp"

namespace test {

struct World {
    World() {
        int provided = 0;
        MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
        MPI_Comm_size(MPI_COMM_WORLD, &count);
    }
    World(const World&) = delete;
    World& operator=(const World&) = delete;
    ~World() { MPI_Finalize(); }

    [[nodiscard]] bool is_last() const { return rank == count - 1; }

    int rank = 0;
    int count = 0;
};

inline const World& world() {
    static const World running;
    return running;
}

inline fluctlb::Ranks all_ranks(fluctlb::RankGrid grid = {}) {
    world();
    return fluctlb::ranks_of(MPI_COMM_WORLD, grid);
}

/// The first rank's scratch folder.
class SharedScratch {
public:
    SharedScratch() {
        world();
        std::string name = own.folder;
        MPI_Bcast(name.data(), static_cast<int>(name.size()), MPI_CHAR, 0, MPI_COMM_WORLD);
        folder = name;
    }
    SharedScratch(const SharedScratch&) = delete;
    SharedScratch& operator=(const SharedScratch&) = delete;
    ~SharedScratch() { MPI_Barrier(MPI_COMM_WORLD); }

    fs::path operator/(const std::string& name) const { return folder / name; }

    Scratch own;
    fs::path folder;
};

} // namespace test
