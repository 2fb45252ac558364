// The system calls that write a file. Each is tried again if a signal interrupts it. They need
// POSIX.
#pragma once

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <utility>

#include <fcntl.h>
#include <unistd.h>

namespace fluctlb::detail {

auto uninterrupted(const auto& call) {
    auto result = call();
    while (result < 0 && errno == EINTR) {
        result = call();
    }
    return result;
}

/// A member that returns false has left the cause in errno.
class Descriptor {
public:
    Descriptor() = default;
    Descriptor(const std::filesystem::path& path, int flags)
        : number_(uninterrupted([&] { return open(path.c_str(), flags | O_CLOEXEC, 0666); })) {}
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~Descriptor() {
        if (is_open()) {
            const int cause = errno;
            close(number_);
            errno = cause;
        }
    }

    [[nodiscard]] bool is_open() const { return number_ >= 0; }
    [[nodiscard]] int number() const { return number_; }

    [[nodiscard]] bool write_at(std::uint64_t position, const void* from, std::size_t bytes) const {
        for (std::size_t done = 0; done < bytes;) {
            errno = ENOSPC; // If it takes nothing and names no cause.
            const auto taken = uninterrupted([&] {
                return pwrite(number_, static_cast<const char*>(from) + done, bytes - done,
                              static_cast<off_t>(position + done));
            });
            if (taken <= 0) {
                return false;
            }
            done += static_cast<std::size_t>(taken);
        }
        return true;
    }

    /// Returns once all is on the disk.
    [[nodiscard]] bool sync() const {
#ifdef F_FULLFSYNC // On macOS, fsync stops at the drive's cache. Not every file system offers this.
        if (uninterrupted([&] { return fcntl(number_, F_FULLFSYNC); }) == 0) {
            return true;
        }
#endif
        return uninterrupted([&] { return fsync(number_); }) == 0;
    }

private:
    int number_ = -1;
};

} // namespace fluctlb::detail
