// The force of the fluid on a wall.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <stdexcept>
#include <vector>

#include <fluctlb/engine/driver/engine.hpp>
#include <fluctlb/lattice/wavevector.hpp>
#include <fluctlb/thermo/free_energy.hpp>

namespace fluctlb::detail {

/// What the pressure tensor needs of a force's free energy. Empty if it has none.
struct InteractionPressure {
    std::function<double(double)> bulk{};
    double kappa = 0;
    /// On weighted links the populations press as a gas of this density does, at every site.
    std::optional<double> gas_density{};
};

template <class Force>
InteractionPressure pressure_of(const Force& force) {
    if constexpr (is_non_ideal<Force>) {
        const auto& f = force.free_energy;
        return {[&f](double rho) { return bulk_pressure(f, rho); }, static_cast<double>(f.kappa)};
    } else {
        return {};
    }
}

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

/// For one wall, or for all if `only` is 0: the sums of force_on(row, its populations, site) over
/// their boundary sites, as D numbers for each label.
template <class Lattice, class Real>
std::vector<double> sum_by_wall(const Engine<Lattice, Real>& engine, WallLabel only,
                                const auto& force_on) {
    constexpr std::size_t D = Lattice::dimension;
    const auto& walls = engine.boundaries().walls();
    std::vector<double> forces(D * static_cast<std::size_t>(walls.count() + 1));
    if (walls.empty()) {
        return forces;
    }
    const auto& links = engine.boundaries().links();
    std::map<std::size_t, std::array<ExactSum, D>> sums;
    for (const BoundaryRow& row : links.own_rows()) {
        const auto sites = links.sites(row);
        const auto p = engine.populations().row(row.row);
        for (auto site = sites.begin(); site != sites.end();) {
            const WallLabel wall = site->wall;
            std::array<double, D> part{};
            for (; site != sites.end() && site->wall == wall; ++site) {
                if (only == 0 || wall == only) {
                    std::ranges::transform(part, force_on(row.row, p, *site), part.begin(),
                                           std::plus{});
                }
            }
            unroll<D>([&](auto axis) { sums[wall][axis].add(part[axis]); });
        }
    }
    for (std::size_t wall = 1; wall < forces.size() / D; ++wall) {
        if ((only == 0 || wall == only) && walls.sites_of(static_cast<WallLabel>(wall)) > 0) {
            std::ranges::copy(totals(sums[wall], engine.collectives()), &forces[D * wall]);
        }
    }
    return forces;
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

/// An interaction force acts past the populations, so this share of the pressure must be added.
/// Each link into a wall stands for the area 2 w_i c_i / cs2.
template <class Lattice, class Real>
std::vector<double> excess_forces(const Engine<Lattice, Real>& engine, InteractionPressure f,
                                  WallLabel only) {
    if (engine.traits().weighs_links) {
        f.gas_density = engine.populations().scaling.reference;
    }
    const auto density = held_density(engine);
    return sum_by_wall(engine, only, [&](Row row, const auto& /*p*/, const BoundarySite& site) {
        const auto tensor = excess_pressure(f, density, engine.boundaries().walls(),
                                            engine.grid().site_at(site.x, row));
        std::array<double, Lattice::dimension> force{};
        site.for_each_link([&](std::size_t i) {
            for (std::size_t a = 0; a < force.size(); ++a) {
                force[a] -=
                    2 / cs2 * Lattice::weights[i] * phase(tensor[a], Lattice::velocities[i]);
            }
        });
        return force;
    });
}

/// The momentum exchange of the last step, from the populations that it left.
template <class Lattice, class Real>
std::vector<double> exchanged_momenta(const Engine<Lattice, Real>& engine, WallLabel only) {
    const Scaling& scaling = engine.populations().scaling;
    return sum_by_wall(engine, only, [&](Row /*row*/, const auto& p, const BoundarySite& site) {
        const auto& wall = engine.boundaries().walls().wall(site.wall);
        const double density = wall.slides() ? density_at(p, site.x, scaling.reference) : 0;
        std::array<double, Lattice::dimension> force{};
        site.for_each_link([&](std::size_t i) {
            const double returned = p[i][site.x] + Lattice::weights[i] * scaling.reference;
            const double sent = returned - density * sliding_gain<Lattice>(i, wall.given.velocity);
            for (std::size_t axis = 0; axis < force.size(); ++axis) {
                force[axis] -=
                    Lattice::velocities[i][axis] * (1 + scaling.excess) * (sent + returned);
            }
        });
        return force;
    });
}

/// Call it before a change between two steps. Give the pressure if the change alters that too.
template <class Lattice, class Real>
void keep_wall_forces(Engine<Lattice, Real>& engine, const InteractionPressure& pressure) {
    if (!engine.holds_a_run() || !engine.has_stepped()) {
        return;
    }
    KeptWallForces& kept = engine.kept_wall_forces();
    if (kept.exchange.empty()) {
        kept.exchange = exchanged_momenta(engine, 0);
    }
    if (pressure.bulk && kept.excess.empty()) {
        kept.excess = engine.boundaries().walls().empty() ? kept.exchange
                                                          : excess_forces(engine, pressure, 0);
    }
}

template <class Lattice, class Real>
std::array<double, Lattice::dimension> wall_force(const Engine<Lattice, Real>& engine,
                                                  const InteractionPressure& pressure, int number) {
    const WallLabel wall = engine.boundaries().walls().label_of(number);
    engine.require_run();
    if (!engine.has_stepped()) {
        throw std::logic_error(
            "fluctlb: the force on a wall is that of the last step. Take one first.");
    }
    std::array<double, Lattice::dimension> force{};
    const auto add = [&](const std::vector<double>& forces) {
        for (std::size_t axis = 0; axis < force.size(); ++axis) {
            const std::size_t place = force.size() * wall + axis;
            force[axis] += place < forces.size() ? forces[place] : 0; // It may be newer than they.
        }
    };
    const KeptWallForces& kept = engine.kept_wall_forces();
    add(kept.exchange.empty() ? exchanged_momenta(engine, wall) : kept.exchange);
    if (!std::ranges::all_of(force, is_finite)) {
        engine.require_sound_densities();
    }
    if (pressure.bulk) {
        add(kept.excess.empty() ? excess_forces(engine, pressure, wall) : kept.excess);
    }
    return force;
}

} // namespace fluctlb::detail
