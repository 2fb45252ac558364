// What a real run does beside the plain kernel, each in turns with the ideal gas in an empty box.
#include <cstdio>
#include <random>
#include <vector>

#include <fluctlb/fluctlb.hpp>

#include "turns.hpp"

using namespace fluctlb;

namespace {

template <class Lattice>
using Gas = Solver<Lattice, MRT, NoForce, FDBENoise>;

template <class Lattice>
Gas<Lattice> gas(int length) {
    typename Gas<Lattice>::Options options{.noise = {.kT = 1e-7, .seed = 0}};
    options.size.fill(length);
    Gas<Lattice> fluid(options);
    fluid.set_threads(1);
    fluid.initialize(1.0);
    return fluid;
}

constexpr int steps = 12;

template <class Lattice>
void time_box(int length) {
    auto empty = gas<Lattice>(length);
    const int turns = length > (Lattice::dimension == 2 ? 512 : 64) ? 4 : 20;
    const auto speed = [&](auto fluid) {
        return 1 / time_over([&] { fluid.step(steps); }, [&] { empty.step(steps); }, turns, 1);
    };
    const auto cost = [&](const auto& call) {
        return steps * time_over(call, [&] { empty.step(steps); }, turns, 1);
    };
    std::printf("%-6s %4d", Lattice::name.data(), length);

    auto changed = empty;
    std::mt19937 random(1);
    changed.add_wall([&](const auto& /*site*/) { return random() % 10 < 3; });
    std::printf("%8.2f", speed(std::move(changed)));
    changed = empty;
    changed.set_body_force({1e-9});
    std::printf("%8.2f", speed(std::move(changed)));
    if constexpr (Lattice::dimension == 3) {
        std::printf("%8.2f", speed(gas<D3Q27>(length)));
    } else {
        std::printf("%8s", "");
    }
    std::printf("%14.2f", cost([&] { static_cast<void>(empty.temperature()); }));
    std::printf("%8.2f\n", cost([&] { static_cast<void>(empty.flow()); }));
    std::fflush(stdout);
}

void time_particles() {
    constexpr int length = 48;
    auto fluid = gas<D3Q19>(length);
    std::mt19937 random(1);
    std::uniform_real_distribution<double> place(0, length);
    std::vector<std::array<double, 3>> positions(10'000);
    auto velocities = positions;
    for (auto& position : positions) {
        position = {place(random), place(random), place(random)};
    }
    const auto coupled_step = [&] {
        couple_particles(fluid, {.friction = 0.5}, positions, velocities, 10.0);
        fluid.step();
    };
    std::printf("10,000 particles in 48^3 cost %.1f steps\n",
                time_over(coupled_step, [&] { fluid.step(); }, 20, 4) - 1);
}

} // namespace

int main() try {
    std::puts("            speed over the empty box's     cost in steps\n"
              "             porous   force   D3Q27   temperature    flow");
    for (const int length : {128, 2048}) {
        time_box<D2Q9>(length);
    }
    for (const int length : {64, 128}) {
        time_box<D3Q19>(length);
    }
    time_particles();
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
