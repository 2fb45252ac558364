// An MPI code that takes the library as its solvent. Each rank owns some particles, which the noise
// warms up, and the result is the same on any number of ranks.
#include <array>
#include <cmath>
#include <cstdio>
#include <exception>
#include <vector>

#include <fluctlb/collision/mrt.hpp>
#include <fluctlb/coupling/particles.hpp>
#include <fluctlb/lattice/d3q19.hpp>
#include <fluctlb/mpi.hpp>
#include <fluctlb/noise/fdbe_noise.hpp>

namespace {

using namespace fluctlb;
using Fluid = Solver<D3Q19, MRT, NoForce, FDBENoise>;

constexpr double kT = 1e-5;
constexpr int all_particles = 1000;

struct Particles {
    std::vector<int> identities;
    std::vector<std::array<double, 3>> positions;
    std::vector<std::array<double, 3>> velocities;

    /// They start on a grid, and are dealt out with no regard to the fluid's blocks.
    explicit Particles(const Ranks& ranks) {
        for (int n = ranks.rank(); n < all_particles; n += ranks.count()) {
            const std::array cell{n % 10, n / 10 % 10, n / 100};
            identities.push_back(n);
            positions.push_back({3.2 * cell[0], 2.5 * cell[1], 2.3 * cell[2]});
            velocities.push_back({});
        }
    }

    /// Returns the sum of the squared speeds.
    double drift() {
        double squares = 0;
        for (std::size_t n = 0; n < positions.size(); ++n) {
            for (std::size_t axis = 0; axis < 3; ++axis) {
                positions[n][axis] += velocities[n][axis];
                squares += velocities[n][axis] * velocities[n][axis];
            }
        }
        return squares;
    }
};

/// Returns this rank's share of the particles' temperature.
double simulate(const Ranks& ranks) {
    Fluid fluid({.size = {32, 25, 23}, .noise = {.kT = kT, .seed = 42}}, ranks);
    fluid.initialize(1.0);
    Particles own(ranks);
    double squares = 0;
    double temperature = 0;
    while (fluid.time() < 400) {
        fluid.step();
        couple_particles(fluid, {.friction = 1}, own.positions, own.velocities, 1.0,
                         own.identities);
        const double now = own.drift();
        if (fluid.time() > 200) {
            squares += now;
            temperature += fluid.temperature() / 200; // Every rank asks, though only one prints.
        }
    }
    if (ranks.rank() == 0) {
        std::printf("fluid T/kT %.6f\n", temperature / kT);
    }
    return squares / (200 * 3 * all_particles);
}

} // namespace

int main(int argc, char** argv) {
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    const Ranks ranks = ranks_of(MPI_COMM_WORLD);
    double temperature = 0;
    try {
        ranks.together([&] { temperature = simulate(ranks); });
    } catch (const std::exception& error) { // Every rank lands here, so none is left waiting.
        if (ranks.rank() == 0) {
            std::fprintf(stderr, "%s\n", error.what());
        }
    }
    MPI_Allreduce(MPI_IN_PLACE, &temperature, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    if (ranks.rank() == 0) {
        std::printf("particles T/kT %.3f\n", temperature / kT);
    }
    MPI_Finalize();
    return std::abs(temperature / kT - 1) < 0.02 ? 0 : 1;
}
