// The scale of spectra, and whether error bars mean what they say.
#include <numbers>
#include <random>

#include <fluctlb/analysis/equilibration_spectrum.hpp>
#include <fluctlb/collision/mrt.hpp>
#include <fluctlb/noise/fdbe_noise.hpp>

#include "support/catch.hpp"

using namespace fluctlb;
using std::numbers::pi;
using test::near;

namespace {

using Gas = Solver<D2Q9, MRT, NoForce, FDBENoise>;

} // namespace

TEST_CASE("a cosine has the stated structure factor") {
    Field<3> field({16, 8, 4});
    for (std::size_t index = 0; index < field.size(); ++index) {
        field.data()[index] = 1 + 0.01 * std::cos(2 * pi * static_cast<double>(index % 16) / 16);
    }
    const Field<3> power = structure_factor(field);
    for (std::size_t index = 0; index < field.size(); ++index) {
        REQUIRE_THAT(power.data()[index], near(index == 1 || index == 15 ? 0.0128 : 0, 1e-15));
    }
    CHECK_THAT((power[{-1, 0, 0}]), near(0.0128, 1e-15));
}

TEST_CASE("the structure factor matches a direct sum in boxes of any size") {
    std::mt19937 random(2);
    const auto length = [&] { return 1 + static_cast<int>(random() % 11); };
    for (int trial = 0; trial < 40; ++trial) {
        Field<3> field({length(), length(), length()});
        std::generate(field.begin(), field.end(),
                      [&] { return std::normal_distribution<>()(random); });
        const Site<3> n = detail::site_of(random() % field.size(), field.shape());
        std::complex<double> sum = 0;
        for (std::size_t index = 0; index < field.size() && n != Site<3>{}; ++index) {
            const double phase = detail::phase(detail::wavevector(n, field.shape()),
                                               detail::site_of(index, field.shape()));
            sum += field.data()[index] * std::polar(1.0, -phase);
        }
        CHECK_THAT(structure_factor(field)[n],
                   near(std::norm(sum) / static_cast<double>(field.size()), 1e-11));
    }
}

TEST_CASE("a sound wave is longitudinal and lands in its own shell and sector") {
    Gas fluid({.size = {16, 12}, .noise = {.kT = 1e-7, .seed = 0}});
    const std::array k{2 * pi * 3 / 16, -2 * pi / 12};
    const double magnitude = std::hypot(k[0], k[1]);
    fluid.initialize(1.0, [&](const Site<2>& site) {
        const double speed = 1e-3 * std::cos(detail::phase(k, site));
        return std::array{speed * k[0] / magnitude, speed * k[1] / magnitude};
    });
    EquilibrationSpectrum spectrum(fluid);
    test::check_refused<std::logic_error>([&] { return spectrum.by_shell(0, 0.1); }, {"sample"});
    spectrum.sample(fluid);

    const double expected = 1e-6 / 4 * 192 / 1e-7;
    CHECK_THAT(spectrum.ratio(Momentum::longitudinal, {3, -1}).value, near(expected, 1e-9));
    CHECK_THAT(spectrum.ratio(Momentum::transverse, {-3, 1}).value, near(0, 1e-9));
    CHECK_THAT(spectrum.ratio(Momentum::longitudinal, {3, 1}).value, near(0, 1e-9));

    const auto check_one_bin = [&](const std::vector<Bin>& bins, double position, double width) {
        const Bin& peak = *std::ranges::max_element(bins, {}, &Bin::ratio);
        CHECK_THAT(peak.position, near(position, width));
        CHECK_THAT(peak.ratio * peak.wavevectors, near(2 * expected, 1e-8));
    };
    const auto shells = spectrum.by_shell(Momentum::longitudinal, 0.2);
    check_one_bin(shells, magnitude, 0.2);
    check_one_bin(spectrum.by_angle(Momentum::longitudinal, 1, 2, 9), std::atan(-k[1] / k[0]),
                  pi / 18);
    CHECK(std::accumulate(shells.begin(), shells.end(), 0, [](int sum, const Bin& bin) {
              return sum + bin.wavevectors;
          }) == 192 - 3);

    test::check_refused([&] { return spectrum.ratio(9, {1, 1}); }, {"is 9", "0 to 8"});
    test::check_refused([&] { return spectrum.ratio(0, {8, 0}); }, {"(8, 0)", "undamped"});
    test::check_refused([&] { return spectrum.by_shell(0, 0); }, {"width"});
    test::check_refused([&] { spectrum.sample(Gas({.size = {12, 16}, .noise = {0}})); },
                        {"(12, 16)", "(16, 12)"});
}

TEST_CASE("the error of a time average allows for correlation") {
    // Each sample keeps 0.9 of the last, so the naive error would be 4.4 times too small.
    std::mt19937 random(3);
    std::normal_distribution<> normal;
    constexpr int runs = 400;
    for (const int samples : {600, 1000, 5000}) {
        double squared_misses = 0;
        double squared_errors = 0;
        for (int run = 0; run < runs; ++run) {
            TimeAverage average;
            double x = normal(random);
            for (int n = 0; n < samples; ++n) {
                average.add(x = 0.9 * x + std::sqrt(0.19) * normal(random));
            }
            squared_misses += std::pow(average.estimate().value, 2);
            squared_errors += std::pow(average.estimate().error, 2);
        }
        CAPTURE(samples);
        CHECK_THAT(std::sqrt(squared_errors / squared_misses), near(1, 4 / std::sqrt(2 * runs)));
    }
}

TEST_CASE("the error bars of a spectrum match its scatter when snapshots are correlated",
          "[long]") {
    // The longest waves keep their power for 20 steps, and every step is a snapshot.
    constexpr int runs = 150;
    double squared_misses = 0;
    double squared_errors = 0;
    for (std::uint64_t seed = 0; seed < runs; ++seed) {
        Gas fluid({.size = {16, 16}, .noise = {.kT = 1e-7, .seed = seed}});
        fluid.set_threads(1);
        fluid.initialize(1.0);
        fluid.step(200);
        EquilibrationSpectrum spectrum(fluid);
        for (int snapshot = 0; snapshot < 700; ++snapshot) {
            fluid.step();
            spectrum.sample(fluid);
        }
        const Bin longest = spectrum.by_shell(Momentum::transverse, 0.6).front();
        squared_misses += std::pow(longest.ratio - 1, 2);
        squared_errors += std::pow(longest.error, 2);
    }
    CHECK_THAT(std::sqrt(squared_errors / squared_misses), near(1, 4 / std::sqrt(2 * runs)));
}
