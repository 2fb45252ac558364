// The solvers of the quick tier. All but the last come precompiled.
#include "../support/adapter.hpp"

using namespace fluctlb;
using test::entry;

static const test::Listed core_2d{
    entry<D2Q9, MRT, NoForce, FDBENoise>("MRT NoForce FDBENoise"),
    entry<D2Q9, MRT, NoForce, StressNoise>("MRT NoForce StressNoise"),
    entry<D2Q9, MRT, HeShanDoolenForce, FDBENoise>("MRT HeShanDoolenForce FDBENoise"),
    entry<D2Q9, MRT, LeeFischerForce, FDBENoise>("MRT LeeFischerForce FDBENoise"),
    entry<D2Q9, MRT, ReversibleForce, FDBENoise>("MRT ReversibleForce FDBENoise"),
    entry<D2Q9, MRT, BalancedForce, FDBENoise>("MRT BalancedForce FDBENoise"),
    entry<D2Q9, MRT, MixtureForce, FDBENoise>("MRT MixtureForce FDBENoise"),
    entry<D2Q9, MRT, ThermalForce, FDBENoise>("MRT ThermalForce FDBENoise"),
    entry<D2Q9, SwiftMRT, NoForce, FDBENoise>("SwiftMRT NoForce FDBENoise"),
    entry<D2Q9, SwiftMRT, NoForce, SpectralNoise>("SwiftMRT NoForce SpectralNoise"),
    entry<D2Q9, MRT, LeeFischerForce, BasicFDBENoise<GaussianVariate>, float>(
        "MRT LeeFischerForce Gaussian float"),
};
