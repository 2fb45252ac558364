// A disc is put across the interface between two liquids. It sinks into the one that wets it, until
// the interface is flat and meets it at its contact angle.
#include <cmath>
#include <cstdio>
#include <numbers>
#include <stdexcept>
#include <string>

#include <fluctlb/collision/trt.hpp>
#include <fluctlb/force/mixture.hpp>
#include <fluctlb/initial/shapes.hpp>
#include <fluctlb/io/npy.hpp>

#include "support/command_line.hpp"
#include "support/simple_fluid.hpp"
#include "support/suspension.hpp"

namespace {

using namespace fluctlb;

/// Where the composition first falls through 0 on the way up from the middle of the slab.
double height_of_interface(const Field<2>& phi, int x) {
    for (int y = phi.shape()[1] / 4; y + 1 < phi.shape()[1]; ++y) {
        if (const double below = phi[{x, y}], above = phi[{x, y + 1}]; below > 0 && above <= 0) {
            return y + below / (below - above);
        }
    }
    throw std::runtime_error("the interface is gone. Use a higher box, or a smaller --radius.");
}

void rest(example::Job& job, int degrees) {
    const example::Settings& settings = job.settings;
    const Quartic energy{.a = -0.02, .b = 0.02, .kappa = settings.kappa};
    auto fluid = example::make_fluid<D2Q9>(settings, TRT{settings.tau},
                                           MixtureForce{energy, settings.mobility});
    const Site<2> size = fluid.options().size;
    Colloid<2> disc = example::colloid_of<2>(settings, {size[0] / 2.0, size[1] / 2.0});
    disc.contact_angle_degrees = degrees;
    fluid.add_colloid(disc);
    fluid.initialize(settings.density, {},
                     slab<2>(size, FlatInterface(energy),
                             {.axis = 1, .center = size[1] / 4.0, .thickness = size[1] / 2.0}));

    double angle = 90;
    job.simulate(std::to_string(degrees) + " degrees", fluid,
                 {0, settings.steps, settings.snapshots}, {}, [&] {
                     const double depth =
                         height_of_interface(fluid.composition(), 0) - fluid.colloid(0).position[1];
                     angle = std::acos(depth / disc.radius) * 180 / std::numbers::pi;
                     job.table.row(fluid.time(), angle, degrees);
                 });
    std::printf("Given %d degrees, it rests at %.1f\n", degrees, angle);

    Field<2> phi = fluid.composition();
    const Field<2> solid = fluid.solid();
    for (std::size_t n = 0; n < phi.size(); ++n) {
        phi.data()[n] = solid.data()[n] == 0 ? phi.data()[n] : NAN;
    }
    job.write(std::to_string(degrees) + "_degrees.npy",
              [&](const auto& path) { write_npy(phi, path); });
}

} // namespace

int main(int argc, char** argv) {
    return example::run(
        argc, argv,
        {.name = "colloid_at_interface",
         .purpose = "Lets a disc find its place at the interface of a mixture.",
         .columns = {"step", "value", "theory"},
         .more_files = {"50_degrees.npy", "90_degrees.npy", "120_degrees.npy"},
         .resumable = false},
        {.size = {48, 64},
         .steps = 20'000,
         .snapshots = 50,
         .kT = 0,
         .tau = 0.8,
         .kappa = 0.04,
         .sound_speed = 0,
         .radius = 10,
         .colloid_density = 1,
         .mobility = 0.5},
        [](example::Job& job) {
            if (job.settings.composition != 0) {
                throw std::invalid_argument(
                    "here each liquid fills half of the box. Leave --composition out.");
            }
            for (const int degrees : {50, 90, 120}) {
                rest(job, degrees);
            }
        });
}
