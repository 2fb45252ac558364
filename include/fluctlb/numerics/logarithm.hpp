#pragma once

#include <fluctlb/simd/roots.hpp>
#include <fluctlb/support/unroll.hpp>

namespace fluctlb::detail {

/// ln(1 + x) = 4 artanh s, with s = x/(1 + sqrt(1 + x))^2, in a fifth of the operations of a
/// general logarithm. It is good to round-off where 1 + x lies within a factor of 2 of 1, to 1e-10
/// within 4, and to 1e-6 within 10. Below x = -1 it is NaN.
template <class V>
FLUCTLB_INLINE V log_near_one(const V& x) {
    const V s = x / (2.0 + x + 2.0 * early_root(V(1.0 + x)));
    const V square = s * s;
    const V fourth = square * square;
    V even = 4.0 / 17;
    V odd = 4.0 / 19;
    unroll<4>([&](auto n) {
        even = even * fourth + 4.0 / (13 - 4 * int{n});
        odd = odd * fourth + 4.0 / (15 - 4 * int{n});
    });
    return s * (even + odd * square);
}

} // namespace fluctlb::detail
