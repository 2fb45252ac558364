// The numbers that a force keeps at each site from one step to the next. Each fills one of its
// slots at the start of a step. The engine stores them beside the populations, and sends them in
// halos.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

#include <fluctlb/engine/scheme/traits.hpp>
#include <fluctlb/lattice/stencil.hpp>

namespace fluctlb::detail {

inline constexpr std::size_t most_carried = midway_velocity.id - 1;

/// The slot that each carried number fills.
using CarriedSlots = std::span<const std::size_t>;

/// Those that a force states, and beside a transported field the velocity.
template <class Force, std::size_t D>
inline constexpr auto carried_slots_of = [] {
    constexpr auto stated = carried_by<Force>.slots;
    constexpr std::size_t more = transported_by<Force> == Transported::nothing ? 0 : D;
    static_assert(more > 0 || std::all_of(stated.begin(), stated.end(),
                                          [](std::size_t slot) { return slot < plain_slot_count; }),
                  "fluctlb: use Slot<0> to Slot<3>.");
    return array_of<stated.size() + more>([&](std::size_t n) {
        return n < stated.size() ? stated[n] : sent_velocity.id + n - stated.size();
    });
}();

/// What a force's `carry` learns of its site, as observed before the collision.
template <class V, std::size_t D>
struct SiteState {
    V density;
    std::array<V, D> velocity;
    V density_offset; ///< the density less the sum of the populations
};

/// The density's slot is carried as an offset, so that it follows what streams in.
template <class V>
FLUCTLB_INLINE V restored(std::size_t slot, const V& carried, const V& sum) {
    return slot == density_estimate.id ? sum + carried : carried;
}

/// The numbers for the next step. The density offset alone needs no `carry`.
template <class Force, class Neighbors, class V, std::size_t D>
FLUCTLB_INLINE auto carry_at(const Force& force, const Neighbors& site,
                             const SiteState<V, D>& state) {
    constexpr auto slots = carried_by<Force>.slots;
    if constexpr (slots.empty()) {
        return std::array<V, 0>{};
    } else if constexpr (requires { force.carry(site, state); }) {
        static_assert(
            std::is_same_v<decltype(force.carry(site, state)), std::array<V, slots.size()>>,
            "fluctlb: `carry` must return a std::array with one value for each slot in "
            "`carried`.");
        return force.carry(site, state);
    } else {
        static_assert(slots.size() == 1 && slots[0] == density_estimate.id,
                      "fluctlb: a force with `carried` needs `auto carry(const auto& site, const "
                      "auto& state) const`, which gives their values for the next step.");
        return std::array{state.density_offset};
    }
}

} // namespace fluctlb::detail
