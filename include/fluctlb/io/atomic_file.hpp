// A file that is replaced whole or not at all. It needs POSIX.
#pragma once

#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fluctlb/io/file.hpp>

namespace fluctlb::detail {

/// Writes to PATH.part, which takes the place of PATH once it is safely on disk. The draft has a
/// fixed name, so that killed processes leave one at most, and a lock, so that writers take turns.
class AtomicFile {
public:
    explicit AtomicFile(const std::filesystem::path& path) : path_(path) {
        std::error_code error;
        path_ = std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
        if (error) { // Opening the draft reports the cause.
            path_ = path;
        }
        struct stat old{};
        const bool replaces = stat(path_.c_str(), &old) == 0;
        if (!path_.has_filename() || (replaces && !S_ISREG(old.st_mode))) {
            refuse<FileError>("cannot write '", path.string(),
                              "': it is not a regular file. Give the name of a file.");
        }
        draft_ = path_;
        draft_ += ".part";
        open_draft();
        if (replaces) { // Some file systems keep no permissions, so this may fail.
            fchmod(fileno(stream_.get()), (old.st_mode & 0777U) | S_IWUSR);
        }
    }

    AtomicFile(const AtomicFile&) = delete;
    AtomicFile& operator=(const AtomicFile&) = delete;

    ~AtomicFile() {
        if (stream_) {
            unlink(shared_draft_.c_str());
            unlink(draft_.c_str());
        }
    }

    /// Makes a second draft, PATH.parts, for several processes to fill, which `commit` then takes.
    /// MPI-IO may lock what it writes, and would wait forever for the lock on the first.
    const std::filesystem::path& share() {
        shared_draft_ = draft_;
        shared_draft_ += "s";
        const OpenStream made(std::fopen(shared_draft_.c_str(), "wb"));
        struct stat first{};
        check(made != nullptr && fstat(fileno(stream_.get()), &first) == 0);
        fchmod(fileno(made.get()), first.st_mode & 0777U);
        return shared_draft_;
    }

    void write(const void* from, std::size_t bytes) {
        check(bytes == 0 || std::fwrite(from, 1, bytes, stream_.get()) == bytes);
    }
    void write(std::string_view contents) { write(contents.data(), contents.size()); }

    void commit() {
        check(std::fflush(stream_.get()) == 0 && fsync(fileno(stream_.get())) == 0);
        const bool shared = !shared_draft_.empty();
        check(std::rename((shared ? shared_draft_ : draft_).c_str(), path_.c_str()) == 0);
        if (shared) {
            unlink(draft_.c_str());
        }
        stream_.reset();
        // Makes the new name last through a power cut. Not every file system offers that.
        if (const int folder = open(path_.parent_path().c_str(), O_RDONLY | O_CLOEXEC);
            folder >= 0) {
            fsync(folder);
            close(folder);
        }
    }

private:
    void open_draft() {
        while (!stream_) {
            OpenStream stream(std::fopen(draft_.c_str(), "ab"));
            check(stream != nullptr);
            const int descriptor = fileno(stream.get());
            while (flock(descriptor, LOCK_EX) != 0 && errno == EINTR) { // It may not be offered.
            }
            // While this one waited, another writer may have given the draft its final name.
            struct stat opened{};
            struct stat named{};
            check(fstat(descriptor, &opened) == 0);
            if (stat(draft_.c_str(), &named) == 0 && named.st_ino == opened.st_ino) {
                check(ftruncate(descriptor, 0) == 0);
                stream_ = std::move(stream);
            }
        }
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
    OpenStream stream_;
};

inline void write_text(std::string_view contents, const std::filesystem::path& path) {
    AtomicFile file(path);
    file.write(contents);
    file.commit();
}

} // namespace fluctlb::detail
