// The composition or the relative temperature of a fluid, for code that serves both.
#pragma once

#include <cstddef>
#include <numeric>

#include <fluctlb/solver.hpp>

namespace fluctlb::detail {

template <class Fluid>
auto transported_field(const Fluid& fluid) {
    if constexpr (requires { fluid.composition(); }) {
        return fluid.composition();
    } else {
        return fluid.relative_temperature();
    }
}

template <std::size_t D>
double mean_of_field(const Field<D>& field) {
    return std::accumulate(field.begin(), field.end(), 0.0) / static_cast<double>(field.size());
}

/// The stiffness is that of the longest waves. A heat capacity is always above 0.
inline void require_field_equilibrium(double mean, double stiffness) {
    if (stiffness <= 0) {
        refuse("the mean composition ", mean, " lies inside the spinodal: f0'' is ", stiffness,
               ", but must be above 0. A uniform mixture separates there, and has no equilibrium "
               "fluctuations. Use the composition of one phase.");
    }
}

} // namespace fluctlb::detail
