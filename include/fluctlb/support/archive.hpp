// Walks the named parts of an object. A type takes part with one member, for saving and loading:
//
//     static void describe(auto& self, auto& part) { part("tau", self.tau); }
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include <fluctlb/support/attributes.hpp>
#include <fluctlb/support/automatic.hpp>

namespace fluctlb::detail {

template <class T>
concept ShortValue = requires(const T& value) { to_text(value); };

template <class T>
concept NumberArray = requires(const T& values) {
    type_code<std::remove_cvref_t<decltype(*values.data())>>();
    values.size();
};

/// The back end handles values, arrays and the lengths of lists.
template <class Backend>
class Archive {
public:
    Archive(Backend backend, std::string prefix) : backend_(backend), prefix_(std::move(prefix)) {}

    template <class T>
    FLUCTLB_SETUP void operator()(std::string_view name, T& part) const {
        using Type = std::remove_const_t<T>;
        const std::string key = prefix_ + std::string(name);
        const Archive inside(backend_, key + ".");
        constexpr bool named = requires { std::bool_constant<Type::name.empty()>{}; };
        if constexpr (named) {
            backend_.label(key, Type::name);
        }
        if constexpr (requires { Type::describe(part, inside); }) {
            Type::describe(part, inside);
        } else if constexpr (std::is_same_v<Type, std::string_view>) {
            backend_.label(key, part);
        } else if constexpr (ShortValue<Type>) {
            backend_.value(key, part);
        } else if constexpr (requires { backend_.sites(key, part); }) {
            backend_.sites(key, part);
        } else if constexpr (NumberArray<Type>) {
            backend_.array(key, part);
        } else if constexpr (requires { part[part.size()]; }) {
            if constexpr (requires { backend_.packs(key, part); }) {
                if (backend_.packs(key, part)) {
                    return;
                }
            }
            backend_.length(key, part);
            for (std::size_t n = 0; n < part.size(); ++n) {
                inside(to_text(n), part[n]);
            }
        } else {
            static_assert(std::is_empty_v<Type> || Backend::skips_the_undescribed,
                          "fluctlb: to go into a checkpoint, a type needs the member `static void "
                          "describe(auto& self, auto& part)`. See docs/checkpoints.md.");
        }
    }

    /// For a value that came with this format version. An older file stands for `before`.
    template <class T>
    void since_version(int version, std::string_view name, T& part,
                       const std::remove_const_t<T>& before) const {
        if constexpr (requires { backend_.predates(version); }) {
            if (backend_.predates(version)) {
                backend_.implied(prefix_ + std::string(name), part, before);
                return;
            }
        }
        (*this)(name, part);
    }

    /// For an option that may be `automatic`.
    template <class T>
    void or_automatic(std::string_view name, T& part, int since = 1,
                      std::remove_const_t<T> before = {}) const {
        using Option = MaybeAutomatic<std::remove_const_t<T>>;
        std::conditional_t<std::is_const_v<T>, const Option, Option> option{part};
        since_version(since, name, option, {before});
        if constexpr (!std::is_const_v<T>) {
            part = option.value;
        }
    }

    /// Whether it reads a file of an older format version.
    [[nodiscard]] bool predates([[maybe_unused]] int version) const {
        if constexpr (requires { backend_.predates(version); }) {
            return backend_.predates(version);
        } else {
            return false;
        }
    }

private:
    Backend backend_;
    std::string prefix_;
};

/// Lets ranks compare arrays without sending them. The items must have no padding.
inline std::size_t hash_of_bytes(const auto& items) {
    return std::hash<std::string_view>{}(
        {reinterpret_cast<const char*>(items.data()), items.size() * sizeof(*items.data())});
}

/// Writes lines `key = value`, by which ranks compare their options.
struct ListingBackend {
    static constexpr bool skips_the_undescribed = true;
    std::string* lines;

    void label(const std::string& key, std::string_view word) const {
        *lines += key + " = " + std::string(word) + "\n";
    }
    void value(const std::string& key, const auto& part) const { label(key, to_text(part)); }
    void length(const std::string& key, const auto& list) const { value(key, list.size()); }

    void array(const std::string& key, const auto& part) const {
        value(key + ".checksum", hash_of_bytes(part));
    }
};

} // namespace fluctlb::detail
