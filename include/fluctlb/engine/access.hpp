// How the rest of the library reaches into a solver.
#pragma once

#include <type_traits>
#include <utility>

#include <fluctlb/engine/scheme.hpp>

namespace fluctlb::detail {

/// The scheme that a solver runs, for the theory and the analysis.
template <class Fluid>
using SchemeOf = Scheme<typename Fluid::Lattice, typename Fluid::Collision, typename Fluid::Force,
                        typename Fluid::Noise>;

template <class Fluid>
SchemeOf<Fluid> scheme_of(const Fluid& fluid) {
    return {fluid.options().collision, fluid.options().force, fluid.options().noise};
}

/// Lets checkpoints, particles and the analysis reach a solver's engine.
struct Access {
    static auto& engine(auto& fluid) { return fluid.engine_; }
};

template <class Fluid>
using EngineOf = std::remove_cvref_t<decltype(Access::engine(std::declval<Fluid&>()))>;

/// For what rests on plane waves in a uniform fluid.
template <class Fluid>
void require_periodic(const Fluid& fluid, const char* what, const char* remedy) {
    const auto& around = Access::engine(fluid).around();
    if (!around.walls().empty() || around.plane().exists()) {
        refuse(what, " needs a periodic box, but the fluid has ",
               around.walls().empty() ? "a sliding plane" : "walls", ". ", remedy);
    }
}

} // namespace fluctlb::detail
