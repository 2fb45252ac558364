// Options: what they mean, and how bad ones are refused.
#include <limits>

#include <fluctlb/collision/bgk.hpp>
#include <fluctlb/collision/mrt.hpp>
#include <fluctlb/collision/two_phase_mrt.hpp>
#include <fluctlb/lattice/d3q19.hpp>
#include <fluctlb/noise/fdbe_noise.hpp>
#include <fluctlb/solver.hpp>

#include "support/catch.hpp"
#include "support/states.hpp"

using namespace fluctlb;
using test::check_refused;
using test::near;

namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr double infinity = std::numeric_limits<double>::infinity();
using QuietGas = Solver<D2Q9, BGK, NoForce, FDBENoise>;

} // namespace

TEST_CASE("a build that is slower than its CPU allows says so") {
    using detail::speed_advice;
    CHECK(speed_advice("AVX2", "AVX2", true).empty());
    CHECK(speed_advice("AVX-512", "AVX2", true).empty());
    CHECK(speed_advice("NEON", "", true).empty());
    CHECK(speed_advice("SSE", "AVX2", true).find("for SSE, but this CPU has AVX2") !=
          std::string::npos);
    CHECK(speed_advice("AVX2", "AVX-512", true).find("-march=native") != std::string::npos);
    CHECK(speed_advice("NEON", "", false).find("without optimization") != std::string::npos);
}

TEST_CASE("bad options are refused on construction with the value and the range",
          "[other-solvers]") {
    const auto check = [](const std::string& policies, const test::Setup& setup,
                          std::initializer_list<const char*> phrases) {
        check_refused([&] { return test::combination("D2Q9 " + policies).make(setup); }, phrases);
    };
    for (const char* policies : {"MRT NoForce FDBENoise", "SwiftMRT NoForce SpectralNoise"}) {
        check(policies, {.size = {8, 0, 1}}, {"(8, 0)", "from 1"});
        check(policies, {.size = {-4, 8, 1}}, {"(-4, 8)"});
        check(policies, {.size = {1 << 30, 1 << 30, 1}}, {"sites", "smaller"});
        check(policies, {.size = {1 << 20, 1 << 20, 1}}, {"needs 791", "bytes"});
        check(policies, {.tau_shear = 0.5}, {"tau_shear is 0.5", "above 0.5"});
        check(policies, {.tau_bulk = not_a_number}, {"tau_bulk is nan"});
        check(policies, {.tau_ghost = infinity}, {"tau_ghost is inf"});
        check(policies, {.kT = -1e-7}, {"kT is -1e-07", "at least 0"});
    }
    for (const char* policies : {"MRT HeShanDoolenForce FDBENoise", "BGK LeeFischerForce FDBENoise",
                                 "MRT ReversibleForce NoNoise", "SwiftMRT NoForce FDBENoise"}) {
        check(policies, {.free_energy = {}}, {"vapor is 0"});
        check(policies, {.free_energy = {0.5, 1, 0.1, 0.08}}, {"liquid is 0.5", "above 1"});
        check(policies, {.free_energy = {1, 0.5, -0.1, 0.08}}, {"beta is -0.1"});
        check(policies, {.free_energy = {1, 0.5, 0.1, -1}}, {"kappa is -1"});
    }
    check("BGK NoForce StressNoise", {.tau_shear = 0.4}, {"tau is 0.4"});
    check("MRT BalancedForce FDBENoise", {.sweeps = 65}, {"sweeps is 65", "1 to 64"});
    check("MRT BalancedForce FDBENoise", {.least_density = -1}, {"least_density is -1", "vapor"});
    check("MRT ReversibleForce NoNoise", {.sweeps = 0}, {"sweeps is 0", "1 to 64"});
    check("MRT BodyForce FDBENoise", {.force = {not_a_number, 0, 0}}, {"force", "finite"});
    check("MRT BodyForce FDBENoise", {.force = {0, 0, 1e-6}}, {"z component"});
    check_refused(
        [] {
            return test::combination("D2Q9 ThickLiquid Harmonic FDBENoise")
                .start({.tau_shear = 0.4});
        },
        {"relaxation time of e at density 1 is 0.4"});
}

TEST_CASE("bad calls are refused and the run is kept") {
    QuietGas fluid({.size = {6, 5}, .noise = {0}});
    check_refused<std::logic_error>([&] { fluid.step(); }, {"initialize"});
    check_refused<std::logic_error>([&] { return fluid.density(); }, {"initialize"});
    fluid.initialize([](auto site) { return 1 + 0.01 * site[0]; }, {0.01, 0.02});
    fluid.step(3);
    const auto before = fluid.moments();

    const auto one_bad_site = [](auto site) { return site == Site<2>{4, 3} ? -1.0 : 1.0; };
    check_refused([&] { fluid.initialize(one_bad_site); }, {"(4, 3) is -1", "above 0"});
    check_refused([&] { fluid.initialize(0); }, {"is 0"});
    check_refused([&] { fluid.initialize(1, {0, not_a_number}); }, {"velocity", "finite"});
    check_refused([&] { fluid.step(-1); }, {"is -1"});
    check_refused([&] { fluid.set_threads(0); }, {"is 0", "from 1"});
    check_refused([&] { return fluid.velocity(2); }, {"axis is 2", "0 to 1"});
    check_refused([&] { return fluid.moment(-1); }, {"is -1", "0 to 8"});
    check_refused([&] { return fluid.stress(0, 2); }, {"is 2"});
    CHECK(fluid.time() == 3);
    CHECK((fluid.moments() == before));
}

TEST_CASE("fields are contiguous with x fastest and a copy runs on its own") {
    QuietGas fluid({.size = {5, 3}, .noise = {0}});
    fluid.initialize([](auto site) { return 1 + 1e-3 * (site[0] + 10 * site[1]); }, {0.01, -0.02});
    const Field<2> density = fluid.density();
    CHECK(density.size() == 15);
    CHECK_THAT(density.data()[7], near(1.012, 1e-15));
    CHECK((density[{2, 1}] == density.data()[7]));
    CHECK_THAT((fluid.velocity(1)[{4, 2}]), near(-0.02, 1e-15));
    CHECK_THAT((fluid.stress(0, 0)[{2, 1}]), near(1.012 * (cs2 + 1e-4), 1e-15));
    CHECK_THAT((fluid.stress(1, 0)[{2, 1}]), near(1.012 * -2e-4, 1e-15));

    QuietGas copy = fluid;
    copy.step(3);
    CHECK((fluid.density() == density));
    fluid.step(3);
    CHECK((fluid.moments() == copy.moments()));
}

TEST_CASE("two-phase rates need both densities and sound times") {
    check_refused([] { TwoPhaseMRT{}.validate(); }, {"vapor_density is 0", "coexistence"});
    check_refused([] { TwoPhaseMRT{{}, {0.4}, 1, 0.5}.validate(); }, {"tau_shear is 0.4"});
}

TEST_CASE("relaxation can be given as viscosities") {
    CHECK_THAT(BGK::from_viscosity(0.1).tau, near(0.8, 1e-15));
    CHECK_THAT(MRT::from_viscosities<D2Q9>(0.1, 0.2).tau_shear, near(0.8, 1e-15));
    CHECK_THAT(MRT::from_viscosities<D2Q9>(0.1, 0.2).tau_bulk, near(1.1, 1e-15));
    CHECK_THAT(MRT::from_viscosities<D3Q19>(0.1, 0.2).tau_bulk, near(1.4, 1e-15));
    check_refused([] { return MRT::from_viscosities<D2Q9>(0.1, 0); }, {"bulk viscosity is 0"});
}

TEST_CASE("a Landau free energy has the properties that it was made from") {
    CHECK_THAT(Landau::from_sound_speed({1, 0.5, 0.265, 0.08}).beta, near(0.14045, 1e-15));
    check_refused([] { return Landau::from_interface({1, 1, 0.01, 5}); }, {"liquid is 1"});
    check_refused([] { return Landau::from_interface({1, 0.5, 0.01, 0}); }, {"width is 0"});

    std::mt19937 random(4);
    std::uniform_real_distribution<double> unit(0.1, 0.9);
    for (int trial = 0; trial < 50; ++trial) {
        const Landau::ByInterface given{1 + unit(random), unit(random), 0.01 * unit(random),
                                        10 * unit(random)};
        const Landau f = Landau::from_interface(given);
        CHECK_THAT(f.width(), near(given.width, 1e-13));
        CHECK_THAT(f.tension(), near(given.tension, 1e-15));
        CHECK_THAT(f.sound_speed(), near(std::sqrt(f.liquid * f.curvature(f.liquid)), 1e-14));

        // In equilibrium the gradient term equals f0, so the tension is twice its integral.
        double tension = 0;
        for (int n = -500; n <= 500; ++n) {
            const double rho =
                (f.liquid + f.vapor + (f.liquid - f.vapor) * std::tanh(0.04 * n)) / 2;
            tension += 2 * f.energy(rho) * 0.02 * given.width;
        }
        CHECK_THAT(tension, near(given.tension, 1e-12));

        const double rho = 2 * unit(random);
        constexpr double h = 1e-6;
        CHECK_THAT((f.energy(rho + h) - f.energy(rho - h)) / (2 * h), near(f.potential(rho), 1e-7));
        CHECK_THAT((f.potential(rho + h) - f.potential(rho - h)) / (2 * h),
                   near(f.curvature(rho), 1e-7));
    }
}
