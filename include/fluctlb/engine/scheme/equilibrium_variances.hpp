// What statistical mechanics gives each mode of a scheme's uniform fluid.
#pragma once

#include <array>
#include <cstddef>

#include <fluctlb/engine/scheme/traits.hpp>
#include <fluctlb/lattice/basis.hpp>
#include <fluctlb/lattice/wavevector.hpp>

namespace fluctlb::detail {

/// <|m_a(k)|^2>/(sites kT) in equilibrium: G_aa/kT. The last is that of a transported field, whose
/// mean is `field`, or else 0.
template <class Scheme>
std::array<double, Scheme::Q + 1> equilibrium_variances(const Scheme& scheme, double density,
                                                        double field,
                                                        const std::array<double, Scheme::D>& k) {
    const double K2 = laplacian_symbol<typename Scheme::Lattice>(k);
    const double excess = cs2 / scheme.sound_speed_squared(density, K2) - 1;
    const double warmth = Scheme::heats ? field : 1;
    std::array<double, Scheme::Q + 1> variances{};
    if constexpr (Scheme::has_field) {
        variances.back() = warmth / scheme.force().stiffness(field, K2);
    }
    for (std::size_t a = 0; a < Scheme::Q; ++a) {
        const Mode& mode = Scheme::Space::modes[a];
        const bool shares = a == 0 || is_non_ideal<typename Scheme::Collision>;
        variances[a] = warmth * density / cs2 *
                       (mode.norm + excess * (shares ? mode.at_rest * mode.at_rest : 0));
    }
    return variances;
}

} // namespace fluctlb::detail
