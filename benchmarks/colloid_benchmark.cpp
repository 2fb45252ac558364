// What spheres of radius 4 cost in a noisy box, against the same box without them. It takes 8 GB.
#include <cmath>
#include <cstdio>
#include <initializer_list>
#include <random>
#include <stdexcept>

#include <fluctlb/fluid.hpp>

#include "turns.hpp"

namespace {

using namespace fluctlb;
using Solvent = Solver<D3Q19, TRT, NoForce, FDBENoise>;

void add_spheres(Solvent& fluid, int count, const Solvent::Vector& flow, std::mt19937_64& random) {
    std::uniform_real_distribution<double> place(0, fluid.options().size[0]);
    Colloid<3> sphere{.radius = 4, .velocity = flow};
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

/// Two boxes differ in speed by as much as 100 spheres cost. So one box is timed empty and then as
/// it fills, and the other only cancels the machine's drift.
void report(const char* name, int threads, std::initializer_list<int> counts,
            const Solvent::Vector& flow = {}, int side = 128) {
    const double sites = std::pow(side, 3);
    Solvent yardstick({.size = {side, side, side}, .noise = {.kT = 1e-4, .seed = 0}});
    yardstick.set_threads(threads);
    yardstick.initialize(1.0, flow);
    Solvent fluid = yardstick;
    const auto timed = [&] {
        return time_over([&] { fluid.step(); }, [&] { yardstick.step(); }, side > 128 ? 6 : 30, 2);
    };
    const double empty = timed();
    std::mt19937_64 random(1);
    for (const int count : counts) {
        add_spheres(fluid, count, flow, random);
        fluid.initialize(1.0, flow);
        fluid.thermalize();
        const double time = timed() / empty;
        std::printf("%-10s %7d %7d %8.3f %12.2f %16.0f\n", name, threads, count,
                    count * fluid.colloid(0).volume() / sites, 1 / time,
                    (time - 1) * sites / count);
    }
}

} // namespace

int main() {
    std::printf("%-10s %7s %7s %8s %12s %16s\n", "", "threads", "spheres", "fraction",
                "speed/empty", "sites per sphere");
    report("Brownian", 1, {157, 391, 783, 1570});
    report("in 276^3", 1, {7830}, {}, 276);
    report("in a flow", 1, {783}, {0.02, 0.01, 0});
    report("Brownian", 2, {783});
}
