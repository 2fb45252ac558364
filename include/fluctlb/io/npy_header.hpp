// The header of a NumPy .npy file: a Python dict with the keys descr, fortran_order and shape.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include <fluctlb/io/input_file.hpp>
#include <fluctlb/support/number_text.hpp>

namespace fluctlb::detail {

inline constexpr std::string_view npy_magic = "\x93NUMPY";

class NpyHeader {
public:
    std::string descr;
    bool fortran_order = false;
    std::vector<std::uint64_t> shape;

    /// Leaves the file at the first byte of the data.
    explicit NpyHeader(InputFile& file) : file_(file), dict_(read_dict(file)), rest_(dict_) {
        expect("{");
        std::set<std::string> keys;
        do {
            if (keys.size() == 3) {
                break;
            }
            const std::string key = quoted();
            expect(":");
            check(keys.insert(key).second);
            read_value(key);
        } while (skip(","));
        expect("}");
        skip("");
        check(keys.size() == 3 && rest_.empty());
    }

private:
    static std::string read_dict(InputFile& file) {
        const std::string start = file.read_text(npy_magic.size() + 2);
        if (!start.starts_with(npy_magic)) {
            file.fail("it is not a .npy file: it starts with ", excerpt(start),
                      ". Write one array with numpy.save, and not numpy.savez.");
        }
        const int version = static_cast<unsigned char>(start[npy_magic.size()]);
        if (version < 1 || version > 3) {
            file.fail("it has the .npy version ", version,
                      ", but 1 to 3 can be read. Write it with numpy.save.");
        }
        std::uint32_t length = 0;
        file.read(&length, version == 1 ? 2 : 4);
        constexpr std::uint32_t longest = 1U << 16U;
        if (length > longest) {
            file.fail("its header is damaged: it claims ", length, " bytes, and the limit is ",
                      longest, ". Write it again with numpy.save.");
        }
        return file.read_text(length);
    }

    void read_value(const std::string& key) {
        if (key == "descr") {
            if (skip("[")) {
                file_.fail("it holds a structured array. Save one of its fields by itself.");
            }
            descr = quoted();
        } else if (key == "fortran_order") {
            fortran_order = skip("True");
            check(fortran_order || skip("False"));
        } else {
            check(key == "shape");
            expect("(");
            while (!skip(")")) {
                const std::string_view digits = rest_.substr(0, rest_.find_first_of(",L) "));
                check(from_text(digits, shape.emplace_back()));
                rest_.remove_prefix(digits.size());
                skip("L"); // Python 2 wrote it.
                check(skip(",") || rest_.starts_with(")"));
            }
        }
    }

    /// Passes over white space, and then over the word if that comes next.
    bool skip(std::string_view word) {
        rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r\n"), rest_.size()));
        const bool found = rest_.starts_with(word);
        rest_.remove_prefix(found ? word.size() : 0);
        return found;
    }

    void expect(std::string_view word) { check(skip(word)); }

    std::string quoted() {
        const bool single = skip("'");
        check(single || skip("\""));
        return std::string(take_until(single ? '\'' : '"', rest_));
    }

    void check(bool valid) const {
        if (!valid) {
            file_.fail("its header is damaged, at character ", dict_.size() - rest_.size(), " of ",
                       excerpt(dict_), ". Write it again with numpy.save.");
        }
    }

    const InputFile& file_;
    std::string dict_;
    std::string_view rest_;
};

} // namespace fluctlb::detail
