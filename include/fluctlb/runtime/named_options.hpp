// A solver's policies and options as text, under the keys that a checkpoint gives them.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <type_traits>

#include <fluctlb/io/checkpoint.hpp>

namespace fluctlb {

/// Such as {{"collision", "BGK"}, {"collision.tau", "0.8"}}. Numbers keep all their digits.
using NamedOptions = std::map<std::string, std::string>;

namespace detail {

/// Options that are lists have no name.
struct NamedBackend {
    static constexpr bool skips_the_undescribed = true;
    void length(const std::string& /*key*/, const auto& /*list*/) const {}
    void array(const std::string& /*key*/, const auto& /*part*/) const {}
};

struct NamedWriter : NamedBackend {
    NamedOptions* types;
    NamedOptions* values;

    void label(const std::string& key, std::string_view word) const { (*types)[key] = word; }
    void value(const std::string& key, const auto& part) const { (*values)[key] = to_text(part); }
};

struct NamedReader : NamedBackend {
    const NamedOptions* given;

    void label(const std::string& /*key*/, std::string_view /*word*/) const {}

    template <class T>
    void value(const std::string& key, T& part) const {
        if constexpr (!std::is_const_v<T>) {
            if (const auto found = given->find(key);
                found != given->end() && !from_text(found->second, part)) {
                refuse("the option ", key, " is ", excerpt(found->second),
                       ", which it cannot hold. Write it as in ", excerpt(to_text(T{})), ".");
            }
        }
    }
};

/// The names of the types, and the values of the options.
struct NamedModel {
    NamedOptions types;
    NamedOptions values;

    template <class Fluid>
    static NamedModel of(const typename Fluid::Options& options) {
        NamedModel model;
        visit_options<Fluid>(NamedWriter{{}, &model.types, &model.values}, "", options);
        return model;
    }

    /// Refuses a key that the model lacks, and another type.
    void require_known(const NamedOptions& given) const {
        for (const auto& [key, word] : given) {
            if (const auto type = types.find(key); type != types.end() && type->second != word) {
                refuse("the ", key, " is ", excerpt(word), ", but must stay ", type->second,
                       ". Make a new solver for other policies.");
            }
            if (!types.contains(key) && !values.contains(key)) {
                std::string known;
                for (const auto& entry : values) {
                    known += (known.empty() ? "" : ", ") + entry.first;
                }
                refuse("there is no option ", excerpt(key), ". Take one of ", known, ".");
            }
        }
    }
};

/// The options with some of them changed.
template <class Fluid>
typename Fluid::Options with_named(typename Fluid::Options options, const NamedOptions& changes) {
    NamedModel::of<Fluid>(options).require_known(changes);
    visit_options<Fluid>(NamedReader{{}, &changes}, "", options);
    return options;
}

} // namespace detail

/// The policies and options of the solver that saved a checkpoint.
inline NamedOptions checkpoint_options(const std::filesystem::path& path) {
    NamedOptions options = detail::ContainerReader(path).values_under("model.");
    options.erase("basis");
    return options;
}

} // namespace fluctlb
