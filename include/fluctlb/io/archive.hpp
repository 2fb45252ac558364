// Walks objects into a checkpoint and out of it. A type takes part with one member for both ways:
//
//     static void describe(auto& self, auto& part) { part("tau", self.tau); }
//
// On the way out, a part that is const is not read but compared, and a difference is refused.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include <fluctlb/io/container.hpp>

namespace fluctlb::detail {

template <class T>
concept ShortValue = requires(const T& value) { to_text(value); };

template <class T>
concept NumberArray = requires(const T& values) {
    type_code<std::remove_cvref_t<decltype(*values.data())>>();
    values.size();
};

/// The walk that saving and loading share. `Leaves` handles values, arrays and the lengths of
/// lists.
template <class Leaves>
class Archive {
public:
    Archive(Leaves leaves, std::string prefix) : leaves_(leaves), prefix_(std::move(prefix)) {}

    template <class T>
    void operator()(std::string_view name, T& part) const {
        using Type = std::remove_const_t<T>;
        const std::string key = prefix_ + std::string(name);
        const Archive inside(leaves_, key + ".");
        constexpr bool named = requires { std::bool_constant<Type::name.empty()>{}; };
        if constexpr (named) {
            leaves_.label(key, Type::name);
        }
        if constexpr (requires { Type::describe(part, inside); }) {
            Type::describe(part, inside);
        } else if constexpr (std::is_same_v<Type, std::string_view>) {
            leaves_.label(key, part);
        } else if constexpr (ShortValue<Type>) {
            leaves_.value(key, part);
        } else if constexpr (NumberArray<Type>) {
            leaves_.array(key, part);
        } else if constexpr (requires { part[part.size()]; }) {
            leaves_.length(key, part);
            for (std::size_t n = 0; n < part.size(); ++n) {
                inside(to_text(n), part[n]);
            }
        } else {
            static_assert(std::is_empty_v<Type>,
                          "fluctlb: to go into a checkpoint, a type needs the member `static void "
                          "describe(auto& self, auto& part)`. See docs/checkpoints.md.");
        }
    }

private:
    Leaves leaves_;
    std::string prefix_;
};

struct SavedLeaves {
    ContainerWriter* file;

    void label(const std::string& key, std::string_view word) const { file->add_value(key, word); }
    void value(const std::string& key, const auto& part) const { label(key, to_text(part)); }
    void length(const std::string& key, const auto& list) const { value(key, list.size()); }

    void array(const std::string& key, const auto& part) const {
        using Item = std::remove_cvref_t<decltype(*part.data())>;
        file->add_array(key, type_code<Item>(), part.size(),
                        [&](const ContainerWriter::Sink& sink) {
                            sink(part.data(), part.size() * sizeof(Item));
                        });
    }
};

struct LoadedLeaves {
    ContainerReader* file;

    void label(const std::string& key, std::string_view word) const {
        file->require_equal(key, file->value(key), word);
    }

    template <class T>
    void value(const std::string& key, T& part) const {
        if constexpr (std::is_const_v<T>) {
            label(key, to_text(part));
        } else if (!from_text(file->value(key), part)) {
            file->fail("its ", key, " is ", excerpt(file->value(key)),
                       ", which this program's type cannot hold. Use the type that saved it.");
        }
    }

    template <class T>
    void length(const std::string& key, T& list) const {
        if constexpr (requires {
                          list.emplace_back();
                          requires std::default_initializable<typename T::value_type>;
                      }) {
            std::size_t count = 0;
            value(key, count);
            list.resize(std::min(count, file->entries())); // Each item takes an entry or more.
        }
        label(key, to_text(list.size()));
    }

    template <class T>
    void array(const std::string& key, T& part) const {
        using Item = std::remove_cvref_t<decltype(*part.data())>;
        const std::uint64_t count = file->open_array(key, type_code<Item>());
        if constexpr (requires { part.resize(count); }) {
            part.resize(count);
        }
        file->require_equal("length of " + key, to_text(count), to_text(part.size()));
        if constexpr (std::is_const_v<std::remove_reference_t<decltype(*part.data())>>) {
            std::vector<Item> found(part.size());
            file->read(found.data(), found.size() * sizeof(Item));
            if (!std::equal(found.begin(), found.end(), part.data())) {
                file->fail("it is from another model or run: its ", key,
                           " differs from this program's. Load it with the options that saved it.");
            }
        } else {
            file->read(part.data(), part.size() * sizeof(Item));
        }
    }
};

using Saver = Archive<SavedLeaves>;
using Loader = Archive<LoadedLeaves>;

} // namespace fluctlb::detail
