// The ways in which users give a value for each site: a constant, a callable or a field.
#pragma once

#include <concepts>
#include <cstddef>
#include <type_traits>

#include <fluctlb/core/field.hpp>
#include <fluctlb/engine/domain/row_layout.hpp>

namespace fluctlb::detail {

template <class T, class Value, std::size_t D>
concept ConstantOrFunction =
    std::convertible_to<T, Value> || std::is_invocable_r_v<Value, T&, Site<D>&>;

template <class Value, class T, std::size_t D>
Value value_at(T& given, Site<D> site) {
    if constexpr (std::is_invocable_v<T&, Site<D>&>) {
        return given(site);
    } else {
        return given;
    }
}

/// What ranks can compare of a constant or a callable.
template <class Value, std::size_t D, class T>
auto shown(const T& given) {
    if constexpr (std::is_invocable_v<T&, Site<D>&>) {
        return "a callable";
    } else {
        return static_cast<Value>(given);
    }
}

template <std::size_t D>
void require_fits(const char* name, const Field<D>& field, const RowLayout<D>& layout) {
    const Block<D> block = layout.block();
    if (field.shape() != layout.whole() && field.shape() != block.size) {
        refuse(name, " has size ", field.shape(), ", but the fluid has size ", layout.whole(),
               layout.subdomain.split() ? text(" and this rank's block ", block.size) : "",
               ". Make the two agree.");
    }
}

/// A field of the whole box or of the own block, as a callable of the own sites.
template <std::size_t D>
auto reader_of(const Field<D>& field, const RowLayout<D>& layout) {
    const Site<D> first = field.shape() == layout.whole() ? Site<D>{} : layout.block().first;
    return [&field, first](const Site<D>& site) {
        std::ptrdiff_t index = 0;
        for (std::size_t axis = D; axis-- > 0;) {
            index = index * field.shape()[axis] + (site[axis] - first[axis]);
        }
        return field.data()[index];
    };
}

} // namespace fluctlb::detail
