// Exceptions, and the checks that options pass through.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <initializer_list>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>

#include <fluctlb/support/attributes.hpp>

namespace fluctlb {

/// The run reached a density that is not a positive number.
class DivergenceError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// No noise can keep this fluid in equilibrium: what the theorem asks for is not a covariance.
class NoCovarianceError : public std::invalid_argument {
public:
    using std::invalid_argument::invalid_argument;
};

namespace detail {

template <class T>
void print(std::ostream& out, const T& value) {
    out << value;
}

template <class T, std::size_t N>
void print(std::ostream& out, const std::array<T, N>& values) {
    for (std::size_t i = 0; i < N; ++i) {
        out << (i == 0 ? "(" : ", ") << values[i];
    }
    out << ')';
}

/// Anything that prints. Messages are many, and this keeps each from compiling its own stream code.
struct Printable {
    template <class T>
    explicit Printable(const T& part)
        : object(&part), show([](std::ostream& out, const void* shown) {
              print(out, *static_cast<const T*>(shown));
          }) {}
    explicit Printable(const char* words)
        : object(words), show([](std::ostream& out, const void* shown) {
              out << static_cast<const char*>(shown);
          }) {}

    const void* object;
    void (*show)(std::ostream&, const void*);
};

FLUCTLB_SETUP inline std::string joined(std::initializer_list<Printable> parts) {
    std::ostringstream out;
    out.imbue(std::locale::classic());
    out.precision(9);
    for (const Printable& part : parts) {
        part.show(out, part.object);
    }
    return out.str();
}

template <class... Parts>
std::string text(const Parts&... parts) {
    return joined({Printable(parts)...});
}

template <class Error>
[[noreturn]] FLUCTLB_SETUP void throw_with(std::initializer_list<Printable> message) {
    throw Error(text("fluctlb: ", joined(message)));
}

template <class Error = std::invalid_argument, class... Parts>
[[noreturn]] void refuse(const Parts&... message) {
    throw_with<Error>({Printable(message)...});
}

/// On standard error, unless the environment has FLUCTLB_QUIET.
FLUCTLB_SETUP inline void tell(const std::string& message) {
    if (std::getenv("FLUCTLB_QUIET") == nullptr) { // NOLINT(concurrency-mt-unsafe)
        std::fprintf(stderr, "fluctlb: %s\n", message.c_str());
    }
}

/// Reads the exponent bits, because -ffast-math turns std::isfinite into `true`.
inline bool is_finite(double x) {
    constexpr std::uint64_t exponent = 0x7FF0'0000'0000'0000;
    const volatile auto bits = std::bit_cast<std::uint64_t>(x);
    return (bits & exponent) != exponent;
}

inline bool is_positive(double x) {
    return is_finite(x) && x > 0;
}

[[gnu::noinline]] inline void require_above(std::string_view name, double value, double bound,
                                            std::string_view remedy) {
    if (!is_finite(value) || value <= bound) {
        refuse(name, " is ", value, ", but must be finite and above ", bound, ". ", remedy);
    }
}

[[gnu::noinline]] inline void require_at_least(std::string_view name, double value, double bound,
                                               std::string_view remedy) {
    if (!is_finite(value) || value < bound) {
        refuse(name, " is ", value, ", but must be finite and at least ", bound, ". ", remedy);
    }
}

inline void require_step_count(std::int64_t steps) {
    if (steps < 0) {
        refuse("the number of steps is ", steps, ", but must be 0 or more. A run cannot go back.");
    }
}

inline void require_not_moved(bool exists, const char* what) {
    if (!exists) [[unlikely]] {
        refuse<std::logic_error>(
            "this ", what, " was moved from. Use the one that it was moved to, or assign to it.");
    }
}

/// `index` as a subscript into `count` items.
inline std::size_t checked_index(std::string_view name, int index, int count) {
    if (index < 0 || index >= count) {
        refuse(name, " is ", index, ", but must be from 0 to ", count - 1, ". Count from 0.");
    }
    return static_cast<std::size_t>(index);
}

} // namespace detail
} // namespace fluctlb
