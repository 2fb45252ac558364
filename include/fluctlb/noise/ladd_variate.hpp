#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include <fluctlb/noise/philox.hpp>

namespace fluctlb {
namespace detail {

/// sqrt(2 - sqrt 2) and sqrt(2 + sqrt 2)
inline constexpr std::array ladd_values{0.76536686473017954, 1.8477590650225735};

/// One of Ladd's variates in a byte.
using VariateCode = unsigned char;

template <class Real>
FLUCTLB_INLINE Batch<Real> decoded(const VariateCode* codes, double amplitude) {
    return SignedLookup<Real>::load(codes, ladd_values[0], ladd_values[1], amplitude);
}

} // namespace detail

/// Ladd's eight equally likely values: 0 four times, ±sqrt(2 - sqrt 2) and ±sqrt(2 + sqrt 2).
/// Their moments are Gaussian through the fifth, and each takes three random bits.
struct LaddVariate {
    /// Count variates for each site of a block.
    template <class Real, std::size_t Count>
    class Block {
    public:
        /// Variates 2n and 2n + 1 of site x come from the low and the high nibble of byte 64n + x.
        FLUCTLB_INLINE void draw(const LaddVariate& /*kind*/, const detail::NoiseKeys& keys,
                                 const detail::NoiseAddress& address) {
            using detail::Words;
            const detail::RandomWords<4 * pairs> random(keys, address, 0);
            detail::unroll<pairs * words / Words::size>([&](auto batch) {
                constexpr std::size_t word = batch * Words::size;
                const Words bits = random.load(word);
                const Words mask(0x0707'0707);
                Lookup::encode(bits & mask)
                    .store_unaligned(&codes_[word / words * 2][word % words]);
                Lookup::encode((bits >> 4) & mask)
                    .store_unaligned(&codes_[word / words * 2 + 1][word % words]);
            });
        }

        /// `amplitude` times variate k, for the sites from x on.
        [[nodiscard]] FLUCTLB_INLINE detail::Batch<Real> at(std::size_t k, std::ptrdiff_t x,
                                                            double amplitude) const {
            return detail::decoded<Real>(codes(k) + x, amplitude);
        }

        [[nodiscard]] FLUCTLB_INLINE const detail::VariateCode* codes(std::size_t k) const {
            return reinterpret_cast<const detail::VariateCode*>(codes_[k].data());
        }

    private:
        using Lookup = detail::SignedLookup<Real>;
        static constexpr std::size_t pairs = (Count + 1) / 2;
        static constexpr std::size_t words = detail::block_sites / 4;

        alignas(64) std::array<std::array<std::uint32_t, words>, 2 * pairs> codes_;
    };

    static constexpr std::string_view name = "LaddVariate";
};

} // namespace fluctlb
