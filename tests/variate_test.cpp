// The generator, and the unit variates that are made from it.
#include <array>
#include <cstdint>
#include <numbers>
#include <random>
#include <vector>

#include <Random123/philox.h>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_real_distribution.hpp>

#include <fluctlb/collision/mrt.hpp>
#include <fluctlb/noise/distribution_variate.hpp>
#include <fluctlb/noise/fdbe_noise.hpp>
#include <fluctlb/noise/gaussian_variate.hpp>
#include <fluctlb/solver.hpp>

#include "support/catch.hpp"

using namespace fluctlb;
using namespace fluctlb::detail;
using test::near;

namespace {

using BoostNormal = DistributionVariate<boost::random::normal_distribution<>>;
using Quad = std::array<std::uint32_t, 4>;
constexpr std::size_t modes = 6;

Quad ours(const Quad& counter, std::uint64_t seed) {
    std::array<std::array<std::uint64_t, 4>, 1> lanes{
        {{counter[0], counter[1], counter[2], counter[3]}}};
    philox(lanes, PhiloxKeys<std::uint64_t>(seed));
    Quad words{};
    std::transform(lanes[0].begin(), lanes[0].end(), words.begin(),
                   [](auto lane) { return static_cast<std::uint32_t>(lane); });
    return words;
}

Quad random123(const NoiseAddress& address, std::uint64_t draw, std::uint64_t seed) {
    const auto low = [](std::uint64_t x) { return static_cast<std::uint32_t>(x); };
    const auto c = address.counter(draw);
    const auto out = r123::Philox4x32()({{low(c[0]), low(c[1]), low(c[2]), low(c[3])}},
                                        {{low(seed), low(seed >> 32U)}});
    return {out[0], out[1], out[2], out[3]};
}

/// The variates of whole blocks, mode fastest.
template <class Variate, class Real = double>
std::vector<double> draw(std::uint64_t seed, NoiseAddress address, int blocks) {
    std::vector<double> values;
    const NoiseKeys keys(seed);
    typename Variate::template Block<Real, modes> block;
    for (int n = 0; n < blocks; ++n, address.site += block_sites) {
        block.draw({}, keys, address);
        for (int x = 0; x < block_sites; ++x) {
            for (std::size_t k = 0; k < modes; ++k) {
                std::array<Real, Batch<Real>::width> lanes{};
                block.at(k, x - x % Batch<Real>::width, 1).store(lanes.data());
                values.push_back(lanes[static_cast<std::size_t>(x % Batch<Real>::width)]);
            }
        }
    }
    return values;
}

/// The correlation of a with b shifted by `shift`, in standard errors.
double correlation(const std::vector<double>& a, const std::vector<double>& b, int shift) {
    constexpr int margin = 3 * modes;
    const double sum =
        std::inner_product(a.begin() + margin, a.end() - margin, b.begin() + margin + shift, 0.0);
    return sum / std::sqrt(static_cast<double>(a.size()));
}

} // namespace

TEST_CASE("Philox gives the known answers of Random123") {
    CHECK(ours({0, 0, 0, 0}, 0) == Quad{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8});
    CHECK(ours({~0U, ~0U, ~0U, ~0U}, ~std::uint64_t{0}) ==
          Quad{0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd});
    CHECK(ours({0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344}, 0x299f31d0'a4093822) ==
          Quad{0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1});
}

TEMPLATE_TEST_CASE("Ladd variates are the documented bits of Philox at any SIMD width", "", double,
                   float) {
    const double a = std::sqrt(2 - std::numbers::sqrt2);
    const double b = std::sqrt(2 + std::numbers::sqrt2);
    const std::array table{0.0, 0.0, 0.0, 0.0, a, b, -a, -b};
    std::mt19937_64 random(1);
    for (int trial = 0; trial < 20; ++trial) {
        const std::uint64_t seed = random();
        const NoiseAddress address{random(), (random() >> 22U) * block_sites};
        const auto values = draw<LaddVariate, TestType>(seed, address, 1);
        for (std::size_t entry = 0; entry < values.size(); ++entry) {
            const std::size_t k = entry % modes;
            const std::size_t byte = entry / modes;
            const Quad words =
                random123({address.step, address.site + 4 * (k / 2) + byte % 32 / 8}, 0, seed);
            const std::uint32_t bits =
                words[2 * (byte / 32) + byte / 4 % 2] >> (8 * (byte % 4) + 4 * (k % 2));
            REQUIRE_THAT(values[entry],
                         near(table[bits % 8], sizeof(TestType) == 8 ? 3e-16 : 1e-7));
        }
    }
}

TEMPLATE_TEST_CASE("variates have the moments of a Gaussian", "", LaddVariate, GaussianVariate,
                   BoostNormal) {
    constexpr bool ladd = std::is_same_v<TestType, LaddVariate>;
    const auto values = draw<TestType>(5, {}, 20'000);
    const auto count = static_cast<double>(values.size());
    const std::array<double, 6> moments{0, 1, 0, 3, 0, ladd ? 10 : 15};
    const std::array<double, 6> gaussian_spreads{1, 2, 15, 96, 945, 10170};
    std::array<double, 6> sums{};
    double beyond_four = 0;
    for (const double z : values) {
        double power = 1;
        for (double& sum : sums) {
            sum += power *= z;
        }
        beyond_four += std::abs(z) > 4 ? 1 : 0;
    }
    for (std::size_t n = 0; n < moments.size(); ++n) {
        CAPTURE(n + 1);
        CHECK_THAT(sums[n] / count, near(moments[n], 4 * std::sqrt(gaussian_spreads[n] / count)));
    }
    const double expected = ladd ? 0 : count * std::erfc(4 / std::numbers::sqrt2);
    CHECK_THAT(beyond_four, near(expected, 4 * std::sqrt(expected)));
}

TEST_CASE("the Gaussian tail ends in a finite value") {
    for (const std::uint32_t word : {0U, ~0U}) {
        const auto pair = box_muller(Words(word), Words(word));
        const double radius = std::hypot(pair[0].get(0), pair[1].get(0));
        CHECK_THAT(radius,
                   word == 0 ? near(std::sqrt(74 * std::numbers::ln2), 1e-4) : near(0, 1e-3));
    }
}

TEMPLATE_TEST_CASE("no seed or step or stream is a shifted copy of another", "", LaddVariate,
                   GaussianVariate, BoostNormal) {
    constexpr int blocks = 300;
    const auto base = draw<TestType>(42, {5}, blocks);
    const auto check_all_shifts = [&](const std::vector<double>& other, bool is_base) {
        for (int shift = -2 * int{modes} - 2; shift <= 2 * int{modes} + 2; ++shift) {
            CAPTURE(shift);
            CHECK((std::abs(correlation(base, other, shift)) < 4.5) != (is_base && shift == 0));
        }
    };
    for (const std::uint64_t seed : {42UL, 43UL, 42 + (1UL << 32U)}) {
        for (const std::uint64_t step : {3UL, 4UL, 5UL, 6UL, 7UL, 5 + (1UL << 32U)}) {
            CAPTURE(seed, step);
            check_all_shifts(draw<TestType>(seed, {step}, blocks), seed == 42 && step == 5);
        }
    }
    check_all_shifts(draw<TestType>(42, {5, 0, Stream::wavevectors}, blocks), false);
    check_all_shifts(draw<TestType>(42, {5, 1UL << 32U}, blocks), false);
}

TEST_CASE("the engine counts steps in 64 bits") {
    const auto noise_of_step = [](std::uint64_t time) {
        Solver<D2Q9, MRT, NoForce, FDBENoise> fluid(
            {.size = {8, 8}, .noise = {.kT = 1e-4, .seed = 0}});
        auto& engine = Access::engine(fluid);
        fluid.initialize(1.0);
        engine.set_time(time);
        fluid.step();
        CHECK(engine.time() == time + 1);
        return fluid.moment(5);
    };
    CHECK((noise_of_step(5) == noise_of_step(5)));
    CHECK((noise_of_step(5) != noise_of_step(5 + (1UL << 32U))));
}

TEST_CASE("a distribution must have zero mean and unit variance") {
    using Uniform = boost::random::uniform_real_distribution<>;
    const auto validate = [](double low, double high) {
        DistributionVariate<Uniform>{Uniform(low, high)}.validate();
    };
    const double edge = std::numbers::sqrt3;
    CHECK_NOTHROW(validate(-edge, edge));
    test::check_refused([&] { validate(-1.01 * edge, 1.01 * edge); },
                        {"variance 1.0", "needs 0 and 1"});
    test::check_refused([&] { validate(0.1 - edge, 0.1 + edge); }, {"has mean 0."});
}
