// From the name of a model to a solver. Your own program would name just one of these types.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstdio>
#include <stdexcept>
#include <string>

#include <fluctlb/fluctlb.hpp>

#include "simple_fluid.hpp"

namespace example {

/// Returns use(fluid) for the model of this name.
template <class Lattice = fluctlb::D2Q9, class Use>
auto with_model(const std::string& name, const Settings& settings, const Use& use) {
    using namespace fluctlb;
    const double tau = settings.tau;
    const Landau landau = liquid_of(settings);
    const MRT mrt{tau, tau, tau};

    if (name == "ideal") {
        return use(make_fluid<Lattice>(settings, mrt, NoForce{}));
    }
    if (name == "lee-fischer") {
        return use(make_fluid<Lattice>(settings, mrt, LeeFischerForce{landau}));
    }
    if (name == "reversible") {
        return use(make_fluid<Lattice>(settings, mrt, ReversibleForce{landau}));
    }
    if (name == "balanced") {
        return use(make_fluid<Lattice>(settings, mrt, BalancedForce{landau}));
    }
    if constexpr (Lattice::dimension == 2) {
        const SwiftMRT swift{tau, tau, tau, landau};
        if (name == "stress-noise") {
            return use(make_fluid<Lattice, StressNoise>(settings, mrt, NoForce{}));
        }
        if (name == "he-shan-doolen") {
            return use(make_fluid<Lattice>(settings, mrt, HeShanDoolenForce{landau}));
        }
        if (name == "swift") {
            return use(make_fluid<Lattice>(settings, swift, NoForce{}));
        }
        if (name == "swift-spectral") {
            return use(make_fluid<Lattice, SpectralNoise>(settings, swift, NoForce{}));
        }
    }
    throw std::invalid_argument("there is no model '" + name + "'. See --help.");
}

/// Each model in 3D adds much to the time of the build, so only these are built in.
inline void require_3d_model(const std::string& name) {
    if (name != "ideal" && name != "lee-fischer" && name != "reversible" && name != "balanced") {
        throw std::invalid_argument("the model '" + name +
                                    "' is built in for 2D only. In 3D take ideal, "
                                    "lee-fischer, reversible or balanced.");
    }
}

/// Five times the slowest relaxation time. An unstable set-up has none, and gets a warning instead.
inline std::int64_t warm_up_steps(const std::string& name, const auto& prediction) {
    if (prediction.stable()) {
        return std::llround(5 * prediction.slowest_relaxation_time());
    }
    std::string wavevector;
    for (const int n : prediction.fastest_growing()) {
        wavevector += (wavevector.empty() ? "" : ", ") + std::to_string(n);
    }
    std::fprintf(
        stderr,
        "warning: %s is predicted to be unstable: the wavevector n = (%s) grows by %.3g%% a "
        "step. Try a tau nearer 1 or a smaller kappa. Running it all the same.\n",
        name.c_str(), wavevector.c_str(), 100 * (prediction.growth_factor() - 1));
    return 0;
}

} // namespace example
