// The public calls of a mixture and of a thermal fluid, and what they refuse.
#include <fluctlb/fluctlb.hpp>

#include "support/catch.hpp"
#include "support/files.hpp"

using namespace fluctlb;
using test::check_refused;
using test::near;

namespace {

using Mixture = Solver<D2Q9, MRT, MixtureForce, FDBENoise>;
using Thermal = Solver<D2Q9, MRT, ThermalForce, FDBENoise>;

Mixture mixture_with(double mobility, const Quartic& energy = {-0.02, 0.02, 0.04}) {
    return Mixture({.size = {8, 6}, .force = {energy, mobility}, .noise = {0}});
}

Thermal thermal_with(const ThermalForce& force) {
    return Thermal({.size = {8, 6}, .force = force, .noise = {0}});
}

bool on_the_floor(const Site<2>& site) {
    return site[1] == 0;
}

/// Its phases are -0.7 and 1.3.
struct ShiftedWells {
    double kappa = 0.04;
    static constexpr bool order_parameter = true;

    template <class V>
    V energy(const V& phi) const {
        return Quartic{-0.02, 0.02}.energy(phi - 0.3);
    }
    template <class V>
    V potential(const V& phi) const {
        return Quartic{-0.02, 0.02}.potential(phi - 0.3);
    }
    template <class V>
    V curvature(const V& phi) const {
        return Quartic{-0.02, 0.02}.curvature(phi - 0.3);
    }
};

} // namespace

TEST_CASE("the third argument of initialize is a number or a callable or a field") {
    Mixture mixture = mixture_with(0.5);
    const auto ramp = [](Site<2> site) { return 0.1 * site[0] - 0.05 * site[1]; };
    const Field<2> field = detail::tabulate(Site<2>{8, 6}, ramp);
    mixture.initialize(1.0);
    CHECK(std::ranges::count(mixture.composition(), 0) == 48);
    mixture.initialize(1.0, {}, -0.5);
    CHECK(std::ranges::count(mixture.composition(), -0.5) == 48);
    mixture.initialize(1.0, {}, ramp);
    CHECK(std::ranges::equal(mixture.composition(), field));
    mixture.initialize(mixture.density(), {0, 0}, field);
    CHECK(std::ranges::equal(mixture.composition(), field));

    check_refused([&] { mixture.initialize(1.0, {}, NAN); }, {"composition", "nan", "site"});
    check_refused([&] { mixture.initialize(1.0, {}, Field<2>({3, 3})); }, {"size (3, 3)"});
    CHECK(std::ranges::equal(mixture.composition(), field));

    Thermal thermal = thermal_with({0.5, 0.3, 0.05});
    thermal.initialize(1.0);
    CHECK(std::ranges::count(thermal.relative_temperature(), 1) == 48);
    CHECK_THAT(thermal.total_energy(), near(48 * 0.3, 1e-13));
    check_refused([&] { thermal.initialize(1.0, {}, 0); }, {"relative temperature", "above 0"});
}

TEST_CASE("an unstable mobility is refused with the largest that works") {
    check_refused([] { return mixture_with(1.49); }, {"mobility is 1.49", "Use 1.48 or less"});
    check_refused([] { return mixture_with(4, {0.1}); }, {"Use 3.74 or less"});
    check_refused([] { return mixture_with(0); }, {"mobility is 0", "Try"});
    check_refused([] { return mixture_with(0.5, {-0.02}); }, {"Quartic's a", "solute"});

    Mixture fluid = mixture_with(1.48);
    fluid.initialize(1.0, {}, 1.0);
    const auto predicted = predict_equilibration(fluid);
    CHECK(predicted.stable());
    CHECK(predicted.slowest_relaxation_time() > 1000); // The shortest wave is about to ring.
    check_refused([&] { fluid.initialize(1.0, {}, 1.5); }, {"composition 1.5", "Use 1.14"});
    check_refused([&] { fluid.initialize(1.0, {}, 30); }, {"none is stable"});
    auto options = fluid.options();
    options.force.free_energy.kappa = 0.08;
    check_refused([&] { fluid.set_options(options); }, {"Use 0.803"});
    CHECK(fluid.options().force.free_energy.kappa == 0.04);
}

TEST_CASE("an unstable conductivity is refused with the largest that works") {
    check_refused([] { return thermal_with({0.5, 0.3, 0.19}); },
                  {"conductivity is 0.19", "Use 0.187"});
    check_refused([] { return thermal_with({0, 0.3, 0.05}); }, {"capacity is 0"});
    Thermal fluid = thermal_with({0.5, 0.3, 0.187});
    fluid.initialize(1.0);
    CHECK(predict_equilibration(fluid).stable());
    check_refused([&] { fluid.add_wall(on_the_floor, {.relative_temperature = 1}); },
                  {"beside walls", "Use 0.142"});
    CHECK(fluid.walls() == 0);
    check_refused([] { thermal_with({0.5, 2, 0.05}).initialize(1.0); },
                  {"none is stable", "expansion"});
}

TEST_CASE("what a transported field cannot do is refused with the remedy") {
    Mixture mixture = mixture_with(0.5);
    Thermal thermal = thermal_with({0.5, 0.3, 0.05});
    const auto check_both = [](auto& fluid) {
        fluid.initialize(1.0, {}, 1.0);
        check_refused([&] { fluid.add_reservoir(on_the_floor, {.density = 1}); }, {"body force"});
        check_refused([&] { fluid.add_wall(on_the_floor, {.rotation = {{3, 3}, 0.001}}); },
                      {"one axis"});
        check_refused([&] { fluid.add_wall(on_the_floor, {{0.01, 0.01}}); }, {"one axis"});
        check_refused([&] { return langevin_theory(fluid); }, {"line_shape"});
        fluid.initialize(1.0, {}, [](Site<2> site) { return 1 + 0.01 * site[0]; });
        check_refused([&] { fluid.thermalize(); }, {"uniform", "1.07", "warm"});
    };
    check_both(mixture);
    check_both(thermal);
    check_refused([&] { mixture.add_wall(on_the_floor, {.relative_temperature = 1.1}); },
                  {"ThermalForce"});
    check_refused([&] { thermal.add_wall(on_the_floor, {.relative_temperature = 0}); },
                  {"above 0", "insulates"});
    check_refused([&] { thermal.add_wall(on_the_floor, {.slip_length = 1}); }, {"slip length"});
    check_refused([&] { thermal.add_wall(on_the_floor, {.contact_angle_degrees = 60}); },
                  {"MixtureForce"});
    check_refused([&] { thermal.set_shear_rate(1e-3); }, {"sliding walls"});

    mixture.initialize(1.0);
    check_refused([&] { mixture.thermalize(); }, {"composition 0", "spinodal"});
    check_refused([&] { return predict_equilibration(mixture); }, {"composition 0", "spinodal"});
    Thermal warm({.size = {8, 6}, .force = {0.5, 0.3, 0.05}, .noise = {1e-7, 0}});
    warm.initialize(1.0);
    check_refused(
        [&] { return predict_equilibration(warm).ratio(Transported::composition, {1, 1}); },
        {"no composition"});
    EquilibrationSpectrum<D2Q9> spectrum(warm);
    warm.initialize(1.0, {}, 1.1);
    check_refused([&] { spectrum.sample(warm); }, {"1.1 times"});
}

TEST_CASE("a temperature that falls below zero ends the run") {
    Thermal fluid({.size = {16, 16}, .force = {0.001, 0, 0.0001}, .noise = {1e-3, 0}});
    fluid.initialize(1.0);
    check_refused<DivergenceError>([&] { return fluid.relative_temperature(); }, {"heat capacity"});
    check_refused<DivergenceError>([&] { fluid.step(5); }, {"heat capacity"});
}

TEST_CASE("a running mixture is quenched by new options") {
    Mixture fluid({.size = {24, 24}, .force = {{0.02, 0.02, 0.04}, 1}, .noise = {1e-5, 0}});
    fluid.set_threads(1);
    fluid.add_wall(on_the_floor);
    fluid.initialize(1.0);
    fluid.step(500);
    CHECK(std::ranges::max(fluid.composition()) < 0.1);
    auto options = fluid.options();
    options.force.free_energy.a = -0.02;
    fluid.set_options(options);
    fluid.step(4000);
    fluid.remove_wall(0);
    fluid.step(500);
    CHECK_THAT(std::ranges::max(fluid.composition()), near(1, 0.15));
    CHECK_THAT(std::ranges::min(fluid.composition()), near(-1, 0.15));
}

TEST_CASE("the interface tools take a composition and any energy of one") {
    const FlatInterface profile(ShiftedWells{});
    CHECK_THAT(profile.vapor(), near(-0.7, 1e-9));
    CHECK_THAT(profile.liquid(), near(1.3, 1e-9));
    CHECK_THAT(profile.tension(), near(0.08 / 3, 1e-8));
    CHECK_THAT(detail::wall_affinity(ShiftedWells{}, 120), near(-0.0066987, 1e-7));

    // Both interfaces lie on sites, where the composition is exactly 0.
    const Quartic energy{-0.005, 0.005, 0.04};
    const auto phi = detail::tabulate(Site<2>{4, 64}, [](Site<2> site) {
        return std::tanh((16 - std::abs(site[1] - 32)) / 4.0);
    });
    const auto heights = interface_heights(phi, FlatInterface(energy), 1);
    REQUIRE(heights.size() == 2);
    CHECK_THAT(heights[0][{2}], near(16, 1e-6));
    CHECK_THAT(heights[1][{2}], near(48, 1e-6));
    CHECK_THAT(tension_from_profile(phi, energy, 1) / FlatInterface(energy).tension(),
               near(1, 0.005));
}

TEST_CASE("the thermal pressure has its logarithm's accuracy") {
    for (const auto& [factor, bound] : {std::pair(2.0, 4e-16), {4.0, 1e-10}, {10.0, 1e-6}}) {
        for (const double theta : {factor, 1 / factor}) {
            CHECK_THAT(detail::log_near_one(theta - 1), near(std::log(theta), bound));
        }
    }
}

TEST_CASE("VTK files hold the transported field") {
    const test::Scratch scratch;
    Mixture mixture = mixture_with(0.5);
    mixture.initialize(1.0, {}, 0.25);
    write_vti(mixture, scratch / "mixture.vti");
    const std::string bytes = test::bytes_of(scratch / "mixture.vti");
    const double value = 0.25;
    CHECK(bytes.find("Name=\"composition\"") != std::string::npos);
    CHECK(bytes.find(std::string(reinterpret_cast<const char*>(&value), sizeof value)) !=
          std::string::npos);
    Thermal thermal = thermal_with({0.5, 0.3, 0.05});
    thermal.initialize(1.0);
    write_vti(thermal, scratch / "thermal.vti");
    CHECK(test::bytes_of(scratch / "thermal.vti").find("Name=\"relative_temperature\"") !=
          std::string::npos);
}

TEST_CASE("the units of a mixture and of heat give the same diffusivities and tension as in SI") {
    const Units units({.spacing = 10e-9, .time_step = 10e-12, .density = 1000});
    const auto on_lattice = [&](Quantity quantity, double value) {
        return units.to_lattice(quantity, value);
    };
    const double capacity = on_lattice(Quantity::energy_density, 4.18e6 * 300);
    CHECK_THAT(units.to_si(Quantity::kinematic_viscosity,
                           on_lattice(Quantity::conductivity, 0.6 * 300) / capacity),
               near(0.6 / 4.18e6, 1e-20));
    const double a = on_lattice(Quantity::energy_density, 2e6);
    CHECK_THAT(
        units.to_si(Quantity::kinematic_viscosity, a * on_lattice(Quantity::mobility, 5e-16)),
        near(1e-9, 1e-22));
    const Quartic energy{-a, a, on_lattice(Quantity::gradient_coefficient, 4e-10)};
    CHECK_THAT(units.to_si(Quantity::tension, FlatInterface(energy).tension()),
               near(std::sqrt(8 * 4e-10 * 2e6 / 9), 1e-8));
}
