// What a force is: a force density at each site, or a forcing of its own.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <type_traits>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/force/falling.hpp>
#include <fluctlb/force/forcing.hpp>
#include <fluctlb/lattice/d2q9.hpp>
#include <fluctlb/lattice/stencil.hpp>
#include <fluctlb/support/automatic.hpp>

namespace fluctlb {

/// How a run began.
struct RunStart {
    double mean_density = 0; ///< 0 before the first run
    // Of a transported field:
    double mean_field = 0;
    double lowest_field = 0;
    double highest_field = 0;

    static void describe(auto& self, auto& part) {
        part("mean_density", self.mean_density);
        part("mean_field", self.mean_field);
        part("lowest_field", self.lowest_field);
        part("highest_field", self.highest_field);
    }
};

/// All that a force may use to choose the options that are `automatic`.
struct Circumstances {
    double shortest_relaxation_time = 1;
    double longest_relaxation_time = 1;
    RunStart start{};
    bool has_walls = false;
};

namespace detail {

/// Stands in for a site while a concept is checked.
struct AnyReader {
    using Value = double;
    template <class Offset>
    double operator()(std::size_t /*slot*/, const Offset& /*offset*/) const {
        return 0;
    }
};

template <class Lattice>
using AnySite = Neighborhood<Lattice, widest_radius, AnyReader>;

template <class F, class Lattice>
concept HasOwnForcing =
    requires(const F force, AnySite<Lattice> site) { force.forcing(MomentSpace<Lattice>{}, site); };

template <class F, class Lattice>
concept HasForceDensity = requires(const F force, AnySite<Lattice> site) {
    { force.force_density(site) } -> std::convertible_to<std::array<double, Lattice::dimension>>;
};

/// With the host's body force, where the site has one.
template <class Space, class Force, class Neighbors>
FLUCTLB_INLINE auto forcing_at(const Force& force, const Neighbors& site) {
    using V = typename Neighbors::Value;
    constexpr bool driven = requires { site.read.body_force(); };
    if constexpr (requires { site.read.falling; }) { // Only the ideal gas gets such a site.
        return FallingForcing<Space, V>{site.read.falling, site.read.density};
    } else if constexpr (requires { site.read.pushed; }) { // Likewise.
        return PushedForcing<Space, V>{site.read.pushed};
    } else if constexpr (!HasOwnForcing<Force, typename Space::Lattice>) {
        GuoForcing<Space, V> forcing{force.force_density(site)};
        if constexpr (driven) {
            const auto more = site.read.body_force();
            unroll<Space::D>([&](auto axis) { forcing.force[axis] += more[axis]; });
        }
        return forcing;
    } else {
        using Own = decltype(force.forcing(Space{}, site));
        if constexpr (!driven) {
            return force.forcing(Space{}, site);
        } else if constexpr (std::is_same_v<Own, NoForcing<Space>>) {
            return GuoForcing<Space, V>{site.read.body_force()};
        } else {
            return DrivenForcing<Space, V, Own>{force.forcing(Space{}, site),
                                                site.read.body_force()};
        }
    }
}

inline void require_sweeps(int sweeps) {
    constexpr int most_sweeps = 64;
    if (sweeps != automatic && (sweeps < 1 || sweeps > most_sweeps)) {
        refuse("sweeps is ", sweeps, ", but must be from 1 to ", most_sweeps,
               ". Leave it out, and the solver chooses.");
    }
}

/// What the sweeps leave of a wave's error grows with tau - 1/2 and with its inverse. Each sweep
/// takes off three quarters of it.
inline int chosen_sweeps(int sweeps, const Circumstances& around) {
    const double excess = std::max(0.24 / (around.shortest_relaxation_time - 0.5),
                                   (around.longest_relaxation_time - 0.5) / 2.6);
    return sweeps != automatic
               ? sweeps
               : 4 + static_cast<int>(std::ceil(std::log2(std::max(excess, 1.0)) / 2));
}

} // namespace detail

/// Gives a force density at each site. To read fields it declares a `radius`, and maybe `stages`.
template <class F, class Lattice = D2Q9>
concept ForcePolicy =
    std::copyable<F> && (detail::HasOwnForcing<F, Lattice> || detail::HasForceDensity<F, Lattice>);

} // namespace fluctlb
