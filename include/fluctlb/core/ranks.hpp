// The processes that share a box. Without mpi.hpp there is just one.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/core/memory.hpp>
#include <fluctlb/core/number_text.hpp>
#include <fluctlb/core/team.hpp>

namespace fluctlb {

/// How many ranks lie along each axis; 0 leaves it to the library. A rank always has all of x.
struct RankGrid {
    int along_y = 0;
    int along_z = 0;
};

/// Which sites a field covers. In one process the two are the same.
enum class Sites : std::uint8_t {
    all, ///< the whole box, on every rank
    own  ///< this rank's block
};

namespace detail {

/// A team's calls with types, and what each comes to for a process that has no team.
class Peers {
public:
    Peers() = default;
    explicit Peers(std::shared_ptr<Team> team) : team_(std::move(team)) {}

    [[nodiscard]] bool alone() const { return team_ == nullptr; }
    [[nodiscard]] int rank() const { return alone() ? 0 : team_->rank(); }
    [[nodiscard]] int count() const { return alone() ? 1 : team_->count(); }
    /// If not alone.
    [[nodiscard]] Team& team() const { return *team_; }

    /// Refuses unless every rank is here for the same purpose.
    template <class... Parts>
    void meet(const Parts&... purpose) const {
        if (!alone()) {
            team_->meet(text(purpose...), false);
        }
    }

    void together(Action action) const { alone() ? action() : team_->together(action); }

    /// In a catch block, for code whose other ranks go on to a meeting.
    [[noreturn]] void spread_failure() const {
        together([] { throw; });
        throw; // `together` has thrown already.
    }

    /// The frame of a public call: all ranks must make it alike, and it fails on all or on none.
    /// Returns action().
    auto call(const auto& action, const char* name, const auto&... arguments) const {
        if (!alone()) {
            team_->meet(call_text(name, arguments...), false);
        }
        if constexpr (std::is_void_v<decltype(action())>) {
            together(action);
        } else {
            std::optional<decltype(action())> result;
            together([&] { result.emplace(action()); });
            return std::move(*result);
        }
    }

    [[nodiscard]] bool any(bool flag) const { return alone() ? flag : team_->meet("any", flag); }

    void sum(std::span<std::int64_t> numbers) const {
        if (!alone()) {
            team_->sum(numbers);
        }
    }

    /// Every rank's values, in the order of the ranks. They travel in runs of this length.
    template <class T>
    [[nodiscard]] std::vector<T> gather(std::span<const T> own, std::size_t run = 1) const {
        if (alone()) {
            return {own.begin(), own.end()};
        }
        std::vector<T> all;
        team_->gather(own.data(), own.size() / run, run * sizeof(T), room_in(all, run));
        return all;
    }

    /// Sends piles[r] to each rank r, and returns what came. If not alone.
    template <class T>
    [[nodiscard]] std::vector<T> deal(const std::vector<std::vector<T>>& piles) const {
        std::vector<T> sent;
        std::vector<std::size_t> counts;
        for (const auto& pile : piles) {
            sent.insert(sent.end(), pile.begin(), pile.end());
            counts.push_back(pile.size());
        }
        std::vector<T> received;
        team_->deal(sent.data(), counts, sizeof(T), room_in(received, 1));
        return received;
    }

    /// For what each rank is about to allocate.
    void require_memory(double bytes) const {
        detail::require_memory(bytes * (alone() ? 1 : team_->count_on_this_machine()));
    }

private:
    template <class T>
    static std::string argument_text(const T& argument) {
        if constexpr (requires { to_text(argument); }) {
            return to_text(argument);
        } else {
            return argument;
        }
    }

    [[gnu::noinline]] static std::string call_text(const char* name, const auto&... arguments) {
        std::string listed;
        ((listed += (listed.empty() ? "" : ", ") + argument_text(arguments)), ...);
        return text(name, '(', listed, ')');
    }

    template <class T>
    static auto room_in(std::vector<T>& values, std::size_t run) {
        static_assert(std::is_trivially_copyable_v<T>);
        return [&values, run](std::size_t items) {
            values.resize(items * run);
            return values.data();
        };
    }

    std::shared_ptr<Team> team_;
};

struct RanksAccess;

} // namespace detail

/// By default this process alone. `ranks_of` in mpi.hpp makes one from a communicator.
class Ranks {
public:
    Ranks() = default;

    [[nodiscard]] int rank() const { return peers_.rank(); }
    [[nodiscard]] int count() const { return peers_.count(); }

    /// Whether the flag is true on some rank. All must call it.
    [[nodiscard]] bool any(bool flag) const { return peers_.any(flag); }

    /// Every rank runs its action, which may call the library. If one throws, all do.
    void together(const std::function<void()>& action) const { peers_.together(action); }

private:
    friend detail::RanksAccess;

    detail::Peers peers_;
    RankGrid grid_;
};

namespace detail {

struct RanksAccess {
    static auto& peers(auto& ranks) { return ranks.peers_; }
    static auto& grid(auto& ranks) { return ranks.grid_; }
};

/// Of ranks, or of a solver. Anything else lives in one process.
template <class T>
Peers peers_of(const T& object) {
    if constexpr (std::is_same_v<T, Ranks>) {
        return RanksAccess::peers(object);
    } else if constexpr (requires { Ranks(object.ranks()); }) {
        return RanksAccess::peers(object.ranks());
    } else {
        return {};
    }
}

} // namespace detail
} // namespace fluctlb
