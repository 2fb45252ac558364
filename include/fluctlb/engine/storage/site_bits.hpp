// One bit for each site of a row. Where many are set, whole batches change faster than a list of
// the sites could be walked.
#pragma once

#include <cstddef>
#include <cstdint>

#include <fluctlb/simd/instructions.hpp>

namespace fluctlb::detail {

using SiteBits = std::uint64_t;
inline constexpr int sites_in_a_word = 64;

constexpr std::size_t words_for(int width) {
    return static_cast<std::size_t>((width + sites_in_a_word - 1) / sites_in_a_word);
}

inline void set_bit(SiteBits* row, int x) {
    row[x / sites_in_a_word] |= SiteBits{1} << x % sites_in_a_word;
}

/// Calls visit(x, bits) for the batches of a row, where the lowest bits are those from site x on.
/// It may leave out a batch that has none set.
template <class Real>
FLUCTLB_INLINE void for_each_batch(const SiteBits* row, int width, const auto& visit) {
    constexpr int lanes = Batch<Real>::width;
    for (std::ptrdiff_t start = 0; start < width; start += sites_in_a_word) {
        SiteBits bits = *row++;
        if (bits != 0 && start + sites_in_a_word <= width) {
#pragma GCC unroll 8
            for (std::ptrdiff_t n = 0; n < sites_in_a_word; n += lanes) {
                visit(start + n, bits >> n);
            }
        } else {
            for (std::ptrdiff_t x = start; bits != 0; x += lanes, bits >>= lanes) {
                visit(x, bits);
            }
        }
    }
}

} // namespace fluctlb::detail
