// LAMMPS as the host: beads and bead-spring chains, with this library as their solvent.
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <deque>
#include <numbers>
#include <stdexcept>
#include <string>
#include <vector>

#include <fluctlb/fluctlb.hpp>

#include "support/command_line.hpp"
#include "support/lammps.hpp"
#include "support/simple_fluid.hpp"

using namespace fluctlb;
using example::Lammps;

namespace {

using Solvent = Solver<D3Q19, MRT, NoForce, FDBENoise>;
using Beads = std::vector<Lammps::Vector>;

constexpr double bead_mass = 10;
constexpr double bead_size = 2;
constexpr double bond_length = 2.4;
constexpr double viscosity = 1.0 / 6;

/// LAMMPS makes a whole step of velocity Verlet, and the friction follows it.
void step(Lammps& lammps, Solvent& fluid, double friction) {
    lammps.run("run 1 pre no post no");
    fluid.step();
    couple_particles(fluid, {.friction = friction}, lammps.positions(), lammps.velocities(),
                     bead_mass, lammps.identities());
}

Solvent solvent(const example::Settings& settings) {
    Solvent fluid = example::make_fluid<D3Q19>(settings, MRT{}, NoForce{});
    fluid.thermalize();
    return fluid;
}

/// They fill a cube row by row, back and forth, so that each lies next to the one before.
void add_beads(Lammps& lammps, int side, int count, double spacing) {
    for (int n = 0; n < count; ++n) {
        const auto folded = [=](int k) {
            return k / side % 2 == 0 ? k % side : side - 1 - k % side;
        };
        lammps.run("create_atoms 1 single ", spacing * folded(n), " ", spacing * folded(n / side),
                   " ", spacing * folded(n / side / side), " units box");
    }
    lammps.run("mass 1 ", bead_mass, "\nneighbor 1 bin\nneigh_modify delay 0\nfix move all nve");
}

double squared_distance(const Lammps::Vector& a, const Lammps::Vector& b) {
    return std::pow(a[0] - b[0], 2) + std::pow(a[1] - b[1], 2) + std::pow(a[2] - b[2], 2);
}

/// Each bead on a spring has 3 kT/2 of either energy.
void tether_beads(example::Job& job) {
    const example::Settings& settings = job.settings;
    constexpr int count = 64;
    constexpr double stiffness = 0.05;
    Lammps lammps(settings.size[0]);
    add_beads(lammps, 4, count, settings.size[0] / 4.0);
    lammps.run("pair_style zero 1\npair_coeff * *\nfix tether all spring/self ", stiffness,
               "\nrun 0");
    const Beads anchors = lammps.unfolded();
    Solvent fluid = solvent(settings);

    std::array<TimeAverage, 2> energies;
    for (std::int64_t time = -2000; time < settings.steps / 4; ++time) {
        step(lammps, fluid, settings.friction);
        if (time >= 0 && time % 10 == 0) {
            const Beads beads = lammps.unfolded();
            std::array<double, 2> twice{};
            for (std::size_t n = 0; n < beads.size(); ++n) {
                twice[0] += stiffness * squared_distance(beads[n], anchors[n]);
            }
            for (const double speed : lammps.velocities()) {
                twice[1] += bead_mass * speed * speed;
            }
            energies[0].add(twice[0] / (3 * count * settings.kT));
            energies[1].add(twice[1] / (3 * count * settings.kT));
        }
    }
    for (std::size_t kind = 0; kind < 2; ++kind) {
        const char* name = kind == 0 ? "spring" : "kinetic";
        const auto [value, error] = energies[kind].estimate();
        job.table.row(name, count, value, error, 1);
        std::printf("Tethered beads have %.3f +- %.3f of their %s energy.\n", value, error, name);
    }
}

/// 1/r and its periodic images, by Ewald's sum, in units of the box. Near 0 it is 1/r - 2.837.
double periodic_inverse_distance(const Lammps::Vector& r) {
    constexpr double pi = std::numbers::pi;
    double sum = -pi / 4;
    for (int image = 0; image < 125; ++image) {
        const std::array whole{image % 5 - 2, image / 5 % 5 - 2, image / 25 - 2};
        const Lammps::Vector n{1.0 * whole[0], 1.0 * whole[1], 1.0 * whole[2]};
        const double distance = std::sqrt(squared_distance(r, n));
        sum += std::erfc(2 * distance) / distance;
        if (const double n2 = squared_distance(n, {}); n2 > 0) {
            sum += std::exp(-pi * pi * n2 / 4) / (pi * n2) *
                   std::cos(2 * pi * (n[0] * r[0] + n[1] * r[1] + n[2] * r[2]));
        }
    }
    return sum;
}

/// Kirkwood's mobility of the center of mass, in a periodic box. A bead's own is that of
/// docs/particles.md.
double kirkwood(const Beads& beads, double length, double friction) {
    constexpr double reduced_mass = 1 / (1 / bead_mass + 1.0 / 8);
    const double own =
        1 / (2 * reduced_mass * std::tanh(friction / (2 * reduced_mass))) + 1 / (18.7 * viscosity);
    double pairs = 0;
    for (const auto& a : beads) {
        for (const auto& b : beads) {
            Lammps::Vector r{};
            for (std::size_t axis = 0; axis < 3; ++axis) {
                r[axis] = std::remainder((a[axis] - b[axis]) / length, 1);
            }
            pairs += (&a == &b ? -2.837 : periodic_inverse_distance(r)) / length;
        }
    }
    const auto count = static_cast<double>(beads.size());
    // The total momentum is 0, so the fluid recoils. That lessens both the push and the speed.
    const double fluid_share = 1 / (1 + count * bead_mass / std::pow(length, 3));
    return fluid_share * fluid_share *
           (own / count + pairs / (6 * std::numbers::pi * viscosity * count * count));
}

/// A chain in a good solvent, which LAMMPS's own thermostat has coiled.
void add_chain(Lammps& lammps, int count, const example::Settings& settings) {
    const double kT = settings.kT;
    add_beads(lammps, 3, count, bond_length);
    lammps.run("pair_style lj/cut ", std::pow(2, 1.0 / 6) * bead_size, "\npair_coeff * * ", kT, " ",
               bead_size, "\nbond_style harmonic\nbond_coeff 1 ", 50 * kT, " ", bond_length,
               "\nspecial_bonds lj 0 1 1\ncomm_modify cutoff 5");
    for (int n = 1; n < count; ++n) {
        lammps.run("create_bonds single/bond 1 ", n, " ", n + 1);
    }
    lammps.run("fix warm all langevin ", kT, " ", kT, " 500 ", 1 + settings.seed % 1'000'000,
               "\nrun 50000\nunfix warm\nvelocity all zero linear\nrun 0");
}

double largest_total_momentum(const Lammps& lammps, const Solvent& fluid) {
    auto total = fluid.total_momentum();
    for (std::size_t n = 0; n < lammps.velocities().size(); ++n) {
        total[n % 3] += bead_mass * lammps.velocities()[n];
    }
    return std::max({std::abs(total[0]), std::abs(total[1]), std::abs(total[2])});
}

/// From the slope of the mean square displacement, once momentum has crossed the box.
void diffuse_chain(example::Job& job, int count) {
    const example::Settings& settings = job.settings;
    const int length = settings.size[0];
    Lammps lammps(length);
    add_chain(lammps, count, settings);
    Solvent fluid = solvent(settings);

    constexpr std::size_t looks = 4; // in each of the two lags
    const int interval = length * length / 8;
    std::deque<Lammps::Vector> centers;
    TimeAverage measured;
    TimeAverage theory;
    for (std::int64_t time = 1; time <= settings.steps; ++time) {
        step(lammps, fluid, settings.friction);
        if (time % interval != 0) {
            continue;
        }
        const Beads beads = lammps.unfolded();
        Lammps::Vector& center = centers.emplace_front();
        for (std::size_t n = 0; n < 3 * beads.size(); ++n) {
            center[n % 3] += beads[n / 3][n % 3] / count;
        }
        if (centers.size() > 2 * looks) {
            const double near = (squared_distance(center, centers[looks]) +
                                 squared_distance(centers[looks], centers.back())) /
                                2;
            measured.add((squared_distance(center, centers.back()) - near) /
                         (6.0 * looks * interval * settings.kT));
            centers.pop_back();
        }
        if (time / interval % 32 == 1) { // The chain's shape changes slowly.
            theory.add(kirkwood(beads, length, settings.friction));
        }
    }
    const auto [value, error] = measured.estimate();
    const double momentum = largest_total_momentum(lammps, fluid);
    job.table.row("diffusion", count, value, error, theory.estimate().value);
    job.table.row("momentum", count, momentum, 0, 0);
    std::printf(
        "%2d beads: D/kT = %.4f +- %.4f, and Kirkwood gives %.4f. The total momentum is %.0e.\n",
        count, value, error, theory.estimate().value, momentum);
    std::fflush(stdout);
}

void measure(example::Job& job) {
    const std::vector<int>& size = job.settings.size;
    if (size != std::vector(3, size[0]) || size[0] < 12) {
        throw std::invalid_argument("the box must be a cube of 12 sites or more, as in 16x16x16.");
    }
    if (const int fewest = 10 * size[0] * size[0]; job.settings.steps < fewest) {
        throw std::invalid_argument("--steps is " + std::to_string(job.settings.steps) +
                                    ", but this box needs " + std::to_string(fewest) + " or more.");
    }
    tether_beads(job);
    for (const int count : {4, 8, 16}) {
        diffuse_chain(job, count);
    }
    lammps_mpi_finalize();
}

} // namespace

int main(int argc, char** argv) {
    return example::run(
        argc, argv,
        {.name = "lammps_polymer",
         .purpose =
             "Couples LAMMPS's bead-spring chains to the fluid, and tests Kirkwood's formula.",
         .columns = {"curve", "position", "value", "error", "theory"},
         .resumable = false,
         .takes_3d = true,
         .takes_ranks = false},
        {.size = {16, 16, 16},
         .steps = 400'000,
         .threads = 1,
         .kT = 1e-4,
         .tau = 0,
         .kappa = 0,
         .sound_speed = 0,
         .friction = 5},
        measure);
}
