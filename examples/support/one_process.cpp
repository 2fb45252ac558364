#include "processes.hpp"

int example::with_processes(const std::function<int(const fluctlb::Ranks&)>& program) {
    return program({});
}
