#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>
#include <tuple>
#include <vector>

#include <fluctlb/force/link_transport.hpp>
#include <fluctlb/numerics/logarithm.hpp>

namespace fluctlb {

/// A fluid that conserves energy. Its temperature is theta kT, and it adds the pressure
///     p = expansion (theta - 1) + capacity (theta ln theta - theta + 1).
/// The step is a leapfrog, with exact fluctuations. See docs/heat.md.
struct ThermalForce {
    double capacity = 0; ///< a site's energy for each unit of theta
    double expansion = 0;
    double conductivity = 0;

private:
    // Energies are counted in units of the capacity.
    static constexpr Slot<0> psi{};  ///< theta - 1, half a step of conduction ago
    static constexpr Slot<1> h{};    ///< the last enthalpy
    static constexpr Slot<2> lead{}; ///< what the enthalpy has beyond psi, after the collision
    static constexpr Slot<3> m{};    ///< the enthalpy that the flow carries
    static constexpr Slot<4> root{}; ///< of 1 + psi
    static constexpr Slot<5> rise{}; ///< theta - 1
    static constexpr Slot<6> eta{};
    static constexpr Slot<7> p{};

    struct Pressure {
        double slope; ///< expansion / capacity

        template <class V>
        FLUCTLB_INLINE V operator()(const V& excess) const {
            return (slope - 1) * excess + (1.0 + excess) * detail::log_near_one(excess);
        }
    };

public:
    static constexpr int radius = 1;
    static constexpr Transported transports = Transported::relative_temperature;
    static constexpr Carried carried{psi, h, lead};

    void stages(auto& plan) const {
        using namespace link_transport;
        plan.add(stage<1>(std::tuple{m, root}, [](const auto& site) {
            using std::sqrt;
            return std::array{site[psi].here() + site[lead].here() -
                                  0.5 * carry(site, h, sent_velocity),
                              sqrt(1.0 + site[psi].here())};
        }));
        const double size = std::sqrt(conductivity) / capacity;
        plan.add(stage<1>(std::tuple{rise, eta}, [=](const auto& site) {
            using std::sqrt;
            auto gain = noise(site, size, root);
            if constexpr (requires { site.held_walls(); }) {
                gain += size * sqrt(8.0 * site.held_walls().value) * site[root].here() *
                        site.own_variate();
            }
            const auto excess = site[psi].here() + 0.5 * gain - carry(site, m, midway_velocity);
            return std::array{excess, gain};
        }));
        // A stage of its own, where the CPU can overlap the logarithms of several batches.
        plan.add(stage<0>(p, [pressure = Pressure{expansion / capacity}](const auto& site) {
            return pressure(site[rise].here());
        }));
    }

    [[nodiscard]] FLUCTLB_INLINE auto force_density(const auto& site) const {
        return link_transport::times(-capacity, site[p].gradient());
    }

    [[nodiscard]] FLUCTLB_INLINE static auto field(const auto& site) { return site[rise].here(); }

    [[nodiscard]] FLUCTLB_INLINE auto start(const auto& site) const {
        const auto excess = site[psi].here();
        const auto beyond = expansion / capacity + Pressure{expansion / capacity}(excess);
        return std::array{excess, excess + beyond, beyond};
    }

    /// The engine adds to psi the heat that the collision makes.
    [[nodiscard]] FLUCTLB_INLINE auto advance(const auto& site) const {
        auto inflow = link_transport::laplacian(site, rise);
        if constexpr (requires { site.held_walls(); }) {
            const auto [weight, value] = site.held_walls();
            inflow += 4.0 * (value - weight - weight * site[rise].here());
        }
        const auto beyond = expansion / capacity + site[p].here();
        return std::array{site[rise].here() + 0.5 * site[eta].here() +
                              conductivity / capacity * inflow,
                          site[rise].here() + beyond, beyond};
    }

    /// The work is u.F, for this force alone.
    FLUCTLB_INLINE void add_work(auto& numbers, const auto& work) const {
        numbers[2] += 0.5 / capacity * work;
    }

    [[nodiscard]] double internal_energy(double theta) const {
        return expansion + capacity * (theta - 1);
    }
    [[nodiscard]] double pressure(double theta) const {
        return capacity * Pressure{expansion / capacity}(theta - 1);
    }
    /// theta kT over the variance of a wave.
    [[nodiscard]] double stiffness(double theta, double /*K2*/) const { return capacity / theta; }
    /// The variance of a wave of psi over theta kT, for `thermalize`.
    [[nodiscard]] double stored_variance(double theta, double density, double K2) const {
        return theta / (capacity * capacity) *
               detail::variance_after_leapfrog(1 / capacity, conductivity,
                                               coupling(theta) / density, K2);
    }

    /// Beside walls of a fixed temperature, K2 can reach 12 (1 - w_0).
    template <class Lattice>
    void require_stable(const detail::TransportRange& range) const {
        const double reach = range.held_by_walls ? 12 * (1 - Lattice::weights[0]) : 0;
        for (const double theta : range.values.empty() ? std::vector{1.0} : range.values) {
            const double pushing = coupling(theta) * range.inverse_density;
            double largest =
                detail::largest_mobility<Lattice>([&](double) { return 1 / capacity; }, pushing);
            if (reach > 0) {
                largest = std::min(largest, (2 * capacity - 0.54 * pushing) / reach);
            }
            detail::require_stable_transport(
                "the conductivity", conductivity, largest,
                detail::text("at the capacity ", capacity, " and the relative temperature ", theta,
                             reach > 0 ? ", beside walls of a fixed temperature" : ""),
                "Lower the expansion, or stay nearer to a relative temperature of 1.");
        }
    }

    void validate() const {
        detail::require_above("the heat capacity", capacity, 0, "Try 0.5.");
        detail::require_above("the conductivity", conductivity, 0, "Try a tenth of the capacity.");
        detail::require_at_least("the size of the expansion", std::abs(expansion), 0, "Try 0.3.");
    }

    static constexpr std::string_view name = "ThermalForce";
    static void describe(auto& self, auto& part) {
        part("capacity", self.capacity);
        part("expansion", self.expansion);
        part("conductivity", self.conductivity);
    }

private:
    /// The enthalpy times dp/dtheta.
    [[nodiscard]] double coupling(double theta) const {
        return theta * std::pow(expansion + capacity * std::log(theta), 2);
    }
};

} // namespace fluctlb
