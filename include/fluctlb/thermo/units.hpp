// Between SI and lattice units. In 2D a site is a cube too: the fluid is one spacing deep.
#pragma once

#include <cmath>
#include <cstdio>
#include <functional>
#include <string>
#include <utility>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/thermo/coexistence.hpp>

namespace fluctlb {

enum class Quantity {
    length,              ///< m
    time,                ///< s
    mass,                ///< kg
    density,             ///< kg/m^3
    velocity,            ///< m/s
    kinematic_viscosity, ///< m^2/s, as is a diffusion constant
    dynamic_viscosity,   ///< Pa s
    tension,             ///< N/m
    force,               ///< N
    force_density,       ///< N/m^3, which BodyForce takes
    pressure,            ///< Pa
    energy,              ///< J
    temperature,         ///< K in SI, and kT on the lattice
    acceleration,        ///< m/s^2, which set_gravity takes
    potential,           ///< J/kg, which set_potential takes
    energy_density, ///< J/m^3: Quartic's a and b; a heat capacity per volume times the temperature
    gradient_coefficient, ///< J/m: Quartic's kappa
    mobility,             ///< m^5/(J s), of a composition without dimension
    conductivity          ///< W/m: a thermal conductivity times the temperature
};

/// Why a value in lattice units is too large for the method, at a density near 1; or else empty.
inline std::string range_warning(Quantity quantity, double value) {
    constexpr double largest_kT = 1e-3;
    constexpr double molecular_kT = 1e-4;
    constexpr double largest_speed = 0.1;
    if (quantity == Quantity::temperature && value > largest_kT) {
        return detail::text("kT is ", value, " in lattice units, but above ", largest_kT,
                            " the fluctuations are no longer small. Use a larger spacing or a "
                            "shorter time step: kT goes as time_step^2 / spacing^5.");
    }
    if (quantity == Quantity::temperature && value > molecular_kT) {
        return detail::text(
            "kT is ", value, " in lattice units, and above ", molecular_kT,
            " a thin vapor fluctuates below zero. With a density ratio of 5 or more, "
            "use BalancedForce, and do not publish properties of the vapor.");
    }
    if (quantity == Quantity::velocity && std::abs(value) > largest_speed) {
        return detail::text(
            "a velocity is ", value, " in lattice units, but above ", largest_speed,
            " it comes too near the lattice's sound speed. Use a shorter time step.");
    }
    return {};
}

/// Why a free energy's vapor is not right at this kT, in lattice units; or else empty.
template <FreeEnergy F>
std::string range_warning(const F& free_energy, double kT) {
    const double vapor = coexistence(free_energy).vapor;
    if (!detail::may_reach_zero(vapor, detail::sound_speed_squared(free_energy, vapor, 2), kT)) {
        return {};
    }
    return detail::text("at kT = ", kT, " the vapor's density of ", vapor,
                        " may fluctuate below zero. Use BalancedForce, and do not publish "
                        "properties of that vapor.");
}

class Units {
public:
    /// What 1 in lattice units stands for.
    struct Scales {
        double spacing = 0;   ///< m
        double time_step = 0; ///< s
        double density = 0;   ///< kg/m^3
    };

    using WarningHandler = std::function<void(const std::string&)>;

    /// Warnings go to standard error, unless a handler is given.
    explicit Units(const Scales& scales, WarningHandler warn = print_warning)
        : scales_(scales), warn_(std::move(warn)) {
        detail::require_above("the spacing", scales.spacing, 0, "Give it in m, such as 10e-9.");
        detail::require_above("the time step", scales.time_step, 0,
                              "Give it in s, such as 10e-12.");
        detail::require_above("the density", scales.density, 0, "Give it in kg/m^3, such as 1000.");
    }

    /// Warns if a temperature or a velocity comes out too large for the method.
    [[nodiscard]] double to_lattice(Quantity quantity, double si_value) const {
        const double value = checked(quantity, si_value) / unit(quantity);
        if (const std::string warning = range_warning(quantity, value); warn_ && !warning.empty()) {
            warn_(warning);
        }
        return value;
    }

    [[nodiscard]] double to_si(Quantity quantity, double lattice_value) const {
        return checked(quantity, lattice_value) * unit(quantity);
    }

private:
    static void print_warning(const std::string& message) {
        std::fprintf(stderr, "fluctlb: warning: %s\n", message.c_str());
    }

    static double checked(Quantity quantity, double value) {
        if (quantity == Quantity::temperature) {
            detail::require_at_least("the temperature", value, 0, "In SI it is in kelvin.");
        } else if (!detail::is_finite(value)) {
            detail::refuse("the value to convert is ", value, ", but must be finite.");
        }
        return value;
    }

    [[nodiscard]] double unit(Quantity quantity) const {
        constexpr double boltzmann = 1.380649e-23; // J/K
        const double length = scales_.spacing;
        const double speed = length / scales_.time_step;
        const double pressure = scales_.density * speed * speed;
        const double volume = length * length * length;
        switch (quantity) {
        case Quantity::length:
            return length;
        case Quantity::time:
            return scales_.time_step;
        case Quantity::mass:
            return scales_.density * volume;
        case Quantity::density:
            return scales_.density;
        case Quantity::velocity:
            return speed;
        case Quantity::kinematic_viscosity:
            return speed * length;
        case Quantity::dynamic_viscosity:
            return pressure * scales_.time_step;
        case Quantity::tension:
            return pressure * length;
        case Quantity::force:
        case Quantity::gradient_coefficient:
            return pressure * length * length;
        case Quantity::force_density:
            return pressure / length;
        case Quantity::pressure:
        case Quantity::energy_density:
            return pressure;
        case Quantity::energy:
            return pressure * volume;
        case Quantity::temperature:
            return pressure * volume / boltzmann;
        case Quantity::acceleration:
            return speed / scales_.time_step;
        case Quantity::potential:
            return speed * speed;
        case Quantity::mobility:
            return speed * length / pressure;
        case Quantity::conductivity:
            return speed * length * pressure;
        }
        detail::refuse("there is no Quantity ", static_cast<int>(quantity), ". Use its names.");
    }

    Scales scales_;
    WarningHandler warn_;
};

} // namespace fluctlb
