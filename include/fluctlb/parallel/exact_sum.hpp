// A sum of doubles that is rounded only at the end, and so ignores their order and their ranks.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

#include <fluctlb/parallel/ranks.hpp>

namespace fluctlb::detail {

/// One long fixed-point number, in digits of 32 bits. Each has room for the carries of 2^31 terms.
class ExactSum {
public:
    void add(double term) {
        const auto bits = std::bit_cast<std::uint64_t>(term);
        const std::uint64_t exponent = bits >> 52U & 0x7FFU;
        if (exponent == 0x7FF) {
            ++digits_[not_finite];
            return;
        }
        // term = mantissa 2^(place - 1074)
        const std::uint64_t mantissa = (bits & (hidden_bit - 1)) | (exponent > 0 ? hidden_bit : 0);
        const std::uint64_t place = exponent > 0 ? exponent - 1 : 0;
        const std::int64_t sign = bits >> 63U == 0 ? 1 : -1;
        const std::uint64_t upper = mantissa >> (32 - place % 32);
        digits_[place / 32] += sign * static_cast<std::int64_t>((mantissa << place % 32) % base);
        digits_[place / 32 + 1] += sign * static_cast<std::int64_t>(upper % base);
        digits_[place / 32 + 2] += sign * static_cast<std::int64_t>(upper / base);
    }

    [[gnu::noinline]] void add(long double term) {
        const auto rounded = static_cast<double>(term);
        add(rounded);
        add(static_cast<double>(term - rounded));
    }

    /// Over all ranks. NaN if a term was not finite.
    [[nodiscard, gnu::noinline]] double total(const Collectives& collectives) const {
        Digits sum = digits_;
        collectives.sum(sum);
        if (sum[not_finite] > 0) {
            return std::numeric_limits<double>::quiet_NaN();
        }
        // With each digit within half the base of 0, the first few give the value to round-off.
        std::size_t top = 0;
        for (std::size_t n = 0; n + 1 < not_finite; ++n) {
            const std::int64_t carry = (sum[n] + std::int64_t{base / 2}) >> 32;
            sum[n] -= carry * std::int64_t{base};
            sum[n + 1] += carry;
            top = sum[n] != 0 ? n : top;
        }
        long double value = 0;
        for (std::size_t n = top < 3 ? 0 : top - 3; n <= top; ++n) {
            value = value / base + static_cast<long double>(sum[n]);
        }
        return static_cast<double>(std::ldexp(value, static_cast<int>(32 * top) - 1074));
    }

private:
    static constexpr std::uint64_t base = std::uint64_t{1} << 32U;
    static constexpr std::uint64_t hidden_bit = std::uint64_t{1} << 52U;
    static constexpr std::size_t not_finite = 69; ///< this last place counts such terms
    using Digits = std::array<std::int64_t, not_finite + 1>;

    Digits digits_{};
};

template <std::size_t N>
std::array<double, N> totals(const std::array<ExactSum, N>& sums, const Collectives& collectives) {
    std::array<double, N> values{};
    for (std::size_t n = 0; n < N; ++n) {
        values[n] = sums[n].total(collectives);
    }
    return values;
}

} // namespace fluctlb::detail
