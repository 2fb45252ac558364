// The C++ side of test_cpp.py: loads a checkpoint or else starts a run, takes 50 steps and saves.
#include <cstdio>
#include <exception>
#include <filesystem>

#include <fluctlb/fluctlb.hpp>

using namespace fluctlb;
using Twin = Solver<D2Q9, MRT, BalancedForce, FDBENoise>;

namespace {

Twin start() {
    Twin fluid({.size = {37, 20},
                .collision = {.tau_shear = 0.8},
                .force = {.free_energy = {1, 0.5, 0.1, 0.05}},
                .noise = {.kT = 1e-7, .seed = 7}});
    fluid.add_wall([](Site<2> site) { return site[1] == 0; },
                   {.velocity = {0.01, 0}, .contact_angle_degrees = 80});
    fluid.initialize([](Site<2> site) { return 1 + site[0] / 1024.0; }, {0, 0.001});
    return fluid;
}

} // namespace

int main(int argc, char** argv) try {
    const std::filesystem::path path = argc > 1 ? argv[1] : "twin.checkpoint";
    Twin fluid = exists(path) ? load_checkpoint<Twin>(path) : start();
    fluid.step(50);
    save_checkpoint(fluid, path);
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
