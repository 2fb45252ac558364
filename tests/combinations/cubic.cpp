// The other 3D solvers.
#include "../support/adapter.hpp"

using namespace fluctlb;
using test::entry;

static const test::Listed cubic{
    entry<D3Q15, MRT, LeeFischerForce, StressNoise>("MRT LeeFischerForce StressNoise"),
    entry<D3Q15, SwiftMRT, BodyForce, SpectralNoise>("SwiftMRT BodyForce SpectralNoise"),
    entry<D3Q15, MRT, BalancedForce, FDBENoise>("MRT BalancedForce FDBENoise"),
    entry<D3Q19, MRT, BodyForce, FDBENoise>("MRT BodyForce FDBENoise"),
    entry<D3Q27, MRT, HeShanDoolenForce, FDBENoise>("MRT HeShanDoolenForce FDBENoise"),
    entry<D3Q27, MRT, BalancedForce, FDBENoise>("MRT BalancedForce FDBENoise"),
};
