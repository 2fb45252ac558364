// Stands in for all other files under a sanitizer, where each solver takes long to compile.
#include "../support/adapter.hpp"

using namespace fluctlb;
using test::entry;

static const test::Listed few{
    entry<D2Q9, MRT, NoForce, FDBENoise>("MRT NoForce FDBENoise"),
    entry<D2Q9, MRT, ReversibleForce, FDBENoise>("MRT ReversibleForce FDBENoise"),
    entry<D2Q9, MRT, BalancedForce, FDBENoise>("MRT BalancedForce FDBENoise"),
    entry<D2Q9, MRT, MixtureForce, FDBENoise>("MRT MixtureForce FDBENoise"),
    entry<D2Q9, MRT, ThermalForce, FDBENoise>("MRT ThermalForce FDBENoise"),
    entry<D2Q9, MRT, LeeFischerForce, BasicFDBENoise<GaussianVariate>, float>(
        "MRT LeeFischerForce Gaussian float"),
    entry<D2Q9, SwiftMRT, NoForce, SpectralNoise>("SwiftMRT NoForce SpectralNoise"),
    entry<D3Q19, MRT, ReversibleForce, FDBENoise>("MRT ReversibleForce FDBENoise"),
};
