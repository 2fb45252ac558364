// The force and the torque of the fluid on a wall.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <vector>

#include <fluctlb/engine/observables/wall_loads.hpp>
#include <fluctlb/lattice/wavevector.hpp>
#include <fluctlb/thermo/free_energy.hpp>

namespace fluctlb::detail {

/// What the pressure tensor needs of a force's free energy. Empty if it has none.
struct InteractionPressure {
    std::function<double(double)> bulk{};
    double kappa = 0;
    /// On weighted links the populations press as a gas of this density does, at every site. For a
    /// transported field it is 0, and that field takes the density's place in all that follows.
    std::optional<double> gas_density{};
};

template <class Force>
InteractionPressure pressure_of(const Force& force) {
    if constexpr (is_non_ideal<Force>) {
        const auto& f = force.free_energy;
        return {[&f](double rho) { return bulk_pressure(f, rho); }, static_cast<double>(f.kappa)};
    } else if constexpr (transported_by<Force> == Transported::composition) {
        const auto& f = force.free_energy;
        return {[&f](double phi) { return bulk_pressure(f, phi); }, static_cast<double>(f.kappa),
                0};
    } else if constexpr (transported_by<Force> == Transported::relative_temperature) {
        return {[&force](double theta) { return force.pressure(theta); }, 0, 0};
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
        if (label != 0 && walls.wall(label).is_open()) {
            return walls.wall(label).density - rho;
        }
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

/// At the own sites and in the ghost layers.
template <class Lattice, class Real>
Field<Lattice::dimension> held_density(const Engine<Lattice, Real>& engine) {
    const auto& grid = engine.grid();
    Field<Lattice::dimension> density(grid.size);
    engine.observe([&](const ObservedRow& row) {
        double* out = density.data() + grid.first_site(grid.own_row(row.index));
        for (std::size_t x = 0; x < row.width; ++x) {
            out[x] = row.transported == nullptr ? row.moment(0, x) : row.field(x);
        }
    });
    engine.domain().fill_ghost_layers(density.data());
    return density;
}

/// An interaction force acts past the populations, so this share of the pressure must be added.
/// Each link into a wall stands for the area 2 w_i c_i / cs2. Gravity adds the weight of half a
/// link, if the force takes it as a potential.
template <class Lattice, class Real>
WallLoads excess_loads(const Engine<Lattice, Real>& engine, InteractionPressure f, WallLabel only) {
    constexpr std::size_t D = Lattice::dimension;
    const auto& boundaries = engine.boundaries();
    LoadSums sums(engine, only);
    if (boundaries.walls().empty()) {
        return sums.total();
    }
    if (engine.traits().weighs_links) {
        f.gas_density = engine.populations().scaling.reference;
    }
    const auto density = held_density(engine);
    for (const BoundaryRow& row : boundaries.links().own_rows()) {
        for (const BoundarySite& boundary : boundaries.links().sites(row)) {
            if (!sums.select(boundary.wall, row.row)) {
                continue;
            }
            const Site<D> site = engine.grid().site_at(boundary.x, row.row);
            const auto tensor = excess_pressure(f, density, boundaries.walls(), site);
            boundary.for_each_link([&](std::size_t i) {
                const Site<D>& c = Lattice::velocities[i];
                const double weight = density[site] * phase(boundaries.outside().tilt(), c) / 2;
                const auto force = array_of<D>([&](auto a) {
                    return 2 / cs2 * Lattice::weights[i] * (weight * c[a] - phase(tensor[a], c));
                });
                sums.add(boundary.x, force, array_of<D>([&](auto a) { return -0.5 * c[a]; }));
            });
        }
    }
    return sums.total();
}

/// The momentum exchange of the last step: twice what came back, less what the walls added to it.
/// It acts along each link, so the site serves as its arm.
template <class Lattice, class Real>
WallLoads exchanged_momenta(const Engine<Lattice, Real>& engine, WallLabel only) {
    using Vector = std::array<double, Lattice::dimension>;
    const auto& boundaries = engine.boundaries();
    const Scaling& scaling = engine.populations().scaling;
    LoadSums sums(engine, only);
    if (boundaries.walls().empty()) {
        return sums.total();
    }
    const auto is_covered = [&](Row row, int x) {
        return boundaries.has_colloids() &&
               boundaries.labels_from(engine.grid().first_site(row))[x] == colloid_label;
    };
    const auto add = [&](WallLabel wall, Row row, int x, Vector momentum) {
        if (sums.select(wall, row)) {
            std::ranges::for_each(momentum, [&](double& part) { part *= 1 + scaling.excess; });
            sums.add(x, momentum);
        }
    };
    for (const BoundaryRow& row : boundaries.links().own_rows()) {
        const auto p = engine.populations().row(row.row);
        for (const BoundarySite& site : boundaries.links().sites(row)) {
            Vector force{};
            site.for_each_link([&](std::size_t i) {
                // Where a colloid has no links to the wall, the mean pressure acts on both.
                const double returned =
                    is_covered(row.row, site.x)
                        ? Lattice::weights[i] * engine.mean_density()
                        : p[i][site.x] + Lattice::weights[i] * scaling.reference;
                for (std::size_t axis = 0; axis < force.size(); ++axis) {
                    force[axis] -= 2 * Lattice::velocities[i][axis] * returned;
                }
            });
            add(site.wall, row.row, site.x, force);
        }
    }
    const auto add_gift = [&](WallLabel wall, Row row, int x, const Vector& momentum) {
        add(wall, row, x, is_covered(row, x) ? Vector{} : momentum);
    };
    boundaries.for_each_gift(engine.populations(), add_gift, [&] { sums.flush(); });
    return sums.total();
}

/// Sets aside the momentum exchange, unless that has been done.
template <class Lattice, class Real>
void keep_exchange(const Engine<Lattice, Real>& engine, KeptWallForces& kept) {
    if (kept.exchange.forces.empty()) {
        kept.exchange = exchanged_momenta(engine, 0);
        kept.seams = engine.boundaries().seams();
    }
}

/// Call it before a change between two steps. Give the pressure if the change alters that too.
template <class Lattice, class Real>
void keep_wall_forces(Engine<Lattice, Real>& engine, const InteractionPressure& pressure) {
    if (!engine.holds_a_run() || !engine.has_stepped()) {
        return;
    }
    KeptWallForces& kept = engine.kept_wall_forces();
    keep_exchange(engine, kept);
    if (pressure.bulk && kept.excess.forces.empty()) {
        kept.excess = excess_loads(engine, pressure, 0);
    }
}

/// On one wall in the last step.
template <std::size_t D>
struct WallLoad {
    std::array<double, D> force{};
    std::array<double, D == 2 ? 1 : 3> torque{}; ///< about the origin
    std::array<std::int64_t, D> seams{};
    bool knows_torque = true;
};

template <class Lattice, class Real, std::size_t D = Lattice::dimension>
WallLoad<D> wall_load(const Engine<Lattice, Real>& engine, const InteractionPressure& pressure,
                      int number) {
    const WallLabel wall = engine.boundaries().walls().label_of(Kind::wall, number);
    engine.require_run();
    if (!engine.has_stepped()) {
        throw std::logic_error(
            "fluctlb: the force on a wall is that of the last step. Take one first.");
    }
    const auto add_entries = [&](auto& sum, const auto& by_label) {
        for (std::size_t n = 0; n < sum.size(); ++n) {
            const std::size_t place = sum.size() * wall + n;
            sum[n] += place < by_label.size() ? by_label[place] : 0; // It may be newer than they.
        }
    };
    WallLoad<D> load;
    const auto add = [&](const WallLoads& loads) {
        add_entries(load.force, loads.forces);
        add_entries(load.torque, loads.torques);
        load.knows_torque = load.knows_torque && !loads.torques.empty();
    };
    const KeptWallForces& kept = engine.kept_wall_forces();
    const bool is_kept = !kept.exchange.forces.empty();
    add(is_kept ? kept.exchange : exchanged_momenta(engine, wall));
    add_entries(load.seams, is_kept ? kept.seams : engine.boundaries().seams());
    if (!std::ranges::all_of(load.force, is_finite)) {
        engine.require_sound_densities();
    }
    if (const auto* bodies = engine.bodies()) {
        if (pressure.bulk) {
            refuse("the force on a wall is unknown in a mixture with colloids. Take it from the "
                   "change of `total_momentum`, or from the forces on the colloids.");
        }
        std::ranges::transform(load.force, bodies->force_on(wall), load.force.begin(), std::plus{});
    }
    if (pressure.bulk) {
        add(kept.excess.forces.empty() ? excess_loads(engine, pressure, wall) : kept.excess);
    }
    return load;
}

template <class Lattice, class Real, std::size_t D>
Axial<D> wall_torque(const Engine<Lattice, Real>& engine, const InteractionPressure& pressure,
                     int number, const std::array<double, D>& about) {
    if (!std::ranges::all_of(about, is_finite)) {
        refuse("the torque is asked about ", about, ", but that must be finite. Give it in sites.");
    }
    if (engine.bodies() != nullptr) {
        refuse("the torque on a wall is unknown beside colloids. Use `wall_force`, and split the "
               "wall where the arm matters.");
    }
    WallLoad<D> load = wall_load(engine, pressure, number);
    if (!load.knows_torque) {
        throw std::logic_error("fluctlb: this run comes from a checkpoint that holds no torques. "
                               "Take a step first.");
    }
    const auto shift =
        components(cross(unwrapped(about, load.seams.data(), engine.grid().whole()), load.force));
    std::ranges::transform(load.torque, shift, load.torque.begin(), std::minus{});
    if constexpr (D == 2) {
        return load.torque[0];
    } else {
        return load.torque;
    }
}

} // namespace fluctlb::detail
