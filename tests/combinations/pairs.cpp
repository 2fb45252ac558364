// With the core, these hold every valid pair of a collision, a force and a noise.
#include "../support/adapter.hpp"

using namespace fluctlb;
using test::entry;

static const test::Listed pairs{
    entry<D2Q9, MRT, BodyForce, FDBENoise>("MRT BodyForce FDBENoise"),
    entry<D2Q9, MRT, ReversibleForce, NoNoise>("MRT ReversibleForce NoNoise"),
    entry<D2Q9, BGK, NoForce, StressNoise>("BGK NoForce StressNoise"),
    entry<D2Q9, BGK, BodyForce, FDBENoise>("BGK BodyForce FDBENoise"),
    entry<D2Q9, BGK, HeShanDoolenForce, StressNoise>("BGK HeShanDoolenForce StressNoise"),
    entry<D2Q9, BGK, LeeFischerForce, FDBENoise>("BGK LeeFischerForce FDBENoise"),
    entry<D2Q9, BGK, ReversibleForce, NoNoise>("BGK ReversibleForce NoNoise"),
    entry<D2Q9, BGK, BalancedForce, NoNoise>("BGK BalancedForce NoNoise"),
    entry<D2Q9, TwoPhaseMRT, NoForce, NoNoise>("TwoPhaseMRT NoForce NoNoise"),
    entry<D2Q9, TwoPhaseMRT, BodyForce, StressNoise>("TwoPhaseMRT BodyForce StressNoise"),
    entry<D2Q9, TwoPhaseMRT, HeShanDoolenForce, NoNoise>("TwoPhaseMRT HeShanDoolenForce NoNoise"),
    entry<D2Q9, TwoPhaseMRT, LeeFischerForce, NoNoise>("TwoPhaseMRT LeeFischerForce NoNoise"),
    entry<D2Q9, TwoPhaseMRT, ReversibleForce, FDBENoise>("TwoPhaseMRT ReversibleForce FDBENoise"),
    entry<D2Q9, TwoPhaseMRT, BalancedForce, StressNoise>("TwoPhaseMRT BalancedForce StressNoise"),
    entry<D2Q9, SwiftMRT, NoForce, StressNoise>("SwiftMRT NoForce StressNoise"),
    entry<D2Q9, SwiftMRT, BodyForce, NoNoise>("SwiftMRT BodyForce NoNoise"),
};
