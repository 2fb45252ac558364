// Viscosities and the sound speed, from decaying waves and from fluctuations.
#include <numbers>

#include "support/catch.hpp"
#include "support/states.hpp"

using namespace test;
using fluctlb::cs2;

namespace {

constexpr int length = 256;
constexpr double k = 2 * std::numbers::pi / length;

/// The amplitude of cos(k x) in one moment, after each of `count` equal intervals.
std::vector<double> amplitudes(const Combination& c, Setup setup, std::size_t axis, int interval,
                               int count) {
    setup.kT = 0;
    State state = uniform(1);
    state.velocity = [=](const Site& site) {
        Vector u{};
        u[axis] = 1e-6 * std::cos(k * site[0]);
        return u;
    };
    const auto fluid = c.start(setup, state);
    std::vector<double> series;
    for (int n = 0; n < count; ++n) {
        fluid->step(interval);
        const Field momentum = fluid->moments()[1 + axis];
        series.push_back(0);
        for (int x = 0; x < length; ++x) {
            series.back() += momentum[{x, 0, 0}] * std::cos(k * x);
        }
    }
    return series;
}

bool has(const Combination& c, const char* policy) {
    return c.name.find(policy) != std::string::npos;
}

} // namespace

TEST_CASE("decaying waves give the viscosities and the sound speed within 1 percent") {
    std::array<double, 3> worst{};
    for (const Combination& c : combinations()) {
        if (c.single_precision || has(c, "Harmonic") || has(c, "VanDerWaals") ||
            has(c, "ShanChen") || has(c, "Memories")) {
            continue; // The waves are too weak for a float, and these have other sound speeds.
        }
        CAPTURE(c.name);
        Setup setup = c.setup({length, 1, 1}, {length, 1, 1});
        setup.tau_bulk = has(c, "BGK") || has(c, "TRT") ? setup.tau_shear : 1.2;
        const double shear = cs2 * (setup.tau_shear - 0.5);
        const double bulk = 2.0 / c.dimension * cs2 * (setup.tau_bulk - 0.5);
        setup.mixture = {1e-9}; // A transported field is passive here.
        setup.expansion = 0;
        const double sound_speed =
            c.ideal || c.has_field() ? std::sqrt(cs2) : setup.free_energy.sound_speed();

        constexpr int interval = 100;
        const auto across = amplitudes(c, setup, 1, interval, 2);
        const double measured_shear = std::log(across[0] / across[1]) / (interval * k * k);

        // A damped cosine obeys a[n+2] = p a[n+1] - q a[n], with q = exp(-2 G dt), p = 2 sqrt(q)
        // cos(w dt).
        const auto a = amplitudes(c, setup, 0, interval, 4);
        const double q = (a[2] * a[2] - a[1] * a[3]) / (a[1] * a[1] - a[0] * a[2]);
        const double p = (a[1] * a[2] - a[0] * a[3]) / (a[1] * a[1] - a[0] * a[2]);
        const double measured_speed = std::acos(p / (2 * std::sqrt(q))) / (interval * k);
        const double longitudinal = -std::log(q) / (interval * k * k);
        const double measured_bulk = longitudinal - 2 * (1 - 1.0 / c.dimension) * measured_shear;

        // In Swift's model the equilibrium pressure is c^2 rho, not cs2 rho, and the bulk mode
        // relaxes to that.
        const double extra =
            has(c, "Swift") ? (cs2 - sound_speed * sound_speed) * (setup.tau_bulk - 0.5) : 0;
        const std::array ratios{measured_shear / shear, measured_bulk / (bulk + extra),
                                measured_speed / sound_speed};
        for (std::size_t i = 0; i < ratios.size(); ++i) {
            CAPTURE(i);
            CHECK_THAT(ratios[i], near(1, 0.01));
            worst[i] = std::max(worst[i], std::abs(ratios[i] - 1));
        }
    }
    WARN("worst errors: shear " << worst[0] << ", bulk " << worst[1] << ", sound speed "
                                << worst[2]);
}

TEST_CASE("the Green-Kubo sum of the shear stress gives the viscosity", "[long]") {
    const char* name =
        GENERATE("D2Q9 MRT NoForce FDBENoise", "D2Q9 MRT ReversibleForce FDBENoise",
                 "D2Q9 MRT BalancedForce FDBENoise", "D2Q9 SwiftMRT NoForce SpectralNoise");
    const double tau = GENERATE(0.7, 1.5);
    CAPTURE(name, tau);
    const Setup setup{{8, 4, 1}, tau, 1, 1};
    const auto fluid = combination(name).start(setup);
    fluid->step(200);

    // nu = sites/(rho kT) [C(0)/2 + sum_t C(t)], where C is the autocorrelation of the mean stress.
    constexpr std::size_t lags = 8;
    std::vector<double> stress;
    fluctlb::TimeAverage viscosity;
    for (std::size_t t = 0; t < 300'000; ++t) {
        stress.push_back(mean(fluid->stress(0, 1)));
        fluid->step(1);
        if (t >= lags) {
            const double sum = std::accumulate(stress.end() - lags, stress.end(), -stress[t] / 2);
            viscosity.add(32 * stress[t] * sum / setup.kT);
        }
    }
    const auto [value, error] = viscosity.estimate();
    WARN(name << " " << value << " +- " << error << " for " << cs2 * (tau - 0.5));
    CHECK(error < 0.015 * value);
    CHECK_THAT(value, near(cs2 * (tau - 0.5), 4 * error));
}

TEST_CASE("a shear wave decays with the viscosity of its phase", "[other-solvers]") {
    // The vapor has a third of the liquid's viscosity.
    const auto [density, tau] =
        GENERATE(std::pair{1.2, 1.1}, std::pair{0.75, 0.9}, std::pair{0.3, 0.7});
    const auto fluid = combination("D2Q9 TwoPhaseMRT NoForce NoNoise").make({{length, 1, 1}, 1.1});
    fluid->initialize({uniform(density).density,
                       [](const Site& site) { return Vector{0, 1e-4 * std::cos(k * site[0])}; }});
    fluid->step(100);
    const double before = fluid->moments()[2][{}];
    fluid->step(1000);
    const double viscosity = std::log(before / fluid->moments()[2][{}]) / (1000 * k * k);
    CHECK_THAT(viscosity / ((tau - 0.5) / 3), near(1, 0.01));
}
