// Coexistence, profiles, heights and spectra, on fields whose answers are known.
#include <numbers>
#include <random>

#include <fluctlb/analysis/capillary_spectrum.hpp>
#include <fluctlb/analysis/tension.hpp>
#include <fluctlb/initial/shapes.hpp>
#include <fluctlb/lattice/d2q9.hpp>
#include <fluctlb/thermo/landau.hpp>
#include <fluctlb/thermo/van_der_waals.hpp>

#include "support/catch.hpp"

using namespace fluctlb;
using std::numbers::pi;
using test::check_refused;
using test::near;

namespace {

const Landau landau{1, 0.5, 0.1, 0.08};
const FlatInterface tanh_profile(landau);

} // namespace

TEST_CASE("the flat interface of any Landau energy is the tanh") {
    std::mt19937 random(8);
    std::uniform_real_distribution<> share(0.01, 0.9);
    for (int trial = 0; trial < 20; ++trial) {
        const double liquid = 5 * share(random);
        const Landau f{liquid, liquid * share(random), share(random), share(random)};
        const FlatInterface flat(f);
        const double gap = f.liquid - f.vapor;
        CHECK_THAT(flat.liquid(), near(f.liquid, 1e-12));
        CHECK_THAT(flat.vapor(), near(f.vapor, 1e-12));
        CHECK_THAT(flat.tension() / f.tension(), near(1, 1e-8));
        CHECK_THAT(flat.width() / f.width(), near(1, 1e-8));
        for (const double x : {-50.0, -1.234, 0.0, 0.4321, 3.0, 50.0}) {
            CHECK_THAT(flat.density(x * f.width() / 2),
                       near(f.vapor + gap * (1 + std::tanh(x)) / 2, 1e-8 * gap));
        }
    }
}

TEST_CASE("Maxwell's construction gives van der Waals's densities") {
    for (const double t : {0.4, 0.7, 0.9, 0.999}) {
        const auto f = VanDerWaals::from_critical_point({2, 0.1, t, 0.05});
        const Coexistence phases = coexistence(f);
        // In reduced units p = 8t/(3v - 1) - 3/v^2, and the two areas under it are equal.
        const double vl = 2 / phases.liquid;
        const double vg = 2 / phases.vapor;
        const double p = phases.pressure / (0.375 * 2 * 0.1);
        CAPTURE(t);
        CHECK(vg > 1.05 * vl);
        CHECK_THAT(8 * t / (3 * vl - 1) - 3 / (vl * vl), near(p, 1e-10));
        CHECK_THAT(8 * t / (3 * vg - 1) - 3 / (vg * vg), near(p, 1e-10));
        CHECK_THAT(8 * t / 3 * std::log((3 * vg - 1) / (3 * vl - 1)) + 3 / vg - 3 / vl,
                   near(p * (vg - vl), 1e-9));
        const double h = 1e-5;
        CHECK_THAT((f.energy(1 + h) - f.energy(1 - h)) / (2 * h), near(f.potential(1.0), 1e-9));
        CHECK_THAT((f.potential(1 + h) - f.potential(1 - h)) / (2 * h),
                   near(f.curvature(1.0), 1e-9));
    }
    check_refused([] { return coexistence(VanDerWaals::from_critical_point({1, 0.1, 1.01, 0})); },
                  {"no liquid and vapor", "critical"});
    check_refused([] { return FlatInterface(Landau{1, 0.5, 0.1, 0}); }, {"kappa is 0"});
}

TEST_CASE("heights are found along any axis and across the box's edge") {
    const int axis = GENERATE(0, 1, 2);
    const double center = GENERATE(24.3, 11.6);
    const auto across = static_cast<std::size_t>(axis);
    const auto ripple = [](const Site<2>& s) { return 1.7 * std::sin(pi * s[0] / 3) + 0.1 * s[1]; };
    const Field<3> density =
        detail::tabulate(detail::with_axis<2>({6, 5}, across, 48), [&](auto site) {
            const double shift = center + ripple(detail::without_axis(site, across));
            return tanh_profile.density(12 - std::abs(std::remainder(site[across] - shift, 48)));
        });
    for (const auto& [rule, bound] :
         {std::pair{HeightRule::fit, 1e-6}, {HeightRule::crossing, 0.012}}) {
        const auto heights = interface_heights(density, tanh_profile, axis, rule);
        REQUIRE(heights.size() == 2);
        for (const Field<2>& height : heights) {
            for (const Site<2> foot : {Site<2>{0, 0}, {1, 4}, {4, 2}}) {
                CHECK_THAT(std::remainder(height[foot] - ripple(foot) - center - 12, 24),
                           near(0, bound));
            }
        }
    }
}

TEST_CASE("an interface that is absent or torn is an error") {
    Field<2> density = slab<2>({8, 32}, tanh_profile, {.center = 16, .thickness = 16});
    check_refused<std::runtime_error>([&] { return interface_heights(density, tanh_profile, 0); },
                                      {"axis 0"});
    for (int y = 0; y < 32; ++y) {
        density[{5, y}] = 0.5;
    }
    check_refused<std::runtime_error>([&] { return interface_heights(density, tanh_profile, 1); },
                                      {"column (5)"});
    check_refused([] { return slab<2>({8, 32}, tanh_profile, {.thickness = 32}); },
                  {"thickness is 32"});
    check_refused([] { return drops<2>({8, 32}, tanh_profile, {{{4, 4}, 5}}); },
                  {"diameter is 10"});
    check_refused([] { return bubbles<2>({8, 32}, tanh_profile, {}); }, {"0 drops"});
}

TEST_CASE("the tension of a profile and of drops and bubbles as they are made") {
    const Field<2> flat = slab<2>({3, 64}, tanh_profile, {.center = 3.3, .thickness = 30});
    CHECK_THAT(tension_from_profile(flat, landau, 1) / landau.tension(), near(1, 0.006));

    const Sphere<2> disc{{3.4, 150}, 60};
    const Sphere<3> ball{{1, 40, 70}, 30};
    for (const auto& [law, radius] :
         {std::pair{laplace_law(drops({160, 170}, tanh_profile, std::vector{disc}), landau), 60},
          {laplace_law(bubbles({160, 170}, tanh_profile, std::vector{disc}), landau), 60},
          {laplace_law(drops({80, 80, 80}, tanh_profile, std::vector{ball}), landau), 30}}) {
        CHECK_THAT(law.radius, near(radius, 0.2));
        CHECK(law.pressure_jump > 0);
        CHECK_THAT(law.tension / landau.tension(), near(1, 0.01));
    }
    check_refused<std::runtime_error>(
        [] { return laplace_law(detail::tabulate<2>({8, 8}, [](auto) { return 0.5; }), landau); },
        {"no drop"});
}

TEST_CASE("the capillary spectrum has the stated scale") {
    CapillarySpectrum<D2Q9> spectrum({.size = {16}, .kT = 1e-7, .tension = 0.002});
    check_refused<std::logic_error>([&] { return spectrum.modes(); }, {"sample"});
    spectrum.sample(
        {detail::tabulate<1>({16}, [](auto x) { return 7 + 0.01 * std::cos(pi * x[0] / 4); })});
    const auto modes = spectrum.modes();
    REQUIRE(modes.size() == 8);
    const double theory = 1e-7 / (0.002 * (2 - 2 * std::cos(pi / 4)));
    CHECK_THAT(modes[1].power.value, near(1e-4 * 16 / 4, 1e-15));
    CHECK_THAT(modes[1].theory, near(theory, 1e-15));
    CHECK_THAT(modes[2].power.value, near(0, 1e-20));
    CHECK_THAT(spectrum.tension(0.7, 0.8).value, near(0.002 * theory / 4e-4, 1e-12));
    CHECK(spectrum.by_band(2).back().wavevectors == 7); // pi/2 < |k| <= pi
    check_refused([&] { spectrum.sample({Field<1>({8})}); }, {"(8)", "(16)"});
    check_refused([&] { return spectrum.tension(0, 0.1); }, {"no wave"});
}

TEST_CASE("the error bar of a slow and oscillating capillary wave matches its scatter") {
    // As the longest wave of the paper's run, it decays by 1/e in a tenth of the snapshots.
    std::mt19937 random(9);
    std::normal_distribution<> normal;
    const std::complex<double> memory = std::exp(std::complex(-1 / 200.0, 0.01));
    constexpr int runs = 300;
    double squared_misses = 0;
    double squared_errors = 0;
    for (int run = 0; run < runs; ++run) {
        CapillarySpectrum<D2Q9> spectrum({{4}, 1, 1});
        std::complex<double> re{normal(random), normal(random)};
        std::complex<double> im{normal(random), normal(random)};
        for (int snapshot = 0; snapshot < 2000; ++snapshot) {
            for (auto* part : {&re, &im}) {
                *part = memory * *part + std::sqrt(1 - std::norm(memory)) *
                                             std::complex(normal(random), normal(random));
            }
            std::vector<Field<1>> height{Field<1>({4})};
            height[0][{0}] = re.real();
            height[0][{1}] = im.real();
            spectrum.sample(height);
        }
        const Estimate power = spectrum.modes()[0].power;
        squared_misses += std::pow(power.value - 0.5, 2);
        squared_errors += std::pow(power.error, 2);
    }
    const double ratio = std::sqrt(squared_errors / squared_misses);
    CHECK_THAT(ratio, near(1, 4 / std::sqrt(2 * runs)));
    WARN("error bar over scatter: " << ratio);
}
