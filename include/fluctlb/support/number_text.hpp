// Numbers as text that reads back to the same bits, in any locale.
#pragma once

#include <array>
#include <cerrno>
#include <charconv>
#include <clocale>
#include <complex>
#include <concepts>
#include <cstddef>
#include <cstdlib>
#include <string>
#include <string_view>
#include <type_traits>

#ifdef __APPLE__
#include <xlocale.h>
#endif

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

/// std::from_chars would do, but libc++ has it for these types only since version 20.
template <std::floating_point T>
bool real_from_text(const std::string& given, T& value) {
    static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
    char* stop = nullptr;
    errno = 0;
    const T found =
        static_cast<T>(sizeof(T) < sizeof(double) ? strtof_l(given.c_str(), &stop, plain)
                                                  : strtod_l(given.c_str(), &stop, plain));
    const bool fits = errno == 0 || (found != 0 && -1 < found && found < 1); // or is subnormal
    const bool is_plain = given.find_first_of(" \t\n\v\f\rxX") == std::string::npos;
    if (given.empty() || stop != given.data() + given.size() || !fits || !is_plain) {
        return false;
    }
    value = found;
    return true;
}

/// False unless all of the text is one number that fits.
template <Number T>
bool from_text(std::string_view given, T& value) {
    if constexpr (std::is_same_v<T, bool>) {
        value = given == "true";
        return value || given == "false";
    } else if constexpr (std::floating_point<T>) {
        return real_from_text(std::string(given), value);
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
