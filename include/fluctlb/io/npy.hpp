// Fields as NumPy arrays. Both ways, array[x, y] is field[{x, y}], whatever the order in the file.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include <fluctlb/core/field.hpp>
#include <fluctlb/io/atomic_file.hpp>
#include <fluctlb/io/npy_header.hpp>

namespace fluctlb {
namespace detail {

/// Turns the items of one NumPy type into doubles.
class NpyType {
public:
    NpyType(std::string_view descr, const InputFile& file) {
        constexpr std::array<std::string_view, 12> known{"f2", "f4", "f8", "i1", "i2", "i4",
                                                         "i8", "u1", "u2", "u4", "u8", "b1"};
        const std::string_view code = sized(descr.substr(descr.find_first_of("<>|=") == 0 ? 1 : 0));
        if (std::ranges::count(known, code) == 0) {
            file.fail("it holds the type ", excerpt(descr),
                      ", but a field takes floats of up to 64 bits, integers or bools. Convert it "
                      "with astype(float).");
        }
        big_endian_ = descr[0] == '>';
        kind_ = code[0];
        bytes_ = static_cast<std::size_t>(code[1] - '0');
    }

    [[nodiscard]] std::size_t bytes() const { return bytes_; }

    [[nodiscard]] double decode(const unsigned char* item) const {
        std::uint64_t bits = 0;
        for (std::size_t n = 0; n < bytes_; ++n) {
            bits = bits << 8U | item[big_endian_ ? n : bytes_ - 1 - n];
        }
        if (kind_ == 'f') {
            return bytes_ == 8   ? std::bit_cast<double>(bits)
                   : bytes_ == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                                 : from_half(bits);
        }
        if (kind_ == 'i') {
            const std::size_t unused = 64 - 8 * bytes_;
            return static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused);
        }
        return static_cast<double>(kind_ == 'b' ? std::min<std::uint64_t>(bits, 1) : bits);
    }

private:
    /// NumPy also takes a letter or a word for a type. A long has 8 bytes on Linux and macOS.
    static std::string_view sized(std::string_view type) {
        std::string_view rest = "f2:e:float16:half f4:f:float32:single f8:d:float64:double:float "
                                "i1:b:int8 i2:h:int16 i4:i:int32 i8:l:q:int64:int u1:B:uint8 "
                                "u2:H:uint16 u4:I:uint32 u8:L:Q:uint64 b1:?:bool";
        while (!rest.empty()) {
            std::string_view names = take_until(' ', rest);
            for (const std::string_view code = take_until(':', names); !names.empty();) {
                if (take_until(':', names) == type) {
                    return code;
                }
            }
        }
        return type;
    }

    /// One sign bit, five of exponent and ten of fraction.
    static double from_half(std::uint64_t bits) {
        const std::uint64_t exponent = bits >> 10U & 31U;
        const std::uint64_t fraction = bits & 1023U;
        if (exponent == 0) {
            return (bits >> 15U == 0 ? 0x1p-24 : -0x1p-24) * static_cast<double>(fraction);
        }
        const std::uint64_t widened = exponent == 31 ? 2047 : exponent + 1023 - 15;
        return std::bit_cast<double>(bits >> 15U << 63U | widened << 52U | fraction << 42U);
    }

    bool big_endian_ = false;
    char kind_ = 0;
    std::size_t bytes_ = 0;
};

template <std::size_t D>
Site<D> npy_box(const std::vector<std::uint64_t>& shape, const InputFile& file) {
    if (shape.size() != D) {
        file.fail("it holds an array of ", shape.size(), " axes, but a field of ", D,
                  " was asked for. Reshape it, or read it with its own dimension.");
    }
    Site<D> size{};
    double sites = 1;
    for (std::size_t axis = 0; axis < D; ++axis) {
        sites *= static_cast<double>(shape[axis]);
        if (shape[axis] < 1 || shape[axis] > longest_axis || sites > most_sites) {
            file.fail("its header claims the absurd size of ", shape[axis], " along axis ", axis,
                      ". An axis has 1 to ", longest_axis, " sites, and a field at most ",
                      most_sites, ".");
        }
        size[axis] = static_cast<int>(shape[axis]);
    }
    return size;
}

/// After it the file must end, or hold a further array, as several calls of numpy.save leave it.
inline void require_one_array_of(std::uint64_t bytes, InputFile& file) {
    const std::uint64_t start = file.position();
    file.require(bytes);
    file.seek(start + bytes);
    const bool another = file.size() - file.position() > npy_magic.size() &&
                         file.read_text(npy_magic.size()) == npy_magic;
    file.seek(start);
    if (!another) {
        file.require_exactly(bytes);
    }
}

} // namespace detail

/// Writes doubles, with the field's shape. Any older file stays until the new one is whole.
template <std::size_t D>
void write_npy(const Field<D>& field, const std::filesystem::path& path) {
    std::string dict = "{'descr': '<f8', 'fortran_order': True, 'shape': (";
    for (const int length : field.shape()) {
        dict += detail::to_text(length) + ", ";
    }
    dict += "), }";
    constexpr std::size_t prelude = 10;
    dict.resize((prelude + dict.size()) / 64 * 64 + 63 - prelude, ' '); // Aligns the data.
    dict += '\n';

    detail::AtomicFile file(path);
    file.write(detail::npy_magic);
    const std::array<std::uint16_t, 2> version_and_length{1,
                                                          static_cast<std::uint16_t>(dict.size())};
    file.write(&version_and_length, sizeof version_and_length);
    file.write(dict);
    file.write(field.data(), field.size() * sizeof(double));
    file.commit();
}

/// Reads what numpy.save wrote: C or Fortran order, either byte order, floats, integers or bools.
/// Of several arrays it reads the first, as numpy.load does. Throws FileError for anything else.
template <std::size_t D>
Field<D> read_npy(const std::filesystem::path& path) {
    detail::InputFile file(path);
    const detail::NpyHeader header(file);
    const detail::NpyType type(header.descr, file);
    const Site<D> size = detail::npy_box<D>(header.shape, file);
    detail::require_one_array_of(detail::volume(size) * type.bytes(), file);

    Field<D> field(size);
    constexpr std::size_t chunk_items = 1U << 13U;
    std::vector<unsigned char> chunk(chunk_items * type.bytes());
    Site<D> site{};
    for (std::size_t first = 0; first < field.size(); first += chunk_items) {
        const std::size_t count = std::min(chunk_items, field.size() - first);
        file.read(chunk.data(), count * type.bytes());
        for (std::size_t n = 0; n < count; ++n) {
            field[site] = type.decode(&chunk[n * type.bytes()]);
            for (std::size_t turn = 0; turn < D; ++turn) {
                const std::size_t axis = header.fortran_order ? turn : D - 1 - turn;
                if (++site[axis] < size[axis]) {
                    break;
                }
                site[axis] = 0;
            }
        }
    }
    return field;
}

} // namespace fluctlb
