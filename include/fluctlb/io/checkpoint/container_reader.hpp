// Checks a checkpoint's file, and finds its entries.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fluctlb/engine/domain/row_layout.hpp>
#include <fluctlb/io/checkpoint/container_format.hpp>
#include <fluctlb/io/input_file.hpp>
#include <fluctlb/parallel/threads.hpp>

namespace fluctlb::detail {

class ContainerReader {
public:
    /// Reads the header and checks the file's length against it.
    explicit ContainerReader(const std::filesystem::path& path, Collectives collectives = {})
        : file_(path), collectives_(std::move(collectives)) {
        read_version();
        const std::string header = read_header();
        first_array_ = file_.position();
        for (std::string_view rest = header; !rest.empty();) {
            add_entry(take_until('\n', rest));
        }
        file_.require_exactly(array_bytes_ + sizeof(std::uint32_t));
        collectives_.synchronize(header);
    }

    /// One trip through the file, in little memory. Each rank reads a share.
    void verify_arrays() {
        const std::uint64_t begin =
            chunk_start(array_bytes_, collectives_.rank(), collectives_.count());
        const std::uint64_t end =
            chunk_start(array_bytes_, collectives_.rank() + 1, collectives_.count());
        file_.seek(first_array_ + begin);
        std::vector<char> chunk(1U << 16U);
        Crc32 crc;
        crc.skip(begin);
        for (std::uint64_t left = end - begin; left > 0;) {
            const auto bytes =
                static_cast<std::size_t>(std::min<std::uint64_t>(left, chunk.size()));
            file_.read(chunk.data(), bytes);
            crc.add(chunk.data(), bytes);
            left -= bytes;
        }
        crc.skip(array_bytes_ - end);
        const std::uint32_t found = joint_checksum(collectives_, crc, array_bytes_);
        std::uint32_t stored = 0;
        file_.seek(first_array_ + array_bytes_);
        file_.read(&stored, sizeof stored);
        if (stored != found) {
            fail("it is damaged: its data has the checksum ", found, ", and not ", stored,
                 ". Use another copy or an earlier checkpoint.");
        }
    }

    [[nodiscard]] int version() const { return version_; }
    [[nodiscard]] std::size_t entries() const { return entries_.size(); }
    [[nodiscard]] const std::string& value(const std::string& key) { return find(key, false).text; }

    /// By their keys without the prefix.
    [[nodiscard]] std::map<std::string, std::string> values_under(std::string_view prefix) const {
        std::map<std::string, std::string> values;
        for (const auto& [key, entry] : entries_) {
            if (!entry.is_array && key.starts_with(prefix)) {
                values[key.substr(prefix.size())] = entry.text;
            }
        }
        return values;
    }

    [[nodiscard]] bool holds_array(const std::string& key) const {
        const auto found = entries_.find(key);
        return found != entries_.end() && found->second.is_array;
    }

    /// A value, or an array's type, without counting it as read. Empty if there is none.
    [[nodiscard]] std::string peek(const std::string& key) const {
        const auto found = entries_.find(key);
        return found != entries_.end() ? std::string(found->second.text) : "";
    }

    /// Returns the array's length, and makes `read` go on from its start.
    std::uint64_t open_array(const std::string& key, const std::string& type) {
        const Entry& entry = find(key, true);
        require_equal(key, entry.text, type);
        file_.seek(first_array_ + entry.offset);
        return entry.count;
    }

    void read(void* to, std::size_t bytes) { file_.read(to, bytes); }

    /// Each rank reads its own rows.
    template <std::size_t D, class T>
    void read_sites(const std::string& key, const SiteArrays<D, T>& arrays) {
        require_equal("length of " + key, to_text(open_array(key, type_code<T>())),
                      to_text(arrays.count()));
        const std::uint64_t start = file_.position();
        arrays.for_each_own_row([&](std::uint64_t first, std::span<T> row) {
            if (const std::uint64_t at = start + first * sizeof(T); at != file_.position()) {
                file_.seek(at);
            }
            file_.read(row.data(), row.size_bytes());
        });
    }

    void require_equal(const std::string& key, std::string_view found,
                       std::string_view wanted) const {
        if (found != wanted) {
            fail("it is from another model or run: its ", key, " is ", excerpt(found),
                 ", but this program's is ", excerpt(wanted),
                 ". Load it with the types and options that saved it.");
        }
    }

    /// Something that was saved and is not asked for would be lost in silence.
    void require_all_read(std::string_view prefix) const {
        for (const auto& [key, entry] : entries_) {
            if (!entry.was_read && key.starts_with(prefix)) {
                fail("it is from another model: it holds ", excerpt(key),
                     ", which this program lacks. Load it with the types that saved it.");
            }
        }
    }

    template <class... Parts>
    [[noreturn]] void fail(const Parts&... cause) const {
        file_.fail(cause...);
    }

private:
    struct Entry {
        std::string text; ///< a value, or an array's type
        bool is_array = false;
        std::uint64_t count = 0;
        std::uint64_t offset = 0;
        bool was_read = false;
    };

    void read_version() {
        const std::string start =
            file_.read_text(static_cast<std::size_t>(std::min<std::uint64_t>(file_.size(), 32)));
        if (checkpoint_magic.starts_with(start)) {
            file_.require(1);
        }
        std::string_view rest = start;
        const std::string_view line = take_until('\n', rest);
        if (!line.starts_with(checkpoint_magic) ||
            !from_text(line.substr(checkpoint_magic.size()), version_) || version_ < 1) {
            fail("it is not a fluctlb checkpoint, or its header is damaged: it starts with ",
                 excerpt(line), ". Check the path.");
        }
        if (version_ > checkpoint_version) {
            fail("it has the newer format version ", version_, ", but this release reads up to ",
                 checkpoint_version, ". Upgrade fluctlb.");
        }
        file_.seek(start.size() - rest.size());
    }

    std::string read_header() {
        const std::string seal = file_.read_text(header_seal("").size());
        std::size_t length = 0;
        if (from_text(std::string_view(seal).substr(0, 10), length) &&
            length <= longest_checkpoint_header) {
            if (std::string header = file_.read_text(length); header_seal(header) == seal) {
                return header;
            }
        }
        fail("its header is damaged: it does not match its length and checksum. Use another copy "
             "or an earlier checkpoint.");
    }

    void add_entry(std::string_view line) {
        std::string_view rest = line;
        const std::string key(take_until(' ', rest));
        const std::string_view sign = take_until(' ', rest);
        Entry entry{std::string(rest)};
        bool valid = sign == "=";
        if (sign == ":") {
            entry = {std::string(take_until(' ', rest)), true, 0, array_bytes_};
            std::uint8_t item = 0;
            valid = entry.text.size() > 1 && from_text(entry.text.substr(1), item) && item > 0 &&
                    from_text(rest, entry.count);
            constexpr std::uint64_t most_bytes = std::uint64_t{1} << 62U;
            if (valid && entry.count > (most_bytes - array_bytes_) / item) {
                fail("its header claims the absurd size of ", entry.count, " values for ",
                     excerpt(key), ". Use another copy or an earlier checkpoint.");
            }
            array_bytes_ += entry.count * item;
        }
        if (!valid || !entries_.emplace(key, std::move(entry)).second) {
            fail("its header is damaged at the line ", excerpt(line),
                 ". Use another copy or an earlier checkpoint.");
        }
    }

    const Entry& find(const std::string& key, bool is_array) {
        const auto found = entries_.find(key);
        if (found == entries_.end() || found->second.is_array != is_array) {
            fail("it is from another model or program: it holds no ",
                 is_array ? "array " : "value ", excerpt(key),
                 ". Load it with the types and attachments that saved it.");
        }
        found->second.was_read = true;
        return found->second;
    }

    InputFile file_;
    Collectives collectives_;
    int version_ = 0;
    std::map<std::string, Entry> entries_;
    std::uint64_t first_array_ = 0;
    std::uint64_t array_bytes_ = 0;
};

} // namespace fluctlb::detail
