// Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011), and how its counter addresses the noise:
//
//     key       seed, 64 bits
//     counter   site 48 bits | draw 12 bits | stream 4 bits | step 64 bits
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include <fluctlb/simd/instructions.hpp>

namespace fluctlb::detail {

/// Random numbers are made for this many sites along x at a time, whatever the SIMD width.
inline constexpr int block_sites = 64;

/// Users of one seed that must not share numbers.
enum class Stream : std::uint8_t {
    sites,
    wavevectors,
    particles,
    start,
    boundaries,
    links,
    colloids,
    contacts,
    uncovered_sites,
    resting_masses
};

/// The two keys of each round, spread over the lanes once so that the rounds only read them.
template <class Lane>
struct PhiloxKeys {
    explicit PhiloxKeys(std::uint64_t given) : seed(given) {
        for (std::uint64_t round = 0; round < rounds.size(); ++round) {
            rounds[round] = {Lane(seed + round * 0x9E37'79B9),
                             Lane((seed >> 32U) + round * 0xBB67'AE85)};
        }
    }

    std::array<std::array<Lane, 2>, 10> rounds;
    std::uint64_t seed;
};

using NoiseKeys = PhiloxKeys<WideWords>;

struct NoiseAddress {
    std::uint64_t step = 0;
    /// The block's first site, counted with every row padded to whole blocks.
    std::uint64_t site = 0;
    Stream stream = Stream::sites;
    int used_sites = block_sites; ///< the others lie past the end of the row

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

FLUCTLB_INLINE std::uint64_t high_halves(std::uint64_t a) {
    return a >> 32U;
}

/// Each 32-bit word sits in the low half of a 64-bit lane; the high halves are junk. The N
/// counters advance round by round, which hides the latency of the products.
template <class Lane, std::size_t N>
FLUCTLB_INLINE void philox(std::array<std::array<Lane, 4>, N>& counters,
                           const PhiloxKeys<Lane>& keys) {
#pragma GCC unroll 10
    for (std::size_t round = 0; round < 10; ++round) {
        const auto& key = keys.rounds[round];
        unroll<N>([&](auto n) {
            auto& c = counters[n];
            const Lane p0 = multiply_low_halves(c[0], Lane(0xD251'1F53));
            const Lane p1 = multiply_low_halves(c[2], Lane(0xCD9E'8D57));
            c = {high_halves(p1) ^ (c[1] ^ key[0]), p1, high_halves(p0) ^ (c[3] ^ key[1]), p0};
        });
    }
}

/// The output of Calls counters, which take the site numbers of one block in turn. Four counters
/// fill sixteen words: the first two words of each, and then the last two of each.
template <std::size_t Calls>
class RandomWords {
    static_assert(Calls <= block_sites && Calls % 4 == 0);
    static constexpr std::size_t lanes = WideWords::size;
    static constexpr std::size_t adjacent = lanes < 4 ? lanes : 4;
    static constexpr std::size_t batches = (Calls + lanes - 1) / lanes;

public:
    FLUCTLB_INLINE RandomWords(const NoiseKeys& keys, const NoiseAddress& address,
                               std::uint64_t draw) {
        constexpr std::size_t together = 4; // More would not fit the registers.
        for (std::size_t first = 0; first + together <= batches; first += together) {
            fill<together>(first, address.counter(draw), keys);
        }
        fill<batches % together>(batches - batches % together, address.counter(draw), keys);
    }

    /// A batch of words, from word `first` on.
    [[nodiscard]] FLUCTLB_INLINE Words load(std::size_t first) const {
        return Words::load_unaligned(&words_[first]);
    }

private:
    template <std::size_t Count>
    FLUCTLB_INLINE void fill(std::size_t first, const std::array<std::uint64_t, 4>& counter,
                             const NoiseKeys& keys) {
        static constexpr std::array<std::uint64_t, 8> lane_numbers{0, 1, 2, 3, 4, 5, 6, 7};
        std::array<std::array<WideWords, 4>, Count> c{};
        unroll<Count>([&](auto n) {
            const WideWords site(counter[0] + (first + n) * lanes);
            c[n] = {site + WideWords::load_unaligned(lane_numbers.data()), WideWords(counter[1]),
                    WideWords(counter[2]), WideWords(counter[3])};
        });
        philox(c, keys);
        unroll<2 * Count>([&](auto part) {
            const auto& words = c[part / 2];
            constexpr std::size_t half = part % 2;
            const WideWords both =
                (words[2 * half] & WideWords(0xFFFF'FFFF)) | (words[2 * half + 1] << 32);
            const auto place = [&](std::size_t lane) {
                const std::size_t call = lanes * (first + part / 2) + lane;
                return &words_[call / 4 * 16 + 8 * half + call % 4 * 2];
            };
            if constexpr (lanes == adjacent) {
                // GCC may split a memcpy in two, and the load that follows would then stall.
                std::bit_cast<Words>(both).store_unaligned(place(0));
            } else {
                const auto* bytes = reinterpret_cast<const unsigned char*>(&both);
#pragma GCC unroll 4
                for (std::size_t lane = 0; lane < lanes; lane += adjacent) {
                    std::memcpy(place(lane), bytes + 8 * lane, 8 * adjacent);
                }
            }
        });
    }

    alignas(64) std::array<std::uint32_t, 4 * lanes * batches> words_;
};

} // namespace fluctlb::detail
