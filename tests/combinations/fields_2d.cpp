// The other pairs of the forces that transport a field. BGK and TRT share their kernels with MRT.
#include "../support/adapter.hpp"

using namespace fluctlb;
using test::entry;

static const test::Listed fields_2d{
    entry<D2Q9, BGK, MixtureForce, FDBENoise>("BGK MixtureForce FDBENoise"),
    entry<D2Q9, BGK, ThermalForce, FDBENoise>("BGK ThermalForce FDBENoise"),
    entry<D2Q9, TRT, MixtureForce, FDBENoise>("TRT MixtureForce FDBENoise"),
    entry<D2Q9, TRT, ThermalForce, FDBENoise>("TRT ThermalForce FDBENoise"),
    entry<D2Q9, TwoPhaseMRT, MixtureForce, NoNoise>("TwoPhaseMRT MixtureForce NoNoise"),
    entry<D2Q9, TwoPhaseMRT, ThermalForce, StressNoise>("TwoPhaseMRT ThermalForce StressNoise"),
    entry<D2Q9, TwoPhaseTRT, MixtureForce, StressNoise>("TwoPhaseTRT MixtureForce StressNoise"),
    entry<D2Q9, TwoPhaseTRT, ThermalForce, NoNoise>("TwoPhaseTRT ThermalForce NoNoise"),
    entry<D2Q9, MRT, MixtureForce, BasicFDBENoise<GaussianVariate>, float>(
        "MRT MixtureForce Gaussian float"),
    entry<D2Q9, MRT, ThermalForce, FDBENoise, float>("MRT ThermalForce FDBENoise float"),
};
