// Walls and shear as a program meets them: fields, spectra, refusals, and the parts beneath.
#include <numbers>
#include <random>

#include <fluctlb/fluctlb.hpp>

#include "support/catch.hpp"

using namespace fluctlb;
using test::check_refused;
using test::near;

namespace {

using NoisyGas = Solver<D2Q9, MRT, NoForce, FDBENoise>;
using NoisyLiquid = Solver<D2Q9, MRT, ReversibleForce, FDBENoise>;

bool on_floor(const Site<2>& site) {
    return site[1] == 0;
}

template <class Fluid>
void check_sheared_spectrum(typename Fluid::Force force) {
    constexpr double rate = 1.5e-3;
    Fluid fluid({.size = {32, 32}, .collision = {0.56, 1, 1}, .force = force, .noise = {1e-7, 3}});
    fluid.set_threads(1);
    fluid.set_shear_rate(rate);
    fluid.initialize(1.0, [](Site<2> site) { return std::array{rate * (site[1] - 15.5), 0.0}; });
    fluid.step(3000);
    ShearedSpectrum spectrum(fluid);
    run(fluid, 200'000, {every(101, [&] { spectrum.sample(fluid); })});

    CHECK(spectrum.predicted({1, 1}) > 1.3);
    double worst = 0;
    for (int nx = 0; nx <= 3; ++nx) {
        for (int ny = nx == 0 ? 1 : -3; ny <= 3; ++ny) {
            const auto [ratio, error] = spectrum.ratio({nx, ny});
            const double theory = spectrum.predicted({nx, ny});
            CAPTURE(nx, ny, error);
            CHECK_THAT(ratio, near(theory, 4 * error + 0.05 * theory));
            worst = std::max(worst, std::abs(ratio - theory) / (4 * error + 0.05 * theory));
        }
    }
    const Estimate along = spectrum.ratio({1, 1}); // Equilibrium would not pass.
    CHECK(along.value - 1 > 4 * along.error + 0.05);
    WARN("(1, 1) has " << along.value << " +- " << along.error << " for "
                       << spectrum.predicted({1, 1}) << ", and the worst wave takes " << worst
                       << " of its bound");
}

} // namespace

TEST_CASE("the sheared spectrum of the ideal gas follows linearized hydrodynamics", "[long]") {
    check_sheared_spectrum<NoisyGas>({});
}

TEST_CASE("the sheared spectrum of the reversible fluid follows linearized hydrodynamics",
          "[long]") {
    check_sheared_spectrum<NoisyLiquid>({{1, 0.5, 0.14045, 0.08}});
}

TEST_CASE("the theory of shear has its first-order form") {
    const std::array k{0.3, -0.2};
    CHECK_THAT((detail::sheared_ratio(k, 1e-6, 0.1) - 1) * 0.1 * 0.13 * 0.13 / 1e-6,
               near(-0.06, 1e-3));
    CHECK_THAT(detail::sheared_ratio(k, 0, 0.1), near(1, 1e-5));
}

TEST_CASE("a fractional shift keeps the sum and the power and has an exact inverse") {
    std::mt19937 random(5);
    std::uniform_real_distribution<double> spread(-1, 1);
    for (int trial = 0; trial < 200; ++trial) {
        const int width = 1 + trial % 40;
        const double distance = trial % 7 == 0 ? trial / 14.0 : spread(random) * width;
        std::vector<double> row(static_cast<std::size_t>(width));
        std::ranges::generate(row, [&] { return spread(random); });
        auto there = row;
        auto back = row;
        const detail::FractionalShift shift(distance, width);
        shift.apply(1, row.data(), there.data());
        shift.apply(-1, there.data(), back.data());
        double sum = 0;
        double power = 0;
        for (std::size_t x = 0; x < row.size(); ++x) {
            sum += there[x] - row[x];
            power += there[x] * there[x] - row[x] * row[x];
            REQUIRE_THAT(back[x], near(row[x], 1e-14));
        }
        CHECK(std::abs(sum) + std::abs(power) < 1e-13);
    }
}

TEMPLATE_TEST_CASE("a change of frame turns an equilibrium into that of the other frame", "", D2Q9,
                   D3Q15, D3Q19, D3Q27) {
    const auto equilibrium = [](std::size_t i, double ux) {
        const auto& c = TestType::velocities[i];
        const double uz = c.size() > 2 ? 0.04 : 0;
        const double cu = 3 * (c[0] * ux + c.back() * uz);
        return 0.8 * TestType::weights[i] * (1 + cu + cu * cu / 2 - 1.5 * (ux * ux + uz * uz));
    };
    std::array<double, TestType::size> f{};
    for (std::size_t i = 0; i < f.size(); ++i) {
        f[i] = equilibrium(i, 0.02) - 0.7 * TestType::weights[i];
    }
    detail::change_frame<TestType, -1>(0.05, 0.7, [&](std::size_t i) -> double& { return f[i]; });
    for (std::size_t i = 0; i < f.size(); ++i) {
        const double speed = TestType::velocities[i][1] == -1 ? 0.07 : 0.02;
        CHECK_THAT(f[i] + 0.7 * TestType::weights[i], near(equilibrium(i, speed), 1e-15));
    }
}

TEMPLATE_TEST_CASE("a wall's boundary sites add up to its area", "", D3Q15, D3Q19, D3Q27) {
    const detail::Grid<3, double> grid({36, 36, 36});
    const auto area = [&](const auto& is_solid) {
        detail::FlagField<TestType> map(grid);
        map.add(is_solid, {}, detail::Decomposition<3>(grid.size));
        const detail::BoundaryLinks<TestType> links(map, grid);
        const detail::WallAreas<TestType> areas(links, grid);
        double sum = 0;
        for (const auto& row : links.rows()) {
            for (const detail::BoundarySite& site : links.sites(row)) {
                sum += areas.of(grid.first_site(row.row) + static_cast<std::size_t>(site.x), site);
            }
        }
        return sum;
    };
    for (const Site<3> n : {Site<3>{0, 1, 0}, {1, 1, 0}, {1, 1, 1}, {3, 1, 0}, {1, 2, 3}}) {
        const double sides = area([&](Site<3> s) {
            return detail::wrap(n[0] * s[0] + n[1] * s[1] + n[2] * s[2], 36) < 18;
        });
        CAPTURE(n);
        CHECK_THAT(sides / (2 * 36 * 36 * std::hypot(n[0], n[1], n[2])), near(1, 0.01));
    }
    CHECK_THAT(area([](Site<3> s) { return s[1] != 7; }), near(2 * 36 * 36, 1e-9));
    const double ball =
        area([](Site<3> s) { return std::hypot(s[0] - 17.3, s[1] - 18, s[2] - 17.5) < 14; });
    CHECK_THAT(std::sqrt(ball / (4 * std::numbers::pi)), near(14, 0.5)); // To half a site.
}

TEST_CASE("a wave of the sheared frame has one peak and the offset outlasts a change of rate") {
    NoisyGas fluid({.size = {16, 8}, .noise = {0}});
    fluid.set_shear_rate(0.01);
    fluid.initialize(1.0);
    fluid.step(30);
    fluid.set_shear_rate(-0.005);
    fluid.step(5);
    CHECK_THAT(fluid.shear_offset(), near(2.2, 1e-14));
    const auto k = wavevector_of(fluid, {2, 1});
    CHECK_THAT(std::remainder(8 * k[1] + 2.2 * k[0], 2 * std::numbers::pi), near(0, 1e-14));
    const Field<2> power = structure_factor(fluid, detail::tabulate<2>({16, 8}, [&](Site<2> s) {
                                                return 0.01 * std::cos(k[0] * s[0] + k[1] * s[1]);
                                            }));
    CHECK_THAT((power[{2, 1}]), near(0.0032, 1e-15));
    CHECK_THAT(std::accumulate(power.begin(), power.end(), 0.0), near(0.0064, 1e-15));
    check_refused([&] { return predict_equilibration(fluid); }, {"sliding plane", "second fluid"});
    fluid.initialize(1.0);
    CHECK(fluid.shear_offset() == 0);
}

TEST_CASE("fields and spectra and thermometers leave solid sites out") {
    NoisyGas fluid({.size = {7, 6}, .noise = {.kT = 1e-6, .seed = 0}});
    fluid.set_threads(1);
    Field<2> mask({7, 6});
    mask[{3, 3}] = 1;
    CHECK(fluid.add_wall(on_floor, {.velocity = {1e-9, 0}}) == 0);
    CHECK(fluid.add_wall(mask) == 1);
    fluid.initialize([&](Site<2> site) { return on_floor(site) || mask[site] != 0 ? NAN : 0.8; });
    CHECK_THAT(fluid.total_mass(), near(0.8 * 34, 1e-13));
    CHECK((fluid.solid()[{3, 3}] == 1 && fluid.solid()[{3, 4}] == 0));
    CHECK((fluid.density()[{3, 3}] == 0 && fluid.stress(0, 0)[{3, 3}] == 0));
    CHECK((fluid.velocity(0)[{2, 0}] == 1e-9));
    CHECK(std::ranges::max(structure_factor(fluid, fluid.density())) < 1e-28);

    std::array<TimeAverage, 2> readings;
    fluid.step(200);
    run(fluid, 100'000, {every(3, [&] {
            readings[0].add(fluid.temperature() / 1e-6);
            readings[1].add(layer_temperatures(fluid, 1)[{3}] / 1e-6);
        })});
    CHECK_THAT(readings[0].estimate().value, near(1, 4 * readings[0].estimate().error));
    CHECK_THAT(readings[1].estimate().value, near(1, 4 * readings[1].estimate().error));
    CHECK((layer_temperatures(fluid, 1)[{0}] == 0));

    check_refused([&] { return EquilibrationSpectrum(fluid); }, {"walls", "layer_temperatures"});
    check_refused([&] { return ShearedSpectrum(fluid); }, {"walls", "structure_factor"});
    check_refused([&] { return laplace_law(fluid.density(), Landau{1, 0.5, 0.1, 0.08}); },
                  {"(0, 0)", "Crop"});
}

TEST_CASE("a film on a wall has one interface") {
    const FlatInterface profile(Landau{1, 0.5, 0.1, 0.08});
    const auto film = detail::tabulate<2>(
        {4, 48}, [&](Site<2> s) { return on_floor(s) ? 0 : profile.density(20.3 - s[1]); });
    const auto heights = interface_heights(film, profile, 1);
    REQUIRE(heights.size() == 1);
    CHECK_THAT(heights[0][{2}], near(20.3, 1e-6));
    check_refused([&] { return sessile_drop(film, profile, {1, 1}); }, {"at 1", "halfway"});
    check_refused<std::runtime_error>([&] { return sessile_drop(film, profile, {1, 0.5}); },
                                      {"no drop"});
}

TEST_CASE("bad walls and forces and shear rates are refused and the run is kept") {
    NoisyGas fluid({.size = {8, 6}, .noise = {.kT = 1e-6, .seed = 0}});
    fluid.initialize(1.0);
    check_refused([&] { return fluid.wall_force(0); }, {"add_wall"});
    fluid.add_wall(on_floor);
    check_refused<std::logic_error>([&] { return fluid.wall_force(0); }, {"last step"});
    fluid.set_body_force({1e-5, 0});
    fluid.step(3);
    NoisyGas untouched = fluid;

    const auto lid = [](Site<2> site) { return site[1] == 5; };
    check_refused([&] { fluid.add_wall([](Site<2> site) { return site[1] == 6; }); },
                  {"0 sites", "(8, 6)"});
    check_refused([&] { fluid.add_wall([](Site<2> site) { return site[1] > 0; }); }, {"all 48"});
    check_refused([&] { fluid.add_wall(Field<2>({8, 5})); }, {"mask", "(8, 5)"});
    check_refused([&] { fluid.add_wall(lid, {.velocity = {0, 0.01}}); }, {"(0, 0.01)", "piston"});
    check_refused([&] { fluid.add_wall(lid, {.velocity = {NAN, 0}}); }, {"nan", "0.3"});
    check_refused([&] { fluid.add_wall(lid, {.contact_angle_degrees = 180}); }, {"180", "degrees"});
    check_refused([&] { return fluid.wall_force(1); }, {"is 1", "0 to 0"});
    check_refused([&] { fluid.set_shear_rate(1e-3); }, {"8 sites", "y = 0"});
    check_refused([&] { fluid.set_shear_rate(0.1); }, {"0.1", "0.3"});
    check_refused([&] { fluid.set_body_force({INFINITY, 0}); }, {"inf"});
    Field<2> force({8, 6});
    force[{5, 2}] = NAN;
    check_refused([&] { fluid.set_body_force(Field<2>({8, 6}), force); }, {"(5, 2)", "nan"});
    check_refused([&] { fluid.set_body_force(force, Field<2>({6, 8})); }, {"(6, 8)"});

    fluid.step(2);
    untouched.step(2);
    CHECK(fluid.walls() == 1);
    CHECK((fluid.moments() == untouched.moments()));

    const Field<2> before = fluid.velocity(0);
    fluid.add_wall(lid);
    CHECK(fluid.time() == 5);
    CHECK_THAT((fluid.velocity(0)[{2, 4}]), near(before[{2, 4}], 1e-16));
}
