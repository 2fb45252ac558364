// What a policy states about itself, each as a `static constexpr` member. docs/hooks.md lists them.
#pragma once

#include <type_traits>

#include <fluctlb/engine/scheme/unstated_traits.hpp>

namespace fluctlb::detail {

// Only a static member is a statement. An option may have the same name.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define FLUCTLB_TRAIT(Name, member, unstated)                                                      \
    template <class Policy>                                                                        \
    inline constexpr auto Name = [] {                                                              \
        if constexpr (requires { requires std::is_pointer_v<decltype(&Policy::member)>; }) {       \
            return Policy::member;                                                                 \
        } else {                                                                                   \
            return unstated;                                                                       \
        }                                                                                          \
    }()
// NOLINTEND(bugprone-macro-parentheses)

/// How far it reads around its site; -1 if it reads no field at all.
FLUCTLB_TRAIT(radius_of, radius, -1);
/// Its member `free_energy` is the fluid's.
FLUCTLB_TRAIT(is_non_ideal, non_ideal, unstated::NonIdeal<Policy>);
/// The numbers that a force keeps at each site from one step to the next.
FLUCTLB_TRAIT(carried_by, carried, unstated::carried<Policy>());
/// A force loses mass, which the engine restores if its option `rescale_mass` is set.
FLUCTLB_TRAIT(loses_mass, loses_mass, unstated::LosesMass<Policy>);
/// A force loses momentum, which the engine restores if its option `conserve_momentum` is set.
FLUCTLB_TRAIT(loses_momentum, loses_momentum, false);
/// A force's links have weights of their own. Its forcing is then a BalancedForcing, and it has the
/// option `least_density`.
FLUCTLB_TRAIT(has_link_weights, weighs_links, false);
/// A force adds site.wall_potential() to its chemical potential.
FLUCTLB_TRAIT(wets_walls, wets_walls, false);
/// A force stays exact if the fields across a Lees-Edwards plane are shifted by an orthogonal map.
FLUCTLB_TRAIT(crosses_sliding_planes, crosses_sliding_planes, false);
/// A force has `open_link`, and each number that it carries is the density in a uniform fluid.
FLUCTLB_TRAIT(takes_reservoirs, takes_reservoirs, false);

/// A force moves this field along the links. Its first carried number is the conserved amount, and
/// it has `field`, `start`, `advance`, `stiffness` and `require_stable`.
FLUCTLB_TRAIT(transported_by, transports, Transported::nothing);

#undef FLUCTLB_TRAIT

} // namespace fluctlb::detail
