// A binary mixture is cooled through its critical point while it runs. Thermal noise makes it
// separate, and diffusion and flow then coarsen the domains.
#include <algorithm>
#include <cstdint>
#include <cstdio>

#include <fluctlb/force/mixture.hpp>
#include <fluctlb/io/npy.hpp>

#include "support/command_line.hpp"
#include "support/domains.hpp"
#include "support/simple_fluid.hpp"

namespace {

using namespace fluctlb;

void demix(example::Job& job) {
    const example::Settings& settings = job.settings;
    const Quartic two_phases{.a = -0.02, .b = 0.02, .kappa = settings.kappa};
    auto fluid = example::make_fluid<D2Q9>(settings, MRT{.tau_shear = settings.tau},
                                           MixtureForce{two_phases, settings.mobility});
    const auto set_a = [&](double a) {
        auto options = fluid.options();
        options.force.free_energy.a = a;
        fluid.set_options(options);
    };
    const auto measure = [&] {
        const auto domains = example::domains_of(fluid.composition());
        job.table.row(fluid.time() - settings.quench_at, domains.length, domains.contrast);
    };

    fluid.initialize(settings.density, {}, settings.composition);
    if (settings.quench_at > 0 && !job.has_done("mixed")) {
        set_a(-two_phases.a);
        job.simulate("mixed", fluid, {0, settings.quench_at, 1}, {}, measure);
        set_a(two_phases.a);
    }
    job.simulate("quenched", fluid, {settings.quench_at, settings.steps, settings.snapshots}, {},
                 measure);

    const Field<2> phi = fluid.composition();
    std::printf("Compositions from %.3f to %.3f, in domains of length %.1f\n",
                std::ranges::min(phi), std::ranges::max(phi), example::domains_of(phi).length);
    job.write("composition.npy", [&](const auto& path) { write_npy(phi, path); });
}

} // namespace

int main(int argc, char** argv) {
    return example::run(
        argc, argv,
        {.name = "demixing",
         .purpose = "Quenches a binary mixture, and follows its domains as they grow.",
         .columns = {"step", "length", "contrast"},
         .more_files = {"composition.npy"},
         .takes_quench = true},
        {.size = {384, 384},
         .steps = 9000,
         .snapshots = 90,
         .kT = 1e-5,
         .kappa = 0.04,
         .sound_speed = 0,
         .quench_at = 500,
         .mobility = 0.5},
        demix);
}
