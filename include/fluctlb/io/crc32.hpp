#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace fluctlb::detail {

/// The CRC-32 of zlib and PNG, eight bytes at a time. Linking to zlib would end header-only use.
class Crc32 {
public:
    void add(const void* data, std::size_t count) {
        static const Tables tables = make_tables();
        const auto* bytes = static_cast<const unsigned char*>(data);
        for (; count >= 8; count -= 8, bytes += 8) {
            std::uint64_t word = 0;
            std::memcpy(&word, bytes, 8);
            word ^= state_;
            const auto term = [&](std::size_t n) { return tables[7 - n][word >> (8 * n) & 0xFFU]; };
            state_ = term(0) ^ term(1) ^ term(2) ^ term(3) ^ term(4) ^ term(5) ^ term(6) ^ term(7);
        }
        for (; count > 0; --count, ++bytes) {
            state_ = state_ >> 8U ^ tables[0][(state_ ^ *bytes) & 0xFFU];
        }
    }

    [[nodiscard]] std::uint32_t value() const { return ~state_; }

private:
    /// Entry [n][b] is the remainder of the byte b with n zero bytes after it.
    using Tables = std::array<std::array<std::uint32_t, 256>, 8>;

    static Tables make_tables() {
        Tables tables{};
        for (std::uint32_t byte = 0; byte < 256; ++byte) {
            std::uint32_t remainder = byte;
            for (auto& table : tables) {
                for (int bit = 0; bit < 8; ++bit) {
                    remainder = remainder >> 1U ^ (remainder % 2 == 1 ? 0xEDB8'8320 : 0);
                }
                table[byte] = remainder;
            }
        }
        return tables;
    }

    std::uint32_t state_ = 0xFFFF'FFFF;
};

} // namespace fluctlb::detail
