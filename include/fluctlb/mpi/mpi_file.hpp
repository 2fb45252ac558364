// Writes through MPI-IO. Each rank writes by itself, so that one's failure holds up no other.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>

#include <fluctlb/io/file.hpp>
#include <fluctlb/mpi/library.hpp>
#include <fluctlb/parallel/communicator.hpp>

namespace fluctlb::detail {

class MpiFile final : public SharedFile {
public:
    /// The file must exist. `group` talks on the MPI communicator.
    MpiFile(Communicator& group, MPI_Comm communicator, std::string path)
        : path_(std::move(path)), rank_(group.rank()) {
        // MPI_File_open may wait forever if it fails on some ranks only, so each tries first.
        group.together([this] {
            if (!OpenStream(std::fopen(path_.c_str(), "r+b"))) {
                fail(system_cause());
            }
        });
        group.together([&] {
            check(
                MPI_File_open(communicator, path_.c_str(), MPI_MODE_WRONLY, MPI_INFO_NULL, &file_));
            MPI_File_set_errhandler(file_, MPI_ERRORS_RETURN);
        });
    }

    MpiFile(const MpiFile&) = delete;
    MpiFile& operator=(const MpiFile&) = delete;

    ~MpiFile() override {
        if (file_ != MPI_FILE_NULL) {
            MPI_File_close(&file_);
        }
    }

    void write_at(std::uint64_t position, const void* from, std::size_t bytes) override {
        in_pieces(bytes, [&](std::size_t first, int count) {
            const std::uint64_t start = position + first;
            MPI_Status status{};
            check(MPI_File_write_at(file_, static_cast<MPI_Offset>(start),
                                    static_cast<const char*>(from) + first, count, MPI_BYTE,
                                    &status));
            int written = 0;
            MPI_Get_count(&status, MPI_BYTE, &written);
            if (written != count) { // Open MPI reports a full disk in no other way.
                fail(text("it could not write ", count, " bytes at byte ", start));
            }
        });
    }

    void close() override {
        const int synced = MPI_File_sync(file_);
        const int closed = MPI_File_close(&file_);
        file_ = MPI_FILE_NULL;
        check(synced);
        check(closed);
    }

private:
    void check(int code) const {
        if (code != MPI_SUCCESS) {
            std::array<char, MPI_MAX_ERROR_STRING> cause{};
            int length = 0;
            MPI_Error_string(code, cause.data(), &length);
            fail(cause.data());
        }
    }

    [[noreturn]] void fail(const std::string& cause) const {
        refuse<FileError>("cannot write '", path_, "' on rank ", rank_, ": ", cause,
                          ". Any older file is untouched. Check that all ranks share the folder, "
                          "and that it has room.");
    }

    std::string path_;
    int rank_;
    MPI_File file_ = MPI_FILE_NULL;
};

} // namespace fluctlb::detail
