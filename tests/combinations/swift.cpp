#include "../support/adapter.hpp"
#include "groups.hpp"

std::vector<test::Combination> test::swift_combinations() {
    using namespace fluctlb;
    std::vector<Combination> list{
        entry<D2Q9, SwiftMRT, NoForce, SpectralNoise>("SwiftMRT NoForce SpectralNoise"),
        entry<D2Q9, SwiftMRT, BodyForce, SpectralNoise>("SwiftMRT BodyForce SpectralNoise")};
    add_local_noises<SwiftMRT, NoForce>(list, "SwiftMRT NoForce");
    add_local_noises<SwiftMRT, BodyForce>(list, "SwiftMRT BodyForce");
    return list;
}
