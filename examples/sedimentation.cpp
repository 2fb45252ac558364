// Heavy spheres settle in a periodic box. The fluid that they displace flows back, and so hinders
// them the more the more they are.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <numbers>
#include <stdexcept>
#include <string>

#include <fluctlb/analysis/estimate.hpp>
#include <fluctlb/collision/trt.hpp>
#include <fluctlb/core/field_parts.hpp>
#include <fluctlb/io/colloids.hpp>
#include <fluctlb/io/npy.hpp>
#include <fluctlb/lattice/d3q19.hpp>

#include "support/command_line.hpp"
#include "support/simple_fluid.hpp"
#include "support/suspension.hpp"

namespace {

using namespace fluctlb;

double mean_settling_speed(const auto& fluid) {
    double sum = 0;
    for (int n = 0; n < fluid.colloids(); ++n) {
        sum -= fluid.colloid(n).velocity[1];
    }
    return sum / fluid.colloids();
}

void write_last_state(example::Job& job, auto& fluid) {
    const Field<2> upward = slice(fluid.velocity(1), 2, 0);
    job.write("upward.npy", [&](const auto& path) { write_npy(upward, path); });
    CsvTable colloids = colloid_table<3>();
    add_colloids(colloids, fluid);
    job.write("colloids.csv", [&](const auto& path) { write_csv(colloids, path); });
}

void settle(example::Job& job, int count, bool is_last) {
    const example::Settings& settings = job.settings;
    auto fluid = example::make_fluid<D3Q19>(settings, TRT{settings.tau}, NoForce{});
    example::scatter_colloids(fluid, settings, count);
    const Colloid<3> sphere = fluid.colloid(0);
    const double viscosity = cs2 * (settings.tau - 0.5);
    const double side = settings.size[0];
    const double sites = side * side * side;

    // Alone, a sphere would settle at `speed`. With no floor to carry the weight of it all, a body
    // force stands for the gradient of the pressure.
    const double drag = 6 * std::numbers::pi * settings.density * viscosity * sphere.radius;
    const double gravity =
        drag * settings.speed / (sphere.mass - settings.density * sphere.volume());
    fluid.set_gravity({0, -gravity, 0});
    fluid.set_body_force({0, gravity * fluid.total_mass() / sites, 0});

    TimeAverage speed;
    const auto warm_up = static_cast<std::int64_t>(0.2 * side * side / viscosity);
    job.simulate(std::to_string(count) + " spheres", fluid,
                 {warm_up, settings.steps, settings.snapshots}, {},
                 [&] { speed.add(mean_settling_speed(fluid) / settings.speed); });

    // One sphere and its images are Hasimoto's array. For many, this fit to hard spheres has
    // Batchelor's slope, and the box takes off what their structure factor and viscosity allow.
    const double fraction = count * sphere.volume() / sites;
    const double x = sphere.radius / side;
    const double structure = std::pow(1 - fraction, 4) / std::pow(1 + 2 * fraction, 2);
    const double theory = count == 1 ? 1 - 2.8373 * x + fraction
                                     : std::pow(1 - fraction, 6.55) -
                                           2.8373 * x * structure * std::pow(1 - fraction, 2.5);
    const auto [value, error] = speed.estimate();
    job.table.row(count == 1 ? "array" : "suspension", fraction, value, error, theory);
    std::printf("%4d spheres, volume fraction %.3f: %.3f of Stokes's speed\n", count, fraction,
                value);
    if (is_last) {
        write_last_state(job, fluid);
    }
}

void measure(example::Job& job) {
    const example::Settings& settings = job.settings;
    example::require_cube(settings);
    if (settings.colloid_density <= settings.density) {
        throw std::invalid_argument(
            "the colloids would not sink. Raise --colloid-density above --density.");
    }
    settle(job, 1, false);
    const double full =
        std::pow(settings.size[0], 3) / example::colloid_of<3>(settings, {}).volume();
    for (const double fraction : {0.05, 0.1, 0.15, 0.2}) {
        settle(job, std::max(static_cast<int>(fraction * full), 2), fraction == 0.2);
    }
}

} // namespace

int main(int argc, char** argv) {
    return example::run(
        argc, argv,
        {.name = "sedimentation",
         .purpose = "Lets suspensions of spheres settle, and measures how they hinder each other.",
         .columns = {"curve", "position", "value", "error", "theory"},
         .more_files = {"upward.npy", "colloids.csv"},
         .resumable = false,
         .takes_3d = true},
        {.size = {48, 48, 48},
         .steps = 2000,
         .snapshots = 200,
         .kT = 0,
         .tau = 1.5,
         .kappa = 0,
         .sound_speed = 0,
         .speed = 0.005,
         .radius = 3,
         .colloid_density = 2},
        measure);
}
