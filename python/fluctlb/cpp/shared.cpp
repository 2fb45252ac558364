// fluctlb_precompiled.hpp tells which of these headers' classes are instantiated here.
#include <fluctlb/coupling/particles.hpp>
#include <fluctlb/io/checkpoint.hpp>

#ifdef HOLDS_THE_THEORY
#include <fluctlb/analysis/equilibration_spectrum.hpp>
#include <fluctlb/theory/prediction.hpp>
#endif
