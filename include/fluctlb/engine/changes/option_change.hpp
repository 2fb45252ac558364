// Gives a run new options. Its populations, its time and so its noise's stream go on.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstring>
#include <numeric>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include <fluctlb/engine/driver/boundary_setup.hpp>
#include <fluctlb/engine/driver/make_engine.hpp>
#include <fluctlb/engine/observables/wall_force.hpp>

namespace fluctlb::detail {

/// It only spares work, so it may say no for equal values.
template <class T>
bool surely_equal(const T& a, const T& b) {
    if constexpr (std::is_empty_v<T>) {
        return true;
    } else if constexpr (std::equality_comparable<T>) {
        return a == b;
    } else if constexpr (std::is_trivially_copyable_v<T>) {
        // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison)
        return std::memcmp(&a, &b, sizeof(T)) == 0;
    } else {
        return false;
    }
}

template <class Force>
bool same_free_energy(const Force& a, const Force& b) {
    if constexpr (is_non_ideal<Force> || transported_by<Force> == Transported::composition) {
        return surely_equal(a.free_energy, b.free_energy);
    } else if constexpr (transported_by<Force> == Transported::relative_temperature) {
        return surely_equal(a, b);
    } else {
        return true;
    }
}

/// Refuses kernels that could not work at the densities that the fluid has now.
template <class Lattice, class Real>
FLUCTLB_SETUP void require_usable_now(const Engine<Lattice, Real>& engine,
                                      const KernelInterface<Lattice, Real>& kernels) {
    const double mean = engine.state().densities.mean;
    std::vector<DensityRange> rows(engine.grid().own_rows(), {mean, mean});
    engine.observe([&](const ObservedRow& row) {
        for (std::size_t x = 0; x < row.width; ++x) {
            if (row.wall(x) == 0) {
                rows[row.index].include(row.moment(0, x), row.moment(0, x));
            }
        }
    });
    const DensityRange range = engine.collectives().reduce(
        std::accumulate(rows.begin(), rows.end(), rows.front(), DensityRange::joined),
        DensityRange::joined);
    if (range.lowest + kernels.traits().density_margin <= 0) {
        refuse("the fluid has a density of ", range.lowest,
               ", which these options do not allow. Keep least_density as it was.");
    }
    kernels.require_usable(range.highest);
    kernels.require_usable(range.lowest > 0 ? range.lowest : mean);
}

template <class Lattice, class Real>
void require_halo(const Decomposition<Lattice::dimension>& domain,
                  const KernelInterface<Lattice, Real>& kernels) {
    const int held = domain.partition.ghost_layers - widest_radius;
    if (const int needed = std::max(kernels.plan(false).depth(), kernels.plan(true).depth());
        needed > held) {
        refuse("these options read ", needed, " rows around a rank's block, but its halo has ",
               held,
               ". Make the solver with the most sweeps that it will need, and then set fewer.");
    }
}

/// The same contact angles, for another free energy.
template <class Lattice, class Real>
FLUCTLB_SETUP BoundaryHandling<Lattice, Real> rewetted(const Engine<Lattice, Real>& engine,
                                                       FunctionRef<double(double)> affinity) {
    auto given = engine.boundaries().conditions();
    for (int number = 1; number <= given.walls.count(); ++number) {
        const auto label = static_cast<WallLabel>(number);
        if (auto surface = given.walls.wall(label); surface.given.contact_angle_degrees != 90) {
            surface.affinity = affinity(surface.given.contact_angle_degrees);
            given.walls.set(label, surface);
        }
    }
    return {engine.domain(), std::move(given), engine.traits()};
}

/// All that may be refused comes before the first change.
template <class Scheme, class Lattice, class Real, class Options>
void change_options(Engine<Lattice, Real>& engine, const Options& old, const Options& next,
                    const Ranks& ranks) {
    const Collectives& collectives = engine.collectives();
    if (!collectives.serial()) {
        collectives.synchronize(list_options<Real>(next, ranks));
    }
    if (next.size != old.size) {
        refuse("the size is ", next.size, ", but must stay ", old.size,
               ". Start from `options()`, or make a new solver for another box.");
    }
    Scheme scheme(next.collision, next.force, next.noise,
                  surely_equal(old.noise.variate, next.noise.variate));
    Cloned kernels(engine.kernels().clone());
    auto& own_kernels = static_cast<SchemeKernels<Scheme, Real>&>(*kernels);
    if (surely_equal(old.force, next.force) && surely_equal(old.collision, next.collision)) {
        scheme.choose_as(own_kernels.scheme());
    } else {
        scheme.choose(engine.run_start(), !engine.boundaries().walls().empty());
    }
    own_kernels.adopt(scheme);
    if (!collectives.serial()) {
        require_halo(engine.domain(), *kernels);
    }
    if (const auto& plane = engine.boundaries().plane(); plane.exists()) {
        require_shear(kernels->traits(), plane);
    }

    if (const auto* bodies = engine.bodies()) {
        bodies->require_fit(*kernels);
    }
    for (const WallLabel label : engine.boundaries().held_labels()) {
        kernels->require_holdable(engine.boundaries().walls().wall(label).density);
    }

    // Padding may differ between ranks, and with it their verdicts.
    const bool new_energy = collectives.any(!same_free_energy(old.force, next.force));
    const bool new_fluid = collectives.any(!surely_equal(old.collision, next.collision)) ||
                           new_energy || scheme.density_margin() < engine.traits().density_margin;
    if (Scheme::depends_on_density && new_fluid && engine.holds_a_run()) {
        require_usable_now(engine, *kernels);
        kernels->set_mean_density(engine.state().densities.mean);
    }
    if constexpr (Scheme::has_field) {
        if (collectives.any(!surely_equal(old.force, next.force))) {
            const auto flow =
                engine.holds_a_run() ? engine.own_flow() : std::vector<SiteFlow<Scheme::D>>{};
            kernels->require_stable(transport_range(flow, engine.boundaries(), collectives));
        }
    }
    std::optional<BoundaryHandling<Lattice, Real>> boundaries;
    if (new_energy && engine.boundaries().walls().has_wall_energy()) {
        boundaries =
            rewetted(engine, [&](double angle) { return affinity_for(next.force, angle); });
    }
    // A transported field is observed with the coming step's noise.
    if (new_energy ||
        (Scheme::has_field && collectives.any(!surely_equal(old.noise, next.noise) ||
                                              !surely_equal(old.force, next.force)))) {
        keep_wall_forces(engine, pressure_of(old.force));
    }

    collectives.synchronize("new options");
    engine.change_kernels(std::move(kernels));
    if (boundaries) { // With walls the kernels are bounded already.
        engine.change_boundaries(nullptr, false, [&](auto& own) { own = std::move(*boundaries); });
    }
}

} // namespace fluctlb::detail
