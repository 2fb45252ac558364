// The processes of a run. Each example is linked twice: NAME with one_process.cpp, and NAME_mpi
// with mpi_processes.cpp.
#pragma once

#include <functional>

#include <fluctlb/parallel/ranks.hpp>

namespace example {

/// Returns program(ranks). Only the first rank's output is shown.
int with_processes(const std::function<int(const fluctlb::Ranks&)>& program);

} // namespace example
