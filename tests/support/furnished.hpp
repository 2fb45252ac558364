// A box with every kind of boundary and outside field that a combination takes.
#pragma once

#include <cmath>
#include <memory>
#include <string>
#include <vector>

#include "states.hpp"

namespace test {

/// It turns at this rate. Beside a transported field it cannot, and is warm where it can be.
inline fluctlb::Wall<3> pillar(const Combination& c, double rate) {
    if (c.has_heat()) {
        return {.relative_temperature = 1 + 10 * rate};
    }
    return {.rotation = {{7, 6, 0}, {0, 0, c.has_field() ? 0 : rate}}};
}

/// The box must be at least 17 x 13. Walls 0 and 1 are patches of a floor, and wall 2 a pillar.
/// Reservoirs 0 to 2 hold a velocity, a density and both.
inline std::unique_ptr<Fluid> furnished(const Combination& c, const Setup& setup) {
    const Site size = setup.size;
    const bool all = c.takes_slip;
    auto fluid = c.make(setup);
    fluid->add_wall(layer(1, 0), {{0.01}, some_angle(c), {}, all ? 2.0 : 0.0});
    fluid->add_wall([](const Site& s) { return s[1] == 0 && s[0] > 8 && s[2] != 2; },
                    {.slip_length = all ? INFINITY : 0.0});
    fluid->add_wall([](const Site& s) { return std::hypot(s[0] - 7, s[1] - 6) < 2.5; },
                    pillar(c, 0.004));
    if (all) {
        fluid->add_wall([](const Site& s) { return s[0] == 13 && s[1] > 2 && s[1] < 11; },
                        {.slip_length = 0.7});
    }
    if (c.takes_reservoirs) {
        fluid->add_reservoir(layer(0, 0), {.velocity = {0.01, 0.002}});
        fluid->add_reservoir(layer(0, size[0] - 1), {.density = 1.002});
        fluid->add_reservoir([](const Site& s) { return s[0] == 3 && s[1] < 5 && s[2] < 3; },
                             {.density = 1.002, .velocity = {0, 0.01}});
    }
    fluid->set_gravity({1e-5, -2e-5, 3e-6});
    fluid->set_potential([](const Site& s) { return 1e-4 * std::sin(s[0] + 2 * s[1] + 3 * s[2]); });
    fluid->initialize(rough_state(size, 5));
    return fluid;
}

/// Changes each of those in a running fluid.
inline void refurnish(const Combination& c, Fluid& fluid) {
    fluid.set_wall(2, pillar(c, -0.002));
    fluid.set_gravity({0, 1e-5, 0});
    fluid.step(1);
    fluid.set_potential([](const Site& s) { return 1e-5 * s[1]; });
    if (c.takes_reservoirs) {
        fluid.set_wall(0, {.slip_length = 5});
        fluid.set_reservoir(0, {.density = 1.002});
        fluid.step(1);
        fluid.set_reservoir(1, {.density = 1.002, .velocity = {0.01}});
        fluid.remove_reservoir(2);
        fluid.remove_wall(1);
    }
}

/// The loads on the walls, and the masses from the reservoirs.
inline std::vector<Vector> boundary_readings(const Combination& c, const Fluid& fluid) {
    std::vector<Vector> readings;
    for (const int wall : {0, 2}) {
        readings.push_back(fluid.wall_force(wall));
        readings.push_back(fluid.wall_torque(wall, {7, 6, 1}));
    }
    if (c.takes_reservoirs) {
        readings.push_back({fluid.mass_from_reservoir(0), fluid.mass_from_reservoir(1)});
    }
    return readings;
}

/// The three that the accuracies are quoted for, in this dimension.
inline std::vector<Combination> main_fluids(int dimension) {
    const std::string lattice = dimension == 2 ? "D2Q9" : "D3Q19";
    return {combination(lattice + " MRT NoForce FDBENoise"),
            combination(lattice + " MRT ReversibleForce FDBENoise"),
            combination(lattice + " MRT BalancedForce FDBENoise")};
}

/// Without noise, and with TRT's rates for the stress and the odd ghosts.
inline Setup quiet_setup(const Site& size, double tau) {
    return {size, tau, tau, 0.5 + 0.1875 / (tau - 0.5), {1, 0.5, 0.14, 0.025}, {}, true, 4, 0};
}

} // namespace test
