// The whole state of a run in one file, from which it goes on with the same bits.
#pragma once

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

#include <fluctlb/io/checkpoint/stored_run.hpp>
#include <fluctlb/solver.hpp>

namespace fluctlb {

class Attachment;

namespace detail {
template <class Backend>
void visit_attachments(Backend backend, const std::vector<Attachment>& attachments);
} // namespace detail

/// Refers to something of the caller's that goes into the same file: a number, a string, a Field,
/// an accumulator, a type with `describe`, or a vector of those. Loading overwrites it or, if it is
/// const, checks that it is unchanged.
class Attachment {
public:
    template <class T>
    Attachment(const std::string& name, T& object)
        : save_([name, &object](const detail::Saver& to) { to(name, std::as_const(object)); }),
          load_([name, &object](const detail::Loader& from) { from(name, object); }) {}

private:
    template <class Backend>
    friend void detail::visit_attachments(Backend, const std::vector<Attachment>&);

    void visit(const detail::Saver& archive) const { save_(archive); }
    void visit(const detail::Loader& archive) const { load_(archive); }

    std::function<void(const detail::Saver&)> save_;
    std::function<void(const detail::Loader&)> load_;
};

using Attachments = std::vector<Attachment>;

namespace detail {

template <class Backend>
void visit_attachments(Backend backend, const Attachments& attachments) {
    for (const Attachment& attachment : attachments) {
        attachment.visit(Archive(backend, "attached."));
    }
}

/// Tells bases apart, to six digits so that compilers agree.
template <class Space>
FLUCTLB_SETUP std::string basis_label() {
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
template <class Fluid, class Backend, class Options>
FLUCTLB_SETUP void visit_options(Backend backend, const std::string& prefix, Options& options) {
    static_assert(
        requires {
            Fluid::Collision::name;
            Fluid::Force::name;
            Fluid::Noise::name;
        }, "fluctlb: a checkpoint tells policies apart by name. Give yours the member `static "
           "constexpr std::string_view name`. See docs/checkpoints.md.");
    backend.label(prefix + "lattice", Fluid::Lattice::name);
    backend.label(prefix + "real", type_code<typename EngineOf<Fluid>::Stored>());
    const Archive part(backend, prefix);
    part("size", options.size);
    part("collision", options.collision);
    part("force", options.force);
    part("noise", options.noise);
}

template <class Fluid, class Backend, class Options>
void visit_model(Backend backend, Options& options) {
    visit_options<Fluid>(backend, "model.", options);
    backend.label("model.basis", basis_label<typename SchemeOf<Fluid>::Space>());
}

template <class Fluid>
using StoredRunOf = StoredRun<typename Fluid::Lattice, typename EngineOf<Fluid>::Stored>;

/// Version 6 added the resting masses.
template <class Fluid>
std::size_t stored_numbers_in(const ContainerReader& file) {
    return file.version() < 6 ? SchemeOf<Fluid>::carried_slots.size()
                              : SchemeOf<Fluid>::stored_numbers;
}

/// Reads options or, if they are const, compares them. It then checks the rest of the file.
template <class Fluid, class Options>
RunState read_header(ContainerReader& file, Options& options) {
    visit_model<Fluid>(LoadingBackend{&file}, options);
    return StoredRunOf<Fluid>::read_state(file, options.size, stored_numbers_in<Fluid>(file));
}

template <class Fluid>
void restore(Fluid& fluid, ContainerReader& file, const RunState& state) {
    StoredRunOf<Fluid>::read(file, state, stored_numbers_in<Fluid>(file), Access::engine(fluid),
                             CodeOf<Fluid>::make_bounded());
}

/// Options that were left to the solver take the file's values.
template <class Fluid>
FLUCTLB_SETUP void load_in_place(Fluid& fluid, ContainerReader& file) {
    const auto old = fluid.options();
    auto saved = old;
    bool& drew_seed = Access::drew_seed(fluid);
    const bool drew = drew_seed;
    if constexpr (HasSeed<typename Fluid::Noise>) {
        saved.noise.seed = drew ? std::uint64_t{automatic} : saved.noise.seed;
    }
    if constexpr (loses_momentum<typename Fluid::Force>) { // On is what is left out.
        saved.force.conserve_momentum =
            saved.force.conserve_momentum && file.peek("model.force.conserve_momentum") == "true";
    }
    const RunState state = read_header<Fluid>(file, std::as_const(saved));
    const Archive part(LoadingBackend{&file}, "model.");
    part("collision", saved.collision);
    if constexpr (loses_momentum<typename Fluid::Force>) { // A force need not save it.
        saved.force.conserve_momentum = old.force.conserve_momentum;
    }
    part("force", saved.force);
    if constexpr (HasSeed<typename Fluid::Noise>) {
        if (lacks_seed(saved.noise)) {
            part("noise.seed", saved.noise.seed);
        }
    }
    using Real = typename EngineOf<Fluid>::Stored;
    if (list_options<Real>(saved, fluid.ranks()) == list_options<Real>(old, fluid.ranks())) {
        restore(fluid, file, state);
        return;
    }
    Fluid loaded(saved, fluid.ranks());
    loaded.set_threads(fluid.threads());
    restore(loaded, file, state);
    fluid = std::move(loaded);
    drew_seed = drew;
}

/// `ranks` are none or one.
template <class Fluid>
FLUCTLB_SETUP Fluid load_new(const std::filesystem::path& path, const Collectives& collectives,
                             const auto&... ranks) {
    const auto load = [&] {
        ContainerReader file(path, collectives);
        try {
            typename Fluid::Options options;
            const RunState state = read_header<Fluid>(file, options);
            Fluid fluid(options, ranks...);
            restore(fluid, file, state);
            return fluid;
        } catch (const std::invalid_argument& error) {
            refuse_fluid(file, error);
        }
    };
    return collectives.call(load, "load_checkpoint");
}

} // namespace detail

/// Replaces any older file, but only once the new one is safely on disk. Throws FileError if it
/// cannot, and DivergenceError if the run has diverged; the older file then stays.
template <class... Policies>
void save_checkpoint(const Solver<Policies...>& fluid, const std::filesystem::path& path,
                     const Attachments& attachments = {}) {
    using Fluid = Solver<Policies...>;
    const auto& engine = detail::Access::engine(fluid);
    const auto contents = [&](detail::ContainerWriter& file) {
        detail::visit_model<Fluid>(detail::SavingBackend{&file}, fluid.options());
        detail::StoredRunOf<Fluid>::write(file, engine);
        detail::visit_attachments(detail::SavingBackend{&file}, attachments);
    };
    const auto save = [&] {
        engine.require_sound_densities();
        detail::ContainerWriter::save(path, engine.collectives(), contents);
    };
    engine.collectives().call(save, "save_checkpoint");
}

/// A complete solver from the file alone. Throws FileError if the file is bad or from other types.
template <class Fluid>
Fluid load_checkpoint(const std::filesystem::path& path) {
    return detail::load_new<Fluid>(path, {});
}

/// The same across ranks, however many wrote the file.
template <class Fluid>
Fluid load_checkpoint(const std::filesystem::path& path, const Ranks& ranks) {
    return detail::load_new<Fluid>(path, detail::collectives_of(ranks), ranks);
}

/// Loads into a solver that has the same options, in its own memory. It takes the file's walls,
/// shear and body force. It keeps its threads, and its run too if the file is refused. An option
/// that was left out takes the file's value, and if that differs the load needs the memory of a new
/// solver.
template <class... Policies>
void load_checkpoint(Solver<Policies...>& fluid, const std::filesystem::path& path) {
    const detail::Collectives collectives = detail::collectives_of(fluid);
    const auto load = [&] {
        detail::ContainerReader file(path, collectives);
        detail::load_in_place(fluid, file);
    };
    collectives.call(load, "load_checkpoint");
}

/// Loads any of the attachments that were saved. Make accumulators as for a new run first. Ranks
/// that call it together share the work of checking the file.
inline void load_attachments(const std::filesystem::path& path, const Attachments& attachments,
                             const Ranks& ranks = {}) {
    const detail::Collectives collectives = detail::collectives_of(ranks);
    const auto load = [&] {
        detail::ContainerReader file(path, collectives);
        file.verify_arrays();
        detail::visit_attachments(detail::LoadingBackend{&file}, attachments);
    };
    collectives.call(load, "load_attachments");
}

} // namespace fluctlb
