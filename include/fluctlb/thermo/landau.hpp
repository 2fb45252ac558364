#pragma once

#include <cmath>
#include <string_view>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/thermo/free_energy.hpp>

namespace fluctlb {

/// The double well f0 = beta (rho - vapor)^2 (rho - liquid)^2.
struct Landau {
    double liquid = 0;
    double vapor = 0;
    double beta = 0;
    double kappa = 0;

    struct BySoundSpeed {
        double liquid = 0;
        double vapor = 0;
        double sound_speed = 0; ///< in the liquid
        double kappa = 0;
    };

    struct ByInterface {
        double liquid = 0;
        double vapor = 0;
        double tension = 0;
        double width = 0; ///< w of the profile tanh(2y/w)
    };

    static Landau from_sound_speed(const BySoundSpeed& given) {
        detail::require_above("sound_speed", given.sound_speed, 0, "Try 0.265.");
        Landau f{given.liquid, given.vapor, 1, given.kappa};
        f.validate();
        f.beta = given.sound_speed * given.sound_speed / (2 * f.liquid * f.gap() * f.gap());
        return f;
    }

    static Landau from_interface(const ByInterface& given) {
        detail::require_above("tension", given.tension, 0, "Try 0.003.");
        detail::require_above("width", given.width, 0, "Try 5 sites.");
        Landau f{given.liquid, given.vapor, 1, 0};
        f.validate();
        f.beta = 12 * given.tension / (given.width * std::pow(f.gap(), 4));
        f.kappa = 1.5 * given.tension * given.width / (f.gap() * f.gap());
        return f;
    }

    /// In the liquid.
    [[nodiscard]] double sound_speed() const { return gap() * std::sqrt(2 * beta * liquid); }
    [[nodiscard]] double tension() const {
        return std::pow(gap(), 3) * std::sqrt(2 * kappa * beta) / 6;
    }
    [[nodiscard]] double width() const { return std::sqrt(8 * kappa / beta) / gap(); }

    /// f0
    template <class V>
    [[nodiscard]] FLUCTLB_INLINE V energy(const V& rho) const {
        const V well = (rho - vapor) * (rho - liquid);
        return beta * well * well;
    }

    /// f0'
    template <class V>
    [[nodiscard]] FLUCTLB_INLINE V potential(const V& rho) const {
        const V d = rho - middle();
        return d * (4 * beta * (d * d) - beta * gap() * gap());
    }

    /// f0''
    template <class V>
    [[nodiscard]] FLUCTLB_INLINE V curvature(const V& rho) const {
        return 12 * beta * (rho - middle()) * (rho - middle()) - beta * gap() * gap();
    }

    void validate() const {
        detail::require_above("Landau's vapor", vapor, 0, "It is the vapor's density; try 0.5.");
        detail::require_above("Landau's liquid", liquid, vapor,
                              "It is the liquid's density, so make it exceed the vapor's.");
        detail::require_above("Landau's beta", beta, 0, "Try 0.1, or Landau::from_sound_speed.");
        detail::require_at_least("Landau's kappa", kappa, 0, "Try 0.08.");
    }

    static constexpr std::string_view name = "Landau";
    static void describe(auto& self, auto& part) {
        part("liquid", self.liquid);
        part("vapor", self.vapor);
        part("beta", self.beta);
        part("kappa", self.kappa);
    }

private:
    [[nodiscard]] double gap() const { return liquid - vapor; }
    [[nodiscard]] double middle() const { return (liquid + vapor) / 2; }
};

} // namespace fluctlb
