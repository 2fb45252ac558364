#include "../support/adapter.hpp"
#include "groups.hpp"

std::vector<test::Combination> test::mrt_combinations() {
    return with_every_force<fluctlb::MRT>("MRT");
}
