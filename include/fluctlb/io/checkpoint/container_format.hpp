// The checkpoint's file format: named values as text, then named arrays, each part with a checksum.
// docs/checkpoints.md describes it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include <fluctlb/io/checkpoint/crc32.hpp>
#include <fluctlb/io/file.hpp>
#include <fluctlb/parallel/ranks.hpp>
#include <fluctlb/support/number_text.hpp>

namespace fluctlb::detail {

inline constexpr std::string_view checkpoint_magic = "fluctlb checkpoint ";
inline constexpr int checkpoint_version = 6;
inline constexpr std::size_t longest_checkpoint_header = 1U << 24U;

inline void require_one_line(const std::string& key, std::string_view value) {
    if (value.find('\n') != std::string_view::npos) {
        refuse("the value of ", excerpt(key), " is ", excerpt(value),
               ", but must fit on one line. Keep longer text in a std::string.");
    }
}

/// The second line: the header's length and its checksum, in ten digits each.
inline std::string header_seal(std::string_view header) {
    const auto padded = [](std::uint64_t n) { return to_text(10'000'000'000 + n).substr(1); };
    Crc32 crc;
    crc.add(header.data(), header.size());
    return padded(header.size()) + " " + padded(crc.value()) + "\n";
}

/// The checksum of this many bytes, of which each rank added its own and skipped the rest. A CRC is
/// that of as many zeros, plus a term that is linear in the bytes.
inline std::uint32_t joint_checksum(const Collectives& collectives, const Crc32& own,
                                    std::uint64_t bytes) {
    Crc32 zeros;
    zeros.skip(bytes);
    const std::uint32_t own_term = own.value() ^ zeros.value();
    std::uint32_t checksum = zeros.value();
    for (const std::uint32_t term : collectives.all_gather(std::span(&own_term, 1))) {
        checksum ^= term;
    }
    return checksum;
}

} // namespace fluctlb::detail
