// Small 2D fluids on one thread, for the tests that call the library directly.
#pragma once

#include <algorithm>
#include <cmath>

#include <fluctlb/fluid.hpp>

namespace boxes {

/// The manual's fluid.
inline const auto ratio_2_fluid = fluctlb::Landau::from_interface({1, 0.5, 0.003, 5});
/// Water on a lattice of 1 nm, where kT is 1.7e-4.
inline const auto water = fluctlb::Landau::from_interface({1, 0.02, 0.003, 5});

template <class Force = fluctlb::NoForce, class Collision = fluctlb::MRT>
auto box_of(const fluctlb::Site<2>& size, const Force& force = {}, const Collision& collision = {},
            double kT = 0) {
    fluctlb::Solver<fluctlb::D2Q9, Collision, Force, fluctlb::FDBENoise> fluid(
        {size, collision, force, {kT, 42}});
    fluid.set_threads(1);
    return fluid;
}

inline auto row_at(int y) {
    return [=](const fluctlb::Site<2>& site) { return site[1] == y; };
}

inline auto column_at(int x) {
    return [=](const fluctlb::Site<2>& site) { return site[0] == x; };
}

inline auto disc_at(double x, double y, double radius) {
    return
        [=](const fluctlb::Site<2>& site) { return std::hypot(site[0] - x, site[1] - y) < radius; };
}

/// The largest distance of a field from a value, over the fluid sites.
inline double furthest_from(double value, const auto& fluid, const fluctlb::Field<2>& field) {
    const fluctlb::Field<2> solid = fluid.solid();
    double furthest = 0;
    for (std::size_t n = 0; n < field.size(); ++n) {
        furthest = std::max(furthest, solid.data()[n] == 0 ? std::abs(field.data()[n] - value) : 0);
    }
    return furthest;
}

inline double top_speed(const auto& fluid) {
    return std::max(furthest_from(0, fluid, fluid.velocity(0)),
                    furthest_from(0, fluid, fluid.velocity(1)));
}

} // namespace boxes
