#include <boost/random/normal_distribution.hpp>

#include "variant_of.hpp"

std::vector<Variant> variants_2d() {
    using namespace fluctlb;
    using BoostNormal = DistributionVariate<boost::random::normal_distribution<>>;
    return {
        variant_of<D2Q9, MRT, NoForce, FDBENoise>(),
        variant_of<D2Q9, MRT, NoForce, FDBENoise, float>(),
        variant_of<D2Q9, MRT, NoForce, NoNoise>(),
        variant_of<D2Q9, BGK, NoForce, FDBENoise>(),
        variant_of<D2Q9, MRT, NoForce, StressNoise>(),
        variant_of<D2Q9, MRT, NoForce, BasicFDBENoise<GaussianVariate>>(),
        variant_of<D2Q9, MRT, NoForce, BasicFDBENoise<BoostNormal>>(),
        variant_of<D2Q9, MRT, BodyForce, FDBENoise>(),
        variant_of<D2Q9, MRT, HeShanDoolenForce, FDBENoise>(),
        variant_of<D2Q9, MRT, LeeFischerForce, FDBENoise>(),
        variant_of<D2Q9, MRT, ReversibleForce, FDBENoise>(),
        variant_of<D2Q9, MRT, ReversibleForce, FDBENoise, float>(),
        variant_of<D2Q9, MRT, BalancedForce, FDBENoise>(),
        variant_of<D2Q9, MRT, MixtureForce, FDBENoise>(),
        variant_of<D2Q9, MRT, ThermalForce, FDBENoise>(),
        variant_of<D2Q9, MRT, BalancedForce, FDBENoise, float>(),
        variant_of<D2Q9, SwiftMRT, NoForce, FDBENoise>(),
        variant_of<D2Q9, SwiftMRT, NoForce, SpectralNoise>(),
        variant_in<D2Q9, NoForce, Box::channel>(),
        variant_in<D2Q9, NoForce, Box::walls_across_x>(),
        variant_in<D2Q9, NoForce, Box::driven>(),
        variant_in<D2Q9, NoForce, Box::sheared>(),
        variant_in<D2Q9, ReversibleForce, Box::channel>(),
        variant_in<D2Q9, ReversibleForce, Box::walls_across_x>(),
        variant_in<D2Q9, ReversibleForce, Box::driven>(),
        variant_in<D2Q9, ReversibleForce, Box::sheared>(),
        variant_in<D2Q9, BalancedForce, Box::channel>(),
        variant_in<D2Q9, BalancedForce, Box::sheared>(),
    };
}
