// A particle's random numbers: a function of the seed, the step, the call within that step and the
// particle's identity, in a stream that the fluid does not use.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>

#include <fluctlb/noise/philox.hpp>

namespace fluctlb::detail {

/// An identity takes the place of the site in the counter.
inline constexpr std::uint64_t most_identities = std::uint64_t{1} << 48U;

class ParticleNoise {
public:
    ParticleNoise(std::uint64_t seed, std::uint64_t step, std::uint64_t call)
        : keys_(seed), step_(step), call_(call) {}

    /// Independent unit Gaussians, by Box and Muller.
    [[nodiscard]] std::array<double, 4> of(std::uint64_t identity) const {
        std::array<std::array<std::uint64_t, 4>, 1> counters{
            NoiseAddress{step_, identity, Stream::particles}.counter(call_)};
        philox(counters, keys_);
        const auto uniform = [&](std::size_t n) {
            return (static_cast<double>(counters[0][n] & 0xFFFF'FFFF) + 0.5) * 0x1p-32;
        };
        std::array<double, 4> normals{};
        for (std::size_t n = 0; n < normals.size(); n += 2) {
            const double radius = std::sqrt(-2 * std::log(uniform(n)));
            const double angle = 2 * std::numbers::pi * uniform(n + 1);
            normals[n] = radius * std::cos(angle);
            normals[n + 1] = radius * std::sin(angle);
        }
        return normals;
    }

private:
    PhiloxKeys<std::uint64_t> keys_;
    std::uint64_t step_;
    std::uint64_t call_;
};

} // namespace fluctlb::detail
