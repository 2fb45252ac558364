#include "../support/adapter.hpp"
#include "groups.hpp"

std::vector<test::Combination> test::cubic_combinations() {
    using namespace fluctlb;
    return {
        entry<D3Q15, MRT, LeeFischerForce, FDBENoise>("MRT LeeFischerForce FDBENoise"),
        entry<D3Q15, SwiftMRT, NoForce, SpectralNoise>("SwiftMRT NoForce SpectralNoise"),
        entry<D3Q19, MRT, BodyForce, FDBENoise>("MRT BodyForce FDBENoise"),
        entry<D3Q19, MRT, ReversibleForce, FDBENoise>("MRT ReversibleForce FDBENoise"),
        entry<D3Q27, MRT, HeShanDoolenForce, FDBENoise>("MRT HeShanDoolenForce FDBENoise"),
    };
}
