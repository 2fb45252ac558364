// The run that data/version_1.checkpoint holds, three steps in.
#pragma once

#include <cmath>
#include <filesystem>
#include <numbers>

#include <fluctlb/collision/mrt.hpp>
#include <fluctlb/force/reversible.hpp>
#include <fluctlb/io/checkpoint.hpp>
#include <fluctlb/noise/fdbe_noise.hpp>

namespace test {

using Stored =
    fluctlb::Solver<fluctlb::D2Q9, fluctlb::MRT, fluctlb::ReversibleForce, fluctlb::FDBENoise>;

inline const std::filesystem::path version_1 = TEST_DATA "/version_1.checkpoint";

inline const Stored::Options stored_options{.size = {8, 6},
                                            .collision = {0.8, 0.9, 1.2},
                                            .force = {{1, 0.5, 0.1, 0.08}, 3},
                                            .noise = {.kT = 1e-6, .seed = (1ULL << 63U) + 5}};

inline double stored_start(const fluctlb::Site<2>& site) {
    return 1 + 0.03 * std::sin(2 * std::numbers::pi * (site[0] / 8.0 + site[1] / 6.0));
}

} // namespace test
