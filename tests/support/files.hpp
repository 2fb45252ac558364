// Scratch files and child processes.
#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <stdexcept>
#include <string>

#include <sys/wait.h>
#include <unistd.h>

#include <fluctlb/io/checkpoint/container_format.hpp>
#include <fluctlb/io/file.hpp>

namespace test {

namespace fs = std::filesystem;

/// A new folder that goes away with this object.
class Scratch {
public:
    Scratch() {
        std::string pattern = (fs::temp_directory_path() / "fluctlb-XXXXXX").string();
        if (mkdtemp(pattern.data()) == nullptr) {
            throw std::runtime_error("cannot make " + pattern);
        }
        folder = pattern;
    }
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    ~Scratch() { fs::remove_all(folder); }

    fs::path operator/(const std::string& name) const { return folder / name; }

    fs::path folder;
};

inline std::string bytes_of(const fs::path& path) {
    std::string bytes(fs::file_size(path), '\0');
    std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes));
    return bytes;
}

inline fs::path put(const fs::path& path, const std::string& bytes) {
    fs::remove(path); // Truncating would wait for the disk.
    std::ofstream(path, std::ios::binary) << bytes;
    return path;
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
    return text.replace(text.find(from), from.size(), to);
}

/// A checkpoint whose header has gone through `edit`, with a checksum to match.
template <class Edit>
std::string resealed(const std::string& checkpoint, const Edit& edit) {
    const std::size_t seal = checkpoint.find('\n') + 1;
    const std::size_t start = checkpoint.find('\n', seal) + 1;
    const std::size_t length = std::stoul(checkpoint.substr(seal, 10));
    const std::string header = edit(checkpoint.substr(start, length));
    return checkpoint.substr(0, seal) + fluctlb::detail::header_seal(header) + header +
           checkpoint.substr(start + length);
}

/// Runs `succeeds` in a process of its own, which must not use threads.
template <class Body>
pid_t start_child(const Body& succeeds) {
    const pid_t child = fork();
    if (child < 0) {
        throw std::runtime_error("cannot fork");
    }
    if (child == 0) {
        try {
            _exit(succeeds() ? 0 : 1);
        } catch (...) {
            _exit(2);
        }
    }
    return child;
}

/// 0 if it succeeded.
inline int wait_for(pid_t child) {
    int status = -1;
    waitpid(child, &status, 0);
    return status;
}

} // namespace test
