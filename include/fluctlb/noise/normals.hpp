// Gaussian numbers one address at a time, for what is drawn outside the kernels.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>

#include <fluctlb/noise/philox.hpp>

namespace fluctlb::detail {

/// Independent and of unit variance, by Box and Muller.
inline std::array<double, 4> normals(const PhiloxKeys<std::uint64_t>& keys,
                                     const NoiseAddress& address, std::uint64_t draw) {
    std::array<std::array<std::uint64_t, 4>, 1> counters{address.counter(draw)};
    philox(counters, keys);
    const auto uniform = [&](std::size_t n) {
        return (static_cast<double>(counters[0][n] & 0xFFFF'FFFF) + 0.5) * 0x1p-32;
    };
    std::array<double, 4> numbers{};
    for (std::size_t n = 0; n < numbers.size(); n += 2) {
        const double radius = std::sqrt(-2 * std::log(uniform(n)));
        const double angle = 2 * std::numbers::pi * uniform(n + 1);
        numbers[n] = radius * std::cos(angle);
        numbers[n + 1] = radius * std::sin(angle);
    }
    return numbers;
}

} // namespace fluctlb::detail
