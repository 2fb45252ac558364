// Numbers as text that reads back to the same bits, in any locale.
#pragma once

#include <array>
#include <charconv>
#include <complex>
#include <concepts>
#include <cstddef>
#include <string>
#include <string_view>
#include <type_traits>

namespace fluctlb::detail {

template <class T>
concept Number = std::is_arithmetic_v<T>;

template <Number T>
[[gnu::noinline]] std::string to_text(T value) {
    if constexpr (std::is_same_v<T, bool>) {
        return value ? "true" : "false";
    } else {
        std::array<char, 64> digits{};
        return {digits.data(), std::to_chars(digits.data(), digits.data() + 64, value).ptr};
    }
}

/// Separated by spaces.
template <Number T, std::size_t N>
std::string to_text(const std::array<T, N>& values) {
    std::string all;
    for (const T value : values) {
        all.append(all.empty() ? "" : " ").append(to_text(value));
    }
    return all;
}

/// False unless all of the text is one number that fits.
template <Number T>
bool from_text(std::string_view given, T& value) {
    if constexpr (std::is_same_v<T, bool>) {
        value = given == "true";
        return value || given == "false";
    } else {
        const char* end = given.data() + given.size();
        const auto [stop, error] = std::from_chars(given.data(), end, value);
        return error == std::errc{} && stop == end;
    }
}

/// Cuts the text up to the next separator, or else all of it, off the front of `rest`.
inline std::string_view take_until(char separator, std::string_view& rest) {
    const std::string_view piece = rest.substr(0, rest.find(separator));
    rest.remove_prefix(piece.size() < rest.size() ? piece.size() + 1 : piece.size());
    return piece;
}

template <Number T, std::size_t N>
bool from_text(std::string_view given, std::array<T, N>& values) {
    for (T& value : values) {
        if (!from_text(take_until(' ', given), value)) {
            return false;
        }
    }
    return given.empty();
}

/// NumPy's name for a number type, such as f8.
template <Number T>
std::string type_code() {
    const char kind = std::is_floating_point_v<T>                       ? 'f'
                      : std::is_signed_v<T> && !std::is_same_v<T, char> ? 'i'
                                                                        : 'u';
    return kind + to_text(sizeof(T));
}

template <std::same_as<std::complex<double>> T>
std::string type_code() {
    return "c16";
}

} // namespace fluctlb::detail
