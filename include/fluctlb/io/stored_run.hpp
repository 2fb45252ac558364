// The part of a checkpoint that no policy has a say in: the clock, the surroundings and the arrays.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <stdexcept>
#include <utility>
#include <vector>

#include <fluctlb/engine/conditions.hpp>
#include <fluctlb/io/leaves.hpp>

namespace fluctlb::detail {

/// Checks all that can be checked before a solver is made or changed.
template <class Real, std::size_t D>
RunState read_run_state(ContainerReader& file, const Site<D>& size, std::size_t arrays) {
    file.require_all_read("model.");
    RunState state;
    Loader({&file}, "")("run", state);
    if (file.version() > 1) {
        Loader({&file}, "run.")("couplings", state.couplings);
    }
    file.require_all_read("run.");
    const std::uint64_t count = file.open_array("populations", type_code<Real>());
    auto expected = static_cast<double>(arrays); // A double cannot overflow.
    for (const int length : size) {
        expected *= length;
    }
    if (static_cast<double>(count) != expected) {
        file.fail("its header is damaged: it claims the size ", size, ", but holds ", count,
                  " values. Use another copy or an earlier checkpoint.");
    }
    if (!state.plausible()) {
        file.fail(
            "its header is damaged: no run has its time and densities. Use another copy or an "
            "earlier checkpoint.");
    }
    file.verify_arrays();
    return state;
}

[[noreturn]] inline void refuse_fluid(const ContainerReader& file, const std::exception& cause) {
    file.fail("it describes a fluid that cannot be made here. ", cause.what());
}

/// Version 1 knew only the open, periodic box.
template <class Lattice, class Real>
Surroundings<Lattice, Real> read_surroundings(const Engine<Lattice, Real>& engine,
                                              ContainerReader& file) {
    Conditions<Lattice, Real> given(engine.grid());
    if (file.version() > 1) {
        Loader({&file}, "")("around", given);
    }
    file.require_all_read("around.");
    try {
        given.walls.complete(engine.division());
        require_supported(engine.traits(), given.walls, given.plane);
        given.force.validate();
    } catch (const std::invalid_argument& error) {
        refuse_fluid(file, error);
    }
    return engine.surroundings_of(std::move(given));
}

template <class Lattice, class Real>
void read_run(ContainerReader& file, const RunState& state, Engine<Lattice, Real>& engine,
              typename Engine<Lattice, Real>::BoundedCollision collision) {
    engine.restore(collision, state, read_surroundings(engine, file), [&](auto& populations) {
        const auto row_of = [&](std::size_t array, Row row) {
            return populations.row_of(populations, array, row);
        };
        file.read_sites("populations", SiteArrays<Lattice::dimension, Real>{
                                           engine.grid(), populations.arrays(), row_of});
    });
}

/// Solid sites are saved as 0.
template <class Lattice, class Real>
void write_run(ContainerWriter& file, const Engine<Lattice, Real>& engine) {
    const RunState state = engine.state();
    Saver({&file}, "")("run", state);
    Saver({&file}, "run.")("couplings", state.couplings);
    Saver({&file}, "")("around", engine.around().given());
    std::vector<Real> copy(engine.grid().sites_in(1));
    const auto copy_of = [&](std::size_t array, Row row) {
        const auto& populations = engine.populations();
        std::copy_n(populations.row_of(populations, array, row), copy.size(), copy.data());
        engine.around().fill_solid(engine.grid().index(row), copy.data(), Real{0});
        return copy.data();
    };
    file.add_sites("populations", SiteArrays<Lattice::dimension, Real>{
                                      engine.grid(), engine.populations().arrays(), copy_of});
}

} // namespace fluctlb::detail
