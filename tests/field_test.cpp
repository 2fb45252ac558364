// What holds for both transported fields: a composition and a relative temperature.
#include <numbers>

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/states.hpp"

using namespace test;

namespace {

std::vector<Combination> with_fields() {
    std::vector<Combination> all = combinations();
    std::erase_if(all, [](const Combination& c) { return !c.has_field(); });
    return all;
}

/// The total of phi, or the total energy, for each site.
double conserved_amount(const Combination& c, const Fluid& fluid) {
    const Field field = fluid.field();
    return c.has_heat() ? fluid.total_energy() / static_cast<double>(field.size()) : mean(field);
}

/// The mean of the field's equilibration ratio over all waves, when the links' noise alone is off
/// by a factor. That is simulated by a lie about kT, for a field that does not feel the fluid.
fluctlb::Estimate passive_ratio(const Combination& c, double noise_factor) {
    Setup setup = c.setup({9, 7, 1}, {5, 3, 3});
    setup.mixture = {0.1};
    setup.expansion = 0;
    setup.kT *= noise_factor;
    State state = uniform(1);
    state.field = [&](const Site& /*site*/) { return c.has_heat() ? 1 : 0; };
    const auto fluid = c.start(setup, state);
    fluid->step(1000);
    Spectrum spectrum = fluid->spectrum();
    sample(*fluid, spectrum, 0, 10, 4000);
    const fluctlb::Bin all = spectrum.by_shell(c.transports, 10).front();
    return {noise_factor * all.ratio, all.error};
}

} // namespace

TEST_CASE("ten steps of a mixture and of a thermal fluid give the reference values",
          "[other-solvers]") {
    struct Row {
        const char* name;
        bool wall;
        std::array<double, 4> values; // the field, the density, jx and jy
    };
    const Row row =
        GENERATE(Row{"D2Q9 MRT Mixture",
                     false,
                     {0.607602599008, 0.994404421217, -3.7647876857e-04, -7.3877977077e-04}},
                 Row{"D2Q9 MRT Mixture",
                     true,
                     {0.595735725993, 0.991300478479, -5.1519072680e-04, -3.0976740171e-03}},
                 Row{"D3Q19 MRT Mixture",
                     false,
                     {0.587567834404, 0.996271361572, -3.9039307905e-03, 3.3480778215e-04}},
                 Row{"D3Q19 MRT Mixture",
                     true,
                     {0.583996200127, 0.995294290439, -3.8682639245e-03, -2.8949701083e-04}},
                 Row{"D2Q9 MRT Thermal",
                     false,
                     {1.021634973807, 0.992403061043, -6.2972349071e-03, -7.4723377129e-04}},
                 Row{"D2Q9 MRT Thermal",
                     true,
                     {1.046417059733, 1.001361851616, -6.0737472939e-03, -4.9867698857e-03}},
                 Row{"D3Q19 MRT Thermal",
                     false,
                     {1.021395365788, 0.993884451429, -5.9219669496e-03, 2.4434673198e-05}},
                 Row{"D3Q19 MRT Thermal",
                     true,
                     {1.047315364396, 0.999593183628, -5.0931460177e-03, -4.4108222410e-03}});
    CAPTURE(row.name, row.wall);
    const Combination& c = combination(row.name + std::string("Force FDBENoise"));
    const auto fluid = c.make({.size = {8, 6, c.dimension == 2 ? 1 : 4},
                               .tau_shear = 0.8,
                               .tau_bulk = 0.9,
                               .tau_ghost = 1.2,
                               .kT = 0,
                               .conserve_momentum = false,
                               .resting_masses = false});
    if (row.wall) { // The angle is that of the wall energy -0.005 phi.
        const double X = 0.25;
        const double angle = std::acos((std::pow(1 + X, 1.5) - std::pow(1 - X, 1.5)) / 2);
        fluid->add_wall(layer(1, 0), c.has_heat()
                                         ? fluctlb::Wall<3>{.relative_temperature = 1.1}
                                         : fluctlb::Wall<3>{{}, angle * 180 / std::numbers::pi});
    }
    State state = uniform(1);
    state.field = [&](const Site& s) {
        constexpr double turn = 2 * std::numbers::pi;
        const double waves = 0.5 * std::cos(turn * s[0] / 8) +
                             0.3 * std::sin(turn * (s[0] / 8.0 + s[1] / 6.0 + s[2] / 4.0));
        return c.has_heat() ? 1 + waves / 10 : 0.2 + waves;
    };
    fluid->initialize(state);
    fluid->step(10);
    const Site site{1, 2, 3};
    const Moments m = fluid->moments();
    CHECK_THAT(fluid->field()[site], near(row.values[0], 1e-12));
    for (std::size_t a = 0; a < 3; ++a) {
        CHECK_THAT(m[a][site], near(row.values[1 + a], 1e-12));
    }
}

TEST_CASE("with a transported field every predicted mode is in equipartition") {
    std::mt19937 random(5);
    std::uniform_real_distribution<double> unit(0, 1);
    double worst = 0;
    for (const Combination& c : with_fields()) {
        for (int trial = 0; trial < 4 && c.policies[2] == "FDBENoise" && !c.single_precision;
             ++trial) {
            Setup setup = c.setup({12, 9, 1}, {4, 3, 4});
            for (double* tau : {&setup.tau_shear, &setup.tau_bulk, &setup.tau_ghost}) {
                *tau = 0.55 + 2 * unit(random);
            }
            setup.mixture = trial == 0 ? fluctlb::Quartic{0.1} : standard_mixture;
            setup.mobility = 0.05 + 0.5 * unit(random);
            setup.expansion = 0.2 * trial;
            setup.conductivity = 0.01 + 0.1 * unit(random);
            State state = uniform(0.8 + 0.4 * unit(random));
            state.field = [value = 0.8 + 0.4 * unit(random)](const Site& /*site*/) {
                return value;
            };
            worst = std::max(worst, std::abs(c.start(setup, state)->predict().worst_ratio() - 1));
        }
    }
    WARN("the worst mode is off by " << worst);
    CHECK(worst < 1e-11);
}

TEST_CASE("a field has its variance and would not with the noise of the links 3 percent off",
          "[long]") {
    for (const Combination& c : with_fields()) {
        if (c.noisy && c.policies[0] == "MRT") {
            CAPTURE(c.name);
            const auto [ratio, error] = passive_ratio(c, 1);
            CHECK_THAT(ratio, near(1, 4 * error));
            for (const double factor : {0.97, 1.03}) {
                CHECK(std::abs(passive_ratio(c, factor).value - 1) > 4 * error);
            }
        }
    }
}

TEST_CASE("a thermalized field stays in equilibrium from the first step on", "[long]") {
    for (const char* name :
         {"D2Q9 MRT MixtureForce FDBENoise", "D2Q9 MRT ThermalForce FDBENoise"}) {
        const Combination& c = combination(name);
        State state = uniform(0.9);
        state.field = [](const Site& /*site*/) { return 1.2; };
        const auto fluid = c.start(c.setup({64, 64, 1}, {}), state);
        double worst = 0;
        for (const int steps : {0, 1, 3, 30}) {
            fluid->initialize(state);
            Spectrum spectrum = fluid->spectrum();
            for (std::int64_t start = 0; start < 300; ++start) {
                fluid->initialize(state);
                fluid->set_time(100 * start);
                fluid->thermalize();
                fluid->step(steps);
                spectrum.sample(*fluid);
            }
            CHECK_THAT(mean(fluid->field()), near(1.2, 1e-6));
            for (const Channel channel :
                 {Channel(c.transports), Channel(0), Channel(fluctlb::Momentum::longitudinal)}) {
                for (const fluctlb::Bin& bin : spectrum.by_shell(channel, 1.2)) {
                    CAPTURE(name, steps, bin.position);
                    CHECK_THAT(bin.ratio, near(1, 0.01 + 4 * bin.error));
                    worst = std::max(worst, std::abs(bin.ratio - 1));
                }
            }
        }
        WARN(name << ": the worst shell is off by " << worst);
    }
}

TEST_CASE("a field's total holds among walls and the mixture's also under shear") {
    for (const Combination& c : with_fields()) {
        CAPTURE(c.name);
        Setup setup = c.setup({17, 13, 1}, {9, 8, 5});
        setup.kT = 1e-5;
        const auto fluid = c.make(setup);
        fluid->add_wall([](const Site& s) { return std::hypot(s[0] - 4, s[1] - 4, s[2]) < 2.2; },
                        {.contact_angle_degrees = some_angle(c)});
        fluid->set_shear_rate(c.takes_shear ? 0.003 : 0);
        fluid->initialize(rough_state(setup.size, 2));
        const double amount = conserved_amount(c, *fluid);
        fluid->step(300);
        CHECK_THAT(conserved_amount(c, *fluid), near(amount, c.single_precision ? 2e-7 : 1e-14));
    }
}

TEST_CASE("the total of phi and the energy and the momentum have no trend in a million steps",
          "[long][heavy]") {
    const Combination& c = combination(
        GENERATE("D2Q9 MRT MixtureForce FDBENoise", "D2Q9 MRT ThermalForce FDBENoise",
                 "D2Q9 MRT MixtureForce Gaussian float", "D2Q9 MRT ThermalForce FDBENoise float"));
    Setup setup = c.setup({16, 16, 1}, {});
    setup.kT = 1e-5;
    State state = uniform(1.02, {0.02, -0.01, 0});
    state.field = [&](const Site& s) {
        return c.has_heat() ? 1.1 : std::sin(s[0] * std::numbers::pi / 8) + 0.2;
    };
    const auto fluid = c.start(setup, state);
    fluid->step(2000);
    const auto totals = [&] {
        return std::array{conserved_amount(c, *fluid), fluid->total_momentum()[0] / 256};
    };
    const auto first = totals();
    auto last = first;
    std::array<double, 2> squares{};
    for (int interval = 0; interval < 100; ++interval) {
        fluid->step(10'000);
        const auto before = std::exchange(last, totals());
        for (std::size_t n = 0; n < 2; ++n) {
            squares[n] += std::pow(last[n] - before[n], 2);
        }
    }
    WARN(c.name << ": for each site the total moves by " << last[0] - first[0]
                << " and the momentum by " << last[1] - first[1] << "; walks of "
                << std::sqrt(squares[0]) << " " << std::sqrt(squares[1]));
    // A random walk ends within a few times the root of its squared steps; a trend, at ten times.
    CHECK(std::abs(last[0] - first[0]) <= 4 * std::sqrt(squares[0]));
    CHECK(std::abs(last[1] - first[1]) <= 4 * std::sqrt(squares[1]));
    CHECK_THAT(last[0], near(first[0], c.single_precision ? 1e-5 : 2e-14));
    // The mixture's balance still owes the last step's force.
    CHECK_THAT(last[1], near(first[1], c.single_precision || !c.has_heat() ? 2e-5 : 1e-15));
}

TEST_CASE("threads and checkpoints change no bit of a field") {
    for (const Combination& c : with_fields()) {
        CAPTURE(c.name);
        const Setup setup = c.setup({71, 13, 1}, {9, 5, 7});
        const auto one = c.start(setup, rough_state(setup.size, 4));
        const auto three = c.start(setup, rough_state(setup.size, 4));
        three->set_threads(3);
        one->step(9);
        three->step(4);
        const Scratch scratch;
        three->save(scratch / "run");
        const auto loaded = c.load(scratch / "run");
        CHECK(largest_difference({three->field()}, {loaded->field()}) == 0);
        loaded->step(5);
        CHECK(largest_difference({one->field()}, {loaded->field()}) == 0);
    }
}

TEST_CASE("a particle in a mixture or a thermal fluid has the fluid's temperature", "[long]") {
    const Combination& c =
        combination(GENERATE("D2Q9 MRT MixtureForce FDBENoise", "D2Q9 MRT ThermalForce FDBENoise"));
    const double theta = c.has_heat() ? 1.3 : 1;
    const Setup setup = c.setup({15, 15, 1}, {});
    State state = uniform(1);
    state.field = [=](const Site& /*site*/) { return theta; };
    const auto fluid = c.start(setup, state);
    Particles particles;
    for (std::size_t n = 0; n < 20; ++n) {
        const auto at = static_cast<double>(n);
        particles.positions.push_back({3.1 * at, 0.77 * at, 0});
        particles.velocities.emplace_back();
        particles.masses.push_back(2);
        particles.identities.push_back(n);
    }
    const auto kinetic_energy = [&] {
        double sum = 0;
        for (const Vector& v : particles.velocities) {
            sum += v[0] * v[0] + v[1] * v[1];
        }
        return sum;
    };
    const double energy = fluid->total_energy();
    fluctlb::TimeAverage warmth;
    for (int step = 0; step < 60'000; ++step) {
        fluid->couple(particles, 0.5, fluctlb::Interpolation::three_point);
        fluid->step(1);
        if (step > 1000) { // The center of mass rests.
            warmth.add(kinetic_energy() / (20 * theta * setup.kT * (1 - 2.0 / 265)));
        }
    }
    const auto [ratio, error] = warmth.estimate();
    WARN(c.name << ": " << ratio << " +- " << error);
    CHECK_THAT(ratio, near(1, 0.01));
    CHECK(error < 0.003);
    if (c.has_heat()) {
        CHECK_THAT(fluid->total_energy() + kinetic_energy(), near(energy, 1e-11));
    }
}
