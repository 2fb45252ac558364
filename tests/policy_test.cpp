// What policies state about themselves, and the numbers that they carry.
#include <complex>
#include <numbers>

#include "support/catch.hpp"
#include "support/user_policies.hpp"

using namespace fluctlb;
using test::near;

namespace {

/// No state, and a forcing of its own.
struct SteadyWind {
    template <class Space>
    [[nodiscard]] static auto forcing(Space /*space*/, const auto& site) {
        return detail::GuoForcing<Space, typename std::decay_t<decltype(site)>::Value>{{1e-5, 0.0}};
    }
};

/// Its options have the names of traits, and of other forces' options.
struct MisleadingNames : BodyForce {
    bool rescale_mass = true;
    double free_energy = 1;
    int carried = 2;
    bool wets_walls = true;
    static constexpr bool non_ideal = false;
};

/// As release 0.1 had a force say what the built-in ones now state.
struct ReleasedStyle {
    Landau free_energy;
    bool rescale_mass = true;
    static constexpr int radius = 1;
    static constexpr bool carries_density_offset = true;
};

/// Euler's step, which reads the neighbors' carried numbers as late as it can.
struct LateDye {
    Quartic free_energy{.a = 1};
    bool staged = false;

    static constexpr Slot<0> dye{};
    static constexpr Slot<1> inflow{};
    static constexpr int radius = 1;
    static constexpr Transported transports = Transported::composition;
    static constexpr Carried carried{dye};
    static constexpr bool non_ideal = false;

    void stages(auto& plan) const {
        if (staged) {
            plan.add(stage<1>(inflow, [](const auto& site) { return site[dye].laplacian(); }));
        }
    }
    static auto force_density(const auto& site) {
        return std::array{0.0 * field(site), 0.0 * field(site)};
    }
    static auto field(const auto& site) { return site[dye].here(); }
    static auto start(const auto& site) { return std::array{field(site)}; }
    [[nodiscard]] auto advance(const auto& site) const {
        return std::array{field(site) +
                          0.1 * (staged ? site[inflow].here() : site[dye].laplacian())};
    }
    static double stiffness(double /*value*/, double /*K2*/) { return 1; }
    static double stored_variance(double /*value*/, double /*density*/, double /*K2*/) { return 1; }
    template <class Lattice>
    static void require_stable(const auto& /*range*/) {}
};

} // namespace

TEST_CASE("traits are what a policy states and not what its options are called") {
    using Scheme = detail::SchemeFor<D2Q9, MRT, MisleadingNames>;
    STATIC_REQUIRE_FALSE(Scheme::can_rescale_mass);
    STATIC_REQUIRE_FALSE(detail::is_non_ideal<MisleadingNames>);
    STATIC_REQUIRE_FALSE(detail::wets_walls<MisleadingNames>);
    STATIC_REQUIRE(Scheme::carried_slots.empty());

    STATIC_REQUIRE((detail::is_non_ideal<ReleasedStyle> && detail::loses_mass<ReleasedStyle>));
    STATIC_REQUIRE(detail::carried_by<ReleasedStyle>.slots == ReversibleForce::carried.slots);
}

TEST_CASE("collisions with constant rates share one scheme") {
    STATIC_REQUIRE((std::is_same_v<detail::SchemeFor<D2Q9, BGK>, detail::SchemeFor<D2Q9, MRT>>));
}

TEST_CASE("a force without state keeps its forcing beside a body force") {
    Solver<D2Q9, MRT, SteadyWind> fluid({.size = {4, 3}});
    fluid.set_body_force({0, 2e-5});
    fluid.initialize(1.0);
    fluid.step(10);
    CHECK_THAT(fluid.total_momentum()[0], near(12 * 1e-4, 1e-15));
    CHECK_THAT(fluid.total_momentum()[1], near(12 * 2e-4, 1e-15));
}

TEST_CASE("a force that reads its neighbors' carried numbers late still sees the old ones") {
    Solver<D2Q9, MRT, LateDye> fluid(
        {.size = {20, 12}, .force = {.staged = GENERATE(false, true)}});
    fluid.set_threads(GENERATE(1, 2));
    const std::array k{std::numbers::pi / 10, std::numbers::pi / 6};
    const auto wave = [&](Site<2> s) { return std::cos(k[0] * s[0] + k[1] * s[1]); };
    fluid.initialize(1.0, {}, wave);
    fluid.step(5);
    const double left = std::pow(1 - 0.1 * detail::laplacian_symbol<D2Q9>(k), 5);
    const Field<2> dye = fluid.composition();
    for (const Site<2> s : {Site<2>{0, 0}, {7, 3}, {8, 6}, {19, 11}}) {
        CHECK_THAT(dye[s], near(left * wave(s), 1e-14));
    }
}

TEST_CASE(
    "a pressure that is carried and relaxes gives sound the speed and damping of its theory") {
    constexpr int length = 256;
    constexpr double k = 2 * std::numbers::pi / length;
    const user::RelaxingPressure force{.modulus = 0.1, .delay = 70};
    Solver<D2Q9, BGK, user::RelaxingPressure> fluid(
        {.size = {length, 1}, .collision = {0.6}, .force = force});
    fluid.initialize([](Site<2> site) { return 1 + 1e-6 * std::cos(k * site[0]); });

    // s^2 + 2 nu k^2 s + k^2 (cs2 + modulus s delay / (1 + s delay)) = 0
    std::complex<double> s(0, k * std::sqrt(cs2));
    for (int round = 0; round < 50; ++round) {
        const auto stiffness = cs2 + force.modulus * s * force.delay / (1.0 + s * force.delay);
        s = std::complex<double>(0, k) * std::sqrt(stiffness + 2 * (0.1 / 3) * s);
    }
    constexpr int interval = 100;
    std::array<double, 4> a{};
    fluid.step(1000); // The mode that only relaxes dies out.
    for (double& amplitude : a) {
        amplitude = fluid.density()[{0, 0}] - fluid.density()[{length / 2, 0}];
        fluid.step(interval);
    }
    const double q = (a[2] * a[2] - a[1] * a[3]) / (a[1] * a[1] - a[0] * a[2]);
    const double p = (a[1] * a[2] - a[0] * a[3]) / (a[1] * a[1] - a[0] * a[2]);
    CHECK_THAT(std::acos(p / (2 * std::sqrt(q))) / interval / s.imag(), near(1, 0.002));
    CHECK_THAT(std::log(q) / (2 * interval) / s.real(), near(1, 0.02));
}
