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

    /// The same as adding this many zeros: the state is multiplied by x^(8 count).
    void skip(std::uint64_t count) {
        for (std::uint32_t power = one >> 8U; count != 0; count /= 2) {
            state_ = count % 2 == 1 ? product(state_, power) : state_;
            power = product(power, power);
        }
    }

    [[nodiscard]] std::uint32_t value() const { return ~state_; }

private:
    /// Entry [n][b] is the remainder of the byte b with n zero bytes after it.
    using Tables = std::array<std::array<std::uint32_t, 256>, 8>;

    /// Polynomials hold x^n in bit 31 - n.
    static constexpr std::uint32_t one = 1U << 31U;

    static std::uint32_t times_x(std::uint32_t p) {
        return p >> 1U ^ (p % 2 == 1 ? 0xEDB8'8320 : 0);
    }

    static std::uint32_t product(std::uint32_t a, std::uint32_t b) {
        std::uint32_t sum = 0;
        for (; a != 0; a <<= 1U, b = times_x(b)) {
            sum ^= a >= one ? b : 0;
        }
        return sum;
    }

    static Tables make_tables() {
        Tables tables{};
        for (std::uint32_t byte = 0; byte < 256; ++byte) {
            std::uint32_t remainder = byte;
            for (auto& table : tables) {
                for (int bit = 0; bit < 8; ++bit) {
                    remainder = times_x(remainder);
                }
                table[byte] = remainder;
            }
        }
        return tables;
    }

    std::uint32_t state_ = 0xFFFF'FFFF;
};

} // namespace fluctlb::detail
