#include "../support/adapter.hpp"
#include "groups.hpp"

std::vector<test::Combination> test::bgk_combinations() {
    return with_every_force<fluctlb::BGK>("BGK");
}
