// A liquid is quenched into the spinodal while it runs, and its thermal noise makes it separate.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <string>

#include <fluctlb/io/npy.hpp>

#include "support/command_line.hpp"
#include "support/domains.hpp"
#include "support/two_phase.hpp"

namespace {

using namespace fluctlb;

template <std::size_t D>
void separate(example::Job& job) {
    const example::Settings& settings = job.settings;
    const std::string& model = settings.models.front();
    const auto fluid = example::make_two_phase_fluid<D>(model, settings);
    Field<D> uniform(example::box_of<D>(settings));
    std::fill(uniform.begin(), uniform.end(), settings.density);
    fluid->initialize(uniform, {});
    if (example::free_energy_of(settings).curvature(settings.density) > 0) {
        std::fprintf(stderr, "warning: the density %g lies outside the spinodal. Try %g.\n",
                     settings.density, (1 + settings.vapor) / 2);
    }

    const auto measure = [&] {
        const auto domains = example::domains_of(fluid->density());
        job.table.row(model, fluid->time(), domains.length, domains.contrast);
    };
    const Landau two_phases = example::free_energy_of(settings);
    const std::string before = model + ", one phase";
    if (settings.quench_at > 0 && !job.has_done(before)) {
        // The wells start out where this density is the liquid's.
        example::set_free_energy(*fluid, {settings.density, settings.density * settings.vapor,
                                          two_phases.beta, two_phases.kappa});
        fluid->initialize(uniform, {});
        fluid->thermalize();
        const std::int64_t snapshots = std::min<std::int64_t>(settings.quench_at, 10);
        job.simulate(before, *fluid, {0, settings.quench_at, snapshots}, {}, measure);
        example::set_free_energy(*fluid, two_phases);
    }
    job.simulate(model, *fluid, {settings.quench_at, settings.steps, settings.snapshots}, {},
                 measure);

    const Field<D> density = fluid->density();
    std::printf("Densities from %.4f to %.4f, in domains of length %.1f\n",
                std::ranges::min(density), std::ranges::max(density),
                example::domains_of(density).length);
    job.write("density.npy", [&](const auto& path) { write_npy(density, path); });
}

void run_model(example::Job& job) {
    if (const std::size_t count = job.settings.models.size(); count != 1) {
        throw std::invalid_argument("--model lists " + std::to_string(count) +
                                    " models, but density.npy holds one. Run each by itself.");
    }
    (job.settings.size.size() == 2 ? separate<2> : separate<3>)(job);
}

} // namespace

int main(int argc, char** argv) {
    return example::run(argc, argv,
                        {.name = "spinodal",
                         .purpose = "Quenches a running liquid, which splits into two phases.",
                         .columns = {"model", "step", "length", "contrast"},
                         .models = example::two_phase_model_names(),
                         .more_files = {"density.npy"},
                         .takes_3d = true,
                         .takes_float = true,
                         .takes_quench = true},
                        {.size = {256, 256},
                         .steps = 4000,
                         .snapshots = 100,
                         .models = {"reversible"},
                         .density = 0.75,
                         .sound_speed = 0,
                         .beta = 0.1,
                         .vapor = 0.5,
                         .viscosity_ratio = 1,
                         .quench_at = 500},
                        run_model);
}
