// A mixture's diffusion and sound, and its drops and interfaces.
#include <numbers>

#include <fluctlb/analysis/capillary_spectrum.hpp>
#include <fluctlb/analysis/sessile_drop.hpp>
#include <fluctlb/analysis/tension.hpp>
#include <fluctlb/lattice/d2q9.hpp>

#include "support/catch.hpp"
#include "support/two_phases.hpp"

using namespace test;

namespace {

/// Of tanh(y/w), with w = 3 and w = 4.
constexpr fluctlb::Quartic wide_mixture{-0.01, 0.01, 0.045};
constexpr fluctlb::Quartic wider_mixture{-0.005, 0.005, 0.04};

const Combination& mixture(int dimension) {
    return combination(dimension == 2 ? "D2Q9 MRT MixtureForce FDBENoise"
                                      : "D3Q19 MRT MixtureForce FDBENoise");
}

State composed(const Field& composition, const Vector& velocity = {}) {
    State state = uniform(1, velocity);
    state.field = [=](const Site& site) { return composition[site]; };
    return state;
}

template <std::size_t D>
fluctlb::Field<D> composition_of(const Fluid& fluid) {
    if constexpr (D == 2) {
        return slice(fluid.field(), 2, 0);
    } else {
        return fluid.field();
    }
}

/// Centered between sites.
template <std::size_t D>
State mixed_drop(const Setup& setup, double radius, const Vector& velocity = {}) {
    fluctlb::Site<D> size{};
    size.fill(setup.size[0]);
    fluctlb::Sphere<D> drop{{}, radius};
    drop.center.fill((size[0] - 1) / 2.0);
    Field composition(setup.size);
    std::ranges::copy(drops(size, fluctlb::FlatInterface(setup.mixture), {drop}),
                      composition.begin());
    return composed(composition, velocity);
}

template <std::size_t D>
void check_laplace(int length, double radius, int steps) {
    const Setup setup{.size = {length, length, D == 2 ? 1 : length}, .kT = 0, .mobility = 1};
    const auto fluid = mixture(D).start(setup, mixed_drop<D>(setup, radius));
    fluid->step(steps);
    const double ratio = laplace_law(composition_of<D>(*fluid), setup.mixture).tension /
                         fluctlb::FlatInterface(setup.mixture).tension();
    const double speed = std::ranges::max(fluid->velocity(0));
    WARN(D << "D: Laplace's tension over the true one is " << ratio << ", and the speed " << speed);
    CHECK_THAT(ratio, near(1, 0.01));
    CHECK(speed < (D == 2 ? 1e-12 : 1e-5)); // The large box is not yet at rest.
}

/// A cap on the floor, which starts 6 degrees off.
template <std::size_t D>
double settled_angle(double angle, const Site& size, double base, int steps) {
    const Setup setup{.size = size, .tau_shear = 0.7, .kT = 0, .mobility = 1};
    const auto fluid = mixture(D).make(setup);
    fluid->add_wall(layer(1, 0), {.contact_angle_degrees = angle});
    fluid->add_wall(layer(1, size[1] - 1), {});
    const double first = (angle + (angle < 90 ? 6 : -6)) * std::numbers::pi / 180;
    const double radius = base / (angle < 90 ? std::sin(first) : 1);
    const fluctlb::FlatInterface profile(setup.mixture);
    const double shift = profile.curved((D - 1) / radius).vapor + 1;
    State state = uniform(1);
    state.field = [&](const Site& s) {
        return shift + profile.density(radius - std::hypot(s[0] - size[0] / 2,
                                                           s[1] - 0.5 + radius * std::cos(first),
                                                           s[2] - size[2] / 2));
    };
    fluid->initialize(state);
    fluid->step(steps);
    return sessile_drop(composition_of<D>(*fluid), profile, {}).contact_angle_degrees;
}

/// A drop's displacement over an impulse, as a mean from 500 to 1000 steps after it. The impulse is
/// that of the energy -force * drop_position, which pushes the fluid and also makes phi diffuse.
double mobility_after_a_push(const Setup& setup, const State& drop) {
    const auto fluid = mixture(2).start(setup, drop);
    fluid->step(10'000);
    const Field phi = fluid->field();
    const double center = drop_position(phi, 0);
    const double k = 2 * std::numbers::pi / setup.size[0];
    const auto pushed = [&](const Site& s) { return phi[s] * std::cos(k * (s[0] - center)); };
    const double amplitude = mean(fluctlb::detail::tabulate(setup.size, pushed));
    constexpr double per_site = 1e-6;
    State state = uniform(1);
    state.field = [&](const Site& s) {
        return phi[s] + per_site * setup.mobility * k * std::sin(k * (s[0] - center)) / amplitude;
    };
    fluid->initialize(state);
    fluid->step(1);
    fluid->set_body_force(
        [&](const Site& s) { return Vector{per_site * (pushed(s) / amplitude - 1)}; });
    fluid->step(1);
    fluid->set_body_force([](const Site& /*site*/) { return Vector{}; });
    fluid->step(475);
    double displacement = 0;
    for (int look = 0; look < 10; ++look) {
        fluid->step(50);
        displacement +=
            std::remainder(drop_position(fluid->field(), 0) - center, setup.size[0]) / 10;
    }
    return displacement / (per_site * static_cast<double>(phi.size()));
}

} // namespace

TEST_CASE("a mixture has the sound speed and the diffusion constant of theory", "[many-steps]") {
    const Setup setup{.size = {256, 1, 1}, .tau_shear = 0.8, .tau_bulk = 0.8, .kT = 0};
    const double k = 2 * std::numbers::pi / 256;
    const double stiffness = 0.04 + 0.04 * k * k;
    const double c2 = fluctlb::cs2 + stiffness;
    const auto amplitude = [&](const Field& field) {
        double sum = 0;
        for (int x = 0; x < 256; ++x) {
            sum += field[{x, 0, 0}] * std::cos(k * x) / 128;
        }
        return sum;
    };
    // At an even pressure the wave only diffuses.
    State state = uniform(1);
    state.field = [&](const Site& s) { return 1 + 1e-5 * std::cos(k * s[0]); };
    state.density = [&](const Site& s) {
        return 1 - stiffness / fluctlb::cs2 * (state.field(s) - 1);
    };
    const auto diffusing = mixture(2).start(setup, state);
    diffusing->step(60'000); // The start also sets off a little sound.
    const double early = amplitude(diffusing->field());
    diffusing->step(40'000);
    const double diffusivity = std::log(early / amplitude(diffusing->field())) / (40'000 * k * k);
    CHECK_THAT(diffusivity / (0.5 * stiffness * fluctlb::cs2 / c2), near(1, 0.001));

    state.density = state.field;
    const auto ringing = mixture(2).start(setup, state);
    const double quarters = 41; // The density crosses its mean after an odd number of them.
    const auto steps = std::llround(quarters * 64 / std::sqrt(c2));
    ringing->step(steps);
    const double before = amplitude(ringing->density());
    ringing->step(1);
    const double crossing =
        static_cast<double>(steps) + before / (before - amplitude(ringing->density()));
    CHECK_THAT(quarters * 64 / crossing / std::sqrt(c2), near(1, 0.0003));
}

TEST_CASE("a mixture's drop rests and obeys Laplace's law", "[long][heavy]") {
    check_laplace<2>(48, 13.8, 90'000);
    check_laplace<3>(48, 16, 3000);
}

TEST_CASE("a mixture's drop takes its contact angle", "[long][heavy]") {
    const double angle = GENERATE(60.0, 120.0);
    const double flat = settled_angle<2>(angle, {72, 44, 1}, angle < 90 ? 22 : 16, 30'000);
    const double round =
        settled_angle<3>(angle, {48, angle < 90 ? 18 : 28, 48}, angle < 90 ? 18 : 14, 5000);
    WARN(angle << " degrees give " << flat << " in 2D and " << round << " in 3D");
    CHECK_THAT(flat, near(angle, 1));
    CHECK_THAT(round, near(angle, 2));
}

TEST_CASE("a mixture's capillary waves have the set temperature", "[long][heavy]") {
    const Setup setup{
        .size = {32, 64, 1}, .tau_shear = 0.6, .mixture = wider_mixture, .mobility = 1};
    const fluctlb::FlatInterface profile(setup.mixture);
    const auto fluid = mixture(2).start(setup, composed(slab(setup.size, profile, {1, 31.5, 32})));
    fluid->step(5000);
    fluctlb::CapillarySpectrum<fluctlb::D2Q9> spectrum({{32}, setup.kT, profile.tension()});
    for (int n = 0; n < 12'000; ++n) {
        fluid->step(25);
        spectrum.sample(interface_heights(composition_of<2>(*fluid), profile, 1));
    }
    for (const auto& band : spectrum.by_band(2)) {
        WARN("k " << band.position << ": " << band.ratio << " +- " << band.error);
        CHECK_THAT(band.ratio, near(1.008, 4 * band.error));
    }
    const auto [tension, error] = spectrum.tension(0.3, 4);
    CHECK_THAT(tension / profile.tension(), near(1, 0.02));
    CHECK(error < 0.004 * tension);
}

TEST_CASE("a flow carries a mixture's drop and the balance keeps the momentum", "[long]") {
    struct Row {
        fluctlb::Quartic energy;
        double mobility;
        bool balance;
        double loss;
    };
    const Row row =
        GENERATE(Row{standard_mixture, 0.5, true, 0}, Row{standard_mixture, 0.5, false, 0.04},
                 Row{wide_mixture, 0.3, false, 0.004});
    const Setup setup{.size = {50, 50, 1},
                      .tau_shear = 0.8,
                      .tau_bulk = 0.8,
                      .kT = 0,
                      .conserve_momentum = row.balance,
                      .mixture = row.energy,
                      .mobility = row.mobility};
    const auto fluid = mixture(2).start(setup, mixed_drop<2>(setup, 13, {0.02}));
    fluid->step(10'000);
    const double loss = 1 - fluid->total_momentum()[0] / 50;
    const double start = drop_position(fluid->field(), 0);
    fluid->step(1000);
    const double speed = std::remainder(drop_position(fluid->field(), 0) - start, 50) / 1000;
    WARN("the loss is " << loss << " and the speed " << speed);
    CHECK_THAT(loss, near(row.loss, 1e-5 + 0.25 * row.loss));
    CHECK_THAT(speed / (0.02 * (1 - loss)), near(1, 0.005));
}

TEST_CASE("a mixture's Brownian drop obeys Einstein's relation", "[long][heavy]") {
    Setup setup{.size = {36, 36, 1}, .kT = 0, .mixture = wide_mixture};
    const State drop = mixed_drop<2>(setup, 10.5);
    const double mobility = mobility_after_a_push(setup, drop);
    setup.kT = 1e-5;
    const auto [ratio, error] = einstein_ratio(mixture(2), setup, drop, mobility, 3000);
    WARN("D/(kT mobility) is " << ratio << " +- " << error);
    CHECK_THAT(ratio, near(1, 0.1));
    CHECK(error < 0.04);
}

TEST_CASE("a solute under shear has its variance beside the plane too", "[long][heavy]") {
    Setup setup{.size = {24, 8, 1}, .kT = 1e-5, .mixture = {0.1}};
    const auto fluid = mixture(2).make(setup);
    fluid->set_shear_rate(0.004);
    fluid->initialize({uniform(1).density,
                       [](const Site& s) { return Vector{0.004 * (s[1] - 3.5)}; },
                       [](const Site& /*site*/) { return 0; }});
    fluid->step(1000);
    std::array<fluctlb::TimeAverage, 8> rows;
    for (int n = 0; n < 30'000; ++n) {
        fluid->step(7);
        const Field phi = fluid->field();
        for (std::size_t y = 0; y < rows.size(); ++y) {
            const double* row = phi.data() + 24 * y;
            rows[y].add(std::inner_product(row, row + 24, row, 0.0) / 24 * 0.1 / setup.kT * 192 /
                        191);
        }
    }
    for (const auto& row : rows) {
        CHECK_THAT(row.estimate().value, near(1, 4 * row.estimate().error));
        CHECK(row.estimate().error < 0.003);
    }
}

TEST_CASE("a wave of solute is sheared across the plane as it is in the bulk", "[many-steps]") {
    constexpr int length = 64;
    constexpr double rate = 4e-4;
    constexpr int steps = 1500;
    const double k = 2 * std::numbers::pi / length;
    const auto fluid = mixture(2).make({.size = {length, length, 1}, .kT = 0, .mixture = {0.02}});
    const auto speed = [](const Site& s) { return rate * (s[1] - (length - 1) / 2.0); };
    fluid->set_shear_rate(rate);
    fluid->initialize({uniform(1).density, [&](const Site& s) { return Vector{speed(s)}; },
                       [&](const Site& s) { return 1e-3 * std::cos(k * s[0]); }});
    fluid->step(steps);
    const double decay = std::exp(-0.01 * k * k * steps * (1 + std::pow(rate * steps, 2) / 3));
    const Field expected = fluctlb::detail::tabulate(Site{length, length, 1}, [&](const Site& s) {
        return 1e-3 * decay * std::cos(k * (s[0] - speed(s) * (steps + 1)));
    });
    CHECK(largest_difference({fluid->field()}, {expected}) < 5e-6);
}

TEST_CASE("a slab between neutral walls pulls on them with its tension") {
    const Setup setup{.size = {64, 8, 1}, .kT = 0, .mixture = wide_mixture, .mobility = 1};
    const fluctlb::FlatInterface profile(setup.mixture);
    const auto fluid = mixture(2).make(setup);
    fluid->add_wall(layer(1, 0), {});
    fluid->add_wall(layer(1, 7), {});
    fluid->initialize(composed(slab(setup.size, profile, {0, 31.5, 32})));
    fluid->step(5000);
    const double bulk = 64 * (fluctlb::cs2 + fluctlb::detail::bulk_pressure(setup.mixture, 1.0));
    CHECK_THAT((fluid->wall_force(0)[1] + bulk) / (2 * profile.tension()), near(1, 0.02));
}
