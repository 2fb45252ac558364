#pragma once

#include <string_view>

#include <fluctlb/force/force.hpp>

namespace fluctlb {
namespace detail {

template <class Space>
struct NoForcing {
    [[nodiscard]] FLUCTLB_INLINE auto observe(const auto& f) const { return to_moments<Space>(f); }
    FLUCTLB_INLINE void add_half_source(auto& /*h*/, const auto& /*flow*/) const {}
    [[nodiscard]] FLUCTLB_INLINE auto change(const auto& h, const auto& /*flow*/,
                                             const auto& relax) const {
        return to_halves<Space, Space::first_stress>(relax(h));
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

    static constexpr std::string_view name = "NoForce";
};

} // namespace fluctlb
