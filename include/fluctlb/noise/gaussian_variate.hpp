#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <numbers>
#include <string_view>

#include <fluctlb/noise/stored_block.hpp>

namespace fluctlb {
namespace detail {

/// Box-Muller in single precision. The radius takes 36 bits, so the tails reach 7.1. The angle is
/// drawn in one octant and mirrored by three more bits, so the mean is exactly 0.
FLUCTLB_INLINE std::array<xsimd::batch<float>, 2> box_muller(Words first, Words second) {
    using Floats = xsimd::batch<float>;
    const auto number = [](Words bits) {
        return xsimd::to_float(std::bit_cast<xsimd::batch<std::int32_t>>(bits));
    };
    const auto with_sign = [](Floats value, Words bits) {
        return std::bit_cast<Floats>(std::bit_cast<Words>(value) ^ (bits & Words(1U << 31U)));
    };

    const Floats fraction = (number((second >> 3) & Words(31)) + 0.5F) * 0x1p-5F;
    const Floats uniform = (number(first >> 1) + fraction) * 0x1p-31F;
    const Floats radius = xsimd::sqrt(xsimd::max(-2.0F * xsimd::log(uniform), Floats(0)));
    const Floats angle = (number(second >> 8) + 0.5F) * (std::numbers::pi_v<float> * 0x1p-26F);
    // Taylor series, good to 2e-9 in one octant. xsimd's own sincos goes wrong under -ffast-math.
    const Floats square = angle * angle;
    Floats sine(1);
    Floats cosine(1);
    unroll<5>([&](auto term) {
        constexpr float n = 2 * (5 - term);
        sine = 1.0F - square * (1 / (n * (n + 1))) * sine;
        cosine = 1.0F - square * (1 / (n * (n - 1))) * cosine;
    });
    sine *= angle;
    const auto swapped = number(second & Words(4)) > Floats(0);
    return {with_sign(radius * xsimd::select(swapped, sine, cosine), second << 31),
            with_sign(radius * xsimd::select(swapped, cosine, sine), second << 30)};
}

} // namespace detail

/// Vectorized Gaussian variates, for work in which the tails of the noise matter.
struct GaussianVariate {
    template <class Real, std::size_t Count>
    class Block : public detail::StoredBlock<Real, Count + Count % 2> {
    public:
        FLUCTLB_KERNEL void draw(const GaussianVariate& /*kind*/, const detail::NoiseKeys& keys,
                                 const detail::NoiseAddress& address) {
            using detail::Words;
            for (std::size_t k = 0; k < Count; k += 2) {
                const detail::RandomWords<detail::block_sites / 2> random(keys, address, k / 2);
                std::array<std::array<float, detail::block_sites>, 2> normals;
                for (std::size_t x = 0; x < detail::block_sites; x += Words::size) {
                    const auto pair =
                        detail::box_muller(random.load(x), random.load(detail::block_sites + x));
                    pair[0].store_unaligned(&normals[0][x]);
                    pair[1].store_unaligned(&normals[1][x]);
                }
                std::copy(normals[0].begin(), normals[0].end(), this->variate(k));
                std::copy(normals[1].begin(), normals[1].end(), this->variate(k + 1));
            }
        }
    };

    static constexpr std::string_view name = "GaussianVariate";
};

} // namespace fluctlb
