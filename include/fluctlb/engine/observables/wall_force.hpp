// The force of the fluid on a wall.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <stdexcept>

#include <fluctlb/engine/driver/engine.hpp>
#include <fluctlb/lattice/wavevector.hpp>

namespace fluctlb::detail {

/// What the pressure tensor needs of a force's free energy. Empty if it has none.
struct InteractionPressure {
    FunctionRef<double(double)> bulk;
    double kappa = 0;
    /// On weighted links the populations press as a gas of this density does, at every site.
    std::optional<double> gas_density{};
};

/// The pressure tensor of a square-gradient fluid beside a wall, less the lattice gas's own:
///     (rho mu - f0 - (kappa/2) g^2 - cs2 rho) I + kappa g g,     g = grad rho.
/// Inside a wall of affinity h the density counts as h/kappa higher, as it does in mu.
template <class Lattice>
auto excess_pressure(const InteractionPressure& f, const Field<Lattice::dimension>& density,
                     const FlagField<Lattice>& walls, const Site<Lattice::dimension>& site) {
    constexpr std::size_t D = Lattice::dimension;
    const double rho = density[site];
    const auto rise = [&](const Site<D>& c) {
        const WallLabel label = walls.at(moved(site, c));
        if (label == 0) {
            return density[moved(site, c)] - rho;
        }
        return f.kappa > 0 ? walls.wall(label).affinity / f.kappa : 0;
    };
    double laplacian = 0;
    for (std::size_t i = 1; i < Lattice::size; ++i) {
        laplacian += 2 / cs2 * Lattice::weights[i] * rise(Lattice::velocities[i]);
    }
    std::array<double, D> g{};
    std::array<double, D> squares{};  // as the free energy counts g^2: on the two links
    std::array<double, D> products{}; // as the first integral of a flat profile counts it
    double isotropic = f.bulk(rho) - cs2 * f.gas_density.value_or(rho) - f.kappa * rho * laplacian;
    for (std::size_t axis = 0; axis < D; ++axis) {
        Site<D> c{};
        c[axis] = 1;
        const double ahead = rise(c);
        const double behind = -rise(scaled(c, -1));
        g[axis] = (ahead + behind) / 2;
        squares[axis] = (ahead * ahead + behind * behind) / 2;
        products[axis] = ahead * behind;
        isotropic -= f.kappa * squares[axis] / 2;
    }
    std::array<std::array<double, D>, D> tensor{};
    for (std::size_t a = 0; a < D; ++a) {
        for (std::size_t b = 0; b < D; ++b) {
            tensor[a][b] = f.kappa * g[a] * g[b];
        }
        tensor[a][a] = isotropic + f.kappa * (squares[a] + products[a]) / 2;
    }
    return tensor;
}

/// Each link into the wall stands for the area 2 w_i c_i / cs2.
template <class Lattice, class Real>
auto excess_force(const InteractionPressure& f, const Field<Lattice::dimension>& density,
                  const BoundaryHandling<Lattice, Real>& boundaries, WallLabel wall) {
    std::array<ExactSum, Lattice::dimension> force{};
    for (const auto& row : boundaries.links().own_rows()) {
        for (const BoundarySite& boundary : boundaries.links().sites(row)) {
            if (boundary.wall == wall) {
                const auto site = boundaries.grid().site_at(boundary.x, row.row);
                const auto tensor = excess_pressure(f, density, boundaries.walls(), site);
                boundary.for_each_link([&](std::size_t i) {
                    for (std::size_t a = 0; a < force.size(); ++a) {
                        force[a].add(-2 / cs2 * Lattice::weights[i] *
                                     phase(tensor[a], Lattice::velocities[i]));
                    }
                });
            }
        }
    }
    return force;
}

/// At the own sites and in the ghost layers.
template <class Lattice, class Real>
Field<Lattice::dimension> held_density(const Engine<Lattice, Real>& engine) {
    const auto& grid = engine.grid();
    Field<Lattice::dimension> density(grid.size);
    engine.observe([&](const ObservedRow& row) {
        std::copy_n(row.values, row.width,
                    density.data() + grid.first_site(grid.own_row(row.index)));
    });
    engine.domain().fill_ghost_layers(density.data());
    return density;
}

template <class Lattice, class Real>
WallLabel label_after_a_step(const Engine<Lattice, Real>& engine, int number) {
    const int walls = engine.boundaries().walls().count();
    if (walls == 0) {
        refuse("the wall is ", number, ", but the fluid has none. Call add_wall first.");
    }
    const auto wall = static_cast<WallLabel>(checked_index("the wall", number, walls) + 1);
    engine.require_run();
    if (engine.time() == 0) {
        throw std::logic_error(
            "fluctlb: the force on a wall is that of the last step. Take one first.");
    }
    return wall;
}

/// The momentum that own sites gave a wall in the last step, for a mass excess of 0.
template <class Lattice, class Real>
auto link_momenta(const Engine<Lattice, Real>& engine, WallLabel wall) {
    const auto& links = engine.boundaries().links();
    const auto& velocity = engine.boundaries().walls().wall(wall).given.velocity;
    const double reference = engine.populations().scaling.reference;
    std::array<ExactSum, Lattice::dimension> sum{};
    for (const BoundaryRow& row : links.own_rows()) {
        const auto p = engine.populations().row(row.row);
        for (const BoundarySite& site : links.sites(row)) {
            if (site.wall != wall) {
                continue;
            }
            const double density = density_at(p, site.x, reference);
            site.for_each_link([&](std::size_t i) {
                const double returned = p[i][site.x] + Lattice::weights[i] * reference;
                const double sent = returned - density * sliding_gain<Lattice>(i, velocity);
                for (std::size_t axis = 0; axis < sum.size(); ++axis) {
                    sum[axis].add(-Lattice::velocities[i][axis] * (sent + returned));
                }
            });
        }
    }
    return sum;
}

/// The momentum exchange of the last step.
template <class Lattice, class Real>
std::array<double, Lattice::dimension> exchanged_momentum(const Engine<Lattice, Real>& engine,
                                                          WallLabel wall) {
    auto force = totals(link_momenta(engine, wall), engine.collectives());
    for (double& component : force) {
        component *= 1 + engine.populations().scaling.excess;
    }
    if (!std::ranges::all_of(force, is_finite)) {
        engine.require_sound_densities();
    }
    return force;
}

/// An interaction force acts past the populations, so its share of the pressure is added.
template <class Lattice, class Real>
std::array<double, Lattice::dimension> wall_force(const Engine<Lattice, Real>& engine,
                                                  InteractionPressure pressure, int number) {
    const WallLabel wall = label_after_a_step(engine, number);
    auto force = exchanged_momentum(engine, wall);
    if (engine.traits().weighs_links) {
        pressure.gas_density = engine.populations().scaling.reference;
    }
    if (pressure.bulk) {
        const auto excess =
            totals(excess_force(pressure, held_density(engine), engine.boundaries(), wall),
                   engine.collectives());
        std::ranges::transform(force, excess, force.begin(), std::plus{});
    }
    return force;
}

} // namespace fluctlb::detail
