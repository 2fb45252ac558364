// What reading and writing files share.
#pragma once

#include <bit>
#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <system_error>

#include <fluctlb/core/errors.hpp>

namespace fluctlb {

/// A file cannot be read or written, or does not hold what it should.
class FileError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

namespace detail {

static_assert(std::endian::native == std::endian::little,
              "fluctlb: files are written as they lie in memory, which must be little-endian.");

struct CloseStream {
    void operator()(std::FILE* stream) const { std::fclose(stream); }
};
using OpenStream = std::unique_ptr<std::FILE, CloseStream>;

inline std::string system_cause() {
    return std::generic_category().message(errno);
}

/// Text from a file, made short and safe to print.
inline std::string excerpt(std::string_view found) {
    constexpr std::size_t longest = 60;
    std::string shown(found.substr(0, longest));
    for (char& c : shown) {
        c = c >= ' ' && c <= '~' ? c : '?';
    }
    return "'" + shown + (found.size() > longest ? "...'" : "'");
}

} // namespace detail
} // namespace fluctlb
