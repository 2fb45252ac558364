// The checkpoint's file format: named values as text, then named arrays, each part with a checksum.
// docs/checkpoints.md describes it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fluctlb/io/crc32.hpp>
#include <fluctlb/io/file.hpp>
#include <fluctlb/io/number_text.hpp>

namespace fluctlb::detail {

inline constexpr std::string_view checkpoint_magic = "fluctlb checkpoint ";
inline constexpr int checkpoint_version = 2;
inline constexpr std::size_t longest_checkpoint_header = 1U << 24U;

/// The second line: the header's length and its checksum, in ten digits each.
inline std::string header_seal(std::string_view header) {
    const auto padded = [](std::uint64_t n) { return to_text(10'000'000'000 + n).substr(1); };
    Crc32 crc;
    crc.add(header.data(), header.size());
    return padded(header.size()) + " " + padded(crc.value()) + "\n";
}

class ContainerWriter {
public:
    /// Takes the next bytes of an array.
    using Sink = std::function<void(const void*, std::size_t)>;

    /// contents(writer) adds every entry. It runs twice, for the header and then for the arrays, so
    /// that none of them is copied.
    static void save(const std::filesystem::path& path,
                     const std::function<void(ContainerWriter&)>& contents) {
        ContainerWriter listing;
        contents(listing);
        AtomicFile file(path);
        file.write(std::string(checkpoint_magic) + to_text(checkpoint_version) + "\n");
        file.write(header_seal(listing.header_));
        file.write(listing.header_);

        Crc32 crc;
        ContainerWriter writing;
        writing.sink_ = [&](const void* data, std::size_t bytes) {
            crc.add(data, bytes);
            file.write(data, bytes);
        };
        contents(writing);
        if (writing.header_ != listing.header_) {
            refuse("an attachment changed while it was saved. Let no other thread write to it.");
        }
        const std::uint32_t checksum = crc.value();
        file.write(&checksum, sizeof checksum);
        file.commit();
    }

    void add_value(const std::string& key, std::string_view value) {
        if (value.find('\n') != std::string_view::npos) {
            refuse("the value of ", excerpt(key), " is ", excerpt(value),
                   ", but must fit on one line. Keep longer text in a std::string.");
        }
        add_line(key, " = " + std::string(value));
    }

    void add_array(const std::string& key, const std::string& type, std::uint64_t count,
                   const std::function<void(const Sink&)>& produce) {
        add_line(key, " : " + type + " " + to_text(count));
        if (sink_) {
            produce(sink_);
        }
    }

private:
    void add_line(const std::string& key, const std::string& rest) {
        if (key.find_first_of(" \n") != std::string::npos || !keys_.insert(key).second) {
            refuse("a checkpoint cannot hold the name ", excerpt(key),
                   ". Give each value a name of its own, without spaces.");
        }
        header_ += key + rest + "\n";
        if (header_.size() > longest_checkpoint_header) {
            refuse("the checkpoint's header passes its limit of ", longest_checkpoint_header,
                   " bytes. Attach many numbers as one std::vector.");
        }
    }

    std::string header_;
    std::set<std::string> keys_;
    Sink sink_;
};

class ContainerReader {
public:
    /// Reads the header and checks the file's length against it.
    explicit ContainerReader(const std::filesystem::path& path) : file_(path) {
        read_version();
        const std::string header = read_header();
        first_array_ = file_.position();
        for (std::string_view rest = header; !rest.empty();) {
            add_entry(take_until('\n', rest));
        }
        file_.require_exactly(array_bytes_ + sizeof(std::uint32_t));
    }

    /// One trip through the file, in little memory.
    void verify_arrays() {
        file_.seek(first_array_);
        std::vector<char> chunk(1U << 16U);
        Crc32 crc;
        for (std::uint64_t left = array_bytes_; left > 0;) {
            const auto bytes =
                static_cast<std::size_t>(std::min<std::uint64_t>(left, chunk.size()));
            file_.read(chunk.data(), bytes);
            crc.add(chunk.data(), bytes);
            left -= bytes;
        }
        std::uint32_t stored = 0;
        file_.read(&stored, sizeof stored);
        if (stored != crc.value()) {
            fail("it is damaged: its data has the checksum ", crc.value(), ", and not ", stored,
                 ". Use another copy or an earlier checkpoint.");
        }
    }

    [[nodiscard]] int version() const { return version_; }
    [[nodiscard]] std::size_t entries() const { return entries_.size(); }
    [[nodiscard]] const std::string& value(const std::string& key) { return find(key, false).text; }

    /// Returns the array's length, and makes `read` go on from its start.
    std::uint64_t open_array(const std::string& key, const std::string& type) {
        const Entry& entry = find(key, true);
        require_equal(key, entry.text, type);
        file_.seek(first_array_ + entry.offset);
        return entry.count;
    }

    void read(void* to, std::size_t bytes) { file_.read(to, bytes); }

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
    int version_ = 0;
    std::map<std::string, Entry> entries_;
    std::uint64_t first_array_ = 0;
    std::uint64_t array_bytes_ = 0;
};

} // namespace fluctlb::detail
