// Typed collective calls. In a serial run, which has no communicator, each is trivial.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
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
#include <fluctlb/parallel/communicator.hpp>
#include <fluctlb/support/number_text.hpp>

namespace fluctlb::detail {

class Collectives {
public:
    Collectives() = default;
    explicit Collectives(std::shared_ptr<Communicator> communicator)
        : communicator_(std::move(communicator)) {}

    [[nodiscard]] bool serial() const { return communicator_ == nullptr; }
    [[nodiscard]] int rank() const { return serial() ? 0 : communicator_->rank(); }
    [[nodiscard]] int count() const { return serial() ? 1 : communicator_->count(); }
    /// If not serial.
    [[nodiscard]] Communicator& communicator() const { return *communicator_; }

    /// Refuses unless every rank is here for the same purpose.
    template <class... Parts>
    void synchronize(const Parts&... purpose) const {
        if (!serial()) {
            communicator_->synchronize(text(purpose...), false);
        }
    }

    void together(Action action) const { serial() ? action() : communicator_->together(action); }

    /// In a catch block, for code whose other ranks go on to synchronize.
    [[noreturn]] void spread_failure() const {
        together([] { throw; });
        throw; // `together` has thrown already.
    }

    /// The frame of a public call: all ranks must make it alike, and it fails on all or on none.
    /// Returns action().
    auto call(const auto& action, const char* name, const auto&... arguments) const {
        if (!serial()) {
            announce(name, {in_full(arguments)...});
        }
        return result_of<decltype(action())>(action);
    }

    [[nodiscard]] bool any(bool flag) const {
        return serial() ? flag : communicator_->synchronize("any", flag);
    }

    void sum(std::span<std::int64_t> numbers) const {
        if (!serial()) {
            communicator_->sum(numbers);
        }
    }

    /// Every rank's values, in the order of the ranks. They travel in runs of this length.
    template <class T>
    [[nodiscard]] std::vector<T> all_gather(std::span<const T> own, std::size_t run = 1) const {
        if (serial()) {
            return {own.begin(), own.end()};
        }
        std::vector<T> all;
        communicator_->all_gather(own.data(), own.size() / run, run * sizeof(T), room_in(all, run));
        return all;
    }

    /// Folds every rank's value into one with combine(so_far, next), in the order of the ranks.
    template <class T>
    [[nodiscard]] T reduce(T own, const auto& combine) const {
        static_assert(std::is_trivially_copyable_v<T>);
        const std::string others = serial() ? "" : bytes_of_all(&own, sizeof(T));
        for (std::size_t at = 0; at < others.size(); at += sizeof(T)) {
            T next = own;
            std::memcpy(static_cast<void*>(&next), &others[at], sizeof(T));
            own = at == 0 ? next : combine(own, next);
        }
        return own;
    }

    /// Sends outgoing[r] to each rank r, and returns what came. If not serial.
    template <class T>
    [[nodiscard]] std::vector<T> all_to_all(const std::vector<std::vector<T>>& outgoing) const {
        std::vector<T> sent;
        std::vector<std::size_t> counts;
        for (const auto& items : outgoing) {
            sent.insert(sent.end(), items.begin(), items.end());
            counts.push_back(items.size());
        }
        std::vector<T> received;
        communicator_->all_to_all(sent.data(), counts, sizeof(T), room_in(received, 1));
        return received;
    }

    /// For what each rank is about to allocate.
    void require_memory(double bytes) const {
        detail::require_memory(bytes * (serial() ? 1 : communicator_->count_on_this_machine()));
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
        communicator_->synchronize(call.str(), false);
    }

    FLUCTLB_SETUP std::string bytes_of_all(const void* own, std::size_t bytes) const {
        std::string all(bytes * static_cast<std::size_t>(count()), '\0');
        communicator_->all_gather(own, 1, bytes, [&](std::size_t /*items*/) { return all.data(); });
        return all;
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

    std::shared_ptr<Communicator> communicator_;
};

} // namespace fluctlb::detail
