#pragma once

#include <string_view>

#include <fluctlb/force/force.hpp>

namespace fluctlb {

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
