// The value of an option that the user has left to the solver.
#pragma once

#include <bit>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <type_traits>

#include <fluctlb/support/number_text.hpp>

namespace fluctlb {

/// It converts to a number that no option can have, so an option stays a plain number.
struct Automatic {
    template <detail::Number T>
    constexpr operator T() const { // NOLINT(google-explicit-constructor)
        if constexpr (std::is_unsigned_v<T>) {
            return static_cast<T>(0xA070'3A71'C5EE'D5EDULL); // 0 and -1 are common seeds.
        } else {
            return std::numeric_limits<T>::lowest();
        }
    }

    template <detail::Number T>
    friend constexpr bool operator==(T value, Automatic mark) {
        const T marked = mark;
        if constexpr (std::is_floating_point_v<T>) { // Under -ffast-math a NaN equals anything.
            return std::bit_cast<std::uint64_t>(static_cast<double>(value)) ==
                   std::bit_cast<std::uint64_t>(static_cast<double>(marked));
        } else {
            return value == marked;
        }
    }
};

inline constexpr Automatic automatic{};

namespace detail {

/// Such an option in an archive, which writes the word and not the number.
template <Number T>
struct MaybeAutomatic {
    T value;
};

template <class T>
std::string to_text(const MaybeAutomatic<T>& option) {
    return option.value == automatic ? "automatic" : to_text(option.value);
}

template <class T>
bool from_text(std::string_view given, MaybeAutomatic<T>& option) {
    option.value = automatic;
    return given == "automatic" || from_text(given, option.value);
}

} // namespace detail
} // namespace fluctlb
