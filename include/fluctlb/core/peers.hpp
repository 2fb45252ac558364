// A team's calls with types, and what each comes to for a process that has no team.
#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <sstream>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/core/memory.hpp>
#include <fluctlb/core/number_text.hpp>
#include <fluctlb/core/team.hpp>

namespace fluctlb::detail {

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
            announce(name, {in_full(arguments)...});
        }
        return result_of<decltype(action())>(action);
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
    /// Numbers keep all of their digits, since ranks must agree on them.
    template <class T>
    static Printable in_full(const T& argument) {
        Printable part(argument);
        if constexpr (requires { to_text(argument); }) {
            part.show = [](std::ostream& out, const void* shown) {
                out << to_text(*static_cast<const T*>(shown));
            };
        }
        return part;
    }

    FLUCTLB_SETUP void announce(const char* name,
                                std::initializer_list<Printable> arguments) const {
        std::ostringstream call;
        call << name << '(';
        for (const Printable& argument : arguments) {
            argument.show(call << (&argument == arguments.begin() ? "" : ", "), argument.object);
        }
        call << ')';
        team_->meet(call.str(), false);
    }

    template <class Result>
    [[gnu::noinline]] Result result_of(FunctionRef<Result()> action) const {
        if constexpr (std::is_void_v<Result>) {
            together(action);
        } else {
            std::optional<Result> result;
            together([&] { result.emplace(action()); });
            return std::move(*result);
        }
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

} // namespace fluctlb::detail
