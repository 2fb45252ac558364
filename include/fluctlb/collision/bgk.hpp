#pragma once

#include <string_view>

#include <fluctlb/collision/collision.hpp>

namespace fluctlb {

/// One relaxation time for all modes (Bhatnagar, Gross and Krook).
template <class MomentBasis>
struct BasicBGK {
    using Basis = MomentBasis;

    double tau = 1;

    /// From the kinematic shear viscosity.
    static BasicBGK from_viscosity(double viscosity) {
        return {detail::tau_of_viscosity("the viscosity", viscosity)};
    }

    [[nodiscard]] double relaxation_time(const Mode& /*mode*/) const { return tau; }

    void validate() const { detail::require_relaxation_time("tau", tau); }

    static constexpr std::string_view name = "BGK";
    static void describe(auto& self, auto& part) { part("tau", self.tau); }
};

using BGK = BasicBGK<StandardBasis>;

} // namespace fluctlb
