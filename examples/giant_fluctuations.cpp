// Between a cold floor and a warm lid, thermal eddies stir the gradient g of the temperature. For
// waves along the walls that are much shorter than the gap, the spectrum of theta is then
//     S(k) = kT/capacity + kT g^2/(rho chi (nu + chi) k^4).
#include <cmath>
#include <cstdio>
#include <numbers>
#include <stdexcept>
#include <vector>

#include <fluctlb/fluctlb.hpp>

#include "support/command_line.hpp"
#include "support/simple_fluid.hpp"

namespace {

using namespace fluctlb;
using std::numbers::pi;
using std::numbers::sqrt2;

/// The waves that are compared with the theory have k times the gap in this range. The walls damp
/// longer ones, and the lattice shows in shorter ones.
constexpr double least_phase = 36;
constexpr double most_phase = 64;

/// The spectrum along the walls of a field's mean across the gap. The mean goes through a window
/// that leaves the walls' layers out, times a shape(y) whose mean square is 1.
Field<1> spectrum_along_walls(const Field<2>& field, const auto& shape) {
    const auto [width, height] = field.shape();
    const int gap = height - 2;
    Field<1> sum({width});
    for (int y = 1; y <= gap; ++y) {
        const double weight =
            std::pow(std::sin(pi * (y - 0.5) / gap), 2) / std::sqrt(0.375 * gap) * shape(y);
        for (int x = 0; x < width; ++x) {
            sum[{x}] += weight * field[{x, y}];
        }
    }
    return structure_factor(sum);
}

void stir_gradient(example::Job& job) {
    const example::Settings& settings = job.settings;
    const int width = settings.size[0];
    const int gap = settings.size[1] - 2;
    if (gap < 32 || 3 * width < gap) {
        throw std::invalid_argument(detail::text(
            "the box is ", width, " x ", gap + 2,
            ", but must be 34 sites high or more, and a third as wide. Raise --size."));
    }
    const ThermalForce force{settings.capacity, 0, settings.conductivity};
    const double gradient = settings.heating / gap;
    const auto theta = [&](Site<2> site) { return 1 + gradient * (site[1] - (gap + 1) / 2.0); };
    auto fluid = example::make_fluid<D2Q9>(settings, MRT{.tau_shear = settings.tau}, force);
    fluid.add_wall([](Site<2> site) { return site[1] == 0; },
                   {.relative_temperature = 1 - settings.heating / 2});
    fluid.add_wall([&](Site<2> site) { return site[1] == gap + 1; },
                   {.relative_temperature = 1 + settings.heating / 2});
    // At an even pressure.
    fluid.initialize(
        [&](Site<2> site) { return settings.density - force.pressure(theta(site)) / cs2; }, {},
        theta);

    const double chi = settings.conductivity / settings.capacity;
    const double nu = cs2 * (settings.tau - 0.5);
    const auto k_of = [&](int n) { return 2 * pi * n / width; };
    const auto excess = [&](int n) { // Over the spectrum of equilibrium.
        return settings.capacity * gradient * gradient /
               (settings.density * chi * (nu + chi) * std::pow(k_of(n), 4));
    };

    std::vector<TimeAverage> spectrum(static_cast<std::size_t>(width / 4));
    // Waves with the component q across the gap triple the samples. They have k^2/(k^2 + q^2)^3 for
    // 1/k^4.
    const double q = 4 * pi / gap;
    TimeAverage band;
    const auto sample = [&] {
        const Field<2> field = fluid.relative_temperature();
        const Field<1> level = spectrum_along_walls(field, [](int /*y*/) { return 1; });
        const Field<1> even =
            spectrum_along_walls(field, [&](int y) { return sqrt2 * std::cos(q * y); });
        const Field<1> odd =
            spectrum_along_walls(field, [&](int y) { return sqrt2 * std::sin(q * y); });
        const double equilibrium = settings.kT / settings.capacity;
        double sum = 0;
        int waves = 0;
        for (int n = 1; n <= width / 4; ++n) {
            spectrum.data()[n - 1].add(level[{n}] / equilibrium);
            if (least_phase <= k_of(n) * gap && k_of(n) * gap <= most_phase) {
                const double tilted = std::pow(1 + std::pow(q / k_of(n), 2), -3);
                sum += ((level[{n}] + even[{n}] + odd[{n}]) / equilibrium - 3) /
                       (excess(n) * (1 + 2 * tilted));
                ++waves;
            }
        }
        band.add(sum / waves);
    };
    const auto warm_up = std::llround(gap * gap / (20 * std::min(nu, chi)));
    job.simulate("heated", fluid, {warm_up, settings.steps, settings.snapshots},
                 {{"spectrum", spectrum}, {"band", band}}, sample);

    for (int n = 1; n <= width / 4; ++n) {
        const Estimate ratio = spectrum.data()[n - 1].estimate();
        job.table.row("spectrum", k_of(n), ratio.value, ratio.error, 1 + excess(n));
    }
    const Estimate share = band.estimate();
    job.table.row("excess", gap, share.value, share.error, 1);
    std::printf("For k times the gap from %g to %g, the excess is %.3f +- %.3f of the theory's\n",
                least_phase, most_phase, share.value, share.error);
}

} // namespace

int main(int argc, char** argv) {
    return example::run(argc, argv,
                        {.name = "giant_fluctuations",
                         .purpose = "Measures the spectrum of the temperature in a gradient of it.",
                         .columns = {"curve", "position", "value", "error", "theory"}},
                        {.size = {128, 130},
                         .steps = 400'000,
                         .snapshots = 5000,
                         .tau = 0.53,
                         .kappa = 0,
                         .sound_speed = 0,
                         .capacity = 4,
                         .conductivity = 0.04,
                         .heating = 0.2},
                        stir_gradient);
}
