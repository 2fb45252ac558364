// A theorem about the linear step says nothing of a million steps at a large kT.
#include <fluctlb/analysis/estimate.hpp>

#include "support/catch.hpp"
#include "support/states.hpp"

using namespace test;

namespace {

/// Each moment's variance over the fluid, and last the power of the momenta that alternate along
/// their own axis, all over their values in the ideal gas.
std::vector<double> powers_of(const Combination& c, const Moments& m, double kT) {
    const auto sites =
        static_cast<double>(std::ranges::count_if(m[0], [](double rho) { return rho != 0; }));
    std::vector<double> powers(m.size() + 1);
    for (std::size_t a = 0; a < m.size(); ++a) {
        std::array<double, 3> sums{};
        for (std::size_t n = 0; n < m[a].size(); ++n) {
            const double value = m[a].data()[n];
            const int place = fluctlb::detail::site_of(n, m[a].shape())[(a + 2) % 3];
            sums = {sums[0] + value, sums[1] + value * value,
                    sums[2] + (place % 2 == 0 ? value : -value)};
        }
        powers[a] = (sums[1] - sums[0] * sums[0] / sites) / (sites * 3 * kT * c.modes[a].norm);
        powers.back() += a > 0 && std::cmp_less_equal(a, c.dimension)
                             ? sums[2] * sums[2] / (sites * kT * c.dimension)
                             : 0;
    }
    return powers;
}

void soak(const Combination& c, const Site& size, bool walls) {
    Setup setup = c.setup(size, size);
    // Lee and Fischer's force holds no stiffer fluid.
    const bool is_frail = c.policies[1] == "LeeFischerForce";
    const double tension = (c.dimension == 2 ? 0.003 : 0.0015) / (is_frail ? 3 : 1);
    setup.free_energy = fluctlb::Landau::from_interface({1, 0.5, tension, 5});
    setup.kT = 2e-4;
    const auto fluid = c.make(setup);
    if (walls) {
        fluid->add_wall([](const Site& s) { return s[1] == 0 || (s[0] == 3 && s[1] == 4); }, {});
    }
    fluid->initialize(uniform(1));
    fluid->step(40'000);
    std::array<std::vector<fluctlb::TimeAverage>, 3> thirds;
    for (auto& averages : thirds) {
        averages.resize(c.modes.size() + 1);
        for (int sample = 0; sample < 2000; ++sample) {
            fluid->step(161);
            const auto powers = powers_of(c, fluid->moments(), setup.kT);
            for (std::size_t a = 0; a < powers.size(); ++a) {
                averages[a].add(powers[a]);
            }
        }
    }
    for (std::size_t a = 0; a < c.modes.size(); ++a) {
        const auto [early, early_error] = thirds[0][a].estimate();
        const auto [late, late_error] = thirds[2][a].estimate();
        CAPTURE(c.name, size, walls, a, early, late);
        CHECK(late_error < 0.015 * late);
        CHECK_THAT(late, near(early, 4.5 * std::hypot(early_error, late_error)));
    }
    const auto [frozen, error] = thirds[2].back().estimate();
    CAPTURE(c.name, size, walls, frozen, error);
    const auto [at_first, its_error] = thirds[0].back().estimate();
    CHECK(frozen < std::max(at_first, 1.0) + std::min(4.5 * std::hypot(error, its_error), 0.5));
}

} // namespace

TEST_CASE("no mode of any force warms up in a million steps at a large kT",
          "[long][heavy][other-solvers]") {
    const std::string force =
        GENERATE("MRT No", "SwiftMRT No", "MRT HeShanDoolen", "MRT LeeFischer", "MRT Reversible",
                 "MRT Balanced", "MRT Mixture", "MRT Thermal");
    const Combination& c = combination("D2Q9 " + force + "Force FDBENoise");
    soak(c, {8, 8, 1}, false);
    soak(c, {7, 7, 1}, false);
    soak(c, {8, 8, 1}, true);
}

TEST_CASE("no mode of any force warms up in a million steps in 3D",
          "[long][heavy][other-solvers]") {
    const std::string name =
        GENERATE("D3Q19 MRT NoForce FDBE", "D3Q27 MRT HeShanDoolenForce FDBE",
                 "D3Q15 MRT LeeFischerForce Stress", "D3Q19 MRT ReversibleForce FDBE",
                 "D3Q19 MRT BalancedForce FDBE", "D3Q19 MRT MixtureForce FDBE",
                 "D3Q19 MRT ThermalForce FDBE");
    soak(combination(name + "Noise"), {8, 4, 2}, false);
}
