// Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011), and how its counter addresses the noise:
//
//     key       seed, 64 bits
//     counter   site 48 bits | draw 12 bits | stream 4 bits | step 64 bits
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include <fluctlb/core/instructions.hpp>

namespace fluctlb::detail {

/// Random numbers are made for this many sites along x at a time, whatever the SIMD width.
inline constexpr int block_sites = 64;

/// Users of one seed that must not share numbers.
enum class Stream : std::uint8_t { sites, wavevectors };

struct NoiseAddress {
    std::uint64_t seed = 0;
    std::uint64_t step = 0;
    /// The block's first site, counted with every row padded to whole blocks.
    std::uint64_t site = 0;
    Stream stream = Stream::sites;

    static constexpr std::uint32_t draws = 1U << 12U;

    static constexpr std::uint64_t site_number(std::size_t row, int x, int width) {
        const auto blocks = static_cast<std::uint64_t>((width + block_sites - 1) / block_sites);
        return row * blocks * block_sites + static_cast<std::uint64_t>(x);
    }

    [[nodiscard]] constexpr std::array<std::uint64_t, 4> counter(std::uint64_t draw) const {
        const auto upper = site >> 32U | draw << 16U | static_cast<std::uint64_t>(stream) << 28U;
        return {site & 0xFFFF'FFFF, upper, step & 0xFFFF'FFFF, step >> 32U};
    }
};

FLUCTLB_INLINE std::uint64_t multiply_low_halves(std::uint64_t a, std::uint64_t b) {
    return (a & 0xFFFF'FFFF) * (b & 0xFFFF'FFFF);
}

/// Each 32-bit word sits in the low half of a 64-bit lane; the high halves are junk. The N
/// counters advance round by round, which hides the latency of the products.
template <class Lane, std::size_t N>
FLUCTLB_INLINE void philox(std::array<std::array<Lane, 4>, N>& counters, std::uint64_t seed) {
    unroll<10>([&](auto round) {
        const Lane key0(seed + round * std::uint64_t{0x9E37'79B9});
        const Lane key1((seed >> 32U) + round * std::uint64_t{0xBB67'AE85});
        unroll<N>([&](auto n) {
            auto& c = counters[n];
            const Lane p0 = multiply_low_halves(c[0], Lane(0xD251'1F53));
            const Lane p1 = multiply_low_halves(c[2], Lane(0xCD9E'8D57));
            c = {(p1 >> 32) ^ (c[1] ^ key0), p1, (p0 >> 32) ^ (c[3] ^ key1), p0};
        });
    });
}

using BlockWords = std::array<std::uint32_t, block_sites>;

/// One word for each site of a block. The counter of site n < 16 serves the sites 2n, 2n + 1,
/// 2n + 32 and 2n + 33.
FLUCTLB_INLINE void draw_words(BlockWords& words, const NoiseAddress& address, std::uint64_t draw) {
    constexpr std::size_t lanes = WideWords::size;
    constexpr std::size_t together = 2;
    constexpr std::array<std::uint64_t, 8> lane_numbers{0, 1, 2, 3, 4, 5, 6, 7};
    const auto first = address.counter(draw);
    for (std::size_t call = 0; call < block_sites / 4; call += together * lanes) {
        std::array<std::array<WideWords, 4>, together> c{};
        unroll<together>([&](auto n) {
            const WideWords site(first[0] + call + n * lanes);
            c[n] = {site + WideWords::load_unaligned(lane_numbers.data()), WideWords(first[1]),
                    WideWords(first[2]), WideWords(first[3])};
        });
        philox(c, address.seed);
        unroll<2 * together>([&](auto part) {
            constexpr std::size_t n = part / 2;
            constexpr std::size_t half = part % 2;
            const WideWords both = (c[n][2 * half] & WideWords(0xFFFF'FFFF)) | c[n][2 * half + 1] << 32;
            std::bit_cast<Words>(both).store_unaligned(&words[32 * half + 2 * (call + n * lanes)]);
        });
    }
}

} // namespace fluctlb::detail
