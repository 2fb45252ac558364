// Each group is a file of its own, so that they compile side by side.
#pragma once

#include <vector>

#include "../support/fluid.hpp"

namespace test {

std::vector<Combination> bgk_combinations();
std::vector<Combination> mrt_combinations();
std::vector<Combination> swift_combinations();
std::vector<Combination> user_combinations();
std::vector<Combination> cubic_combinations();

} // namespace test
