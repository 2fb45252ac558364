// Collisions that differ only in their constant relaxation times, such as BGK and MRT, share one
// scheme and so compile one kernel.
#pragma once

#include <type_traits>

#include <fluctlb/collision/collision.hpp>
#include <fluctlb/engine/scheme/traits.hpp>

namespace fluctlb::detail {

/// Stands in for such a collision, whose rates the scheme keeps in a table.
template <class MomentBasis>
struct UniformRates {
    using Basis = MomentBasis;

    explicit UniformRates(const HasUniformRates auto& /*collision*/) {}
};

template <class Collision>
inline constexpr bool has_uniform_rates = HasUniformRates<Collision>;

template <class Basis>
inline constexpr bool has_uniform_rates<UniformRates<Basis>> = true;

/// The part of a collision that the site code needs.
template <class Collision>
using SiteCollision =
    std::conditional_t<HasUniformRates<Collision> && !is_non_ideal<Collision> &&
                           (radius_of<Collision> < 0),
                       UniformRates<typename BasisOf<Collision>::type>, Collision>;

} // namespace fluctlb::detail
