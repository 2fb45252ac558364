// The paper's first experiment at its real size: 128 x 128, kT = 1e-7, 400 snapshots.
#include "support/catch.hpp"
#include "support/states.hpp"

using namespace test;

namespace {

enum class Target { one, prediction };

/// `length` is in units of the slowest relaxation time.
void check_every_shell(const std::string& policies, double tau, Target target, double allowance,
                       double length = 12) {
    const auto fluid = combination("D2Q9 " + policies).start({{128, 128, 1}, tau, tau, tau});
    const Predicted predicted = fluid->predict();
    const double slowest = predicted.slowest_relaxation_time();
    Spectrum spectrum = fluid->spectrum();
    constexpr int snapshots = 400;
    sample(*fluid, spectrum, 4 * slowest, std::max(length * slowest / snapshots, 25.0), snapshots);

    std::vector<Channel> channels{0, 1, 2, 3, 4, 5, 6, 7, 8};
    channels.insert(channels.end(),
                    {fluctlb::Momentum::longitudinal, fluctlb::Momentum::transverse});
    double worst = 0;
    for (const Channel channel : channels) {
        const auto measured = spectrum.by_shell(channel, 0.15);
        const auto exact = predicted.by_shell(channel, 0.15);
        REQUIRE(measured.size() == 30);
        for (std::size_t shell = 0; shell < measured.size(); ++shell) {
            const fluctlb::Bin& bin = measured[shell];
            const double expected = target == Target::one ? 1 : exact[shell].ratio;
            CAPTURE(channel.column(9, fluctlb::Transported::nothing), bin.position);
            CHECK(bin.error < 0.05 * expected);
            CHECK_THAT(bin.ratio, near(expected, 4 * bin.error + allowance));
            worst = std::max(worst, std::abs(bin.ratio - expected) / (4 * bin.error + allowance));
        }
    }
    WARN("the worst shell uses " << worst << " of its bound");
}

} // namespace

TEST_CASE("at full size the ideal gas has the set temperature", "[long]") {
    check_every_shell("MRT NoForce FDBENoise", 1, Target::one, 0.002);
}

TEST_CASE("at full size the reversible force has the set temperature at tau 0.6", "[long][heavy]") {
    check_every_shell("MRT ReversibleForce FDBENoise", 0.6, Target::one, 0.002, 16);
}

TEST_CASE("at full size the reversible force has the set temperature at tau 1", "[long]") {
    check_every_shell("MRT ReversibleForce FDBENoise", 1, Target::one, 0.002);
}

TEST_CASE("at full size the reversible force has the set temperature at tau 3", "[long]") {
    check_every_shell("MRT ReversibleForce FDBENoise", 3, Target::one, 0.002);
}

TEST_CASE("at full size spectral noise gives the set temperature", "[long][heavy]") {
    check_every_shell("SwiftMRT NoForce SpectralNoise", 1, Target::one, 0);
}

TEST_CASE("at full size single precision has the set temperature", "[long]") {
    check_every_shell("MRT ReversibleForce FDBENoise float", 1, Target::one, 0.002);
}

TEST_CASE("at full size the inexact schemes show their predicted errors", "[long]") {
    for (const char* policies : {"MRT LeeFischerForce FDBENoise", "MRT HeShanDoolenForce FDBENoise",
                                 "MRT NoForce StressNoise"}) {
        CAPTURE(policies);
        check_every_shell(policies, 1, Target::prediction, 0);
    }
}
