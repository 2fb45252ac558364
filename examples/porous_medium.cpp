// The permeability of a periodic image along x. With TRT it does not depend on the viscosity.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <numbers>
#include <stdexcept>
#include <string>
#include <utility>

#include <fluctlb/collision/trt.hpp>
#include <fluctlb/io/npy.hpp>

#include "support/command_line.hpp"
#include "support/simple_fluid.hpp"
#include "support/two_phase.hpp"

namespace {

using namespace fluctlb;

constexpr double force = 1e-8;
constexpr double solid_share = 0.343; // of the built-in image
constexpr double zick_homsy_drag = 15.4;

double sphere_radius(int length) {
    return length * std::cbrt(3 * solid_share / (4 * std::numbers::pi));
}

/// One cell of a simple cubic array.
Field<3> sphere(int length) {
    const double center = (length - 1) / 2.0;
    Field<3> solid({length, length, length});
    for (Site<3> s{}; s[2] < length; ++s[2]) {
        for (s[1] = 0; s[1] < length; ++s[1]) {
            for (s[0] = 0; s[0] < length; ++s[0]) {
                const double distance = std::hypot(s[0] - center, s[1] - center, s[2] - center);
                solid[s] = distance < sphere_radius(length) ? 1 : 0;
            }
        }
    }
    return solid;
}

/// Darcy's law: the mean momentum, solid sites included, is permeability force / viscosity.
template <std::size_t D, class Collision>
Field<D> measure(example::Job& job, const Field<D>& solid, const Collision& collision, double tau,
                 double theory) {
    example::Settings settings = job.settings;
    settings.size.assign(solid.shape().begin(), solid.shape().end());
    settings.density = 1;
    auto fluid = example::make_fluid<example::LatticeOf<D>>(settings, collision, NoForce{});
    fluid.add_wall(solid);
    fluid.set_body_force({force});

    const double scale = cs2 * (tau - 0.5) / (force * static_cast<double>(solid.size()));
    double permeability = 0;
    bool steady = false;
    while (!steady && fluid.time() < settings.steps) {
        fluid.step(200);
        const double last = std::exchange(permeability, scale * fluid.total_momentum()[0]);
        steady = std::abs(permeability - last) < 1e-5 * permeability + 1e-9;
    }
    job.table.row(Collision::name, tau, permeability, theory);
    std::printf("%s at tau %3.1f: permeability %.5g sites^2%s\n", Collision::name.data(), tau,
                permeability, steady ? "" : ", NOT YET STEADY: raise --steps");
    return fluid.velocity(0);
}

/// `theory` is 0 if there is none.
template <std::size_t D>
void measure_all(example::Job& job, const Field<D>& solid, double theory) {
    const auto pores = static_cast<double>(std::ranges::count(solid, 0.0));
    if (pores == 0 || pores == static_cast<double>(solid.size())) {
        throw std::invalid_argument("the image has " + std::to_string(std::llround(pores)) +
                                    " zeros among its " + std::to_string(solid.size()) +
                                    " sites, but needs both pores (0) and solid (any other "
                                    "value). Threshold it first.");
    }
    std::printf("Porosity %.4f\n", pores / static_cast<double>(solid.size()));
    for (const double tau : {0.6, 1.0, 2.0, 5.0}) {
        const Field<D> speed = measure(job, solid, TRT{tau}, tau, theory);
        measure(job, solid, MRT{tau, 1, 1}, tau, theory);
        if (tau == 1) {
            job.write("speed.npy", [&](const auto& path) { write_npy(speed, path); });
        }
    }
}

std::size_t axes_of(const std::string& path) {
    detail::InputFile file(path);
    return detail::NpyHeader(file).shape.size();
}

void run_image(example::Job& job) {
    const example::Settings& settings = job.settings;
    if (settings.image.empty()) {
        const int length = settings.size[0];
        if (std::ranges::count(settings.size, length) != std::ssize(settings.size) || length < 4) {
            throw std::invalid_argument("the built-in image is a cube, so --size must be one "
                                        "length of 4 or more, as in 24. For others give --image.");
        }
        const double drag = 6 * std::numbers::pi * sphere_radius(length) * zick_homsy_drag;
        const double theory = std::pow(length, 3) / drag;
        std::printf("A cubic array of spheres. Zick and Homsy's permeability is %.5g\n", theory);
        measure_all(job, sphere(length), theory);
    } else if (axes_of(settings.image) == 2) {
        measure_all(job, read_npy<2>(settings.image), 0);
    } else {
        measure_all(job, read_npy<3>(settings.image), 0);
    }
}

} // namespace

int main(int argc, char** argv) {
    return example::run(argc, argv,
                        {.name = "porous_medium",
                         .purpose = "Measures the permeability of a periodic image along x.",
                         .columns = {"collision", "tau", "value", "theory"},
                         .more_files = {"speed.npy"},
                         .resumable = false,
                         .takes_3d = true,
                         .takes_image = true},
                        {.size = {24, 24, 24},
                         .steps = 200'000,
                         .density = 0,
                         .kT = 0,
                         .tau = 0,
                         .kappa = 0,
                         .sound_speed = 0},
                        run_image);
}
