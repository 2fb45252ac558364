// The theory of layers, and the shape of lines, for a mixture and a thermal fluid.
#include <numbers>

#include <fluctlb/fluctlb.hpp>

#include "support/catch.hpp"
#include "support/fields_3d.hpp"

using namespace fluctlb;
using test::near;

namespace {

constexpr MRT three_rates{0.8, 0.9, 1.2};

/// Flory and Huggins's, for a fraction between 0 and 1.
struct RegularSolution {
    double kappa = 0.04;

    template <class V>
    [[nodiscard]] V energy(const V& x) const {
        using std::log;
        return 0.05 * (x * log(x) + (1.0 - x) * log(1.0 - x) + 2.5 * x * (1.0 - x));
    }
    template <class V>
    [[nodiscard]] V potential(const V& x) const {
        using std::log;
        return 0.05 * (log(x) - log(1.0 - x) + 2.5 * (1.0 - 2.0 * x));
    }
    template <class V>
    [[nodiscard]] V curvature(const V& x) const {
        return 0.05 * (1.0 / (x * (1.0 - x)) - 5.0);
    }
};

template <class Lattice>
Site<Lattice::dimension> layered_box(int width, int height) {
    Site<Lattice::dimension> size{};
    size.fill(width);
    size[1] = height;
    return size;
}

template <class Lattice>
double worst_across_an_interface(bool walls, int width) {
    const int height = walls ? 22 : 32;
    Solver<Lattice, MRT, MixtureForce, FDBENoise> fluid(
        {layered_box<Lattice>(width, height), three_rates, {{-0.02, 0.02, 0.04}, 0.5}, {1e-7}});
    if (walls) {
        fluid.add_wall([](auto site) { return site[1] == 0; }, {.contact_angle_degrees = 120});
        fluid.add_wall([=](auto site) { return site[1] == height - 1; },
                       {.contact_angle_degrees = 60});
    }
    fluid.initialize(1.0, {}, [=](auto site) {
        return std::tanh((walls ? site[1] - 10.5 : 8 - std::abs(site[1] - 15.5)) / 2);
    });
    return std::abs(predict_layers(fluid, 1).worst().ratio - 1);
}

template <class Lattice>
double worst_between_walls(int width) {
    Solver<Lattice, MRT, ThermalForce, FDBENoise> fluid(
        {layered_box<Lattice>(width, 9), three_rates, {0.5, 0.3, 0.05}, {1e-7}});
    fluid.add_wall([](auto site) { return site[1] == 0; });
    fluid.add_wall([](auto site) { return site[1] == 8; }, {.relative_temperature = 1.2});
    fluid.initialize(1.0, {}, 1.2);
    return std::abs(predict_layers(fluid, 1).worst().ratio - 1);
}

} // namespace

TEST_CASE("across a mixture's interface every predicted mode is in equipartition", "[long]") {
    const std::array worst{worst_across_an_interface<D2Q9>(true, 8),
                           worst_across_an_interface<D2Q9>(false, 8),
                           worst_across_an_interface<D3Q19>(true, 3)};
    WARN(worst[0] << " " << worst[1] << " " << worst[2]);
    CHECK(std::ranges::max(worst) < 1e-10);
}

TEST_CASE("a mixture takes a user's free energy") {
    const FlatInterface profile(RegularSolution{});
    Solver<D2Q9, MRT, BasicMixtureForce<RegularSolution>, FDBENoise> fluid(
        {{4, 28}, {}, {{}, 0.5}, {1e-9}});
    test::check_refused([&] { fluid.initialize(1.0); }, {"composition 0", "third argument"});
    fluid.initialize(1.0, {}, slab<2>({4, 28}, profile, {1, 13.5, 14}));
    CHECK_THAT(predict_layers(fluid, 1).worst().ratio, near(1, 1e-10));
    fluid.step(2000);
    CHECK_THAT(layer_means(fluid.composition(), 1)[{13}], near(0.8552, 0.001));
}

TEST_CASE("beside insulating and warm walls every predicted mode is in equipartition") {
    const std::array worst{worst_between_walls<D2Q9>(8), worst_between_walls<D3Q19>(3)};
    WARN(worst[0] << " " << worst[1]);
    CHECK(std::ranges::max(worst) < 1e-11);
}

TEST_CASE("a mixture's predicted capillary spectrum is the sharp interface's", "[long]") {
    const auto [a, bound] = GENERATE(std::pair(0.02, 0.01), std::pair(0.005, 0.003));
    const Quartic energy{-a, a, 0.04};
    const FlatInterface profile(energy);
    Solver<D2Q9, MRT, MixtureForce, FDBENoise> fluid(
        {{32, 42}, three_rates, {energy, 0.5}, {1e-7}});
    fluid.add_wall([](Site<2> site) { return site[1] == 0 || site[1] == 41; });
    fluid.initialize(1.0, {}, [&](Site<2> site) { return profile.density(site[1] - 20.5); });
    for (const auto& mode :
         predict_layers(fluid, 1, {{1}, {3}, {8}, {15}}).capillary_spectrum(profile)) {
        WARN("a " << a << ", k " << mode.k << ": " << mode.power.value / mode.theory);
        CHECK_THAT(mode.power.value / mode.theory, near(1, bound));
    }
}

TEST_CASE("simulated layers of a field have their predicted variance", "[long]") {
    const auto check = [](auto& fluid, Transported field) {
        fluid.set_threads(1);
        const auto predicted = predict_layers(fluid, 1);
        fluid.step(5000);
        const int height = fluid.options().size[1];
        std::vector<TimeAverage> layers(static_cast<std::size_t>(height));
        for (int n = 0; n < 40'000; ++n) {
            fluid.step(10);
            const Field<2> values = detail::transported_field(fluid);
            const Field<1> means = layer_means(values, 1);
            for (int y = 1; y < height - 1; ++y) {
                double squares = 0;
                for (int x = 0; x < 9; ++x) {
                    squares += std::pow(values[{x, y}] - means[{y}], 2) / 8;
                }
                layers.data()[y].add(squares / predicted.variance(field, y));
            }
        }
        for (int y = 1; y < height - 1; ++y) {
            const Estimate ratio = layers.data()[y].estimate();
            CHECK_THAT(ratio.value, near(1, 4 * ratio.error));
            CHECK(4 * ratio.error < 0.03);
        }
    };
    Solver<D2Q9, MRT, MixtureForce, FDBENoise> mixture(
        {{9, 16}, three_rates, {{-0.02, 0.02, 0.04}, 1}, {1e-7}});
    mixture.add_wall([](Site<2> site) { return site[1] % 15 == 0; }, {.contact_angle_degrees = 80});
    mixture.initialize(1.0, {}, [](Site<2> site) { return std::tanh((site[1] - 7.5) / 2); });
    check(mixture, Transported::composition);

    Solver<D2Q9, MRT, ThermalForce, FDBENoise> heated(
        {{9, 9}, three_rates, {0.5, 0.3, 0.05}, {1e-7}});
    heated.add_wall([](Site<2> site) { return site[1] == 0; }, {.relative_temperature = 0.8});
    heated.add_wall([](Site<2> site) { return site[1] == 8; }, {.relative_temperature = 1.2});
    heated.initialize(1.0);
    check(heated, Transported::relative_temperature);
}

TEST_CASE("the predicted line of the density has its Rayleigh and Brillouin peaks") {
    Solver<D2Q9, MRT, ThermalForce, FDBENoise> fluid(
        {{64, 1}, {0.8, 0.8, 1}, {0.5, 0.3, 0.05}, {1e-7}});
    fluid.initialize(1.0);
    const auto predicted = predict_equilibration(fluid);
    CHECK_THAT(predicted.line_shape(0, {1, 0}, 0), near(1117.24, 0.01));
    CHECK_THAT(predicted.line_shape(0, {1, 0}, 0.0703396), near(572.37, 0.01));
    double mean = 0;
    for (int n = 0; n < 400; ++n) {
        mean += predicted.line_shape(Transported::relative_temperature, {20, 0},
                                     std::numbers::pi * n / 200) /
                400;
    }
    CHECK_THAT(mean, near(1, 1e-9));
}
