#pragma once

#include <array>
#include <cstddef>

#include <fluctlb/noise/philox.hpp>

namespace fluctlb {

/// Ladd's eight equally likely values: 0 four times, ±sqrt(2 - sqrt 2) and ±sqrt(2 + sqrt 2).
/// Their moments are Gaussian through the fifth, and each takes three random bits.
struct LaddVariate {
    /// Count variates for each site of a block.
    template <class Real, std::size_t Count>
    class Block {
    public:
        FLUCTLB_INLINE void draw(const LaddVariate& /*kind*/, const detail::NoiseAddress& address) {
            for (std::size_t i = 0; i < words_.size(); ++i) {
                detail::draw_words(words_[i], address, i);
            }
        }

        /// Variate K of the sites from x on.
        template <std::size_t K>
        [[nodiscard]] FLUCTLB_INLINE detail::Batch<Real> at(detail::Index<K> /*k*/, int x) const {
            return detail::pick_lanes<Real, 3 * (K % per_word)>(values,
                                                                words_[K / per_word].data() + x);
        }

    private:
        static constexpr std::size_t per_word = 10;
        static constexpr detail::Quartet values{0.76536686473017954, -0.76536686473017954,
                                                1.8477590650225735, -1.8477590650225735};

        alignas(64) std::array<detail::BlockWords, (Count + per_word - 1) / per_word> words_;
    };
};

} // namespace fluctlb
