// The force and the torque of the fluid on a wall.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <mutex>
#include <stdexcept>
#include <utility>
#include <vector>

#include <fluctlb/engine/observables/pressure_tensor.hpp>
#include <fluctlb/engine/observables/wall_loads.hpp>

namespace fluctlb::detail {

/// (G - 1) grad p at a site beside a wall. A transported field's force takes it from the wall.
template <class Lattice, class Real, std::size_t D = Lattice::dimension>
std::array<double, D> completed_gradient(const BoundaryHandling<Lattice, Real>& boundaries, Row row,
                                         int x, const auto& pressure) {
    const Site<D> site = boundaries.grid().site_at(x, row);
    std::array<double, D> open{};
    for (std::size_t i = 1; i < Lattice::size; ++i) {
        const Site<D>& c = Lattice::velocities[i];
        const double rise = boundaries.walls().closing(site, c) == 0
                                ? pressure(moved(site, c)) - pressure(site)
                                : 0;
        unroll<D>([&](auto axis) { open[axis] += Lattice::weights[i] / cs2 * c[axis] * rise; });
    }
    const auto G = boundaries.solids().completion(boundaries.grid().index(row));
    const auto whole = completed([&](std::size_t n) { return double{G[n][x]}; }, open);
    return array_of<D>([&](auto axis) { return whole[axis] - open[axis]; });
}

/// An interaction force acts past the populations, so this share of the pressure must be added.
/// Each link into a wall stands for the area 2 w_i c_i / cs2. Gravity adds the weight of half a
/// link, if the force takes it as a potential.
template <class Lattice, class Real>
WallLoads excess_loads(const Engine<Lattice, Real>& engine, InteractionPressure f) {
    constexpr std::size_t D = Lattice::dimension;
    const auto& boundaries = engine.boundaries();
    LoadSums sums(engine);
    if (boundaries.walls().empty()) {
        return sums.total();
    }
    if (engine.traits().weighs_links) {
        f.gas_density = engine.populations().scaling.reference;
    }
    f.origin = engine.traits().origin;
    const auto density = held_density(engine);
    const bool is_a_gradient = engine.traits().has_field() && f.kappa == 0;
    const auto pressure = [&](const Site<D>& site) {
        return f.bulk(density[site]) - (f.origin != 0 ? f.origin * f.potential(density[site]) : 0);
    };
    for (const BoundaryRow& row : boundaries.links().own_rows()) {
        int last_x = -1;
        for (const BoundarySite& boundary : boundaries.links().sites(row)) {
            sums.select(boundary.wall, row.row);
            const Site<D> site = engine.grid().site_at(boundary.x, row.row);
            const auto tensor = excess_pressure(f, boundaries.walls(), site, [&](const Site<D>& c) {
                return density[moved(site, c)];
            });
            boundary.for_each_link([&](std::size_t i) {
                const Site<D>& c = Lattice::velocities[i];
                const double weight = density[site] * phase(boundaries.outside().tilt(), c) / 2;
                const auto force = array_of<D>([&](auto a) {
                    return 2 / cs2 * Lattice::weights[i] * (weight * c[a] - phase(tensor[a], c));
                });
                sums.add(boundary.x, force, array_of<D>([&](auto a) { return -0.5 * c[a]; }));
            });
            if (is_a_gradient && std::exchange(last_x, boundary.x) != boundary.x) {
                sums.add(boundary.x, completed_gradient(boundaries, row.row, boundary.x, pressure));
            }
        }
    }
    return sums.total();
}

/// The momentum exchange of the last step: twice what came back, less what the walls added to it.
/// It acts along each link, so the site serves as its arm.
template <class Lattice, class Real>
WallLoads exchanged_momenta(const Engine<Lattice, Real>& engine) {
    using Vector = std::array<double, Lattice::dimension>;
    const auto& boundaries = engine.boundaries();
    const Scaling& scaling = engine.populations().scaling;
    LoadSums sums(engine);
    if (boundaries.walls().empty()) {
        return sums.total();
    }
    const auto is_covered = [&](Row row, int x) {
        return boundaries.has_colloids() &&
               boundaries.labels_from(engine.grid().first_site(row))[x] == colloid_label;
    };
    const auto add = [&](WallLabel wall, Row row, int x, Vector momentum) {
        sums.select(wall, row);
        std::ranges::for_each(momentum, [&](double& part) { part *= 1 + scaling.excess; });
        sums.add(x, momentum);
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
    sums.flush();
    engine.resting().for_each_load(engine.grid(), add);
    return sums.total();
}

/// Sets aside the momentum exchange, unless that has been done.
template <class Lattice, class Real>
void keep_exchange(const Engine<Lattice, Real>& engine, KeptWallForces& kept) {
    if (kept.exchange.forces.empty()) {
        kept.exchange = exchanged_momenta(engine);
        kept.seams = engine.boundaries().seams();
    }
}

/// Call it before a change between two steps. Give the pressure if the change alters that too.
template <class Lattice, class Real>
void keep_wall_forces(const Engine<Lattice, Real>& engine, const InteractionPressure& pressure) {
    if (!engine.holds_a_run() || !engine.has_stepped()) {
        return;
    }
    KeptWallForces& kept = engine.kept_wall_forces();
    keep_exchange(engine, kept);
    if (pressure.bulk && kept.excess.forces.empty()) {
        kept.excess = excess_loads(engine, pressure);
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
    KeptWallForces& kept = engine.kept_wall_forces();
    const std::scoped_lock one_at_a_time(engine.measuring());
    keep_exchange(engine, kept);
    add(kept.exchange);
    add_entries(load.seams, kept.seams);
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
        keep_wall_forces(engine, pressure);
        add(kept.excess);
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
