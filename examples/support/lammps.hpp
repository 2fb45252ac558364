// LAMMPS on one process, through its library interface. Its units are the lattice's.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <sstream>
#include <stdexcept>
#include <vector>

#include <lammps/library.h>

namespace example {

class Lammps {
public:
    using Vector = std::array<double, 3>;

    /// An empty, periodic cube for beads of one type, with bonds of one type.
    explicit Lammps(int length) : length_(length) {
        std::array words{"lammps", "-screen", "none", "-log", "none", "-nocite"};
        handle_ = lammps_open_no_mpi(words.size(), const_cast<char**>(words.data()), nullptr);
        if (handle_ == nullptr) {
            throw std::runtime_error("LAMMPS did not start.");
        }
        run("units lj\natom_style bond\natom_modify map array\ntimestep 1");
        run("region box block 0 ", length, " 0 ", length, " 0 ", length);
        run("create_box 1 box bond/types 1 extra/bond/per/atom 2 extra/special/per/atom 8");
    }
    Lammps(const Lammps&) = delete;
    Lammps& operator=(const Lammps&) = delete;
    ~Lammps() { lammps_close(handle_); }

    /// Joins the parts into commands, one a line.
    void run(const auto&... parts) {
        std::ostringstream commands;
        commands.precision(17);
        (commands << ... << parts);
        lammps_commands_string(handle_, commands.str().c_str());
        if (std::array<char, 1024> message{}; lammps_has_error(handle_) != 0) {
            lammps_get_last_error_message(handle_, message.data(), message.size());
            throw std::runtime_error(message.data());
        }
    }

    // LAMMPS's own arrays, until the next command. Each bead has three numbers in the first two.
    [[nodiscard]] std::span<double> positions() const { return vectors("x"); }
    [[nodiscard]] std::span<double> velocities() const { return vectors("v"); }
    [[nodiscard]] std::vector<std::int64_t> identities() const { return numbers("id"); }

    /// In the order of their identities, and not folded into the box.
    [[nodiscard]] std::vector<Vector> unfolded() const {
        std::vector<Vector> all(beads());
        const auto ids = identities();
        const auto images = numbers("image");
        const int bits = is_wide("image") ? 21 : 10; // for each axis
        for (std::size_t n = 0; n < 3 * all.size(); ++n) {
            const std::int64_t image =
                (images[n / 3] >> n % 3 * bits) % (1 << bits) - (1 << (bits - 1));
            all.data()[ids[n / 3] - 1][n % 3] =
                positions()[n] + length_ * static_cast<double>(image);
        }
        return all;
    }

private:
    [[nodiscard]] std::size_t beads() const {
        return static_cast<std::size_t>(lammps_get_natoms(handle_));
    }
    [[nodiscard]] std::span<double> vectors(const char* name) const {
        return {*static_cast<double**>(lammps_extract_atom(handle_, name)), 3 * beads()};
    }
    /// A build for very large systems has 64 bits for identities and images.
    [[nodiscard]] bool is_wide(const char* name) const {
        return lammps_extract_atom_datatype(handle_, name) == LAMMPS_INT64;
    }
    [[nodiscard]] std::vector<std::int64_t> numbers(const char* name) const {
        const auto copy = [&](const auto* first) {
            return std::vector<std::int64_t>(first, first + beads());
        };
        const void* first = lammps_extract_atom(handle_, name);
        return is_wide(name) ? copy(static_cast<const std::int64_t*>(first))
                             : copy(static_cast<const int*>(first));
    }

    void* handle_;
    int length_;
};

} // namespace example
