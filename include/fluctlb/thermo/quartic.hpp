#pragma once

#include <string_view>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/thermo/free_energy.hpp>

namespace fluctlb {

/// f0 = a phi^2/2 + b phi^4/4, for a mixture. If a < 0 it has the two phases ±sqrt(-a/b), and
/// between them the profile tanh(y/w) with w = sqrt(-2 kappa/a). With b = kappa = 0 it is a
/// solute's.
struct Quartic {
    double a = 0;
    double b = 0;
    double kappa = 0;

    /// Its argument may have either sign.
    static constexpr bool order_parameter = true;

    /// f0
    template <class V>
    [[nodiscard]] FLUCTLB_INLINE V energy(const V& phi) const {
        return phi * phi * (a / 2 + b / 4 * (phi * phi));
    }

    /// f0'
    template <class V>
    [[nodiscard]] FLUCTLB_INLINE V potential(const V& phi) const {
        return phi * (a + b * (phi * phi));
    }

    /// f0''
    template <class V>
    [[nodiscard]] FLUCTLB_INLINE V curvature(const V& phi) const {
        return a + 3 * b * (phi * phi);
    }

    void validate() const {
        detail::require_at_least("Quartic's b", b, 0, "Try 0.02.");
        detail::require_at_least("Quartic's kappa", kappa, 0, "Try 0.04.");
        if (!detail::is_finite(a) || (a <= 0 && (b == 0 || kappa == 0))) {
            detail::refuse(
                "Quartic's a is ", a, " with b = ", b, " and kappa = ", kappa,
                ", but must be finite, and above 0 unless both of those are. Try {-0.02, "
                "0.02, 0.04} for two phases, or {0.1} for a solute.");
        }
    }

    bool operator==(const Quartic&) const = default;

    static constexpr std::string_view name = "Quartic";
    static void describe(auto& self, auto& part) {
        part("a", self.a);
        part("b", self.b);
        part("kappa", self.kappa);
    }
};

} // namespace fluctlb
