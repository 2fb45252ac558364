// The models that hold an interface. The examples choose among them at run time, and so share their
// kernels.
#pragma once

#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>

#include <fluctlb/lattice/d2q9.hpp>
#include <fluctlb/lattice/d3q19.hpp>
#include <fluctlb/runtime/any_solver.hpp>
#include <fluctlb/thermo/landau.hpp>

#include "settings.hpp"

namespace example {

template <std::size_t D>
using LatticeOf = std::conditional_t<D == 2, fluctlb::D2Q9, fluctlb::D3Q19>;

template <std::size_t D>
void set_free_energy(fluctlb::AnySolver<D>& fluid, const fluctlb::Landau& energy) {
    using fluctlb::detail::to_text;
    const bool in_force = fluid.options().named.contains("force.free_energy");
    const std::string key = in_force ? "force.free_energy." : "collision.free_energy.";
    fluid.set_options({{key + "liquid", to_text(energy.liquid)},
                       {key + "vapor", to_text(energy.vapor)},
                       {key + "beta", to_text(energy.beta)},
                       {key + "kappa", to_text(energy.kappa)}});
}

inline fluctlb::Landau free_energy_of(const Settings& settings) {
    return {.liquid = 1, .vapor = settings.vapor, .beta = settings.beta, .kappa = settings.kappa};
}

/// Defined for each dimension and precision in a file of its own.
template <std::size_t D, class Real>
std::unique_ptr<fluctlb::AnySolver<D>> make_two_phase_fluid_in(const std::string& model,
                                                               const Settings& settings);

template <std::size_t D>
std::unique_ptr<fluctlb::AnySolver<D>> make_two_phase_fluid(const std::string& model,
                                                            const Settings& settings) {
    if constexpr (D == 2) {
        if (settings.single_precision) {
            return make_two_phase_fluid_in<D, float>(model, settings);
        }
    } else if (settings.single_precision) {
        throw std::invalid_argument(
            "--float is built into this example for 2D only. Leave it out.");
    }
    return make_two_phase_fluid_in<D, double>(model, settings);
}

} // namespace example
