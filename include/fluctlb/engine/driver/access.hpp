// How the rest of the library reaches into a solver.
#pragma once

#include <type_traits>
#include <utility>

#include <fluctlb/engine/driver/engine.hpp>
#include <fluctlb/engine/kernels/scheme_code.hpp>

namespace fluctlb::detail {

/// The scheme that a solver runs, for the theory and the analysis.
template <class Fluid>
using SchemeOf = SchemeFor<typename Fluid::Lattice, typename Fluid::Collision,
                           typename Fluid::Force, typename Fluid::Noise>;

/// Lets checkpoints, particles and the analysis reach a solver's engine.
struct Access {
    static auto& engine(auto& fluid) { return fluid.engine(); }
    static auto& drew_seed(auto& fluid) { return fluid.drew_seed_; }
};

template <class Fluid>
using EngineOf = std::remove_cvref_t<decltype(Access::engine(std::declval<Fluid&>()))>;

template <class Fluid>
using CodeOf = SchemeCode<SchemeOf<Fluid>, typename EngineOf<Fluid>::Stored>;

/// For an engine that was made with this scheme.
template <class Scheme, class Lattice, class Real>
const SchemeKernels<Scheme, Real>& kernels_in(const Engine<Lattice, Real>& engine) {
    return static_cast<const SchemeKernels<Scheme, Real>&>(engine.kernels());
}

template <class Fluid>
const SchemeOf<Fluid>& scheme_of(const Fluid& fluid) {
    return kernels_in<SchemeOf<Fluid>>(Access::engine(fluid)).scheme();
}

/// For what rests on plane waves in a uniform fluid.
template <class Lattice, class Real>
void require_periodic(const Engine<Lattice, Real>& engine, const char* what, const char* remedy) {
    const auto& boundaries = engine.boundaries();
    if (!boundaries.walls().empty() || boundaries.plane().exists()) {
        refuse(what, " needs a periodic box, but the fluid has ",
               boundaries.walls().empty() ? "a sliding plane" : "walls or reservoirs", ". ",
               remedy);
    }
    if (boundaries.has_colloids()) {
        refuse(what, " needs a uniform fluid, but this one has colloids. ", remedy);
    }
    if (boundaries.conditions().outside.has_potential()) {
        refuse(what, " needs a uniform fluid, but this one has an outside potential. ", remedy);
    }
}

} // namespace fluctlb::detail
