// Lattices are what they claim, and broken policies fail their concepts.
#include <fluctlb/fluctlb.hpp>

#include "support/catch.hpp"
#include "support/user_policies.hpp"

using namespace fluctlb;

namespace {

struct Empty {};

/// Orthogonal without the weights, as in much of the literature. Its noise would not be diagonal.
struct UnweightedBasis {
    template <class Lattice>
    static constexpr auto polynomials = [] {
        auto rows = D2Q9::polynomials;
        rows[3].value = [](Polynomial::Velocity c) { return 3 * c.s - 4; };
        return rows;
    }();
};

} // namespace

TEST_CASE("policies pass their own concept and no other") {
    STATIC_REQUIRE((LatticePolicy<D2Q9> && !LatticePolicy<Empty> && !LatticePolicy<MRT>));
    STATIC_REQUIRE((CollisionPolicy<SwiftMRT> && CollisionPolicy<user::ThickLiquid>));
    STATIC_REQUIRE((!CollisionPolicy<Empty> && !CollisionPolicy<NoForce>));
    STATIC_REQUIRE((ForcePolicy<ReversibleForce, D3Q19> && ForcePolicy<user::ShanChenForce>));
    STATIC_REQUIRE((!ForcePolicy<Empty> && !ForcePolicy<FDBENoise>));
    STATIC_REQUIRE((NoisePolicy<NoNoise> && !NoisePolicy<Empty> && !NoisePolicy<BodyForce>));
    STATIC_REQUIRE((FreeEnergy<user::Harmonic> && !FreeEnergy<Empty>));
    STATIC_REQUIRE_FALSE(detail::is_valid_basis<detail::MomentSpace<D2Q9, UnweightedBasis>>());
}

TEMPLATE_TEST_CASE("a lattice is isotropic to fourth order", "", D2Q9, D3Q15, D3Q19, D3Q27) {
    STATIC_REQUIRE(detail::is_valid_basis<detail::MomentSpace<TestType>>());
    const std::array direction{0.3, -0.7, TestType::dimension == 3 ? 0.4 : 0.0};
    const double variance = cs2 * detail::dot(direction, direction);
    const std::array<double, 5> gaussian{1, 0, variance, 0, 3 * variance * variance};
    for (std::size_t order = 0; order < gaussian.size(); ++order) {
        double moment = 0;
        for (std::size_t i = 0; i < TestType::size; ++i) {
            const auto& c = TestType::velocities[i];
            moment +=
                TestType::weights[i] *
                std::pow(std::inner_product(c.begin(), c.end(), direction.begin(), 0.0), order);
        }
        CHECK_THAT(moment, test::near(gaussian[order], 1e-15));
    }
}

TEST_CASE("the bases have the documented norms") {
    const auto check = [](const auto& modes, std::size_t first,
                          std::initializer_list<double> norms) {
        for (const double norm : norms) {
            CHECK_THAT(modes[first++].norm, test::near(norm, 1e-14));
        }
    };
    using detail::MomentSpace;
    check(MomentSpace<D2Q9>::modes, 0, {1, 1. / 3, 1. / 3, 4, 4. / 9, 1. / 9, 2. / 3, 2. / 3, 16});
    check(MomentSpace<D3Q27>::modes, 4, {2. / 3, 4. / 3, 4. / 9, 1. / 9, 1. / 9, 1. / 9, 2. / 27});
    check(MomentSpace<D3Q15>::modes, 10, {2, 2. / 3, 2. / 3, 2. / 3, 1. / 9});
    check(MomentSpace<D3Q19>::modes, 10,
          {2. / 3, 2. / 3, 2. / 3, 2. / 9, 2. / 9, 2. / 9, 2, 4. / 3, 4. / 9});
}
