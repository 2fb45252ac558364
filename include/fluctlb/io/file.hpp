// Files that are read whole or not at all, and replaced whole or not at all. It needs POSIX.
#pragma once

#include <bit>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fluctlb/core/errors.hpp>

namespace fluctlb {

/// A file cannot be read or written, or does not hold what it should.
class FileError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

namespace detail {

static_assert(std::endian::native == std::endian::little,
              "fluctlb: files are written as they lie in memory, which must be little-endian.");

struct CloseStream {
    void operator()(std::FILE* stream) const { std::fclose(stream); }
};
using OpenStream = std::unique_ptr<std::FILE, CloseStream>;

inline std::string system_cause() {
    return std::generic_category().message(errno);
}

/// Text from a file, made short and safe to print.
inline std::string excerpt(std::string_view found) {
    constexpr std::size_t longest = 60;
    std::string shown(found.substr(0, longest));
    for (char& c : shown) {
        c = c >= ' ' && c <= '~' ? c : '?';
    }
    return "'" + shown + (found.size() > longest ? "...'" : "'");
}

class InputFile {
public:
    explicit InputFile(std::filesystem::path path) : path_(std::move(path)) {
        std::error_code error;
        if (std::filesystem::exists(path_, error) && !std::filesystem::is_regular_file(path_)) {
            fail("it is not a regular file. Give the path of the file itself.");
        }
        stream_.reset(std::fopen(path_.c_str(), "rb"));
        struct stat status{};
        if (!stream_ || fstat(fileno(stream_.get()), &status) != 0) {
            fail(system_cause(), ". Check the path and its permissions.");
        }
        size_ = static_cast<std::uint64_t>(status.st_size);
    }

    [[nodiscard]] std::uint64_t size() const { return size_; }
    [[nodiscard]] std::uint64_t position() const { return position_; }

    void seek(std::uint64_t position) {
        if (fseeko(stream_.get(), static_cast<off_t>(position), SEEK_SET) != 0) {
            fail(system_cause(), ".");
        }
        position_ = position;
    }

    /// Call it before allocating for what a file claims to hold.
    void require(std::uint64_t bytes) const {
        if (bytes > size_ - position_) {
            fail("it is truncated, or its header is damaged: it has ", size_, " bytes, but ", bytes,
                 " should follow byte ", position_, ". Copy or write it again.");
        }
    }

    /// The rest of the file must be this long.
    void require_exactly(std::uint64_t bytes) const {
        require(bytes);
        if (bytes < size_ - position_) {
            fail("it is damaged: it has ", size_, " bytes, but its header accounts for ",
                 position_ + bytes, ". Copy or write it again.");
        }
    }

    void read(void* to, std::size_t bytes) {
        require(bytes);
        if (bytes > 0 && std::fread(to, 1, bytes, stream_.get()) != bytes) {
            fail(std::feof(stream_.get()) != 0 ? "it shrank while it was read" : system_cause(),
                 ".");
        }
        position_ += bytes;
    }

    [[nodiscard]] std::string read_text(std::size_t bytes) {
        require(bytes);
        std::string contents(bytes, '\0');
        read(contents.data(), bytes);
        return contents;
    }

    template <class... Parts>
    [[noreturn]] void fail(const Parts&... cause) const {
        refuse<FileError>("cannot read '", path_.string(), "': ", cause...);
    }

private:
    std::filesystem::path path_;
    OpenStream stream_;
    std::uint64_t size_ = 0;
    std::uint64_t position_ = 0;
};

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

} // namespace detail
} // namespace fluctlb
