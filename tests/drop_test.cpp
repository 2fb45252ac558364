// A drop at rest and a drop that a flow carries, for each scheme.
#include <fluctlb/analysis/tension.hpp>
#include <fluctlb/initial/shapes.hpp>

#include "support/catch.hpp"
#include "support/two_phases.hpp"

using namespace test;

namespace {

/// Of radius 13 in a box of 48 x 48, centered on a site.
std::unique_ptr<Fluid> lone_drop(const std::string& policies, const fluctlb::Landau& energy,
                                 double speed) {
    const Setup setup{
        .size = {48, 48, 1}, .free_energy = energy, .kT = 0, .conserve_momentum = false};
    return combination("D2Q9 " + policies + " FDBENoise")
        .start(setup, one_drop<2>(setup, 13, {speed}));
}

} // namespace

TEST_CASE("each scheme's drop has the pressure and currents and drift that the manual gives",
          "[long][heavy]") {
    struct Row {
        const char* policies;
        fluctlb::Landau energy;
        double laplace, spurious, drift;
    };
    const Row row = GENERATE(Row{"MRT BalancedForce", two_phase_fluid, 0.005, 0, -0.000044},
                             Row{"MRT BalancedForce", ratio_10_fluid, 0.001, 0, -0.0025},
                             Row{"MRT BalancedForce", ratio_100_fluid, 0.005, 4.5e-10, -0.0014},
                             Row{"MRT ReversibleForce", two_phase_fluid, 0.005, 0, -0.022},
                             Row{"MRT ReversibleForce", ratio_10_fluid, 0.001, 0, -0.43},
                             Row{"MRT LeeFischerForce", two_phase_fluid, 0.005, 0, 0.0063},
                             Row{"MRT LeeFischerForce", ratio_10_fluid, 0.001, 0, -0.26},
                             Row{"SwiftMRT NoForce", two_phase_fluid, -0.014, 9e-6, 0},
                             Row{"SwiftMRT NoForce", ratio_10_fluid, -0.019, 6e-5, 0},
                             Row{"MRT HeShanDoolenForce", two_phase_fluid, -0.69, 5e-5, 0});
    const auto resting = lone_drop(row.policies, row.energy, 0);
    resting->step(20'000);
    const Moments m = resting->moments();
    const double laplace =
        laplace_law(slice(m[0], 2, 0), row.energy).tension / row.energy.tension() - 1;
    double spurious = 0;
    for (std::size_t index = 0; index < m[0].size(); ++index) {
        spurious = std::max(spurious, std::hypot(m[1].data()[index], m[2].data()[index]) /
                                          m[0].data()[index]);
    }
    const auto carried = lone_drop(row.policies, row.energy, 0.02);
    const double momentum = carried->total_momentum()[0];
    carried->step(40'000);
    const double drift = carried->total_momentum()[0] / momentum - 1;

    WARN(row.policies << " " << row.energy.vapor << ": " << laplace << " " << spurious << " "
                      << drift);
    CHECK_THAT(laplace, near(row.laplace, 0.001 + 0.02 * std::abs(row.laplace)));
    CHECK_THAT(spurious, near(row.spurious, 1e-12 + 0.1 * row.spurious));
    CHECK_THAT(drift, near(row.drift, 1e-11 + 0.05 * std::abs(row.drift)));
}
