// Every built-in policy that needs no Eigen.
#pragma once

#include <fluctlb/collision/bgk.hpp>
#include <fluctlb/collision/mrt.hpp>
#include <fluctlb/collision/swift_mrt.hpp>
#include <fluctlb/collision/trt.hpp>
#include <fluctlb/collision/two_phase_mrt.hpp>
#include <fluctlb/collision/two_phase_trt.hpp>
#include <fluctlb/force/balanced.hpp>
#include <fluctlb/force/body_force.hpp>
#include <fluctlb/force/he_shan_doolen.hpp>
#include <fluctlb/force/lee_fischer.hpp>
#include <fluctlb/force/mixture.hpp>
#include <fluctlb/force/reversible.hpp>
#include <fluctlb/force/thermal.hpp>
#include <fluctlb/lattice/d2q9.hpp>
#include <fluctlb/lattice/d3q15.hpp>
#include <fluctlb/lattice/d3q19.hpp>
#include <fluctlb/lattice/d3q27.hpp>
#include <fluctlb/noise/distribution_variate.hpp>
#include <fluctlb/noise/fdbe_noise.hpp>
#include <fluctlb/noise/gaussian_variate.hpp>
#include <fluctlb/noise/stress_noise.hpp>
#include <fluctlb/thermo/van_der_waals.hpp>
