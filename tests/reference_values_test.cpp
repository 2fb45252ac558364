// Values from an independent implementation of the same equations.
#include <numbers>

#include "support/catch.hpp"
#include "support/states.hpp"

using namespace test;

namespace {

struct RatioRow {
    const char* name;
    int sweeps;
    std::array<double, 9> ratios;
};

/// At k = (pi/2, pi/4), in the paper's equilibration experiment.
const std::array<RatioRow, 7> exact_ratios{{
    {"D2Q9 MRT NoForce FDBENoise", 0, {1, 1, 1, 1, 1, 1, 1, 1, 1}},
    {"D2Q9 SwiftMRT NoForce SpectralNoise", 0, {1, 1, 1, 1, 1, 1, 1, 1, 1}},
    {"D2Q9 MRT NoForce StressNoise",
     0,
     {.723811, .746689, .667892, .716013, .545475, .402019, .315193, .593928, .427373}},
    {"D2Q9 MRT HeShanDoolenForce FDBENoise",
     0,
     {.865766, 1.034157, 1.005320, .999482, 1.002105, .999687, .999408, .999658, 1.000174}},
    {"D2Q9 MRT LeeFischerForce FDBENoise",
     0,
     {.937531, .982585, .995562, .959664, .982649, .984724, .999250, .993938, .997822}},
    {"D2Q9 MRT ReversibleForce FDBENoise",
     1,
     {.991676, .996534, .999051, .996082, .998212, .998857, .999745, .998085, .999634}},
    {"D2Q9 SwiftMRT NoForce FDBENoise",
     0,
     {1.282667, 1.221660, 1.056150, 1.301130, 1.077953, 1.051484, 1.010723, 1.083761, 1.121901}},
}};

} // namespace

TEST_CASE("ten steps without noise give the reference values", "[quick-solvers]") {
    struct Row {
        const char* name;
        double density, ux, uy;
    };
    const Row row = GENERATE(
        Row{"D2Q9 MRT NoForce FDBENoise", 0.744574481248, -1.124258075696e-02, 2.130995707389e-03},
        Row{"D2Q9 MRT HeShanDoolenForce FDBENoise", 0.751826792627, 4.575888314545e-03,
            -1.822617509335e-03},
        Row{"D2Q9 MRT LeeFischerForce FDBENoise", 0.773672505151, 2.913062708260e-03,
            3.812127764325e-04},
        Row{"D2Q9 MRT ReversibleForce FDBENoise", 0.772529879128, 2.699935275347e-03,
            5.482293099753e-05},
        Row{"D2Q9 SwiftMRT NoForce FDBENoise", 0.775846576161, 2.372893406668e-03,
            5.456093233749e-04});
    CAPTURE(row.name);
    State state = uniform(1);
    state.density = [](const Site& site) {
        const double x = 2 * std::numbers::pi * site[0] / 8;
        const double y = 2 * std::numbers::pi * site[1] / 6;
        return 0.75 + 0.05 * std::cos(x) + 0.03 * std::sin(x + y);
    };
    const auto fluid = combination(row.name).start({.tau_shear = 0.8,
                                                    .tau_bulk = 0.9,
                                                    .tau_ghost = 1.2,
                                                    .free_energy = two_phase_fluid,
                                                    .rescale_mass = false,
                                                    .kT = 0,
                                                    .conserve_momentum = false},
                                                   state);
    fluid->step(10);
    const Moments m = fluid->moments();
    const Site site{1, 2, 0};
    CHECK_THAT(m[0][site], near(row.density, 1e-12));
    CHECK_THAT(m[1][site] / m[0][site], near(row.ux, 1e-13));
    CHECK_THAT(m[2][site] / m[0][site], near(row.uy, 1e-13));
}

TEST_CASE("the predictor gives the reference ratios to their last digit", "[quick-solvers]") {
    for (const RatioRow& row : exact_ratios) {
        const Predicted predicted =
            combination(row.name).start({.size = {128, 128, 1}, .sweeps = row.sweeps})->predict();
        for (std::size_t a = 0; a < 9; ++a) {
            CAPTURE(row.name, a);
            CHECK_THAT(predicted.ratio(a, {32, 16, 0}), near(row.ratios[a], 0.5e-6));
        }
    }
}

TEST_CASE("simulations show the reference ratios", "[long]") {
    // A small box holds the same wavevector, and affords errors of 0.4%.
    for (const RatioRow& row : exact_ratios) {
        const auto fluid = combination(row.name).start({.size = {4, 8, 1}, .sweeps = row.sweeps});
        Spectrum spectrum = fluid->spectrum();
        sample(*fluid, spectrum, 200, 4, 80'000);
        for (std::size_t a = 0; a < 9; ++a) {
            CAPTURE(row.name, a);
            const auto [ratio, error] = spectrum.ratio(a, {1, 1, 0});
            CHECK(error < 0.01);
            CHECK_THAT(ratio, near(row.ratios[a], 4 * error));
        }
    }
}

TEST_CASE("the predictor gives the reference worst errors to their last digit", "[quick-solvers]") {
    constexpr double unstable = -1;
    struct Column {
        const char* policies;
        int sweeps;
        double last_digit;
        std::array<double, 5> errors;
    };
    const std::array taus{0.55, 0.8, 1.0, 1.5, 3.0};
    const Column column = GENERATE(
        Column{
            "MRT HeShanDoolenForce FDBENoise", 0, 1e-4, {0.5016, 0.4907, 0.4907, 0.4907, 0.5032}},
        Column{"MRT LeeFischerForce FDBENoise", 0, 1e-3, {unstable, 1.139, 1.149, 3.294, unstable}},
        Column{"MRT ReversibleForce FDBENoise", 2, 1e-4, {0.1118, 0.0273, 0.0209, 0.0160, 0.0129}},
        Column{"MRT ReversibleForce FDBENoise", 4, 1e-4, {0.0050, 0.0013, 0.0010, 0.0008, 0.0006}},
        Column{"MRT ReversibleForce FDBENoise", 8, 1e-6, {1e-5, 3e-6, 2e-6, 2e-6, 1e-6}},
        Column{"SwiftMRT NoForce FDBENoise", 0, 1e-2, {2.10, 1.99, 1.69, 1.69, 1.69}},
        Column{"SwiftMRT NoForce SpectralNoise", 0, 2e-10, {}});
    for (std::size_t i = 0; i < taus.size(); ++i) {
        CAPTURE(column.policies, column.sweeps, taus[i]);
        const Setup setup{{32, 32, 1},   taus[i], taus[i], taus[i],
                          uniform_fluid, {},      true,    column.sweeps};
        const Predicted predicted =
            combination(std::string("D2Q9 ") + column.policies).start(setup)->predict();
        const double expected = column.errors[i];
        REQUIRE(predicted.stable == (expected != unstable));
        if (predicted.stable) {
            const double last_digit = expected == 1e-5 ? 1e-5 : column.last_digit;
            CHECK_THAT(std::abs(predicted.worst_ratio() - 1), near(expected, last_digit / 2));
        }
    }
}
