// Averages say when they cannot be trusted, and objects that were moved from say so.
#include <cmath>
#include <random>

#include <fluctlb/fluctlb.hpp>

#include "support/catch.hpp"

using namespace fluctlb;
using test::check_refused;
using test::near;

TEST_CASE("an estimate says when its series is too short") {
    std::mt19937 random(1);
    std::normal_distribution<double> normal;
    const auto reliable_share = [&](int correlation_times) {
        constexpr int correlation_time = 20;
        const double memory = std::exp(-1.0 / correlation_time);
        double share = 0;
        for (int trial = 0; trial < 400; ++trial) {
            TimeAverage average;
            double x = normal(random);
            for (int n = 0; n < correlation_times * correlation_time; ++n) {
                x = memory * x + std::sqrt(1 - memory * memory) * normal(random);
                average.add(x);
            }
            share += average.estimate().reliable ? 1.0 / 400 : 0;
        }
        WARN(correlation_times << " correlation times: " << share);
        return share;
    };
    CHECK(reliable_share(5) < 0.02);
    CHECK(reliable_share(100) > 0.98);

    TimeAverage drifting;
    for (int n = 0; n < 100'000; ++n) {
        drifting.add(normal(random) + 2e-6 * n);
        if (n < 15) {
            CHECK_FALSE(drifting.estimate().reliable);
        }
    }
    CHECK_FALSE(drifting.estimate().reliable);
}

TEST_CASE("the average of a large constant is exact") {
    TimeAverage average;
    for (int n = 0; n < 1'000'000; ++n) {
        average.add(4096.1);
    }
    auto [value, error] = average.estimate();
    CHECK((value == 4096.1 && error == 0 && average.estimate().reliable));
    const auto [position, ratio, spread, wavevectors] = Bin{1, 2, 3, 4};
    CHECK(position + ratio + spread + wavevectors == 10);
}

TEST_CASE("a spectrum refuses a fluid that it was not made for") {
    using Liquid = Solver<D2Q9, MRT, ReversibleForce, FDBENoise>;
    const Liquid::Options usual{.size = {8, 8}, .force = {{1, 0.5, 0.1, 0.08}}, .noise = {1e-7, 0}};
    Liquid fluid(usual);
    fluid.initialize(1.0);
    EquilibrationSpectrum spectrum(fluid);
    ShearedSpectrum sheared(fluid);
    const auto change = [&](const auto& edit) {
        Liquid::Options options = usual;
        edit(options);
        fluid.set_options(options);
    };
    change([](auto& options) { options.noise.kT *= 4; });
    check_refused([&] { spectrum.sample(fluid); }, {"4 times", "new spectrum"});
    check_refused([&] { sheared.sample(fluid); }, {"4e-07", "new spectrum"});
    change([](auto& options) { options.force.free_energy.kappa = 0.07; });
    check_refused([&] { spectrum.sample(fluid); }, {"free energy"});
    change([](auto& options) { options.collision.tau_shear = 2; });
    check_refused([&] { sheared.sample(fluid); }, {"viscosity 0.5"});
    change([](auto& options) { options.noise.seed = 9; });
    fluid.step(10);
    spectrum.sample(fluid);
    sheared.sample(fluid);
    CHECK_FALSE(spectrum.by_shell(1, 1.0).back().reliable);
    fluid.initialize(1.02);
    check_refused([&] { spectrum.sample(fluid); }, {"mean density"});
}

// NOLINTBEGIN(bugprone-use-after-move, clang-analyzer-cplusplus.Move)
TEST_CASE("what was moved from throws and can be assigned again") {
    Solver<D2Q9, MRT, NoForce, FDBENoise> fluid({.size = {4, 4}, .noise = {1e-7, 0}});
    fluid.initialize(1.0);
    TimeAverage average;
    EquilibrationSpectrum spectrum(fluid);
    Field<2> field = fluid.density();
    auto taken =
        std::tuple(std::move(fluid), std::move(average), std::move(spectrum), std::move(field));
    const auto check = [](const auto& use) {
        check_refused<std::logic_error>(use, {"moved from"});
    };
    check([&] { fluid.step(); });
    check([&] { return fluid.density(); });
    check([&] { fluid.initialize(1.0); });
    check([&] { fluid.set_options(fluid.options()); });
    check([&] { save_checkpoint(fluid, "nowhere"); });
    check([&] { return predict_equilibration(fluid); });
    check([&] { average.add(1); });
    check([&] { return average.estimate(); });
    check([&] { spectrum.sample(std::get<0>(taken)); });
    check([&] { return field[{0, 0}]; });
    check([&] { return structure_factor(field); });

    std::tie(fluid, average, spectrum, field) = taken;
    fluid.step();
    average.add(1);
    CHECK((fluid.time() == 1 && average.estimate().value == 1));
}
// NOLINTEND(bugprone-use-after-move, clang-analyzer-cplusplus.Move)

TEST_CASE("Fourier transforms of any length are the plain sums") {
    std::mt19937 random(3);
    std::uniform_real_distribution<double> unit(-1, 1);
    for (const int length : {1, 2, 23, 29, 58, 127, 1021}) {
        Field<2> field({length, 3});
        std::ranges::generate(field, [&] { return unit(random); });
        const Field<2> power = structure_factor(field);
        for (const int n : {1, length / 3, length - 1}) {
            std::complex<double> sum;
            for (int x = 0; x < 3 * length; ++x) {
                const int y = x / length;
                const double turns = static_cast<double>(n * x % length) / length + y / 3.0;
                sum += field.data()[x] * std::polar(1.0, -2 * std::numbers::pi * turns);
            }
            CHECK_THAT((power[{n, 1}]), near(std::norm(sum) / (3 * length), 1e-12));
        }
    }
}
