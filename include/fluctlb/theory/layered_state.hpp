// The steady state that the theory of layers expands around.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <vector>

#include <fluctlb/analysis/layers.hpp>
#include <fluctlb/engine/driver/engine.hpp>
#include <fluctlb/theory/column.hpp>

namespace fluctlb::detail {

/// The walls and the force of each layer, which must be the same all over it.
template <class Lattice, class Real, std::size_t D = Lattice::dimension>
std::vector<Layer<D>> bounds_by_layer(const BoundaryHandling<Lattice, Real>& boundaries,
                                      std::size_t axis) {
    const auto& grid = boundaries.grid();
    if (boundaries.has_colloids()) {
        refuse("the fluid has colloids, but the theory of layers needs it to vary along one axis "
               "alone. Predict the fluid without them.");
    }
    std::vector<Layer<D>> layers;
    grid.for_each_own_site([&](const Site<D>& site, std::size_t index, std::size_t /*own*/) {
        const std::size_t row = index / grid.sites_in(1);
        Layer<D> here{boundaries.walls().at(index) != 0};
        if (here.solid) {
            here.flow.velocity =
                boundaries.walls().wall(boundaries.walls().at(index)).given.velocity;
        } else {
            here.wall_potential = boundaries.potential_row(row)[site[0]];
            const auto [weight, value] = boundaries.solids().held_walls(row);
            here.contact = {weight[site[0]], value[site[0]]};
            std::ranges::transform(boundaries.solids().completion(row), here.completion.begin(),
                                   [&](const Real* entries) { return entries[site[0]]; });
            for (std::size_t a = 0; a < D; ++a) {
                here.force[a] = boundaries.force_row(a, grid.row_at(row))[site[0]];
                here.gravity[a] = boundaries.outside().acceleration(a, row)[site[0]];
            }
        }
        if (std::cmp_equal(site[axis], layers.size())) {
            layers.push_back(here);
        }
        const Layer<D>& first = layers.data()[site[axis]];
        if (here.solid != first.solid || here.flow.velocity != first.flow.velocity ||
            here.wall_potential != first.wall_potential || here.force != first.force ||
            here.gravity != first.gravity || here.contact.value != first.contact.value) {
            refuse("the walls or the outside forces at site ", site,
                   " differ from the rest of layer ", site[axis],
                   ", but the theory of layers needs them to vary along axis ", axis,
                   " alone. Check the axis, or use flat walls.");
        }
    });
    return layers;
}

/// The means of a field that must vary along one axis alone. Thermal waves on an interface pass,
/// and a drop does not.
template <std::size_t D>
Field<1> layered_means(const char* name, const Field<D>& field, int axis, double noise) {
    Field<1> means = layer_means(field, axis);
    double lowest = std::numeric_limits<double>::max();
    double highest = -lowest;
    for (const double value : field) {
        lowest = value != 0 ? std::min(lowest, value) : lowest;
        highest = value != 0 ? std::max(highest, value) : highest;
    }
    const double allowed =
        std::max(highest - lowest, 0.0) / 3 + 10 * noise + 1e-5 * std::max(highest, 0.0);
    for (std::size_t index = 0; index < field.size(); ++index) {
        const Site<D> site = site_of(index, field.shape());
        if (const double mean = means[{site.data()[axis]}];
            std::abs(field[site] - mean) > allowed) {
            refuse(
                "the ", name, " is ", field[site], " at site ", site, " and ", mean,
                " in that layer on average, but the theory of layers needs it to vary along axis ",
                axis, " alone. Check the axis, or start from a slab.");
        }
    }
    return means;
}

/// Each layer's mean state.
template <class Lattice, class Real, std::size_t D = Lattice::dimension>
std::vector<Layer<D>> layers_of(const Engine<Lattice, Real>& engine,
                                const DualScheme<Lattice>& scheme, int axis) {
    if (!engine.collectives().serial()) {
        refuse("the theory of layers runs on 1 rank, and not on ", engine.collectives().count(),
               ". Ask it of a narrow fluid without ranks.");
    }
    if (engine.boundaries().plane().exists()) {
        refuse("the fluid has a sliding plane, but the theory of layers takes none. Shear it with "
               "two sliding walls.");
    }
    if (engine.boundaries().walls().any([](const WallSurface<D>& surface) {
            return surface.is_reservoir || surface.slips() || surface.turns();
        })) {
        refuse("the fluid has a reservoir, or a wall that slips or turns, but the theory of layers "
               "takes only walls that rest or slide. Ask it of a second fluid with those.");
    }
    const std::size_t across = checked_index("the axis", axis, D);
    auto layers = bounds_by_layer(engine.boundaries(), across);

    const std::vector<SiteFlow<D>> flows = engine.own_flow();
    const auto field_of = [&](const auto& part) {
        Field<D> field(engine.grid().whole());
        std::ranges::transform(flows, field.begin(), part);
        return field;
    };
    const auto take = [&](const Field<1>& means, const auto& part) {
        for (std::size_t y = 0; y < layers.size(); ++y) {
            if (!layers[y].solid) {
                std::invoke(part, layers[y].flow) = means.data()[y];
            }
        }
    };
    const Field<D> density = field_of(&SiteFlow<D>::density);
    take(
        layered_means("density", density, axis, std::sqrt(std::ranges::max(density) * scheme.kT())),
        &SiteFlow<D>::density);
    if (scheme.has_field()) {
        const Field<D> field = field_of(&SiteFlow<D>::field);
        const double stiffness = std::abs(scheme.stiffness(std::ranges::max(field), 1));
        take(layered_means(name_of(scheme.transports), field, axis,
                           std::sqrt(scheme.kT() / stiffness)),
             &SiteFlow<D>::field);
    }
    for (std::size_t a = 0; a < D; ++a) {
        const auto speed = [a](auto& flow) -> auto& { return flow.velocity[a]; };
        take(layer_means(field_of(speed), axis), speed);
    }
    return layers;
}

/// The step at the steady state that a column settles into. It takes ever longer implicit steps in
/// time, which keep what is conserved and end as Newton's method.
template <class Lattice>
typename Column<Lattice>::Step steady_step(const Column<Lattice>& column) {
    using Vector = typename Column<Lattice>::Vector;
    using Matrix = Deferred<Eigen::MatrixXd, Lattice>;
    const auto mass = [&](const Vector& state) {
        return state.reshaped(column.state_size(), column.count()).topRows(Lattice::size).sum();
    };
    Vector state = column.first_state();
    const double first_mass = mass(state);
    const double scale = state.cwiseAbs().maxCoeff();

    auto step = column.step(state);
    const auto size_of = [&](const Vector& change) { return change.cwiseAbs().maxCoeff() / scale; };
    Vector change = column.change(step, state);
    const double longest = column.has_walls() ? 1e8 : 1e5;
    double duration = 10;
    constexpr int most_rounds = 40;
    for (int round = 0; round < most_rounds && size_of(change) > 1e-14; ++round) {
        Matrix system = -column.at(step, {}).step.real();
        system.diagonal().array() += 1 + 1 / duration;
        Vector trial = state + system.partialPivLu().solve(change);
        trial *= first_mass / mass(trial); // Not every force keeps it.
        auto tried = column.step(trial);
        const double gain = size_of(change) / size_of(column.change(tried, trial));
        if (size_of(change) < 1e-8 && duration == longest && gain < 2) {
            break; // An interface creeps across the lattice, or round-off is reached.
        }
        if (is_positive(gain - 0.25)) {
            state = std::move(trial);
            step = std::move(tried);
            change = column.change(step, state);
            duration = std::min(10 * duration, longest);
        } else {
            duration /= 10;
        }
    }
    if (!is_positive(1e-7 - size_of(change))) {
        refuse("the layers have no steady state: they still change by ", size_of(change),
               " in a step. Start nearer to one, at rest across the layers, and let walls take up "
               "any body force.");
    }
    return step;
}

} // namespace fluctlb::detail
