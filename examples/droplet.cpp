// A drop with no noise: Laplace's law and spurious currents at rest, and its momentum in a flow.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <string>

#include <fluctlb/analysis/tension.hpp>
#include <fluctlb/initial/shapes.hpp>

#include "support/command_line.hpp"
#include "support/two_phase.hpp"

namespace {

using namespace fluctlb;
using Fluid = fluctlb::AnySolver<2>;

/// The center is on a site. Elsewhere the start would excite the undamped momentum at k = pi.
void place_drop(Fluid& fluid, const example::Settings& settings, double radius, double speed) {
    const Site<2> size = example::box_of<2>(settings);
    const Sphere<2> drop{{std::floor(size[0] / 2.0), std::floor(size[1] / 2.0)}, radius};
    fluid.initialize(drops(size, FlatInterface(example::free_energy_of(settings)), {drop}),
                     {speed, 0});
}

double largest_speed(const Fluid& fluid) {
    const Field<2> ux = fluid.velocity(0);
    const Field<2> uy = fluid.velocity(1);
    double largest = 0;
    for (std::size_t site = 0; site < ux.size(); ++site) {
        largest = std::max(largest, std::hypot(ux.data()[site], uy.data()[site]));
    }
    return largest;
}

void rest(example::Job& job, const std::string& model, Fluid& fluid, double radius) {
    const std::string label = model + ", R = " + std::to_string(std::lround(radius));
    if (job.has_done(label)) {
        return;
    }
    place_drop(fluid, job.settings, radius, 0);
    job.simulate(label, fluid, {.steps = job.settings.steps});

    const Landau landau = example::free_energy_of(job.settings);
    const LaplaceLaw law = laplace_law(fluid.density(), landau);
    const double spurious = largest_speed(fluid);
    job.table.row(model, "pressure", law.radius, law.pressure_jump, landau.tension() / law.radius);
    job.table.row(model, "spurious", law.radius, spurious, 0);
    std::printf("%-15s radius %5.2f: Laplace pressure %+6.2f%% off, spurious velocity %.1e\n",
                model.c_str(), law.radius, 100 * (law.tension / landau.tension() - 1), spurious);
}

void move(example::Job& job, const std::string& model, Fluid& fluid, double radius) {
    place_drop(fluid, job.settings, radius, job.settings.speed);
    const double start = fluid.total_momentum()[0];
    const auto drift = [&] { return fluid.total_momentum()[0] / start - 1; };
    job.simulate(model + ", moving", fluid, {.steps = job.settings.steps, .snapshots = 40}, {},
                 [&] { job.table.row(model, "drift", fluid.time(), drift(), 0); });
    std::printf("%-15s moving: the momentum changed by %+.2g%%\n", model.c_str(), 100 * drift());
}

void run_models(example::Job& job) {
    const double side = std::ranges::min(job.settings.size);
    if (side < 16 || !(std::abs(job.settings.speed) > 0)) {
        throw std::invalid_argument("the box's shorter side is " +
                                    std::to_string(std::lround(side)) + " and the speed " +
                                    std::to_string(job.settings.speed) +
                                    ". Give a --size of 16 or more, and a --speed other than 0.");
    }
    job.for_each_model([&](const std::string& model) {
        const auto fluid = example::make_two_phase_fluid<2>(model, job.settings);
        for (const double sixteenths : {3, 4, 5}) {
            rest(job, model, *fluid, side * sixteenths / 16);
        }
        move(job, model, *fluid, side / 4);
    });
}

} // namespace

int main(int argc, char** argv) {
    return example::run(argc, argv,
                        {.name = "droplet",
                         .purpose = "Measures Laplace's law, spurious currents and momentum drift.",
                         .columns = {"model", "curve", "position", "value", "theory"},
                         .models = example::two_phase_model_names()},
                        {.size = {80, 80},
                         .steps = 40'000,
                         .models = example::two_phase_model_names(),
                         .density = 0,
                         .kT = 0,
                         .sound_speed = 0,
                         .beta = 0.1,
                         .vapor = 0.5,
                         .viscosity_ratio = 1,
                         .speed = 0.02},
                        run_models);
}
