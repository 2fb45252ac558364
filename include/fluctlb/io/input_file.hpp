// A file that is read whole or not at all.
#pragma once

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <string>
#include <system_error>
#include <utility>

#include <sys/stat.h>

#include <fluctlb/io/file.hpp>

namespace fluctlb::detail {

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
        for (std::size_t done = 0; done < bytes; std::clearerr(stream_.get())) {
            done += std::fread(static_cast<char*>(to) + done, 1, bytes - done, stream_.get());
            if (const bool ended = std::feof(stream_.get()) != 0;
                done < bytes && (ended || errno != EINTR)) {
                fail(ended ? "it shrank while it was read" : system_cause(), ".");
            }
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

} // namespace fluctlb::detail
