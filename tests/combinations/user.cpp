// The other variates, precision, bases and free energies, and policies as users write them.
#include <boost/random/normal_distribution.hpp>

#include "../support/adapter.hpp"
#include "../support/user_policies.hpp"

using namespace fluctlb;
using test::entry;
using Boost = BasicFDBENoise<DistributionVariate<boost::random::normal_distribution<>>>;

static const test::Listed others{
    entry<D2Q9, MRT, NoForce, BasicFDBENoise<GaussianVariate>>("MRT NoForce Gaussian"),
    entry<D2Q9, MRT, NoForce, Boost>("MRT NoForce Boost"),
    entry<D2Q9, MRT, NoForce, FDBENoise, float>("MRT NoForce FDBENoise float"),
    entry<D2Q9, MRT, ReversibleForce, FDBENoise, float>("MRT ReversibleForce FDBENoise float"),
    entry<D2Q9, BasicMRT<user::HermiteBasis>, ReversibleForce, FDBENoise>(
        "Hermite ReversibleForce FDBENoise"),
    entry<D2Q9, user::ThickLiquid, BasicReversibleForce<user::Harmonic>, FDBENoise>(
        "ThickLiquid Harmonic FDBENoise"),
    entry<D2Q9, MRT, BasicReversibleForce<VanDerWaals>, StressNoise>("MRT VanDerWaals StressNoise"),
    entry<D2Q9, MRT, BasicBalancedForce<VanDerWaals>, BasicFDBENoise<GaussianVariate>, float>(
        "MRT BalancedVanDerWaals Gaussian float"),
    entry<D2Q9, MRT, user::ShanChenForce, FDBENoise>("MRT ShanChenForce FDBENoise"),
    entry<D2Q9, MRT, user::TwoMemories, FDBENoise>("MRT TwoMemories FDBENoise"),
};
