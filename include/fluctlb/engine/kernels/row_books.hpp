// What the collision of a row takes from the sums over the box, and gives to them.
#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include <fluctlb/engine/kernels/density_check.hpp>

namespace fluctlb::detail {

template <std::size_t D>
struct RowBooks {
    std::optional<BadSite>& bad;
    /// `conserve_momentum` takes off what a force's links add to the total, a step later.
    bool balances_momentum = false;
    std::array<double, D> acceleration{};
    std::array<double, D> momentum_gain{}; ///< but for that of the body force
    double mass = 0;                       ///< as stored after the collision, if it is rescaled
};

} // namespace fluctlb::detail
