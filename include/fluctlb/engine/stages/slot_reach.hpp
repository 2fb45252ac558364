// Which slots some site code reads, and how far from its site. Such code has no branches, so one
// run shows that. A force that transports a field has too many slots to keep them all in every
// pass.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdlib>

#include <fluctlb/lattice/stencil.hpp>
#include <fluctlb/simd/batch.hpp>

namespace fluctlb::detail {

/// Each is -1 for a slot that is not read.
struct Reach {
    int behind; ///< in layers
    int ahead;
    int any_way;

    bool operator==(const Reach&) const = default;
};

using SlotReach = std::array<Reach, slot_count>;

inline SlotReach every_slot_within(int radius) {
    SlotReach reach{};
    reach.fill({radius, radius, radius});
    return reach;
}

template <class Real, bool Bounded>
struct ReachRecorder {
    using Value = Batch<Real>;
    SlotReach& reach;

    template <std::size_t D>
    [[gnu::noinline]] Value operator()(std::size_t slot, const Site<D>& offset) const {
        const auto [behind, ahead, any_way] = reach[slot];
        reach[slot] = {std::max({behind, 0, -offset.back()}), std::max({ahead, 0, offset.back()}),
                       std::max({any_way, std::ranges::max(offset), -std::ranges::min(offset)})};
        return 1;
    }

    [[nodiscard]] static HeldWalls<Value> held_walls()
        requires Bounded
    {
        return {0, 0};
    }
};

template <class Lattice, class Real, int Radius, bool Bounded>
FLUCTLB_SETUP SlotReach reach_of(const auto& code) {
    SlotReach reach = every_slot_within(-1);
    static_cast<void>(code(Neighborhood<Lattice, Radius, ReachRecorder<Real, Bounded>>{{reach}}));
    return reach;
}

template <class Real, class Scheme>
SlotReach reach_of_collision(const Scheme& scheme, bool starts_a_run) {
    const auto& force = scheme.force();
    return reach_of<typename Scheme::Lattice, Real, Scheme::radius, true>([&](const auto& site) {
        static_cast<void>(site.density().here());
        if (starts_a_run) {
            return force.start(site);
        }
        static_cast<void>(force.force_density(site));
        static_cast<void>(force.field(site));
        return force.advance(site);
    });
}

} // namespace fluctlb::detail
