#pragma once

#include <bit>
#include <cstddef>
#include <string>
#include <string_view>

#include <fluctlb/io/file.hpp>
#include <fluctlb/support/number_text.hpp>

namespace fluctlb::detail {

/// Cuts one character off the front of UTF-8 text. It is 0 if the bytes are not UTF-8.
inline char32_t take_character(std::string_view& rest) {
    const auto take_byte = [&]() -> char32_t {
        const auto byte = static_cast<unsigned char>(rest.empty() ? 0 : rest.front());
        rest.remove_prefix(rest.empty() ? 0 : 1);
        return byte;
    };
    char32_t code = take_byte();
    const int length = std::countl_one(static_cast<unsigned char>(code));
    if (length == 0) {
        return code;
    }
    if (length == 1 || length > 4) {
        return 0;
    }
    code &= 0x7FU >> length;
    for (int n = 1; n < length; ++n) {
        const char32_t byte = take_byte();
        if (byte >> 6U != 2) {
            return 0;
        }
        code = code << 6U | (byte & 0x3FU);
    }
    const char32_t least = length == 2 ? 0x80 : length == 3 ? 0x800 : 0x1'0000;
    return code < least ? 0 : code;
}

/// ` name="value"`, where the value stays text whatever it holds.
inline std::string xml_attribute(std::string_view name, std::string_view value) {
    std::string written = " " + std::string(name) + "=\"";
    for (std::string_view rest = value; !rest.empty();) {
        const std::string_view before = rest;
        const char32_t c = take_character(rest);
        const bool blank = c == '\t' || c == '\n' || c == '\r';
        if ((c < ' ' && !blank) || (c >= 0xD800 && c < 0xE000) || c == 0xFFFE || c == 0xFFFF ||
            c > 0x10'FFFF) {
            refuse("the name ", excerpt(value),
                   " cannot go into XML. Give it in UTF-8, without control characters.");
        }
        if (blank || c == '&' || c == '<' || c == '>' || c == '"') {
            written += "&#" + to_text(static_cast<int>(c)) + ";";
        } else {
            written += before.substr(0, before.size() - rest.size());
        }
    }
    return written + "\"";
}

} // namespace fluctlb::detail
