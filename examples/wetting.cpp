// Drops on a wall, with no noise: each settles at the contact angle that the wall was given.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <numbers>
#include <string>

#include <fluctlb/analysis/sessile_drop.hpp>
#include <fluctlb/core/field_parts.hpp>

#include "support/command_line.hpp"
#include "support/two_phase.hpp"

namespace {

using namespace fluctlb;

constexpr double degree = std::numbers::pi / 180;

/// The radius of the cap that has this angle and the volume of a half ball of radius 1.
double cap_radius(std::size_t dimension, double angle) {
    const double c = std::cos(angle);
    return dimension == 2 ? std::sqrt(90 * degree / (angle - c * std::sin(angle)))
                          : std::cbrt(2 / (2 - 3 * c + c * c * c));
}

/// Half a ball on the floor.
template <std::size_t D>
Field<D> half_drop(const Site<D>& size, const FlatInterface& profile, double radius) {
    const Coexistence phases = profile.curved((D - 1) / radius);
    Field<D> density(size);
    for (int z = 0; z < (D > 2 ? size[D - 1] : 1); ++z) {
        for (Site<D> site{}; site[1] < size[1]; ++site[1]) {
            for (site[0] = 0; site[0] < size[0]; ++site[0]) {
                if constexpr (D > 2) {
                    site[2] = z;
                }
                const double distance = std::hypot(site[0] - size[0] / 2.0, site[1] - 0.5,
                                                   D > 2 ? z - size[D - 1] / 2.0 : 0);
                const double share = (profile.density(radius - distance) - profile.vapor()) /
                                     (profile.liquid() - profile.vapor());
                density[site] = std::lerp(phases.vapor, phases.liquid, share);
            }
        }
    }
    return density;
}

/// The height of the drop over each column through its middle, and that of the ideal cap.
void write_outline(example::Job& job, const Field<2>& density, double level, double angle,
                   double radius) {
    const auto [width, height] = density.shape();
    for (int x = 0; x < width; ++x) {
        for (int y = 1; y + 2 < height; ++y) {
            const double below = density[{x, y}];
            const double above = density[{x, y + 1}];
            if ((below > level) != (above > level)) {
                const double place = x - width / 2.0;
                const double half_chord = std::sqrt(std::max(radius * radius - place * place, 0.0));
                job.table.row(angle, "outline", place, y - 0.5 + (level - below) / (above - below),
                              (below > level ? half_chord : -half_chord) -
                                  radius * std::cos(angle * degree));
            }
        }
    }
}

template <std::size_t D>
void settle(example::Job& job, double angle) {
    const std::string label = std::to_string(std::lround(angle)) + " degrees";
    if (job.has_done(label)) {
        return;
    }
    example::Settings settings = job.settings;
    settings.viscosity_ratio = 1;
    const Site<D> size = example::box_of<D>(settings);
    const FlatInterface profile(example::free_energy_of(settings));
    const double width = std::min(size[0], size[D == 2 ? 0 : D - 1]);
    const double radius =
        std::min(0.42 * width / (cap_radius(D, 45 * degree) * std::sin(45 * degree)),
                 0.8 * size[1] / (cap_radius(D, 135 * degree) * (1 - std::cos(135 * degree))));

    const auto fluid = example::make_two_phase_fluid<D>(settings.models.front(), settings);
    fluid->add_wall([](Site<D> site) { return site[1] == 0; }, {.contact_angle_degrees = angle});
    fluid->add_wall([&](Site<D> site) { return site[1] == size[1] - 1; }, {});
    fluid->initialize(half_drop(size, profile, radius), {});

    const auto drop = [&] {
        return sessile_drop(fluid->density(), profile, {.axis = 1, .position = 0.5});
    };
    job.simulate(label, *fluid, {.steps = settings.steps, .snapshots = 40}, {}, [&] {
        job.table.row(angle, "angle", fluid->time(), drop().contact_angle_degrees, angle);
    });
    const SessileDrop settled = drop();
    const double level = (profile.liquid() + profile.vapor()) / 2;
    if constexpr (D == 2) {
        write_outline(job, fluid->density(), level, angle, settled.radius);
    } else {
        write_outline(job, slice(fluid->density(), 2, size[2] / 2), level, angle, settled.radius);
    }
    std::printf("set %3.0f degrees, measured %6.2f at a radius of %.1f\n", angle,
                settled.contact_angle_degrees, settled.radius);
}

void run_angles(example::Job& job) {
    if (const std::size_t count = job.settings.models.size(); count != 1) {
        throw std::invalid_argument("--model lists " + std::to_string(count) +
                                    " models, but the table holds one. Run each by itself.");
    }
    for (const double angle : {45, 60, 90, 120, 135}) {
        (job.settings.size.size() == 2 ? settle<2> : settle<3>)(job, angle);
    }
}

} // namespace

int main(int argc, char** argv) {
    return example::run(
        argc, argv,
        {.name = "wetting",
         .purpose = "Lets drops settle on a wall, and measures their contact angles.",
         .columns = {"angle", "curve", "position", "value", "theory"},
         .models = {"reversible", "balanced"},
         .takes_3d = true},
        {.size = {112, 48},
         .steps = 16'000,
         .models = {"reversible"},
         .density = 0,
         .kT = 0,
         .sound_speed = 0,
         .beta = 0.1,
         .vapor = 0.5},
        run_angles);
}
