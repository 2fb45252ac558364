// The back ends with which an Archive writes a checkpoint and reads it. In reading, a part
// that is const is not read but compared, and a difference is refused.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include <fluctlb/io/checkpoint/container_writer.hpp>
#include <fluctlb/io/checkpoint/packed_list.hpp>
#include <fluctlb/support/archive.hpp>

namespace fluctlb::detail {

template <class Writer>
struct SavingTo {
    static constexpr bool skips_the_undescribed = false;
    Writer* file;

    void label(const std::string& key, std::string_view word) const { file->add_value(key, word); }
    void value(const std::string& key, const auto& part) const { label(key, to_text(part)); }
    void length(const std::string& key, const auto& list) const { value(key, list.size()); }

    void array(const std::string& key, const auto& part) const {
        using Item = std::remove_cvref_t<decltype(*part.data())>;
        file->add_array(key, std::span<const Item>(part.data(), part.size()));
    }

    template <std::size_t D, class T>
    void sites(const std::string& key, const SiteArrays<D, T>& part) const {
        file->add_sites(key, part);
    }

    /// False if the list is left for the archive to walk.
    [[nodiscard]] bool packs(const std::string& key, const auto& list) const
        requires std::same_as<Writer, ContainerWriter>
    {
        if (list.size() <= longest_unpacked_list) {
            return false;
        }
        PackWriter pack;
        Archive(SavingTo<PackWriter>{&pack}, "")("n", list);
        array(key, pack.bytes);
        return true;
    }
};

template <class Reader>
struct LoadingFrom {
    static constexpr bool skips_the_undescribed = false;
    Reader* file;

    void label(const std::string& key, std::string_view word) const {
        file->require_equal(key, file->value(key), word);
    }

    template <class T>
    void value(const std::string& key, T& part) const {
        if constexpr (std::is_const_v<T>) {
            require_value(key, file->value(key), part);
        } else if (const std::string_view found = file->value(key); !from_text(found, part)) {
            file->fail("its ", key, " is ", excerpt(found),
                       ", which this program's type cannot hold. Use the type that saved it.");
        }
    }

    [[nodiscard]] bool predates(int version) const { return file->version() < version; }

    /// For a value that the file's version does not hold.
    template <class T>
    void implied(const std::string& key, T& part, const std::remove_const_t<T>& value) const {
        if constexpr (std::is_const_v<T>) {
            require_value(key, to_text(value), part);
        } else {
            part = value;
        }
    }

    template <class T>
    void length(const std::string& key, T& list) const {
        std::size_t count = 0;
        value(key, count);
        if constexpr (requires {
                          list.emplace_back();
                          requires std::default_initializable<typename T::value_type>;
                      }) {
            list.resize(std::min(count, file->entries())); // Each item takes an entry or more.
        }
        file->require_equal(key, to_text(count), to_text(list.size()));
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

    template <std::size_t D, class T>
    void sites(const std::string& key, const SiteArrays<D, T>& part) const {
        file->read_sites(key, part);
    }

    [[nodiscard]] bool packs(const std::string& key, auto& list) const
        requires std::same_as<Reader, ContainerReader>
    {
        if (!file->holds_array(key)) {
            return false;
        }
        std::string bytes;
        array(key, bytes);
        PackReader pack(*file, key, bytes);
        Archive(LoadingFrom<PackReader>{&pack}, "")("n", list);
        pack.require_all_read();
        return true;
    }

    /// An option that was left to the solver agrees with any value.
    void require_value(const std::string& key, std::string_view found, const auto& part) const {
        if (const std::string wanted = to_text(part); wanted != "automatic") {
            file->require_equal(key, found, wanted);
        }
    }
};

using SavingBackend = SavingTo<ContainerWriter>;
using LoadingBackend = LoadingFrom<ContainerReader>;
using Saver = Archive<SavingBackend>;
using Loader = Archive<LoadingBackend>;

} // namespace fluctlb::detail
