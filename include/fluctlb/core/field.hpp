// One number for each site of a periodic box.
#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/core/memory.hpp>
#include <fluctlb/core/site.hpp>

namespace fluctlb {

/// Owned and contiguous, x fastest. Coordinates outside the box wrap around.
template <std::size_t D>
class Field {
public:
    explicit Field(const Site<D>& shape) : shape_(checked(shape)) {
        values_.reserve(detail::volume(shape)); // Small pages would cost more than reading a fluid.
        detail::ask_for_huge_pages(values_.data(), values_.capacity() * sizeof(double));
        values_.resize(detail::volume(shape));
    }

    double& operator[](const Site<D>& site) { return values_[detail::index_of(site, shape())]; }
    const double& operator[](const Site<D>& site) const {
        return values_[detail::index_of(site, shape())];
    }

    /// The number of sites.
    [[nodiscard]] std::size_t size() const { return values_.size(); }
    /// The number of sites along each axis.
    [[nodiscard]] const Site<D>& shape() const {
        detail::require_not_moved(!values_.empty(), "field");
        return shape_;
    }

    [[nodiscard]] double* data() { return values_.data(); }
    [[nodiscard]] const double* data() const { return values_.data(); }
    [[nodiscard]] auto begin() { return values_.begin(); }
    [[nodiscard]] auto begin() const { return values_.begin(); }
    [[nodiscard]] auto end() { return values_.end(); }
    [[nodiscard]] auto end() const { return values_.end(); }

    bool operator==(const Field&) const = default;

    static void describe(auto& self, auto& part) {
        part("shape", std::as_const(self.shape_));
        std::span values(self.values_);
        part("values", values);
    }

private:
    static Site<D> checked(const Site<D>& shape) {
        detail::require_box(shape);
        constexpr std::size_t surely_fits = 1U << 20U;
        if (const std::size_t sites = detail::volume(shape); sites > surely_fits) {
            detail::require_memory(static_cast<double>(sites) * sizeof(double));
        }
        return shape;
    }

    Site<D> shape_;
    std::vector<double> values_;
};

namespace detail {

template <std::size_t D, class Function>
Field<D> tabulate(const Site<D>& size, const Function& value) {
    Field<D> field(size);
    for (std::size_t index = 0; index < field.size(); ++index) {
        field.data()[index] = value(site_of(index, size));
    }
    return field;
}

} // namespace detail
} // namespace fluctlb
