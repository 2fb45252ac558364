#pragma once

#include <fluctlb/force/force.hpp>

namespace fluctlb {
namespace detail {

template <class Space>
struct NoForcing {
    static constexpr std::size_t first_changed = Space::first_stress;

    FLUCTLB_INLINE void observe(auto& /*m*/) const {}
    FLUCTLB_INLINE void add_half_source(auto& /*h*/, const auto& /*flow*/) const {}
    [[nodiscard]] FLUCTLB_INLINE auto change(const auto& h, const auto& /*flow*/,
                                             const auto& relax) const {
        return relax(h);
    }
};

} // namespace detail

/// The ideal gas.
struct NoForce {
    template <class Space, class Neighbors>
    [[nodiscard]] FLUCTLB_INLINE detail::NoForcing<Space> forcing(Space /*space*/,
                                                                  const Neighbors& /*site*/) const {
        return {};
    }
};

} // namespace fluctlb
