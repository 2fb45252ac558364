// The solvers that the tests of the public calls share.
#pragma once

#include <cmath>

#include <fluctlb/collision/mrt.hpp>
#include <fluctlb/coupling/particles.hpp>
#include <fluctlb/io/checkpoint.hpp>
#include <fluctlb/io/vtk_series.hpp>
#include <fluctlb/lattice/d3q19.hpp>
#include <fluctlb/noise/fdbe_noise.hpp>

#include "../support/catch.hpp"
#include "world.hpp"

namespace test {

using Gas = fluctlb::Solver<fluctlb::D3Q19, fluctlb::MRT, fluctlb::NoForce, fluctlb::FDBENoise>;

inline const Gas::Options gas_options{
    .size = {17, 13, 7}, .collision = {0.8, 0.9, 1.1}, .noise = {.kT = 1e-5, .seed = 3}};

inline bool in_pillar(const fluctlb::Site<3>& site) {
    return std::hypot(site[0] - 8, site[1] - 6) < 2.5;
}

/// A noisy gas in shear around a pillar, some steps into its run.
inline Gas running_gas(const fluctlb::Ranks& ranks) {
    Gas gas(gas_options, ranks);
    gas.set_threads(1);
    gas.add_wall(in_pillar);
    gas.set_shear_rate(1e-3);
    gas.initialize(1.0);
    gas.step(7);
    return gas;
}

} // namespace test
