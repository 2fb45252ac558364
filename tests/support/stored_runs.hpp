// The runs that the checkpoints in data/ hold, three steps in.
#pragma once

#include <cmath>
#include <filesystem>
#include <numbers>

#include <fluctlb/analysis/estimate.hpp>
#include <fluctlb/collision/mrt.hpp>
#include <fluctlb/coupling/particles.hpp>
#include <fluctlb/force/balanced.hpp>
#include <fluctlb/force/mixture.hpp>
#include <fluctlb/force/reversible.hpp>
#include <fluctlb/force/thermal.hpp>
#include <fluctlb/io/checkpoint.hpp>
#include <fluctlb/noise/fdbe_noise.hpp>

namespace test {

using Stored =
    fluctlb::Solver<fluctlb::D2Q9, fluctlb::MRT, fluctlb::ReversibleForce, fluctlb::FDBENoise>;

inline const std::filesystem::path version_1 = TEST_DATA "/version_1.checkpoint";
inline const std::filesystem::path version_2 = TEST_DATA "/version_2.checkpoint";
inline const std::filesystem::path version_3 = TEST_DATA "/version_3.checkpoint";
inline const std::filesystem::path version_4 = TEST_DATA "/version_4.checkpoint";
inline const std::filesystem::path version_5 = TEST_DATA "/version_5.checkpoint";
inline const std::filesystem::path version_5_mixture = TEST_DATA "/version_5_mixture.checkpoint";

inline const Stored::Options stored_options{.size = {8, 6},
                                            .collision = {0.8, 0.9, 1.2},
                                            .force = {{1, 0.5, 0.1, 0.08}, 3},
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

inline void couple_one_particle(Stored& fluid) {
    std::array velocity{0.01, 0.02};
    couple_particles(fluid, {.friction = 0.5}, std::array{5.3, 5.6}, velocity, 2.0);
}

/// All that version 2 added.
inline Stored run_of_version_2() {
    using Site = fluctlb::Site<2>;
    Stored fluid(stored_options);
    fluid.set_threads(1);
    fluid.add_wall([](Site site) { return site[1] == 2; }, {.velocity = {0.02, 0}});
    fluid.add_wall([](Site site) { return site == Site{3, 3}; }, {.contact_angle_degrees = 70});
    fluid.set_body_force([](Site site) { return std::array{1e-5 * site[1], -2e-5}; });
    fluid.set_shear_rate(0.01);
    fluid.initialize(stored_start);
    fluid.step(2);
    fluid.set_shear_rate(0.02);
    fluid.step();
    couple_one_particle(fluid);
    return fluid;
}

/// Enough of them to be packed.
inline const std::vector<fluctlb::TimeAverage> stored_averages = [] {
    std::vector<fluctlb::TimeAverage> averages(65);
    averages.back().add(1);
    averages.back().add(4);
    return averages;
}();

/// Most of what version 3 added.
inline auto run_of_version_3() {
    using namespace fluctlb;
    Solver<D2Q9, MRT, BalancedForce, FDBENoise> fluid({stored_options.size,
                                                       stored_options.collision,
                                                       {{1, 0.5, 0.1, 0.08}, 3, true, 0.98},
                                                       stored_options.noise});
    fluid.set_threads(1);
    fluid.initialize(stored_start, {0.02, 0.01});
    fluid.step(3);
    return fluid;
}

/// All that version 4 added.
inline Stored run_of_version_4() {
    using Site = fluctlb::Site<2>;
    Stored fluid(stored_options);
    fluid.set_threads(1);
    fluid.add_wall([](Site site) { return site[1] == 0; }, {.slip_length = INFINITY});
    fluid.add_reservoir([](Site site) { return site[0] == 0; }, {.velocity = {0.01, 0}});
    fluid.add_wall([](Site site) { return std::hypot(site[0] - 4, site[1] - 3) < 1.2; },
                   {.rotation = {{4, 3}, 0.01}});
    fluid.add_reservoir([](Site site) { return site[0] == 7; }, {.density = 1.01});
    fluid.set_gravity({0, -1e-4});
    fluid.set_potential([](Site site) { return -1e-3 / site[1]; });
    fluid.initialize(stored_start);
    fluid.step(3);
    return fluid;
}

/// What version 5 added: a relative temperature, and a wall that holds one.
inline auto run_of_version_5() {
    using namespace fluctlb;
    Solver<D2Q9, MRT, ThermalForce, FDBENoise> fluid(
        {stored_options.size, stored_options.collision, {0.5, 0.3, 0.05}, stored_options.noise});
    fluid.set_threads(1);
    fluid.add_wall([](Site<2> site) { return site[1] == 0; }, {.relative_temperature = 1.1});
    fluid.initialize(stored_start, {0.02, 0}, stored_start);
    fluid.step(3);
    return fluid;
}

inline auto mixture_of_version_5() {
    using namespace fluctlb;
    Solver<D2Q9, MRT, MixtureForce, FDBENoise> fluid({stored_options.size,
                                                      stored_options.collision,
                                                      {{-0.02, 0.02, 0.04}, 0.5},
                                                      stored_options.noise});
    fluid.set_threads(1);
    fluid.initialize(1.0, {0.02, 0}, [](Site<2> site) { return 0.1 * site[0] - 0.05 * site[1]; });
    fluid.step(3);
    return fluid;
}

inline auto colloids_of_version_5() {
    using namespace fluctlb;
    Solver<D2Q9, MRT, NoForce, FDBENoise> fluid(
        {.size = {8, 8}, .collision = stored_options.collision, .noise = stored_options.noise});
    fluid.set_threads(1);
    fluid.add_wall([](Site<2> site) { return site[1] == 0; });
    fluid.add_colloid({.position = {-0.4, 2.3}, .radius = 1.6, .mass = 9, .velocity = {0.1, 0}});
    fluid.add_colloid(
        {.position = {2.5, 4}, .radius = 1.3, .mass = 1, .spin = 0.01, .fixed = true});
    fluid.set_colloid_force(0, {1e-3, -2e-3}, 1e-3);
    fluid.initialize(stored_start);
    fluid.step(5);
    return fluid;
}

} // namespace test
