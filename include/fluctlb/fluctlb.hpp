// The whole library.
#pragma once

#include <fluctlb/analysis/capillary_spectrum.hpp>
#include <fluctlb/analysis/equilibration_spectrum.hpp>
#include <fluctlb/analysis/fluid_modes.hpp>
#include <fluctlb/analysis/interface_heights.hpp>
#include <fluctlb/analysis/layers.hpp>
#include <fluctlb/analysis/sessile_drop.hpp>
#include <fluctlb/analysis/sheared_spectrum.hpp>
#include <fluctlb/analysis/structure_factor.hpp>
#include <fluctlb/analysis/tension.hpp>
#include <fluctlb/core/field_parts.hpp>
#include <fluctlb/coupling/particles.hpp>
#include <fluctlb/fluid.hpp>
#include <fluctlb/io/checkpoint.hpp>
#include <fluctlb/io/colloids.hpp>
#include <fluctlb/io/csv.hpp>
#include <fluctlb/io/npy.hpp>
#include <fluctlb/io/vtk.hpp>
#include <fluctlb/io/vtk_series.hpp>
#include <fluctlb/noise/spectral_noise.hpp>
#include <fluctlb/runtime/solver_menu.hpp>
#include <fluctlb/theory/langevin.hpp>
#include <fluctlb/theory/layered_prediction.hpp>
#include <fluctlb/theory/prediction.hpp>
#include <fluctlb/thermo/units.hpp>
