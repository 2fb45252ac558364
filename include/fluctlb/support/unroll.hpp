// Loops whose index is a compile-time constant, so that lattice tables fold into the kernel.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#include <fluctlb/support/attributes.hpp>

namespace fluctlb::detail {

template <std::size_t I>
using Index = std::integral_constant<std::size_t, I>;

template <std::size_t First, class Body, std::size_t... I>
FLUCTLB_INLINE void unroll_sequence(Body& body, std::index_sequence<I...> /*offsets*/) {
    (body(Index<First + I>{}), ...);
}

/// Calls body(i) for First <= i < End.
template <std::size_t First, std::size_t End, class Body>
FLUCTLB_INLINE void unroll(Body body) {
    unroll_sequence<First>(body, std::make_index_sequence<End - First>{});
}

template <std::size_t End, class Body>
FLUCTLB_INLINE void unroll(Body body) {
    unroll_sequence<0>(body, std::make_index_sequence<End>{});
}

template <class Value, std::size_t... I>
FLUCTLB_INLINE constexpr auto array_of_sequence(const Value& value,
                                                std::index_sequence<I...> /*indices*/) {
    return std::array<decltype(value(Index<0>{})), sizeof...(I)>{value(Index<I>{})...};
}

/// {value(0), ..., value(N - 1)}
template <std::size_t N, class Value>
FLUCTLB_INLINE constexpr auto array_of(const Value& value) {
    return array_of_sequence(value, std::make_index_sequence<N>{});
}

template <class T, std::size_t M, std::size_t N>
FLUCTLB_INLINE std::array<T, M + N> concatenated(const std::array<T, M>& a,
                                                 const std::array<T, N>& b) {
    return array_of<M + N>([&](std::size_t n) { return n < M ? a[n] : b[n - M]; });
}

/// Parameters that a loop reads. A SIMD store may alias anything but a local copy, so only that
/// stays in registers. A type that would allocate when copied is referred to instead.
template <class T>
using LocalCopy = std::conditional_t<std::is_trivially_copyable_v<T>, T, const T&>;

/// Where sums start. Compilers drop `-0.0 + x`, but must keep `0.0 + x`.
inline constexpr double empty_sum = -0.0;

/// sum += coefficient * value. A constant coefficient of 0 costs nothing, and of ±1 no product.
template <class V>
FLUCTLB_INLINE void add_scaled(V& sum, double coefficient, const V& value) {
    if (coefficient == 1) {
        sum = sum + value;
    } else if (coefficient == -1) {
        sum = sum - value;
    } else if (coefficient != 0) {
        sum = sum + coefficient * value;
    }
}

/// Removes round-off from a table entry that should be a multiple of 1/2, above all 0 or ±1.
constexpr double snap(double x) {
    const double nearest = static_cast<double>(static_cast<long>(2 * x + (x < 0 ? -0.5 : 0.5))) / 2;
    return x - nearest < 1e-12 && nearest - x < 1e-12 ? nearest : x;
}

/// Calls body(i) for each bit i that is set, at run time.
FLUCTLB_INLINE void for_each_bit(std::uint32_t bits, const auto& body) {
    for (; bits != 0; bits &= bits - 1) {
        body(static_cast<std::size_t>(std::countr_zero(bits)));
    }
}

} // namespace fluctlb::detail
