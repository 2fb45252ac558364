// Finds densities that are not positive numbers. It reads their bits, since -ffast-math lets the
// compiler assume that no comparison ever meets a NaN.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/core/site.hpp>
#include <fluctlb/parallel/ranks.hpp>
#include <fluctlb/simd/instructions.hpp>

namespace fluctlb::detail {

struct BadSite {
    std::size_t index; ///< in the whole box
    double density;
};

/// Takes two integer instructions for a batch. It reads whole batches, so padding may set it off.
template <class Real>
FLUCTLB_INLINE bool may_hold_bad_density(const Real* densities, std::ptrdiff_t count) {
    using V = Batch<Real>;
    // In the word with the exponent, 0 - 1 and all that is negative or not finite come out large.
    const auto limit = std::bit_cast<Words>(V(0x1p100));
    Words largest = limit;
    for (std::ptrdiff_t x = 0; x < count; x += V::width) {
        largest = xsimd::max(largest, std::bit_cast<Words>(V::load(densities + x)) - Words(1));
    }
    if constexpr (sizeof(Real) == sizeof(std::uint32_t)) {
        return xsimd::any(largest != limit);
    } else {
        return xsimd::any((std::bit_cast<WideWords>(largest - limit) >> 32) != WideWords(0));
    }
}

/// Keeps the first bad density of a run of sites, unless one of a lower index is known. The
/// densities come raised by the margin that they may have below 0.
template <class Number>
[[gnu::noinline]] void find_bad_site(std::optional<BadSite>& found, const Number* densities,
                                     int count, std::size_t first_site, double margin) {
    for (int x = 0; x < count; ++x) {
        const std::size_t index = first_site + static_cast<std::size_t>(x);
        if (!is_positive(densities[x]) && (!found || index < found->index)) {
            found = {index, densities[x] - margin};
        }
    }
}

/// What each thread has found.
using BadSites = std::vector<std::optional<BadSite>>;

/// Of all threads and ranks.
inline std::optional<BadSite> first_bad_site(const BadSites& own, const Collectives& collectives) {
    std::optional<BadSite> first;
    for (const auto& found : own) {
        first = earlier(first, found);
    }
    return collectives.any(first.has_value()) ? collectives.reduce(first, earlier) : first;
}

} // namespace fluctlb::detail
