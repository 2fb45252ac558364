#include "support/catch.hpp"
#include "support/fluid.hpp"

TEST_CASE("the laws are tested on every valid pair of a collision and a force and a noise") {
    using Names = std::vector<std::string_view>;
    const std::array<Names, 3> policies{
        Names{"BGK", "MRT", "TRT", "TwoPhaseMRT", "TwoPhaseTRT", "SwiftMRT"},
        Names{"NoForce", "BodyForce", "HeShanDoolenForce", "LeeFischerForce", "ReversibleForce",
              "BalancedForce", "MixtureForce", "ThermalForce"},
        Names{"NoNoise", "FDBENoise", "StressNoise", "SpectralNoise"}};
    const auto covered = [](std::string_view one, std::string_view other) {
        return std::ranges::any_of(test::combinations(), [&](const test::Combination& c) {
            return std::ranges::count(c.policies, one) + std::ranges::count(c.policies, other) == 2;
        });
    };
    for (const std::string_view collision : policies[0]) {
        for (const std::string_view force : policies[1]) {
            for (const std::string_view noise : policies[2]) {
                const bool valid = collision == "SwiftMRT"
                                       ? force == "NoForce" || force == "BodyForce"
                                       : noise != "SpectralNoise";
                CAPTURE(collision, force, noise);
                CHECK((!valid || (covered(collision, force) && covered(collision, noise) &&
                                  covered(force, noise))));
            }
        }
    }
}
