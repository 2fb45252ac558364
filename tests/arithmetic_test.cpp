// SIMD functions against the scalar library. This file is also built with -ffast-math.
#include <algorithm>
#include <array>
#include <numbers>
#include <numeric>
#include <random>

#include <fluctlb/noise/gaussian_variate.hpp>
#include <fluctlb/simd/roots.hpp>

#include "support/catch.hpp"

using namespace fluctlb::detail;
using test::near;

TEMPLATE_TEST_CASE("a batch has the functions of a scalar", "", double, float) {
    const auto first_lane = [](Batch<TestType> batch) {
        std::array<TestType, Batch<TestType>::width> lanes{};
        batch.store(lanes.data());
        return double{lanes[0]};
    };
    const double round_off = sizeof(TestType) == 8 ? 1e-14 : 2e-6;
    std::mt19937 random(1);
    for (int trial = 0; trial < 200; ++trial) {
        const double x = std::uniform_real_distribution<>(0.01, 3)(random);
        const Batch<TestType> batch = x;
        CAPTURE(x);
        REQUIRE_THAT(first_lane(exp(-batch)), near(std::exp(-x), round_off));
        REQUIRE_THAT(first_lane(log(batch)), near(std::log(x), round_off));
        REQUIRE_THAT(first_lane(sqrt(batch)), near(std::sqrt(x), round_off));
        REQUIRE_THAT(first_lane(max(batch, 1.0) + min(batch, 1.0)), near(x + 1, round_off));
    }
}

TEMPLATE_TEST_CASE("a shifted load gives the numbers that lie there", "", double, float) {
    using V = Batch<TestType>;
    constexpr int first = 2 * V::width;
    alignas(V) std::array<TestType, std::size_t{5} * V::width> row{};
    std::iota(row.begin(), row.end(), TestType{0});
    for (int by = -2; by <= 2; ++by) {
        std::array<TestType, V::width> lanes{};
        load_shifted(row.data() + first, by).store(lanes.data());
        CHECK(std::equal(lanes.begin(), lanes.end(), row.begin() + first + by));
    }
}

TEST_CASE("Gaussian variates are the Box-Muller transform of their bits") {
    std::mt19937 random(2);
    for (int trial = 0; trial < 2000; ++trial) {
        const auto first = static_cast<std::uint32_t>(random() >> (trial % 20 + 1));
        const auto second = static_cast<std::uint32_t>(random());
        const double uniform = ((first >> 1U) + ((second >> 3U) % 32 + 0.5) / 32) * 0x1p-31;
        const double radius = std::sqrt(-2 * std::log(uniform));
        const double angle = ((second >> 8U) + 0.5) * std::numbers::pi * 0x1p-26;
        const bool swapped = (second & 4U) != 0;
        const double x = radius * (swapped ? std::sin(angle) : std::cos(angle));
        const double y = radius * (swapped ? std::cos(angle) : std::sin(angle));

        const auto pair = box_muller(Words(first), Words(second));
        REQUIRE_THAT(pair[0].get(0), near((second & 1U) != 0 ? -x : x, 3e-6));
        REQUIRE_THAT(pair[1].get(0), near((second & 2U) != 0 ? -y : y, 3e-6));
    }
}

TEST_CASE("the extreme bits give Gaussian variates of radius 0 and 7.16") {
    const auto radius = [](std::uint32_t bits) {
        const auto pair = box_muller(Words(bits), Words(bits));
        return std::hypot(double{pair[0].get(0)}, double{pair[1].get(0)});
    };
    CHECK(radius(0xFFFF'FFFF) < 1e-3);
    CHECK_THAT(radius(0), near(std::sqrt(74 * std::numbers::ln2), 3e-6));
}

TEST_CASE("the collision's inverse and root are right to a few units in the last place") {
    using V = Batch<double>;
    for (int n = 0; n < 20'000; ++n) {
        const double x = std::exp(0.002 * (n - 10'000));
        const double inverse = sum_of_lanes(early_inverse(V(x))) / V::width;
        const double root = sum_of_lanes(early_root(V(x))) / V::width;
        REQUIRE(std::abs(inverse * x - 1) < 1e-15);
        REQUIRE(std::abs(root / std::sqrt(x) - 1) < 1e-15);
    }
}
