// A file that is replaced whole or not at all.
#pragma once

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <random>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include <sys/file.h>
#include <sys/stat.h>

#include <fluctlb/io/descriptor.hpp>
#include <fluctlb/io/file.hpp>
#include <fluctlb/support/number_text.hpp>

namespace fluctlb::detail {

/// The file that a path leads to, which need not exist yet.
inline std::filesystem::path behind_links(const std::filesystem::path& given) {
    namespace fs = std::filesystem;
    constexpr int most_links = 40;
    std::error_code error;
    fs::path path = fs::absolute(given, error);
    for (int links = 0; fs::is_symlink(path, error); ++links) {
        if (links == most_links) {
            refuse<FileError>("cannot write '", given.string(),
                              "': its links form a loop. Remove one of them.");
        }
        path = path.parent_path() / fs::read_symlink(path, error);
    }
    path = fs::weakly_canonical(path, error);
    return error ? given : path; // Opening the draft reports the cause.
}

/// Writes to PATH.part, which takes the place of PATH once it is safely on disk. The draft has a
/// fixed name, so that killed processes leave one at most, and a lock, so that writers take turns.
class AtomicFile {
public:
    explicit AtomicFile(const std::filesystem::path& path) : path_(behind_links(path)) {
        struct stat old{};
        const bool replaces = stat(path_.c_str(), &old) == 0;
        if (!path_.has_filename() || (replaces && !S_ISREG(old.st_mode))) {
            refuse<FileError>("cannot write '", path.string(),
                              "': it is not a regular file. Give the name of a file.");
        }
        if (replaces &&
            ((old.st_mode & 0222U) == 0 || (access(path_.c_str(), W_OK) != 0 && errno == EACCES))) {
            refuse<FileError>("cannot write '", path.string(),
                              "': Permission denied, as it is read-only. Give another name, or "
                              "allow writing to it.");
        }
        draft_ = path_;
        draft_ += ".part";
        open_draft();
        if (replaces) { // Some file systems keep no permissions, so this may fail.
            fchmod(file_.number(), (old.st_mode & 0777U) | S_IWUSR);
        }
    }

    AtomicFile(const AtomicFile&) = delete;
    AtomicFile& operator=(const AtomicFile&) = delete;

    ~AtomicFile() {
        if (file_.is_open()) {
            unlink(shared_draft_.c_str());
            unlink(draft_.c_str());
        }
    }

    /// Makes a second draft for several processes to fill, which `commit` then takes. They may lock
    /// what they write, and would wait forever for the lock on the first. Its name is new: a client
    /// of NFS caches where a name leads, and would write into the file that the last draft became.
    const std::filesystem::path& share() {
        const std::string prefix = draft_.filename().string() + "s-";
        std::error_code ignored;
        for (const auto& left :
             std::filesystem::directory_iterator(draft_.parent_path(), ignored)) {
            const std::string name = left.path().filename().string();
            if (std::uint32_t number = 0;
                name.starts_with(prefix) && from_text(name.substr(prefix.size()), number)) {
                unlink(left.path().c_str());
            }
        }
        shared_draft_ = draft_.parent_path() / (prefix + to_text(std::random_device()()));
        const Descriptor made(shared_draft_, O_WRONLY | O_CREAT | O_EXCL);
        struct stat first{};
        check(made.is_open() && fstat(file_.number(), &first) == 0);
        fchmod(made.number(), first.st_mode & 0777U);
        return shared_draft_;
    }

    void write(const void* from, std::size_t bytes) {
        constexpr std::size_t most_pending = 1U << 16U;
        if (pending_.size() + bytes > most_pending) {
            put(pending_.data(), pending_.size());
            pending_.clear();
        }
        if (bytes > most_pending) {
            put(from, bytes);
        } else if (bytes > 0) {
            pending_.append(static_cast<const char*>(from), bytes);
        }
    }
    void write(std::string_view contents) { write(contents.data(), contents.size()); }

    void commit() {
        put(pending_.data(), pending_.size());
        check(file_.sync());
        const bool shared = !shared_draft_.empty();
        check(std::rename((shared ? shared_draft_ : draft_).c_str(), path_.c_str()) == 0);
        if (shared) {
            unlink(draft_.c_str());
        }
        file_ = {};
        // Makes the new name last through a power cut. Not every file system offers that.
        if (const Descriptor folder(path_.parent_path(), O_RDONLY);
            folder.is_open() && !folder.sync() && (errno == EIO || errno == ENOSPC)) {
            const std::string cause = system_cause();
            refuse<FileError>("'", path_.string(),
                              "' is written, but its folder could not be: ", cause,
                              ". A power cut may undo it. Check the disk.");
        }
    }

private:
    /// The draft is always a new file: what has its name may lead to another one, or be a pipe.
    void open_draft() {
        while (!file_.is_open()) {
            Descriptor file(draft_, O_WRONLY | O_CREAT | O_EXCL);
            const bool is_new = file.is_open();
            check(is_new || errno == EEXIST);
            struct stat named{};
            if (!is_new && lstat(draft_.c_str(), &named) == 0 && !S_ISREG(named.st_mode)) {
                check(unlink(draft_.c_str()) == 0 || errno == ENOENT);
                continue;
            }
            if (!is_new) { // It is another writer's, or was left behind.
                file = Descriptor(draft_, O_WRONLY | O_NOFOLLOW | O_NONBLOCK);
                check(file.is_open() || errno == ENOENT);
            }
            if (file.is_open() && is_draft_once_locked(file)) {
                check(is_new || unlink(draft_.c_str()) == 0);
                file_ = is_new ? std::move(file) : Descriptor();
            }
        }
    }

    /// While this writer waits, another may give the draft its final name, or remove it.
    [[nodiscard]] bool is_draft_once_locked(const Descriptor& file) const {
        uninterrupted([&] { return flock(file.number(), LOCK_EX); }); // It may not be offered.
        struct stat opened{};
        struct stat named{};
        check(fstat(file.number(), &opened) == 0);
        return lstat(draft_.c_str(), &named) == 0 && named.st_ino == opened.st_ino;
    }

    void put(const void* from, std::size_t bytes) {
        check(file_.write_at(written_, from, bytes));
        written_ += bytes;
    }

    void check(bool succeeded) const {
        if (!succeeded) {
            const std::string cause = system_cause();
            refuse<FileError>("cannot write '", path_.string(), "': ", cause,
                              ". Any older file is untouched. Check that the folder exists, may be "
                              "written and has room.");
        }
    }

    std::filesystem::path path_;
    std::filesystem::path draft_;
    std::filesystem::path shared_draft_;
    Descriptor file_;
    std::string pending_;
    std::uint64_t written_ = 0;
};

inline void write_text(std::string_view contents, const std::filesystem::path& path) {
    AtomicFile file(path);
    file.write(contents);
    file.commit();
}

} // namespace fluctlb::detail
