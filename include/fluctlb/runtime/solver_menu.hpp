// The solvers that a program was compiled with, from which it chooses by name.
#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include <fluctlb/runtime/solver_model.hpp>

namespace fluctlb {

template <std::size_t D>
class SolverMenu {
public:
    using Pointer = std::unique_ptr<AnySolver<D>>;

    template <class Fluid>
    SolverMenu& add() {
        const auto make = [](const NamedOptions& options, const Ranks& ranks) {
            return any_solver(Fluid(detail::with_named<Fluid>({}, options), ranks));
        };
        const auto load = [](const std::filesystem::path& path, const Ranks& ranks) {
            return any_solver(load_checkpoint<Fluid>(path, ranks));
        };
        entries_.push_back({detail::NamedModel::of<Fluid>({}).types, make, load});
        return *this;
    }

    /// The first solver that has the named types. The lattice and the collision must be named. The
    /// force, the noise, the precision and the options have the defaults that they have in C++.
    [[nodiscard]] Pointer make(const NamedOptions& options, const Ranks& ranks = {}) const {
        return find(options).make(options, ranks);
    }

    /// Whichever solver saved the checkpoint.
    [[nodiscard]] Pointer load(const std::filesystem::path& path, const Ranks& ranks = {}) const {
        NamedOptions options;
        ranks.together([&] { options = checkpoint_options(path); });
        return find(options).load(path, ranks);
    }

private:
    struct Entry {
        NamedOptions types;
        Pointer (*make)(const NamedOptions&, const Ranks&);
        Pointer (*load)(const std::filesystem::path&, const Ranks&);
    };

    [[nodiscard]] const Entry& find(NamedOptions wanted) const {
        wanted.insert({{"lattice", "(no lattice)"},
                       {"collision", "(no collision)"},
                       {"force", "NoForce"},
                       {"noise", "NoNoise"},
                       {"real", "f8"}});
        const auto is_wanted = [&](const auto& type) {
            return !wanted.contains(type.first) || wanted.at(type.first) == type.second;
        };
        std::string offered;
        for (const Entry& entry : entries_) {
            if (std::ranges::all_of(entry.types, is_wanted)) {
                return entry;
            }
            offered += (offered.empty() ? "" : "; ") + summary(entry.types);
        }
        detail::refuse("the menu has no solver ", summary(wanted),
                       ". Add it, or take one of: ", offered, ".");
    }

    static std::string summary(const NamedOptions& options) {
        std::string words;
        for (const char* key : {"lattice", "collision", "collision.free_energy", "force",
                                "force.free_energy", "noise", "noise.variate", "real"}) {
            words += options.contains(key) ? (words.empty() ? "" : " ") + options.at(key) : "";
        }
        return words;
    }

    std::vector<Entry> entries_;
};

} // namespace fluctlb
