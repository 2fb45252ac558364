// The part of a checkpoint that no policy has a say in: the clock, the boundaries and the arrays.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include <fluctlb/engine/colloids/suspension_sites.hpp>
#include <fluctlb/engine/driver/boundary_setup.hpp>
#include <fluctlb/engine/observables/wall_force.hpp>
#include <fluctlb/io/checkpoint/archive_backends.hpp>

namespace fluctlb::detail {

[[noreturn]] inline void refuse_fluid(const ContainerReader& file, const std::exception& cause) {
    file.fail("it describes a fluid that cannot be made here. ", cause.what());
}

template <class Lattice, class Real>
class StoredRun {
public:
    using Run = Engine<Lattice, Real>;

    /// Checks all that can be checked before a solver is made or changed.
    static RunState read_state(ContainerReader& file, const Site<Lattice::dimension>& size,
                               std::size_t stored_numbers);
    static void read(ContainerReader& file, const RunState& state, std::size_t stored_numbers,
                     Run& engine, typename Run::MakeBounded make_bounded);
    /// Sites that are not fluid are saved as 0, but for what has arrived at a reservoir.
    static void write(ContainerWriter& file, const Run& engine);

private:
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr auto resting_key = "resting_momenta";

    static void read_resting(ContainerReader& file, Run& engine);
    static BoundaryHandling<Lattice, Real> read_boundaries(ContainerReader& file,
                                                           const Run& engine);
    static std::unique_ptr<Suspension<Lattice, Real>>
    read_colloids(ContainerReader& file, const Run& engine,
                  const BoundaryHandling<Lattice, Real>& boundaries);
};

template <class Lattice, class Real>
FLUCTLB_SETUP RunState StoredRun<Lattice, Real>::read_state(ContainerReader& file,
                                                            const Site<Lattice::dimension>& size,
                                                            std::size_t stored_numbers) {
    file.require_all_read("model.");
    RunState state;
    Loader({&file}, "")("run", state);
    file.require_all_read("run.");
    const std::uint64_t count = file.open_array("populations", type_code<Real>());
    auto expected =
        static_cast<double>(Lattice::size + stored_numbers); // A double cannot overflow.
    for (const int length : size) {
        expected *= length;
    }
    if (static_cast<double>(count) != expected) {
        file.fail("its header is damaged: it claims the size ", size, ", but holds ", count,
                  " values. Use another copy or an earlier checkpoint.");
    }
    if (file.holds_array(resting_key) && file.open_array(resting_key, type_code<Real>()) !=
                                             count / (Lattice::size + stored_numbers) * D) {
        file.fail("its header is damaged: its resting masses do not fit the size ", size,
                  ". Use another copy or an earlier checkpoint.");
    }
    if (file.version() < 6) {
        state.start.mean_density = state.densities.mean;
    }
    if (!state.plausible()) {
        file.fail(
            "its header is damaged: no run has its time and densities. Use another copy or an "
            "earlier checkpoint.");
    }
    file.verify_arrays();
    return state;
}

/// Version 1 knew only the open, periodic box.
template <class Lattice, class Real>
FLUCTLB_SETUP BoundaryHandling<Lattice, Real>
StoredRun<Lattice, Real>::read_boundaries(ContainerReader& file, const Run& engine) {
    BoundaryConditions<Lattice, Real> given(engine.grid());
    if (file.version() > 1) {
        Loader({&file}, "")("around", given);
    }
    file.require_all_read("around.");
    try {
        given.walls.complete(engine.domain());
        given.outside.validate();
        given.outside.complete(engine.domain());
        require_supported(engine, given, given.plane);
        given.force.validate();
    } catch (const std::invalid_argument& error) {
        refuse_fluid(file, error);
    }
    return {engine.domain(), std::move(given), engine.traits()};
}

/// Null if the file has none.
template <class Lattice, class Real>
FLUCTLB_SETUP std::unique_ptr<Suspension<Lattice, Real>>
StoredRun<Lattice, Real>::read_colloids(ContainerReader& file, const Run& engine,
                                        const BoundaryHandling<Lattice, Real>& boundaries) {
    SuspensionState<Lattice::dimension> state;
    if (file.holds_array("colloids.wall_forces")) {
        Loader({&file}, "")("colloids", state);
    }
    file.require_all_read("colloids.");
    if (state.bodies.empty()) {
        return nullptr;
    }
    auto colloids = std::make_unique<Suspension<Lattice, Real>>(std::move(state));
    try {
        colloids->state().validate(engine.grid().whole());
        colloids->require_fit(engine.kernels());
        colloids->require_fit(engine, boundaries);
    } catch (const std::invalid_argument& error) {
        refuse_fluid(file, error);
    }
    return colloids;
}

template <class Lattice, class Real>
FLUCTLB_SETUP void StoredRun<Lattice, Real>::read(ContainerReader& file, const RunState& state,
                                                  std::size_t stored_numbers, Run& engine,
                                                  typename Run::MakeBounded make_bounded) {
    auto boundaries = read_boundaries(file, engine);
    auto colloids = read_colloids(file, engine, boundaries);
    engine.restore(make_bounded, state, std::move(boundaries), std::move(colloids),
                   [&](auto& populations) {
                       const auto row_of = [&](std::size_t array, Row row) {
                           return populations.row_of(populations, array, row);
                       };
                       file.read_sites("populations",
                                       SiteArrays<Lattice::dimension, Real>{
                                           engine.grid(), Lattice::size + stored_numbers, row_of});
                       if (file.holds_array(resting_key)) {
                           read_resting(file, engine);
                       }
                   });
}

template <class Lattice, class Real>
FLUCTLB_SETUP void StoredRun<Lattice, Real>::read_resting(ContainerReader& file, Run& engine) {
    const auto& grid = engine.grid();
    std::vector<Real> all(D * grid.own_sites());
    const auto row_of = [&](std::size_t axis, Row row) {
        return &all[grid.sites_in(axis * grid.own_rows() + grid.own_index(row))];
    };
    file.read_sites(resting_key, SiteArrays<D, Real>{grid, D, row_of});
    auto& rows = engine.resting().rows;
    rows.resize(grid.own_rows());
    for (std::size_t n = 0; n < D * rows.size(); ++n) {
        rows[n % rows.size()].copy_from(n / rows.size(),
                                        {&all[grid.sites_in(n)], grid.sites_in(1)});
    }
}

template <class Lattice, class Real>
FLUCTLB_SETUP void StoredRun<Lattice, Real>::write(ContainerWriter& file, const Run& engine) {
    RunState state = engine.state();
    if (engine.has_stepped() && !engine.boundaries().walls().empty()) {
        keep_exchange(engine, state.wall_forces); // The populations alone do not tell it.
    }
    Saver({&file}, "")("run", state);
    Saver({&file}, "")("around", engine.boundaries().conditions());
    if (const auto* colloids = Suspension<Lattice, Real>::of(engine)) {
        Saver({&file}, "")("colloids", colloids->state());
    }
    std::vector<Real> copy(engine.grid().sites_in(1));
    const auto copy_of = [&](std::size_t array, Row row) {
        const auto& populations = engine.populations();
        const Real* stored = populations.row_of(populations, array, row);
        std::copy_n(stored, copy.size(), copy.data());
        engine.boundaries().fill_solid(engine.grid().index(row), copy.data(), Real{0});
        if (const auto* held = engine.boundaries().held()) {
            held->copy_arrived(array, row, stored, copy.data());
        }
        return copy.data();
    };
    file.add_sites("populations", SiteArrays<Lattice::dimension, Real>{
                                      engine.grid(), engine.populations().arrays(), copy_of});
    const auto& resting = engine.resting().rows;
    const auto resting_of = [&](std::size_t axis, Row row) {
        resting[engine.grid().own_index(row)].copy_to(axis, copy);
        return copy.data();
    };
    if (!resting.empty()) {
        file.add_sites(resting_key, SiteArrays<D, Real>{engine.grid(), D, resting_of});
    }
}

FLUCTLB_PRECOMPILE_BY_ENGINE(StoredRun)

} // namespace fluctlb::detail
