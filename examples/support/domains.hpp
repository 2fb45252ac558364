// How far a fluid has separated.
#pragma once

#include <cmath>
#include <cstddef>

#include <fluctlb/analysis/structure_factor.hpp>

namespace example {

struct Domains {
    double length;   ///< 2 pi over the mean |k| of the structure factor
    double contrast; ///< the field's standard deviation
};

template <std::size_t D>
Domains domains_of(const fluctlb::Field<D>& field) {
    const fluctlb::Field<D> power = structure_factor(field);
    double total = 0;
    double first_moment = 0;
    for (std::size_t index = 0; index < power.size(); ++index) {
        double squared = 0;
        std::size_t rest = index;
        for (const int length : power.shape()) {
            const auto sites = static_cast<std::size_t>(length);
            squared += std::pow(std::remainder(static_cast<double>(rest % sites) / length, 1), 2);
            rest /= sites;
        }
        total += power.data()[index];
        first_moment += std::sqrt(squared) * power.data()[index];
    }
    return {total / first_moment, std::sqrt(total / static_cast<double>(power.size()))};
}

} // namespace example
