#include "groups.hpp"

#include <stdexcept>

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

const Combination& combination(const std::string& name) {
    for (const Combination& candidate : combinations()) {
        if (candidate.name == name) {
            return candidate;
        }
    }
    throw std::out_of_range("no combination is named " + name);
}

} // namespace test
