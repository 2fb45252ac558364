#pragma once

#include <concepts>
#include <cstddef>
#include <functional>
#include <type_traits>
#include <utility>

#include <fluctlb/engine/driver/site_values.hpp>

namespace fluctlb::detail {

/// An argument that has a value at each site: a constant, a callable of the site, or a Field. It
/// refers to the Field.
template <class T, std::size_t D>
class SiteValues {
public:
    using Function = std::function<T(const Site<D>&)>;

    // NOLINTBEGIN(google-explicit-constructor)
    SiteValues() = default;
    SiteValues(const T& constant) : at_([constant](const Site<D>& /*site*/) { return constant; }) {}
    template <std::convertible_to<double>... More>
        requires(!std::is_arithmetic_v<T> && 1 + sizeof...(More) == D)
    SiteValues(double x, More... more) : SiteValues(T{x, static_cast<double>(more)...}) {}
    SiteValues(const Field<D>& field)
        requires std::is_arithmetic_v<T>
        : field_(&field) {}
    template <std::invocable<const Site<D>&> Callable>
    SiteValues(Callable callable) : at_(std::move(callable)) {}
    // NOLINTEND(google-explicit-constructor)

    /// A Field has the size of the box or of the block. Without a value, it gives `otherwise`.
    [[nodiscard]] Function function(const char* name, const RowLayout<D>& layout,
                                    const T& otherwise = {}) const {
        if constexpr (std::is_arithmetic_v<T>) {
            if (field_ != nullptr) {
                require_fits(name, *field_, layout);
                return [at = reader_of(*field_, layout)](const Site<D>& site) {
                    return static_cast<T>(at(site));
                };
            }
        }
        return at_ ? at_ : SiteValues(otherwise).at_;
    }

    [[nodiscard]] bool is_given() const { return at_ || field_ != nullptr; }

private:
    Function at_;
    const Field<D>* field_ = nullptr;
};

} // namespace fluctlb::detail
