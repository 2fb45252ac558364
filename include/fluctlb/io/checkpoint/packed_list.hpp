// A long list as one array of bytes, which keeps a checkpoint's header short. The bytes hold the
// lines that the header would have, each array's line followed by its data.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include <fluctlb/io/checkpoint/container_reader.hpp>

namespace fluctlb::detail {

inline constexpr std::size_t longest_unpacked_list = 64;

class PackWriter {
public:
    void add_value(const std::string& key, std::string_view value) {
        require_one_line(key, value);
        bytes.append(key).append(" = ").append(value).append("\n");
    }

    template <class T>
    void add_array(const std::string& key, std::span<const T> values) {
        bytes += key + " : " + type_code<T>() + " " + to_text(values.size()) + "\n";
        if (!values.empty()) {
            bytes.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
        }
    }

    std::string bytes;
};

/// It reads as a ContainerReader does, but only in the order in which the entries were written.
class PackReader {
public:
    PackReader(const ContainerReader& file, std::string name, std::string_view bytes)
        : file_(file), name_(std::move(name)), rest_(bytes) {}

    [[nodiscard]] int version() const { return file_.version(); }
    /// No list in it can have more items.
    [[nodiscard]] std::size_t entries() const { return rest_.size(); }

    [[nodiscard]] std::string_view value(const std::string& key) { return next(key, " = "); }

    std::uint64_t open_array(const std::string& key, const std::string& type) {
        std::string_view line = next(key, " : ");
        require_equal(key, take_until(' ', line), type);
        std::uint64_t count = 0;
        require_sound(from_text(line, count) && count <= rest_.size());
        return count;
    }

    void read(void* to, std::size_t bytes) {
        require_sound(bytes <= rest_.size());
        std::copy_n(rest_.data(), bytes, static_cast<char*>(to));
        rest_.remove_prefix(bytes);
    }

    void require_equal(const std::string& key, std::string_view found,
                       std::string_view wanted) const {
        if (found != wanted) {
            file_.require_equal(name_ + "." + key, found, wanted);
        }
    }

    void require_all_read() const { require_sound(rest_.empty()); }

    template <class... Parts>
    [[noreturn]] void fail(const Parts&... cause) const {
        file_.fail("in the list ", excerpt(name_), ", ", cause...);
    }

private:
    std::string_view next(const std::string& key, std::string_view sign) {
        const std::string_view line = take_until('\n', rest_);
        require_sound(line.starts_with(key) && line.substr(key.size()).starts_with(sign));
        return line.substr(key.size() + sign.size());
    }

    void require_sound(bool sound) const {
        if (!sound) {
            fail("the items are not of this program's type. Load it with the type that saved it.");
        }
    }

    const ContainerReader& file_;
    std::string name_;
    std::string_view rest_;
};

} // namespace fluctlb::detail
