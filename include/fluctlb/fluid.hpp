// The light header: the solver, its policies, initial shapes, observers and time averages. It needs
// no Eigen. fluctlb.hpp adds SpectralNoise, spectra, the theory, particles and files.
#pragma once

#include <fluctlb/analysis/estimate.hpp>
#include <fluctlb/engine/scheme/built_in_policies.hpp>
#include <fluctlb/initial/shapes.hpp>
#include <fluctlb/observers.hpp>
#include <fluctlb/solver.hpp>
