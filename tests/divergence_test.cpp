// The guard. This file is also built with -ffast-math.
#include <bit>
#include <cstdint>

#include <fluctlb/collision/mrt.hpp>
#include <fluctlb/force/reversible.hpp>
#include <fluctlb/noise/fdbe_noise.hpp>
#include <fluctlb/solver.hpp>

#include "support/catch.hpp"

using namespace fluctlb;
using test::check_refused;

namespace {

/// A value that the optimizer cannot see.
double from_bits(std::uint64_t bits) {
    const volatile std::uint64_t hidden = bits;
    return std::bit_cast<double>(std::uint64_t{hidden});
}

constexpr std::uint64_t nan_bits = 0x7FF8'0000'0000'0000;

/// Stays 0 until the density exceeds 1.5, and then overflows in the collision.
struct PoisonForce {
    static constexpr int radius = 0;
    double huge = 1e300;

    [[nodiscard]] auto force_density(const auto& site) const {
        using std::max;
        using V = decltype(site.density().here());
        const V excess = max(site.density().here() - 1.5, V(0));
        return std::array<V, 2>{huge * excess, 0};
    }
};

} // namespace

TEMPLATE_TEST_CASE("one bad site inside the box is named with its step", "", double, float) {
    const int threads = GENERATE(1, 3);
    const Site<2> bad = GENERATE(Site<2>{70, 40}, Site<2>{130, 66}, Site<2>{0, 0});
    Solver<D2Q9, MRT, NoForce, NoNoise, TestType> fluid({.size = {131, 67}});
    fluid.set_threads(threads);
    // The rest population of so fast a site is negative, and stays behind.
    fluid.initialize(1.0, [&](auto site) { return std::array{site == bad ? 1.3 : 0.0, 0.0}; });
    fluid.step();
    const std::string where = detail::text("site ", bad);
    check_refused<DivergenceError>([&] { return fluid.density(); }, {"step 1:", where.c_str()});
    check_refused<DivergenceError>([&] { fluid.step(100); },
                                   {"step 1:", where.c_str(), "too fast"});
    check_refused<DivergenceError>([&] { fluid.step(); }, {"step 1:"});
    CHECK(fluid.time() == 1);

    fluid.initialize(1.0);
    CHECK_NOTHROW(fluid.step(3));
}

TEST_CASE("a NaN that arises at one site is caught at a neighbor in the next step") {
    Solver<D2Q9, MRT, PoisonForce> fluid({.size = {37, 21}});
    fluid.initialize([](auto site) { return site == Site<2>{20, 10} ? 2.0 : 1.0; });
    check_refused<DivergenceError>([&] { fluid.step(100); }, {"step 1:", "(19, 9)"});
}

TEMPLATE_TEST_CASE("the alarm fires on every density that is not a positive number", "", double,
                   float) {
    const auto fires = [](double density, std::size_t lane) {
        std::array<TestType, 32> densities{};
        densities.fill(1);
        densities[lane] = static_cast<TestType>(density);
        return detail::may_hold_bad_density(densities.data(), 32);
    };
    for (std::size_t lane = 0; lane < 32; ++lane) {
        for (const std::uint64_t bits :
             {nan_bits, ~0UL, 0x7FF0UL << 48U, 0xFFF0UL << 48U, 0UL, 1UL << 63U}) {
            CHECK(fires(from_bits(bits), lane));
        }
        CHECK(fires(-1e-9, lane));
        CHECK_FALSE(fires(1e-9, lane));
        CHECK_FALSE(fires(1000.1, lane));
    }
}

TEST_CASE("the likely cause follows the options") {
    using Fluid = Solver<D2Q9, MRT, ReversibleForce, FDBENoise>;
    const auto run = [](double kT, double kappa) {
        Fluid fluid({.size = {16, 16}, .force = {Landau{1, 0.5, 0.1, kappa}}, .noise = {kT, 0}});
        fluid.initialize(1.0);
        fluid.step(10'000);
    };
    check_refused<std::runtime_error>([&] { run(0.05, 0.08); },
                                      {"step", "site (", "kT = 0.05 is too large"});
    check_refused<std::runtime_error>([&] { run(1e-7, 0.5); }, {"too stiff", "kappa"});
    check_refused([&] { run(from_bits(nan_bits), 0.08); }, {"kT is nan"});
}
