#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <string_view>

#include <fluctlb/noise/philox.hpp>

namespace fluctlb {
namespace detail {

/// -2 ln u for a normal number u > 0, in a third of the operations of a general logarithm. With
/// u = 2^n m and m within sqrt 2 of 1, ln m = 2 artanh s for s = (m - 1)/(m + 1), and |s| < 0.172.
FLUCTLB_INLINE xsimd::batch<float> minus_twice_log(xsimd::batch<float> u) {
    using Floats = xsimd::batch<float>;
    using Integers = xsimd::batch<std::int32_t>;
    const auto bits = std::bit_cast<Integers>(u);
    const Integers n = (bits - std::bit_cast<std::int32_t>(std::numbers::sqrt2_v<float> / 2)) >> 23;
    const auto m = std::bit_cast<Floats>(bits - (n << 23));
    const Floats s = (1.0F - m) / (1.0F + m);
    const Floats square = s * s;
    Floats series(4.0F / 9);
    unroll<4>([&](auto term) { series = series * square + 4.0F / (7 - 2 * int{term}); });
    return s * series - (2 * std::numbers::ln2_v<float>)*xsimd::to_float(n);
}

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
    const Floats radius = xsimd::sqrt(minus_twice_log(uniform));
    const Floats angle = (number(second >> 8) + 0.5F) * (std::numbers::pi_v<float> * 0x1p-26F);
    // Taylor series, good to 3e-8 in one octant. xsimd's own sincos goes wrong under -ffast-math.
    const Floats square = angle * angle;
    const auto series = [&](float c1, float c2, float c3, float c4) {
        return 1.0F - square * (1 / c1 - square * (1 / c2 - square * (1 / c3 - square * (1 / c4))));
    };
    const Floats sine = angle * series(6, 120, 5040, 362'880);
    const Floats cosine = series(2, 24, 720, 40'320);
    const auto swapped = number(second & Words(4)) > Floats(0);
    return {with_sign(radius * xsimd::select(swapped, sine, cosine), second << 31),
            with_sign(radius * xsimd::select(swapped, cosine, sine), second << 30)};
}

} // namespace detail

/// Vectorized Gaussian variates, for work in which the tails of the noise matter.
struct GaussianVariate {
    template <class Real, std::size_t Count>
    class Block {
    public:
        FLUCTLB_SCHEDULED FLUCTLB_KERNEL void draw(const GaussianVariate& /*kind*/,
                                                   const detail::NoiseKeys& keys,
                                                   const detail::NoiseAddress& address) {
            using detail::Words;
            for (std::size_t k = 0; k < Count; k += 2) {
                const detail::RandomWords<detail::block_sites / 2> random(keys, address, k / 2);
                for (std::size_t x = 0; x < detail::block_sites; x += Words::size) {
                    const auto pair =
                        detail::box_muller(random.load(x), random.load(detail::block_sites + x));
                    pair[0].store_unaligned(&normals_[k][x]);
                    pair[1].store_unaligned(&normals_[k + 1][x]);
                }
            }
        }

        /// `amplitude` times variate k, for the sites from x on.
        [[nodiscard]] FLUCTLB_INLINE detail::Batch<Real> at(std::size_t k, std::ptrdiff_t x,
                                                            double amplitude) const {
            return amplitude * detail::load_floats<Real>(normals_[k].data() + x);
        }

    private:
        alignas(64) std::array<std::array<float, detail::block_sites>, Count + Count % 2> normals_;
    };

    static constexpr std::string_view name = "GaussianVariate";
};

} // namespace fluctlb
