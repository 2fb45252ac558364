// The predictor against simulation, and its refusals.
#include <numbers>

#include "support/catch.hpp"
#include "support/states.hpp"

using namespace test;

namespace {

/// (chi^2 - terms) / sqrt(2 terms), over all modes and damped wavevectors, for a run whose noise
/// has `noise_factor` times the variance that the prediction assumes.
double chi_squared_excess(const Combination& c, Setup setup, const State& state,
                          double noise_factor, int snapshots = 3000) {
    const Predicted predicted = c.start(setup, state)->predict();
    setup.kT *= noise_factor;
    const auto fluid = c.start(setup, state);
    Spectrum spectrum = fluid->spectrum();
    // At this spacing the powers in successive snapshots are correlated by less than exp(-4).
    const double slowest = predicted.slowest_relaxation_time();
    sample(*fluid, spectrum, 10 * slowest, 2 * slowest + 2, snapshots);

    double chi_squared = 0;
    double terms = 0;
    for (const auto& wave : fluctlb::detail::independent_waves(setup.size)) {
        for (const Channel a : predicted.damped(wave.n) ? channels_of(c) : std::vector<Channel>{}) {
            // The power of a Gaussian mode scatters by its mean, or sqrt 2 times that if it is
            // real.
            const double expected = predicted.ratio(a, wave.n);
            const double error = expected * std::sqrt(2.0 / wave.multiplicity / snapshots);
            const double over_nominal = noise_factor * spectrum.ratio(a, wave.n).value;
            chi_squared += std::pow((over_nominal - expected) / (error + 1e-9), 2);
            ++terms;
        }
    }
    return (chi_squared - terms) / std::sqrt(2 * terms);
}

/// Wider than 4, since the modes of one wavevector are correlated in some schemes.
constexpr double most_errors = 5;

void check_chi_squared(const Combination& c, const Setup& setup, const State& state) {
    CAPTURE(c.name);
    const double right = chi_squared_excess(c, setup, state, 1);
    const double too_hot = chi_squared_excess(c, setup, state, 1.03);
    const double too_cold = chi_squared_excess(c, setup, state, 0.97);
    UNSCOPED_INFO("excess " << right << " " << too_hot << " " << too_cold);
    CHECK(std::abs(right) < most_errors);
    CHECK(too_hot > most_errors);
    CHECK(too_cold > most_errors);
}

} // namespace

TEST_CASE("every combination agrees with its prediction and would not with noise 3 percent off",
          "[long]") {
    for (const Combination& c : combinations()) {
        if (c.noisy) {
            check_chi_squared(c, c.setup({6, 5, 1}, {4, 3, 3}), uniform(1));
        }
    }
}

TEST_CASE("each 3D lattice agrees with its prediction in a box of prime sides", "[long]") {
    for (const char* name :
         {"D3Q15 MRT LeeFischerForce StressNoise", "D3Q19 MRT BodyForce FDBENoise",
          "D3Q27 MRT HeShanDoolenForce FDBENoise"}) {
        CAPTURE(name);
        const Combination& c = combination(name);
        const Setup setup = c.setup({}, {17, 13, 7});
        CHECK(std::abs(chi_squared_excess(c, setup, uniform(1), 1, 100)) < most_errors);
        CHECK(chi_squared_excess(c, setup, uniform(1), 1.03, 100) > most_errors);
    }
}

TEST_CASE("the prediction holds in a flowing vapor", "[long]") {
    for (const char* name :
         {"D2Q9 MRT LeeFischerForce FDBENoise", "D2Q9 MRT ReversibleForce FDBENoise",
          "D2Q9 SwiftMRT NoForce SpectralNoise"}) {
        const Combination& c = combination(name);
        Setup setup = c.setup({7, 5, 1}, {});
        setup.kT = 1e-8;
        check_chi_squared(c, setup, uniform(0.5, {0.08, -0.04, 0}));
    }
}

TEST_CASE("a converged reversible force is exact at any rates", "[other-solvers]") {
    std::mt19937 random(1);
    for (const char* name :
         {"D2Q9 MRT ReversibleForce FDBENoise", "D2Q9 Hermite ReversibleForce FDBENoise",
          "D2Q9 ThickLiquid Harmonic FDBENoise", "D3Q19 MRT ReversibleForce FDBENoise"}) {
        for (int trial = 0; trial < 5; ++trial) {
            CAPTURE(name, trial);
            CHECK_THAT(worst_at_random_rates(combination(name), 50, random), near(1, 1e-10));
        }
    }
}

TEST_CASE("a predicted instability grows at the predicted rate", "[quick-solvers]") {
    Setup setup{{16, 16, 1}, 3, 3, 3};
    setup.kT = 0;
    const Combination& c = combination("D2Q9 MRT LeeFischerForce FDBENoise");
    const Predicted predicted = c.start(setup)->predict();
    REQUIRE_FALSE(predicted.stable);
    check_refused([&] { return predicted.ratio(0, {1, 1, 0}); }, {"unstable", "grows by", "kappa"});

    State state = uniform(1);
    state.density = [rough = rough_state(setup.size, 3)](const Site& site) {
        return 1 + 1e-11 * (rough.density(site) - 1);
    };
    const auto fluid = c.start(setup, state);
    const auto power_after = [&](int steps) {
        fluid->step(steps);
        const Moments m = fluid->moments();
        return mean_square(m[1]) + mean_square(m[2]) + mean_square(m[8]);
    };
    const int steps = static_cast<int>(9 / std::log(predicted.growth_factor));
    const double early = power_after(steps);
    const double rate = std::log(power_after(steps) / early) / (2 * steps);
    CHECK_THAT(rate / std::log(predicted.growth_factor), near(1, 0.05));
}

TEST_CASE("the slowest relaxation is that of the longest shear wave") {
    const Predicted predicted =
        combination("D2Q9 MRT NoForce FDBENoise")
            .start({.size = {64, 31, 1}, .tau_shear = 0.8, .tau_bulk = 1.5, .kT = 0})
            ->predict();
    const double k = 2 * std::numbers::pi / 64;
    CHECK_THAT(predicted.slowest_relaxation_time() * 0.1 * k * k, near(1, 0.01));
    check_refused([&] { return predicted.ratio(0, {1, 1, 0}); }, {"kT is 0", "noise"});
}

TEST_CASE("undamped wavevectors are flagged", "[other-solvers]") {
    const auto undamped = [](const char* name, const Site& size) {
        const Predicted predicted =
            combination(name).start(combination(name).setup(size, size))->predict();
        std::vector<Site> found;
        for (std::size_t index = 0; index < fluctlb::detail::volume(size); ++index) {
            if (const Site n = fluctlb::detail::site_of(index, size); !predicted.damped(n)) {
                found.push_back(n);
                check_refused([&] { return predicted.ratio(1, n); }, {"undamped"});
            }
        }
        return found;
    };
    CHECK(undamped("D2Q9 MRT NoForce FDBENoise", {6, 4, 1}) ==
          std::vector<Site>{{0, 0, 0}, {3, 0, 0}, {0, 2, 0}});
    CHECK(undamped("D2Q9 MRT ReversibleForce FDBENoise", {5, 4, 1}) ==
          std::vector<Site>{{0, 0, 0}, {0, 2, 0}});
    CHECK(undamped("D3Q19 MRT BodyForce FDBENoise", {4, 4, 4}).size() == 4);
    CHECK(undamped("D3Q15 SwiftMRT BodyForce SpectralNoise", {4, 4, 4}).size() == 8);
}

TEST_CASE("a prediction needs a uniform fluid outside the spinodal") {
    const Combination& c = combination("D2Q9 MRT ReversibleForce FDBENoise");
    const Setup setup{.size = {32, 8, 1}};
    check_refused([&] { return c.start(setup, uniform(0.75))->predict(); },
                  {"0.75", "spinodal", "liquid"});
    check_refused([&] { return c.start(setup, uniform(0.75))->spectrum(); }, {"spinodal"});

    State slab = uniform(1);
    slab.density = [](const Site& site) { return site[0] < 16 ? 1 : 0.5; };
    check_refused([&] { return c.start(setup, slab)->predict(); },
                  {"not uniform", "density", "site"});
    State sheared = uniform(1);
    sheared.velocity = [](const Site& site) { return Vector{0.01 * std::sin(site[1]), 0, 0}; };
    check_refused([&] { return c.start(setup, sheared)->predict(); }, {"not uniform", "velocity"});

    const auto warm = c.start(setup);
    const double before = warm->predict().worst_ratio();
    warm->step(2000);
    CHECK_THAT(warm->predict().worst_ratio(), near(before, 1e-6));
}

TEST_CASE("noise that is no covariance is refused with its cause", "[quick-solvers]") {
    using fluctlb::NoCovarianceError;
    const Combination& local = combination("D2Q9 SwiftMRT NoForce FDBENoise");
    const Combination& spectral = combination("D2Q9 SwiftMRT NoForce SpectralNoise");
    check_refused<NoCovarianceError>(
        [&] { return local.start({.free_energy = {1, 0.5, 1.3, 0.01}}); },
        {"not a covariance", "0.65", "below 0.6", "Lower beta"});
    check_refused<NoCovarianceError>(
        [&] { return spectral.start({.free_energy = {1, 0.5, 0.1, 0.2}}); },
        {"not a covariance", "k = ", "below 0.6"});
    for (const Combination* c : {&local, &spectral}) {
        check_refused<NoCovarianceError>(
            [&] { return c->start({.tau_bulk = 0.51, .tau_ghost = 2}); },
            {"tau_bulk = 0.51", "tau_ghost = 2", "too far apart"});
    }
    check_refused([&] { return spectral.start({}, uniform(0.75)); }, {"spinodal"});
}
