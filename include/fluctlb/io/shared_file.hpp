// A file of which each rank writes its own bytes, by itself. MPI-IO would add nothing to that, and
// its implementations fail on long paths and on colons.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>

#ifdef __linux__
#include <sys/vfs.h>
#endif

#include <fluctlb/io/descriptor.hpp>
#include <fluctlb/io/file.hpp>

namespace fluctlb::detail {

class SharedFile {
public:
    /// The file must exist.
    SharedFile(std::string path, int rank)
        : path_(std::move(path)), rank_(rank), file_(path_, O_WRONLY | O_NOFOLLOW) {
        check(file_.is_open());
#ifdef __linux__
        constexpr int nfs = 0x6969;
        struct statfs system{};
        needs_locks_ = fstatfs(file_.number(), &system) == 0 && system.f_type == nfs;
#endif
    }

    void write_at(std::uint64_t position, const void* from, std::size_t bytes) const {
        lock(F_WRLCK, position, bytes);
        check(file_.write_at(position, from, bytes));
        lock(F_UNLCK, position, bytes);
    }

    void sync() const { check(file_.sync()); }

private:
    /// Without a lock, a client of NFS may write a whole page back over another rank's bytes.
    void lock(short kind, std::uint64_t position, std::size_t bytes) const {
        struct flock range{};
        range.l_type = kind;
        range.l_whence = SEEK_SET;
        range.l_start = static_cast<off_t>(position);
        range.l_len = static_cast<off_t>(bytes);
        if (needs_locks_) {
            check(uninterrupted([&] { return fcntl(file_.number(), F_SETLKW, &range); }) == 0);
        }
    }

    void check(bool succeeded) const {
        if (!succeeded) {
            const std::string cause = system_cause();
            refuse<FileError>(
                "cannot write '", path_, "' on rank ", rank_, ": ", cause,
                ". Any older file is untouched. Check that all ranks share the folder, "
                "and that it has room.");
        }
    }

    std::string path_;
    int rank_;
    Descriptor file_;
    bool needs_locks_ = false;
};

} // namespace fluctlb::detail
