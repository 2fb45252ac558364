#pragma once

#include <algorithm>
#include <string_view>

#include <fluctlb/collision/mrt.hpp>

namespace fluctlb {

/// One set of relaxation times for the liquid and one for the vapor. Each time, and so each
/// kinematic viscosity, is linear in the density between the two phases and constant beyond them.
template <class MomentBasis>
struct BasicTwoPhaseMRT {
    using Basis = MomentBasis;

    MRT liquid{};
    MRT vapor{};
    double liquid_density = 0;
    double vapor_density = 0;

    template <class V>
    [[nodiscard]] FLUCTLB_INLINE V relaxation_time(const Mode& mode, const V& density) const {
        using std::max;
        using std::min;
        const V share = (density - vapor_density) * (1 / (liquid_density - vapor_density));
        return vapor.relaxation_time(mode) +
               (liquid.relaxation_time(mode) - vapor.relaxation_time(mode)) *
                   min(max(share, V(0.0)), V(1.0));
    }

    void validate() const {
        liquid.validate();
        vapor.validate();
        constexpr auto remedy = "Take both densities from coexistence(free_energy).";
        detail::require_above("vapor_density", vapor_density, 0, remedy);
        detail::require_above("liquid_density", liquid_density, vapor_density, remedy);
    }

    static constexpr std::string_view name = "TwoPhaseMRT";
    static void describe(auto& self, auto& part) {
        part("liquid", self.liquid);
        part("vapor", self.vapor);
        part("liquid_density", self.liquid_density);
        part("vapor_density", self.vapor_density);
    }
};

using TwoPhaseMRT = BasicTwoPhaseMRT<StandardBasis>;

} // namespace fluctlb
