// Stands in for all other groups where each solver is dear: under a sanitizer or an emulator.
#include "../support/adapter.hpp"

const std::vector<test::Combination>& test::combinations() {
    using namespace fluctlb;
    using Gaussian = BasicFDBENoise<GaussianVariate>;
    static const std::vector<Combination> few{
        entry<D2Q9, MRT, NoForce, FDBENoise>("MRT NoForce FDBENoise"),
        entry<D2Q9, MRT, ReversibleForce, FDBENoise>("MRT ReversibleForce FDBENoise"),
        entry<D2Q9, MRT, LeeFischerForce, Gaussian, float>("MRT LeeFischerForce Gaussian float"),
        entry<D2Q9, SwiftMRT, NoForce, SpectralNoise>("SwiftMRT NoForce SpectralNoise"),
        entry<D3Q19, MRT, BodyForce, FDBENoise>("MRT BodyForce FDBENoise"),
        entry<D3Q19, MRT, ReversibleForce, FDBENoise>("MRT ReversibleForce FDBENoise"),
    };
    return few;
}
