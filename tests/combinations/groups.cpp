#include "groups.hpp"

namespace test {

const std::vector<Combination>& combinations() {
    static const std::vector<Combination> all = [] {
        std::vector<Combination> list;
        for (const auto& group : {bgk_combinations(), mrt_combinations(), swift_combinations(),
                                  user_combinations(), cubic_combinations()}) {
            list.insert(list.end(), group.begin(), group.end());
        }
        return list;
    }();
    return all;
}

} // namespace test
