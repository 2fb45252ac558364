// The whole state of a run in one file, from which it goes on with the same bits.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fluctlb/io/leaves.hpp>
#include <fluctlb/solver.hpp>

namespace fluctlb {

/// Refers to something of the caller's that goes into the same file: a number, a string, a Field,
/// an accumulator, a type with `describe`, or a vector of those. Loading overwrites it or, if it is
/// const, checks that it is unchanged.
class Attachment {
public:
    template <class T>
    Attachment(const std::string& name, T& object)
        : save_([name, &object](const detail::Saver& to) { to(name, std::as_const(object)); }),
          load_([name, &object](const detail::Loader& from) { from(name, object); }) {}

    void visit(const detail::Saver& archive) const { save_(archive); }
    void visit(const detail::Loader& archive) const { load_(archive); }

private:
    std::function<void(const detail::Saver&)> save_;
    std::function<void(const detail::Loader&)> load_;
};

using Attachments = std::vector<Attachment>;

namespace detail {

template <class Leaves>
void visit_attachments(Leaves leaves, const Attachments& attachments) {
    for (const Attachment& attachment : attachments) {
        attachment.visit(Archive(leaves, "attached."));
    }
}

/// Tells bases apart, to six digits so that compilers agree.
template <class Space>
std::string basis_label() {
    std::string label;
    Crc32 crc;
    for (const Mode& mode : Space::modes) {
        label += std::string(mode.name) + " ";
        for (const double entry : Space::T[static_cast<std::size_t>(mode.index)]) {
            const std::int64_t digits = std::llround(1e6 * entry);
            crc.add(&digits, sizeof digits);
        }
    }
    return label + to_text(crc.value());
}

/// The types of a solver, and its options.
template <class Fluid, class Leaves, class Options>
void visit_model(Leaves leaves, Options& options) {
    static_assert(
        requires {
            Fluid::Collision::name;
            Fluid::Force::name;
            Fluid::Noise::name;
        }, "fluctlb: a checkpoint tells policies apart by name. Give yours the member `static "
           "constexpr std::string_view name`. See docs/checkpoints.md.");
    leaves.label("model.lattice", Fluid::Lattice::name);
    leaves.label("model.real", type_code<typename EngineOf<Fluid>::Stored>());
    const Archive part(leaves, "model.");
    part("size", options.size);
    part("collision", options.collision);
    part("force", options.force);
    part("noise", options.noise);
    leaves.label("model.basis", basis_label<typename SchemeOf<Fluid>::Space>());
}

/// Checks all that can be checked before a solver is made or changed.
template <class Fluid, class Options>
RunState read_run_state(ContainerReader& file, Options& options) {
    using Engine = EngineOf<Fluid>;
    visit_model<Fluid>(LoadedLeaves{&file}, options);
    file.require_all_read("model.");
    RunState state;
    Loader({&file}, "")("run", state);
    if (file.version() > 1) {
        Loader({&file}, "run.")("couplings", state.couplings);
    }
    file.require_all_read("run.");
    const std::uint64_t count =
        file.open_array("populations", type_code<typename Engine::Stored>());
    double expected = Engine::stored_arrays; // A double cannot overflow.
    for (const int length : options.size) {
        expected *= length;
    }
    if (static_cast<double>(count) != expected) {
        file.fail("its header is damaged: it claims the size ", options.size, ", but holds ", count,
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
template <class Fluid>
auto read_surroundings(const EngineOf<Fluid>& engine, ContainerReader& file) {
    Conditions<typename Fluid::Lattice, typename EngineOf<Fluid>::Stored> given(engine.grid());
    if (file.version() > 1) {
        Loader({&file}, "")("around", given);
    }
    file.require_all_read("around.");
    try {
        given.walls.complete(engine.division());
        require_supported<SchemeOf<Fluid>>(given.walls, given.plane);
        given.force.validate();
    } catch (const std::invalid_argument& error) {
        refuse_fluid(file, error);
    }
    return engine.surroundings_of(std::move(given));
}

template <class Fluid>
void restore(Fluid& fluid, ContainerReader& file, const RunState& state) {
    using Engine = EngineOf<Fluid>;
    auto& engine = Access::engine(fluid);
    engine.restore(state, read_surroundings<Fluid>(engine, file), [&](auto& populations) {
        file.read_sites("populations",
                        SiteArrays<Fluid::Lattice::dimension, typename Engine::Stored>{
                            engine.grid(), Engine::stored_arrays, [&](std::size_t array, Row row) {
                                return Engine::Storage::row_of(populations, array, row);
                            }});
    });
}

/// Solid sites are saved as 0.
template <class Scheme, class Real>
void add_populations(ContainerWriter& file, const Engine<Scheme, Real>& engine) {
    std::vector<Real> copy(engine.grid().sites_in(1));
    const auto copy_of = [&](std::size_t array, Row row) {
        const auto& populations = engine.populations();
        std::copy_n(populations.row_of(populations, array, row), copy.size(), copy.data());
        engine.around().fill_solid(engine.grid().index(row), copy.data(), Real{0});
        return copy.data();
    };
    file.add_sites("populations",
                   SiteArrays<Scheme::D, Real>{engine.grid(), engine.stored_arrays, copy_of});
}

/// `ranks` are none or one.
template <class Fluid>
Fluid load_new(const std::filesystem::path& path, const Peers& peers, const auto&... ranks) {
    const auto load = [&] {
        ContainerReader file(path, peers);
        typename Fluid::Options options;
        const RunState state = read_run_state<Fluid>(file, options);
        try {
            Fluid fluid(options, ranks...);
            restore(fluid, file, state);
            return fluid;
        } catch (const std::invalid_argument& error) {
            refuse_fluid(file, error);
        }
    };
    return peers.call(load, "load_checkpoint");
}

} // namespace detail

/// Replaces any older file, but only once the new one is safely on disk. Throws FileError if it
/// cannot, and DivergenceError if the run has diverged; the older file then stays.
template <class... Policies>
void save_checkpoint(const Solver<Policies...>& fluid, const std::filesystem::path& path,
                     const Attachments& attachments = {}) {
    using Fluid = Solver<Policies...>;
    const auto& engine = detail::Access::engine(fluid);
    const detail::RunState state = engine.state();
    const auto contents = [&](detail::ContainerWriter& file) {
        detail::visit_model<Fluid>(detail::SavedLeaves{&file}, fluid.options());
        detail::Saver({&file}, "")("run", state);
        detail::Saver({&file}, "run.")("couplings", state.couplings);
        detail::Saver({&file}, "")("around", engine.around().given());
        detail::add_populations(file, engine);
        detail::visit_attachments(detail::SavedLeaves{&file}, attachments);
    };
    const auto save = [&] {
        engine.require_sound_densities();
        detail::ContainerWriter::save(path, engine.peers(), contents);
    };
    engine.peers().call(save, "save_checkpoint");
}

/// A complete solver from the file alone. Throws FileError if the file is bad or from other types.
template <class Fluid>
Fluid load_checkpoint(const std::filesystem::path& path) {
    return detail::load_new<Fluid>(path, {});
}

/// The same across ranks, however many wrote the file.
template <class Fluid>
Fluid load_checkpoint(const std::filesystem::path& path, const Ranks& ranks) {
    return detail::load_new<Fluid>(path, detail::peers_of(ranks), ranks);
}

/// Loads into a solver that has the same options, in its own memory. It takes the file's walls,
/// shear and body force. It keeps its threads, and its run too if the file is refused.
template <class... Policies>
void load_checkpoint(Solver<Policies...>& fluid, const std::filesystem::path& path) {
    const detail::Peers peers = detail::peers_of(fluid);
    const auto load = [&] {
        detail::ContainerReader file(path, peers);
        detail::restore(fluid, file,
                        detail::read_run_state<Solver<Policies...>>(file, fluid.options()));
    };
    peers.call(load, "load_checkpoint");
}

/// Loads any of the attachments that were saved. Make accumulators as for a new run first. Ranks
/// that call it together share the work of checking the file.
inline void load_attachments(const std::filesystem::path& path, const Attachments& attachments,
                             const Ranks& ranks = {}) {
    const detail::Peers peers = detail::peers_of(ranks);
    const auto load = [&] {
        detail::ContainerReader file(path, peers);
        file.verify_arrays();
        detail::visit_attachments(detail::LoadedLeaves{&file}, attachments);
    };
    peers.call(load, "load_attachments");
}

} // namespace fluctlb
