// The coupling as a host code meets it: its own arrays, its mistakes, and the particles' noise.
#include <span>

#include <fluctlb/fluctlb.hpp>

#include "support/catch.hpp"

using namespace fluctlb;
using test::check_refused;
using test::near;

namespace {

using Solvent = Solver<D2Q9, MRT, NoForce, FDBENoise>;
using Points = std::vector<std::array<double, 2>>;

Solvent solvent(const Site<2>& size = {8, 6}) {
    Solvent fluid({.size = size, .noise = {.kT = 1e-6, .seed = 42}});
    fluid.set_threads(1);
    fluid.initialize(1.0);
    return fluid;
}

} // namespace

TEST_CASE("the coupling takes flat and nested arrays of either precision") {
    Solvent fluid = solvent();
    Points velocities{{0.25, 0}, {0, 0.5}};
    couple_particles(fluid, {.friction = 1}, Points{{1.5, 2}, {4, 4.25}}, velocities, 2.0);
    CHECK(velocities[0][0] < 0.2);

    Solvent other = solvent();
    const double positions[2][2] = {{4, 4.25}, {1.5, 2}};
    std::vector<float> flat{0, 0.5, 0.25, 0};
    couple_particles(other, {.friction = 1}, positions, std::span(flat), std::array{2.0F, 2.0F},
                     std::array{1, 0});
    CHECK(flat[2] == static_cast<float>(velocities[0][0]));
    CHECK((other.moments() == fluid.moments()));
}

TEST_CASE("a particle slows down at the rate of its reduced mass in one call or in several") {
    for (const int calls : {1, 4}) {
        Solvent fluid({.size = {8, 6}, .noise = {0}});
        fluid.initialize(0.5);
        Points velocity{{0.01, 0}};
        for (int call = 0; call < calls; ++call) {
            couple_particles(fluid, {.friction = 0.8, .dt = 1.0 / calls}, Points{{2.3, 1.6}},
                             velocity, 2.0);
        }
        // The three-point weights have sum phi^2 = 1/4, so 1/M = 1/2 + 1/2.
        CHECK_THAT(velocity[0][0], near(0.01 * (1 + std::exp(-0.8)) / 2, 1e-16));
    }
}

TEST_CASE("the noise of particles is independent of the fluid's and from call to call") {
    constexpr int side = 64;
    constexpr std::size_t count = std::size_t{side} * side;
    Points places;
    for (int n = 0; n < side * side; ++n) {
        const Site<2> site = detail::site_of<2>(places.size(), {side, side});
        places.push_back({1.0 * site[0], 1.0 * site[1]});
    }
    // Every series has zero mean, and is scaled to unit power.
    std::vector<std::vector<double>> series;
    Solvent fluid = solvent({side, side});
    for (int call = 0; call < 3; ++call) {
        fluid.step(call == 2 ? 1 : 0);
        Points kicks(count);
        couple_particles(fluid, {1e-12, Interpolation::two_point}, places, kicks, 1.0);
        for (const std::size_t axis : {0U, 1U}) {
            std::ranges::transform(kicks, std::back_inserter(series.emplace_back()),
                                   [=](auto v) { return v[axis]; });
        }
    }
    const Solvent fresh = solvent({side, side});
    const Field<2> shear = fresh.stress(0, 1); // It is half of the fluid's first kick.
    series.emplace_back(shear.begin(), shear.end());

    const auto product = [](const auto& a, const auto& b) {
        return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
    };
    for (std::size_t a = 0; a < series.size(); ++a) {
        for (std::size_t b = 0; b < a; ++b) {
            const double norm =
                std::sqrt(product(series[a], series[a]) * product(series[b], series[b]));
            CAPTURE(a, b);
            CHECK_THAT(product(series[a], series[b]) / norm, near(0, 4.0 / side));
        }
    }
    // The counters themselves differ, for any site and identity.
    using detail::Stream;
    CHECK(
        detail::NoiseAddress{0, 0, Stream::particles}.counter(0)[1] >
        detail::NoiseAddress{0, detail::most_identities - 1, Stream::wavevectors}.counter(4095)[1]);
}

TEST_CASE("bad particles are refused and nothing changes") {
    Solvent fluid = solvent();
    fluid.add_wall([](Site<2> site) { return site[1] < 3; });
    const auto before = fluid.moments();
    const Points x{{1, 4}, {2, 3.5}};
    Points v{{0.01, 0}, {0, 0.01}};
    const auto refused = [&](const Coupling& coupling, const Points& positions, double mass,
                             const std::vector<long>& ids,
                             std::initializer_list<const char*> phrases) {
        check_refused([&] { couple_particles(fluid, coupling, positions, v, mass, ids); }, phrases);
    };
    refused({}, x, 1, {0, 1}, {"friction is 0"});
    refused({.friction = 1, .dt = -1}, x, 1, {0, 1}, {"dt is -1"});
    refused({1}, x, 0, {0, 1}, {"mass of particle 0 is 0"});
    refused({1}, x, 1, {5, 5}, {"identity 5", "same noise"});
    refused({1}, x, 1, {0, -1}, {"is -1"});
    refused({1}, x, 1, {0, 1L << 48}, {"281474976710656"});
    refused({1}, x, 1, {0}, {"1 identities", "2 positions"});
    refused({1}, {{1, 4}}, 1, {0}, {"2 velocities"});
    refused({1}, {{1, 4}, {NAN, 4}}, 1, {0, 9}, {"particle 9", "nan"});
    refused({1}, {{1, 4}, {3, 1}}, 1, {0, 9}, {"particle 9", "inside a wall"});
    check_refused([&] { couple_particles(fluid, {1}, std::array{1.0, 4.0, 2.0}, v, 1.0); },
                  {"3 numbers", "multiple of 2"});
    CHECK((fluid.moments() == before));
    CHECK(v == Points{{0.01, 0}, {0, 0.01}});

    for (int call = 0; call < 4096; ++call) {
        couple_particles(fluid, {1}, x, v, 1.0);
    }
    refused({1}, x, 1, {0, 1}, {"4096 times", "Call step"});
}
