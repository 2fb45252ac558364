// One file that all ranks write. Each goes through it from start to end, writes the bytes that are
// its own and skips the rest. Like an AtomicFile, it replaces an older one only once it is whole.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include <fluctlb/io/atomic_file.hpp>
#include <fluctlb/io/shared_file.hpp>
#include <fluctlb/parallel/ranks.hpp>

namespace fluctlb::detail {

class ParallelFile {
public:
    static void write(const std::filesystem::path& path, const Collectives& collectives,
                      FunctionRef<void(ParallelFile&)> contents) {
        collectives.call([&] { ParallelFile(path, collectives).fill(collectives, contents); },
                         "write", path.string());
    }

    [[nodiscard]] std::uint64_t position() const { return position_; }
    [[nodiscard]] bool is_shared() const { return shared_.has_value(); }
    /// What all ranks have in common is left to the first.
    [[nodiscard]] bool writes_common() const { return draft_.has_value(); }

    void write_own(const void* from, std::size_t bytes) {
        constexpr std::size_t most_pending = 4U << 20U;
        if (!shared_) {
            draft_->write(from, bytes);
        } else if (pending_.size() + bytes > most_pending) {
            flush();
            shared_->write_at(position_, from, bytes);
        } else {
            pending_.append(static_cast<const char*>(from), bytes);
        }
        position_ += bytes;
    }

    void skip_to(std::uint64_t position) {
        if (position != position_) {
            flush();
            position_ = position;
        }
    }

    void write_common(const void* from, std::size_t bytes) {
        writes_common() ? write_own(from, bytes) : skip_to(position_ + bytes);
    }
    void write_common(std::string_view contents) { write_common(contents.data(), contents.size()); }

private:
    ParallelFile(const std::filesystem::path& path, const Collectives& collectives) {
        if (collectives.rank() == 0) {
            draft_.emplace(path);
        }
        if (!collectives.serial()) {
            const std::string own = draft_ ? draft_->share().string() : "";
            const auto name = collectives.all_gather(std::span(own));
            collectives.together([&] {
                shared_.emplace(std::string(name.begin(), name.end()), collectives.rank());
            });
        }
    }

    void fill(const Collectives& collectives, FunctionRef<void(ParallelFile&)> contents) {
        // Every rank's bytes must be on disk before the file gets its name.
        collectives.together([&] {
            contents(*this);
            if (shared_) {
                flush();
                shared_->sync();
            }
        });
        if (draft_) {
            draft_->commit();
        }
    }

    void flush() {
        if (!pending_.empty()) {
            shared_->write_at(position_ - pending_.size(), pending_.data(), pending_.size());
            pending_.clear();
        }
    }

    std::optional<AtomicFile> draft_;  ///< on the first rank
    std::optional<SharedFile> shared_; ///< empty in one process
    std::string pending_;              ///< own bytes up to the position, not yet written
    std::uint64_t position_ = 0;
};

} // namespace fluctlb::detail
