// The runs that the checkpoints in data/ hold, three steps in.
#pragma once

#include <cmath>
#include <filesystem>
#include <numbers>
#include <string>

#include <fluctlb/collision/mrt.hpp>
#include <fluctlb/force/balanced.hpp>
#include <fluctlb/force/mixture.hpp>
#include <fluctlb/force/reversible.hpp>
#include <fluctlb/io/checkpoint.hpp>
#include <fluctlb/noise/fdbe_noise.hpp>

namespace test {

using Stored =
    fluctlb::Solver<fluctlb::D2Q9, fluctlb::MRT, fluctlb::ReversibleForce, fluctlb::FDBENoise>;

inline std::filesystem::path stored_file(const std::string& version) {
    return TEST_DATA "/version_" + version + ".checkpoint";
}
inline const std::filesystem::path version_1 = stored_file("1");

inline const Stored::Options stored_options{.size = {8, 6},
                                            .collision = {0.8, 0.9, 1.2},
                                            .force = {{1, 0.5, 0.1, 0.08}, 3, false},
                                            .noise = {.kT = 1e-6, .seed = (1ULL << 63U) + 5}};

inline double stored_start(const fluctlb::Site<2>& site) {
    return 1 + 0.03 * std::sin(2 * std::numbers::pi * (site[0] / 8.0 + site[1] / 6.0));
}

inline Stored started(const fluctlb::Site<2>& size = stored_options.size) {
    Stored::Options options = stored_options;
    options.size = size;
    Stored fluid(options);
    fluid.set_threads(1);
    fluid.initialize(stored_start);
    return fluid;
}

/// Walls, slip, reservoirs, outside fields, both kinds of resting mass and a second stream.
inline auto run_of_version_6() {
    using namespace fluctlb;
    Solver<D2Q9, MRT, BalancedForce, FDBENoise> fluid(
        {stored_options.size, {0.8}, {{1, 0.5, 0.1, 0.08}}, stored_options.noise});
    fluid.set_threads(1);
    fluid.add_wall([](Site<2> site) { return site[1] == 0; }, {.slip_length = 3});
    fluid.add_reservoir([](Site<2> site) { return site[0] == 0; }, {.velocity = {0.01, 0}});
    fluid.add_wall([](Site<2> site) { return std::hypot(site[0] - 4, site[1] - 3) < 1.2; },
                   {.rotation = {{4, 3}, 0.01}});
    fluid.add_reservoir([](Site<2> site) { return site[0] == 7; }, {.density = 1.01});
    fluid.set_gravity({0, -1e-4});
    fluid.set_potential([](Site<2> site) { return -1e-3 / site[1]; });
    for (int run = 0; run < 2; ++run) {
        fluid.initialize(stored_start);
        fluid.step(3);
    }
    return fluid;
}

/// A solute, a sliding wall, and a free and a held colloid.
inline auto colloids_of_version_6() {
    using namespace fluctlb;
    Solver<D2Q9, MRT, MixtureForce, FDBENoise> fluid(
        {{12, 8}, stored_options.collision, {Quartic{0.1}, 0.5}, stored_options.noise});
    fluid.set_threads(1);
    fluid.add_wall([](Site<2> site) { return site[1] == 0; }, {.velocity = {0.02, 0}});
    fluid.add_colloid({.position = {-0.4, 2.3}, .radius = 1.6, .mass = 9, .velocity = {0.05, 0}});
    fluid.add_colloid(
        {.position = {5.5, 4}, .radius = 1.6, .mass = 9, .spin = 0.01, .fixed = true});
    fluid.set_colloid_force(0, {1e-3, -2e-3}, 1e-3);
    fluid.initialize(1.0, {0, 0}, stored_start);
    fluid.step(3);
    return fluid;
}

} // namespace test
