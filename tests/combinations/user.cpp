#include <boost/random/normal_distribution.hpp>

#include "../support/adapter.hpp"
#include "../support/user_policies.hpp"
#include "groups.hpp"

std::vector<test::Combination> test::user_combinations() {
    using namespace fluctlb;
    using Gaussian = BasicFDBENoise<GaussianVariate>;
    using Boost = BasicFDBENoise<DistributionVariate<boost::random::normal_distribution<>>>;
    return {
        entry<D2Q9, MRT, NoForce, Gaussian>("MRT NoForce Gaussian"),
        entry<D2Q9, MRT, NoForce, Boost>("MRT NoForce Boost"),
        entry<D2Q9, MRT, NoForce, FDBENoise, float>("MRT NoForce FDBENoise float"),
        entry<D2Q9, MRT, ReversibleForce, FDBENoise, float>("MRT ReversibleForce FDBENoise float"),
        entry<D2Q9, MRT, LeeFischerForce, Gaussian, float>("MRT LeeFischerForce Gaussian float"),
        entry<D2Q9, BasicMRT<user::HermiteBasis>, ReversibleForce, FDBENoise>(
            "Hermite ReversibleForce FDBENoise"),
        entry<D2Q9, user::ThickLiquid, BasicReversibleForce<user::Harmonic>, FDBENoise>(
            "ThickLiquid Harmonic FDBENoise"),
        entry<D2Q9, TwoPhaseMRT, ReversibleForce, FDBENoise>(
            "TwoPhaseMRT ReversibleForce FDBENoise"),
        entry<D2Q9, MRT, BasicReversibleForce<VanDerWaals>, FDBENoise>("MRT VanDerWaals FDBENoise"),
        entry<D2Q9, MRT, user::ShanChenForce, FDBENoise>("MRT ShanChenForce FDBENoise"),
    };
}
