#pragma once

#include <cmath>
#include <string_view>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/thermo/free_energy.hpp>

namespace fluctlb {

/// f0 = rho RT ln(rho/(1 - b rho)) - a rho^2, whose pressure is rho RT/(1 - b rho) - a rho^2.
struct VanDerWaals {
    /// The thermal energy per mass. It shapes the equation of state; the noise has its own kT.
    double RT = 0;
    double a = 0;
    double b = 0;
    double kappa = 0;

    struct ByCriticalPoint {
        double density = 0;             ///< at the critical point
        double RT = 0;                  ///< at the critical point
        double reduced_temperature = 0; ///< T/Tc; two phases coexist below 1
        double kappa = 0;
    };

    static VanDerWaals from_critical_point(const ByCriticalPoint& given) {
        detail::require_above("the critical density", given.density, 0, "Try 1.");
        detail::require_above("the critical RT", given.RT, 0, "Try 0.05.");
        detail::require_above("reduced_temperature", given.reduced_temperature, 0, "Try 0.9.");
        const VanDerWaals f{.RT = given.RT * given.reduced_temperature,
                            .a = 9 * given.RT / (8 * given.density),
                            .b = 1 / (3 * given.density),
                            .kappa = given.kappa};
        f.validate();
        return f;
    }

    /// f0
    template <class V>
    [[nodiscard]] FLUCTLB_INLINE V energy(const V& rho) const {
        using std::log;
        return rho * (RT * log(rho / (1.0 - b * rho)) - a * rho);
    }

    /// f0'
    template <class V>
    [[nodiscard]] FLUCTLB_INLINE V potential(const V& rho) const {
        using std::log;
        const V crowding = 1.0 / (1.0 - b * rho);
        return RT * (log(rho * crowding) + crowding) - 2 * a * rho;
    }

    /// f0''
    template <class V>
    [[nodiscard]] FLUCTLB_INLINE V curvature(const V& rho) const {
        const V room = 1.0 - b * rho;
        return RT / (rho * room * room) - 2 * a;
    }

    void validate() const {
        constexpr auto remedy = "Try VanDerWaals::from_critical_point.";
        detail::require_above("van der Waals's RT", RT, 0, remedy);
        detail::require_at_least("van der Waals's a", a, 0, remedy);
        detail::require_at_least("van der Waals's b", b, 0, remedy);
        detail::require_at_least("van der Waals's kappa", kappa, 0, "Try 0.08.");
    }

    static constexpr std::string_view name = "VanDerWaals";
    static void describe(auto& self, auto& part) {
        part("RT", self.RT);
        part("a", self.a);
        part("b", self.b);
        part("kappa", self.kappa);
    }
};

} // namespace fluctlb
