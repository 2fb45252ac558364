// What spheres of radius 4 cost in a noisy box, against the same box without them. It takes 8 GB.
#include <cmath>
#include <cstdio>
#include <random>
#include <stdexcept>

#include <fluctlb/fluid.hpp>

#include "turns.hpp"

namespace {

using namespace fluctlb;
using Solvent = Solver<D3Q19, TRT, NoForce, FDBENoise>;

void add_spheres(Solvent& fluid, int count) {
    std::mt19937_64 random(1);
    std::uniform_real_distribution<double> place(0, fluid.options().size[0]);
    Colloid<3> sphere{.radius = 4};
    sphere.mass = sphere.volume();
    while (fluid.colloids() < count) {
        sphere.position = {place(random), place(random), place(random)};
        try {
            fluid.add_colloid(sphere);
        } catch (const std::invalid_argument&) {
            continue; // It overlaps.
        }
    }
}

void report(const char* name, int threads, int count, const Solvent::Vector& flow, int side = 128) {
    const double sites = std::pow(side, 3);
    Solvent empty({.size = {side, side, side}, .noise = {.kT = 1e-4}});
    empty.set_threads(threads);
    empty.initialize(1.0, flow);
    Solvent full = empty;
    add_spheres(full, count);
    for (int n = 0; n < count; ++n) {
        Colloid<3> sphere = full.colloid(n);
        sphere.velocity = flow;
        full.set_colloid(n, sphere);
    }
    full.thermalize();
    const double time =
        time_over([&] { full.step(); }, [&] { empty.step(); }, side > 128 ? 4 : 12, 4);
    std::printf("%-10s %7d %7d %8.3f %12.2f %16.0f\n", name, threads, count,
                count * full.colloid(0).volume() / sites, 1 / time, (time - 1) * sites / count);
}

} // namespace

int main() {
    std::printf("%-10s %7s %7s %8s %12s %16s\n", "", "threads", "spheres", "fraction",
                "speed/empty", "sites per sphere");
    for (const int count : {157, 391, 783, 1570}) {
        report("Brownian", 1, count, {});
    }
    report("in 276^3", 1, 7830, {}, 276);
    report("in a flow", 1, 783, {0.02, 0.01, 0});
    report("Brownian", 2, 783, {});
}
