#include <cstdio>

#include <fluctlb/fluid.hpp>

int main() {
    using namespace fluctlb;
    const double kT = 1e-7;
    const Landau liquid_vapor{.liquid = 1.0, .vapor = 0.5, .beta = 0.14, .kappa = 0.08};

    Solver<D2Q9, MRT, ReversibleForce, FDBENoise> fluid({
        .size = {64, 64},
        .collision = {.tau_shear = 1.0, .tau_bulk = 1.0, .tau_ghost = 1.0},
        .force = {.free_energy = liquid_vapor},
        .noise = {.kT = kT, .seed = 42},
    });
    fluid.initialize(1.0);
    fluid.step(3000); // The noise warms the fluid up.

    TimeAverage temperature;
    for (int sample = 0; sample < 500; ++sample) {
        fluid.step(20);
        temperature.add(fluid.temperature());
    }
    const auto [measured, error] = temperature.estimate();
    std::printf("set kT %.3e, measured %.3e +- %.0e\n", kT, measured, error);
}
