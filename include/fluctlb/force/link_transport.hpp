// Transport of a conserved field along the links of the lattice, with W_i = w_i/cs2. A prime means
// the site x + c_i, and sums leave out the links into solids. What a link takes from one of its
// ends it gives to the other, and `pull` is minus the transpose of `carry`. See docs/mixtures.md.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>

#include <fluctlb/force/transport_limits.hpp>
#include <fluctlb/lattice/stencil.hpp>

namespace fluctlb {
namespace detail {

/// The sum of weight(w_i) term(i, i') over the pairs of opposite links, with one product a shell.
template <class Neighbors>
FLUCTLB_INLINE auto sum_over_links(const auto& weight, const auto& term) {
    using Lattice = typename Neighbors::Lattice;
    using V = typename Neighbors::Value;
    std::array<V, Lattice::dimension + 1> shells{};
    unroll<Lattice::dimension + 1>([&](auto shell) { shells[shell] = empty_sum; });
    for_each_pair<Lattice>(
        [&](auto i, auto j) { shells[Index<shell_of<Lattice>(i)>{}] += term(i, j); });
    V sum = empty_sum;
    unroll<1, Lattice::dimension + 1>([&](auto shell) {
        if constexpr (constexpr double w = shell_weight<Lattice>(shell); w != 0) {
            sum += weight(w) * shells[shell];
        }
    });
    return sum;
}

} // namespace detail

namespace link_transport {

/// The velocities that `carry` takes: v = (j + F)/rho of the last collision, and (v + j/rho)/2.
using detail::midway_velocity;
using detail::sent_velocity;

/// GCC would keep a loop over the components, and the vector in memory.
template <class V, std::size_t D>
FLUCTLB_INLINE std::array<V, D> times(double factor, const std::array<V, D>& vector) {
    return detail::array_of<D>([&](auto axis) -> V { return factor * vector[axis]; });
}

/// 2 sum_i W_i (p' - p)
template <class Neighbors>
FLUCTLB_INLINE auto laplacian(const Neighbors& site, auto slot) {
    const auto p = site[slot]; // A closed link sees the site itself.
    const auto twice = p.here() + p.here();
    return detail::sum_over_links<Neighbors>(
        [](double w) { return 2 / cs2 * w; },
        [&](auto i, auto j) { return (p.along(i) + p.along(j)) - twice; });
}

/// f' - kappa lap p, given f'. Beside a colloid a site counts only in part, and so does a link.
template <class Neighbors>
FLUCTLB_INLINE auto chemical_potential(const Neighbors& site, auto slot, const auto& bulk,
                                       double kappa) {
    auto mu = bulk - kappa * laplacian(site, slot);
    if constexpr (requires { site.read.hides(); }) {
        if (site.read.hides()) {
            const auto p = site[slot];
            const auto here = site.read.hidden(0);
            const auto rise = [&](auto i) {
                return max(here, site.read.hidden(i)) * (p.along(i) - p.here());
            };
            mu -= here * bulk - kappa * detail::sum_over_links<Neighbors>(
                                            [](double w) { return 2 / cs2 * w; },
                                            [&](auto i, auto j) { return rise(i) + rise(j); });
        }
    }
    return mu;
}

/// div(h u) = sum_i W_i (h + h')/2 c_i.(u + u')
template <class Neighbors>
FLUCTLB_INLINE auto carry(const Neighbors& site, auto slot, auto velocity) {
    using Lattice = typename Neighbors::Lattice;
    const auto h = site[slot];
    const auto u = site[velocity];
    return detail::sum_over_links<Neighbors>(
        [](double w) { return w / (2 * cs2); },
        [&]<std::size_t I>(detail::Index<I> i, auto j) {
            const auto speed = detail::along_velocity<Lattice, I>(u.here());
            const auto flux = [&](auto link) {
                const auto there = detail::along_velocity<Lattice, I>(u.along(link));
                return site.if_open(link, (h.here() + h.along(link)) * (speed + there));
            };
            return flux(i) - flux(j);
        });
}

/// h grad mu = sum_i W_i (h + h')/2 c_i (mu' - mu)
template <class Neighbors>
FLUCTLB_INLINE auto pull(const Neighbors& site, auto slot, auto potential) {
    const auto h = site[slot];
    const auto mu = site[potential];
    const auto links = detail::pair_up<typename Neighbors::Lattice>(
        h.here(), [&](auto i) { return (h.here() + h.along(i)) * (mu.along(i) - mu.here()); });
    return detail::vector_of<typename Neighbors::Lattice>(links.odd, 0.5 / cs2);
}

/// A site's net gain, if each link moves sqrt(4 W_i mobility kT) s s' times a unit variate. The
/// sizes s are those of a slot, or else 1.
template <class Neighbors>
FLUCTLB_INLINE auto noise(const Neighbors& site, double root_of_mobility, auto... size) {
    const auto gain = [&](auto i) {
        return site.if_open(i, (site.link_variate(i) * ... * site[size].along(i)));
    };
    const auto sum = detail::sum_over_links<Neighbors>(
        [=](double w) { return root_of_mobility * std::sqrt(4 / cs2 * w); },
        [&](auto i, auto j) { return gain(j) - gain(i); });
    return (sum * ... * site[size].here());
}

} // namespace link_transport

} // namespace fluctlb
