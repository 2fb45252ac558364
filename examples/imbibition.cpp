// A wetting slit draws liquid from a reservoir. Washburn's law says that the front's square grows
// at the rate tension gap cos(angle) / (3 viscosity).
#include <cmath>
#include <cstdio>
#include <numbers>
#include <stdexcept>
#include <string>

#include <fluctlb/collision/trt.hpp>
#include <fluctlb/io/npy.hpp>
#include <fluctlb/thermo/flat_interface.hpp>

#include "support/command_line.hpp"
#include "support/simple_fluid.hpp"
#include "support/two_phase.hpp"

namespace {

using namespace fluctlb;

constexpr double angle = 60;

void imbibe(example::Job& job) {
    example::Settings settings = job.settings;
    const int length = settings.size[0] - 2;
    const int gap = settings.size[1] - 1;
    const double start = 2.0 * gap;
    if (gap < 8 || length < 2 * start) {
        throw std::invalid_argument(
            "the slit is " + std::to_string(gap) + " sites wide and " + std::to_string(length) +
            " long, but must be 8 wide and four times as long. Raise --size.");
    }
    const Landau energy = example::free_energy_of(settings);
    const FlatInterface profile(energy);
    settings.density = energy.liquid;
    auto fluid = example::make_fluid<D2Q9>(
        settings, TRT{settings.tau},
        BalancedForce{.free_energy = energy, .least_density = settings.least_density});

    fluid.add_wall([](Site<2> site) { return site[1] == 0; }, {.contact_angle_degrees = angle});
    const int liquid =
        fluid.add_reservoir([](Site<2> site) { return site[0] == 0; }, {.density = energy.liquid});
    const int vapor = fluid.add_reservoir([&](Site<2> site) { return site[0] == length + 1; },
                                          {.density = energy.vapor});
    fluid.initialize([&](Site<2> site) { return profile.density(start + 0.5 - site[0]); });

    const double rate = profile.tension() * gap * std::cos(angle * std::numbers::pi / 180) /
                        (energy.liquid * (settings.tau - 0.5));
    const auto washburn = [&](std::int64_t time) {
        return std::sqrt(start * start + rate * static_cast<double>(time));
    };
    if (washburn(settings.steps) > 0.9 * length) {
        throw std::invalid_argument(
            "in " + std::to_string(settings.steps) +
            " steps the front would reach the slit's end. " + "Lower --steps to " +
            std::to_string(std::llround((0.8 * length * length - start * start) / rate)) +
            ", or raise --size.");
    }
    const auto front = [&] {
        const double mass = fluid.mass_from_reservoir(liquid) + fluid.mass_from_reservoir(vapor);
        return start + mass / ((energy.liquid - energy.vapor) * gap);
    };
    job.simulate("imbibition", fluid, {0, settings.steps, settings.snapshots}, {},
                 [&] { job.table.row(fluid.time(), front(), washburn(fluid.time())); });

    std::printf("The front went from %.0f to %.1f. Washburn's law has %.1f\n", start, front(),
                washburn(fluid.time()));
    const Field<2> density = fluid.density();
    job.write("density.npy", [&](const auto& path) { write_npy(density, path); });
}

} // namespace

int main(int argc, char** argv) {
    return example::run(argc, argv,
                        {.name = "imbibition",
                         .purpose = "Follows a liquid that a wetting slit draws in.",
                         .columns = {"step", "value", "theory"},
                         .more_files = {"density.npy"}},
                        {.size = {302, 17},
                         .steps = 100'000,
                         .snapshots = 50,
                         .density = 0,
                         .kT = 1e-8,
                         .tau = 0.65,
                         .kappa = 0.04,
                         .sound_speed = 0,
                         .beta = 0.02,
                         .vapor = 0.03},
                        imbibe);
}
