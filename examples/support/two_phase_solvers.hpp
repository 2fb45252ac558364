// From the name of a model to a solver, for two_phase.hpp.
#pragma once

#include <memory>
#include <stdexcept>
#include <string>

#include <fluctlb/collision/swift_mrt.hpp>
#include <fluctlb/collision/two_phase_mrt.hpp>
#include <fluctlb/force/balanced.hpp>
#include <fluctlb/force/he_shan_doolen.hpp>
#include <fluctlb/force/lee_fischer.hpp>
#include <fluctlb/force/reversible.hpp>
#include <fluctlb/noise/fdbe_noise.hpp>
#include <fluctlb/runtime/solver_model.hpp>

#include "two_phase.hpp"

namespace example {

template <std::size_t D, class Real>
std::unique_ptr<fluctlb::AnySolver<D>> make_two_phase_fluid_in(const std::string& model,
                                                               const Settings& settings) {
    using namespace fluctlb;
    const auto make = [&]<class Collision, class Force>(const Collision& collision,
                                                        const Force& force) {
        auto fluid = any_solver(Solver<LatticeOf<D>, Collision, Force, FDBENoise, Real>(
            {box_of<D>(settings), collision, force, {.kT = settings.kT, .seed = settings.seed}},
            settings.ranks));
        if (settings.threads > 0) {
            fluid->set_threads(settings.threads);
        }
        return fluid;
    };
    const Landau landau = free_energy_of(settings);
    const double tau = settings.tau;
    const MRT mrt{tau, tau, tau};
    const BalancedForce balanced{.free_energy = landau, .least_density = settings.least_density};

    if (const double ratio = settings.viscosity_ratio; ratio != 1) {
        if constexpr (D == 2 && std::is_same_v<Real, double>) {
            const double thin = 0.5 + (tau - 0.5) / ratio;
            const TwoPhaseMRT rates{mrt, {thin, thin, thin}, landau.liquid, landau.vapor};
            if (model == "reversible" && ratio > 0) {
                return make(rates, ReversibleForce{landau});
            }
            if (model == "balanced" && ratio > 0) {
                return make(rates, balanced);
            }
        }
        throw std::invalid_argument("--viscosity-ratio is " + std::to_string(ratio) +
                                    ", but must be above 0, and needs --model balanced or "
                                    "reversible in 2D without --float.");
    }
    if (model == "he-shan-doolen") {
        return make(mrt, HeShanDoolenForce{landau});
    }
    if (model == "lee-fischer") {
        return make(mrt, LeeFischerForce{landau});
    }
    if (model == "reversible") {
        return make(mrt, ReversibleForce{landau});
    }
    if (model == "balanced") {
        return make(mrt, balanced);
    }
    if (model == "swift") {
        return make(SwiftMRT{tau, tau, tau, landau}, NoForce{});
    }
    throw std::invalid_argument("there is no model '" + model + "'. See --help.");
}

} // namespace example
