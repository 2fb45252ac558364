// The theory of layers, against equilibrium, the uniform theory and simulations.
#include <cmath>
#include <vector>

#include <fluctlb/fluctlb.hpp>

#include "support/catch.hpp"
#include "support/two_phases.hpp"

using namespace fluctlb;
using test::check_refused;
using test::near;

namespace {

template <class Force, class Lattice = D2Q9>
using Layered = Solver<Lattice, MRT, Force, FDBENoise>;

/// A slab across the middle half of y.
template <class Force, class Lattice = D2Q9>
auto slab_of(const Force& force, const Site<Lattice::dimension>& size, double kT = 1e-7) {
    Layered<Force, Lattice> fluid({size, {1, 1, 1}, force, {.kT = kT, .seed = 7}});
    fluid.set_threads(1);
    fluid.initialize(
        slab(size, FlatInterface(force.free_energy), {1, (size[1] - 1) / 2.0, size[1] / 2.0}));
    return fluid;
}

/// How many standard errors the measured variances of all moments and layers lie from a multiple of
/// the predicted ones, as the root of the mean square. The box must have an odd width.
template <class Fluid>
std::array<double, 2> misfits(Fluid& fluid, int snapshots) {
    const LayeredPrediction prediction = predict_layers(fluid, 1);
    const int layers = fluid.options().size[1];
    const double sites = static_cast<double>(detail::volume(fluid.options().size)) / layers;
    std::vector<TimeAverage> variances(fluid.modes.size() * static_cast<std::size_t>(layers));
    fluid.step(4000);
    for (int snapshot = 0; snapshot < snapshots; ++snapshot) {
        fluid.step(10);
        auto average = variances.begin();
        for (Field moment : fluid.moments()) {
            const Field<1> means = layer_means(moment, 1);
            std::ranges::transform(moment, moment.begin(), [](double x) { return x * x; });
            const Field<1> squares = layer_means(moment, 1);
            for (int y = 0; y < layers; ++y) {
                average++->add((squares[{y}] - means[{y}] * means[{y}]) * sites / (sites - 1));
            }
        }
    }
    std::array<double, 2> sums{};
    double count = 0;
    for (int n = 0; n < std::ssize(variances); ++n) {
        if (const double predicted = prediction.variance(n / layers, n % layers); predicted > 0) {
            const auto [measured, error] = variances.data()[n].estimate();
            sums[0] += std::pow((measured - predicted) / error, 2);
            sums[1] += std::pow((measured - 1.02 * predicted) / error, 2);
            ++count;
        }
    }
    WARN("misfit " << std::sqrt(sums[0] / count) << ", and 2% off " << std::sqrt(sums[1] / count)
                   << "; the worst prediction is " << prediction.worst().ratio);
    return {std::sqrt(sums[0] / count), std::sqrt(sums[1] / count)};
}

void check_simulation(auto fluid, int snapshots) {
    const auto [right, wrong] = misfits(fluid, snapshots);
    CHECK(right < 1.4);
    CHECK(wrong > 4);
}

} // namespace

TEST_CASE("the balanced force has every mode of every layer in equilibrium", "[long]") {
    const auto [energy, bound] = GENERATE(
        std::pair(test::two_phase_fluid, 1.1e-4), std::pair(test::ratio_10_fluid, 0.004),
        std::pair(test::ratio_100_fluid, 0.0055), std::pair(test::ratio_1000_fluid, 0.0055));
    const auto usual = predict_layers(slab_of(BalancedForce{energy}, {9, 48}), 1);
    const auto converged = predict_layers(slab_of(BalancedForce{energy, 12}, {9, 48}), 1);
    WARN(energy.vapor << ": " << usual.worst().ratio - 1 << ", converged "
                      << converged.worst().ratio - 1);
    CHECK_THAT(usual.worst().ratio, near(1, bound));
    CHECK_THAT(converged.worst().ratio, near(1, 6e-6));
    for (const auto& mode : usual.capillary_spectrum(FlatInterface(energy))) {
        CHECK_THAT(mode.power.value / mode.theory, near(1, 0.007));
    }
}

TEST_CASE("the reversible force is too warm inside a thin interface", "[long]") {
    const auto [energy, excess] =
        GENERATE(std::pair(test::two_phase_fluid, 0.011), std::pair(test::ratio_10_fluid, 0.065),
                 std::pair(test::ratio_100_fluid, 0.10));
    const auto prediction = predict_layers(slab_of(ReversibleForce{energy}, {9, 48}), 1);
    const auto [moment, layer, ratio] = prediction.worst();
    WARN(energy.vapor << ": " << ratio - 1);
    CHECK_THAT(ratio - 1, near(excess, 0.1 * excess));
    CHECK(moment == 2);
    CHECK_THAT(std::abs(layer - 23.5), near(13, 3));
}

TEST_CASE("the balanced force is exact across a 3D interface and on a wetted wall", "[long]") {
    const BalancedForce force{test::ratio_10_fluid, 16};
    const auto in_3d = slab_of<BalancedForce, D3Q19>(force, {4, 28, 5});
    CHECK_THAT(predict_layers(in_3d, 1, {{1, 2}}).worst().ratio, near(1, 1e-5));

    Layered<BalancedForce> film(
        {.size = {28, 5}, .force = force, .noise = {.kT = 1e-7, .seed = 0}});
    film.add_wall([](Site<2> site) { return site[0] == 0; }, {.contact_angle_degrees = 50});
    film.add_wall([](Site<2> site) { return site[0] == 27; }, {.contact_angle_degrees = 110});
    const FlatInterface profile(force.free_energy);
    film.initialize([&](Site<2> site) { return profile.density(13 - site[0]); });
    const auto prediction = predict_layers(film, 0);
    CHECK_THAT(prediction.worst().ratio, near(1, 1e-5));
    CHECK(prediction.capillary_spectrum(profile).size() == 2);

    film = Layered<BalancedForce>({.size = {28, 1}, .force = force, .noise = {0}});
    film.add_wall([](Site<2> site) { return site[0] == 0; }, {.contact_angle_degrees = 50});
    film.add_wall([](Site<2> site) { return site[0] == 27; }, {.contact_angle_degrees = 110});
    film.initialize([&](Site<2> site) { return profile.density(13 - site[0]); });
    film.step(20'000);
    for (int x = 0; x < 28; ++x) {
        CHECK_THAT((film.density()[{x, 0}]), near(prediction.density()[{x}], 1e-9));
    }
}

TEST_CASE("gravity bends the predicted capillary spectrum at the capillary length", "[long]") {
    constexpr double length = 20;
    const FlatInterface profile(test::two_phase_fluid);
    Layered<BalancedForce> pool(
        {.size = {1024, 33}, .force = {test::two_phase_fluid}, .noise = {.kT = 1e-7, .seed = 0}});
    pool.add_wall([](Site<2> site) { return site[1] == 0; });
    pool.set_gravity({0, -profile.tension() / (0.5 * length * length)});
    pool.initialize([&](Site<2> site) { return profile.density(16.5 - site[1]); });
    const auto prediction = predict_layers(pool, 1, {{1}, {4}, {8}, {16}, {64}, {300}});
    CHECK_THAT(prediction.worst().ratio, near(1, 1e-3));
    for (const auto& mode : prediction.capillary_spectrum(profile, HeightRule::fit, length)) {
        WARN("at k length = " << mode.k * length << ": " << mode.power.value / mode.theory);
        CHECK_THAT(mode.power.value / mode.theory, near(1, 0.01));
    }
    pool.set_wall(0, {.slip_length = 1});
    check_refused([&] { return predict_layers(pool, 1); }, {"slips", "rest or slide"});
}

TEST_CASE("simulations of a slab have the predicted variance in every layer", "[long]") {
    check_simulation(slab_of(BalancedForce{test::ratio_10_fluid}, {15, 36}, 1e-8), 12'000);
    check_simulation(slab_of(BalancedForce{test::ratio_100_fluid}, {15, 36}, 1e-10), 12'000);
    check_simulation(slab_of(ReversibleForce{test::ratio_10_fluid}, {15, 36}, 1e-8), 12'000);
    check_simulation(slab_of(LeeFischerForce{test::two_phase_fluid, true, false}, {15, 36}, 1e-8),
                     12'000);
}

TEST_CASE("simulations of a fast channel have the predicted variance in every layer", "[long]") {
    Layered<NoForce> fluid(
        {.size = {15, 10}, .collision = {0.6}, .noise = {.kT = 1e-7, .seed = 0}});
    fluid.set_threads(1);
    fluid.add_wall([](Site<2> site) { return site[1] == 0; }, {.velocity = {-0.15, 0}});
    fluid.add_wall([](Site<2> site) { return site[1] == 9; }, {.velocity = {0.15, 0}});
    fluid.set_body_force({1e-4, -1e-3});
    fluid.initialize(1.0);
    detail::Access::engine(fluid).resting().enabled = false; // The theory leaves them out.
    check_simulation(fluid, 20'000);
}

TEST_CASE("in a uniform fluid the theory of layers is the mean of the uniform theory") {
    const auto check = [](auto fluid) {
        fluid.initialize(1.0, std::array{0.03, 0.0});
        const Prediction uniform = predict_equilibration(fluid);
        const LayeredPrediction layered = predict_layers(fluid, 1);
        for (int moment = 1; moment < 3; ++moment) {
            double sum = 0;
            for (int n = 0; n < 5; ++n) {
                sum += uniform.ratio(moment, {2, n});
            }
            CHECK_THAT(layered.ratio(moment, 3, {-2}), near(sum / 5, 1e-9));
        }
    };
    const Landau energy = test::uniform_fluid;
    check(Layered<LeeFischerForce>({.size = {7, 5}, .force = {energy}, .noise = {1e-7, 0}}));
    check(Solver<D2Q9, MRT, NoForce, StressNoise>({.size = {7, 5}, .noise = {1e-7, 0}}));

    Solver<D2Q9, SwiftMRT, NoForce, SpectralNoise> colored(
        {.size = {7, 5}, .collision = {0.8, 0.9, 1.1, energy}, .noise = {1e-7, 0}});
    check(colored);
    colored.initialize(1.0);
    CHECK_THAT(predict_layers(colored, 0).worst().ratio, near(1, 1e-9));
}

TEST_CASE("the theory of layers refuses what is not layered or has no stationary state") {
    const BalancedForce force{test::two_phase_fluid};
    auto fluid = slab_of(force, {24, 24});
    check_refused([&] { return predict_layers(fluid, 0); }, {"density", "axis 0", "slab"});
    check_refused([&] { return predict_layers(fluid, 2); }, {"axis is 2"});
    check_refused([&] { return predict_layers(fluid, 1, {{12}}); }, {"(12)", "never thermalizes"});
    const auto one = predict_layers(fluid, 1, {{1}});
    check_refused([&] { return one.ratio(0, 0, {2}); }, {"(2)", "not solved"});
    check_refused([&] { return one.variance(0, 24); }, {"layer is 24"});
    check_refused([&] { return predict_layers(slab_of(force, {2, 24}), 1); }, {"3 or more"});
    check_refused([&] { return predict_layers(slab_of(force, {3, 400}), 1); }, {"400", "372"});
    check_refused([&] { return predict_layers(slab_of(force, {3, 24}, 0), 1).worst(); },
                  {"kT is 0"});

    fluid.set_shear_rate(1e-4);
    check_refused([&] { return predict_layers(fluid, 1); }, {"sliding plane"});
    fluid.set_shear_rate(0);
    fluid.set_body_force({1e-5, 0});
    check_refused([&] { return predict_layers(fluid, 1); }, {"no steady state"});
    fluid.add_wall([](Site<2> site) { return site == Site<2>{3, 4}; });
    check_refused([&] { return predict_layers(fluid, 1); }, {"(3, 4)", "flat walls"});

    Layered<LeeFischerForce> stiff({.size = {16, 8},
                                    .collision = {3, 3, 3},
                                    .force = {test::uniform_fluid},
                                    .noise = {1e-7, 0}});
    stiff.initialize(1.0);
    const auto unstable = predict_layers(stiff, 1);
    CHECK_FALSE(unstable.stable());
    check_refused([&] { return unstable.worst(); }, {"unstable"});
}
