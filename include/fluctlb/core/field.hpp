// One number for each site of a periodic box.
#pragma once

#include <cstddef>
#include <vector>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/core/site.hpp>

namespace fluctlb {

/// Owned and contiguous, x fastest. Coordinates outside the box wrap around.
template <std::size_t D>
class Field {
public:
    explicit Field(const Site<D>& shape) : shape_(checked(shape)), values_(detail::volume(shape)) {}

    double& operator[](const Site<D>& site) { return values_[detail::index_of(site, shape_)]; }
    const double& operator[](const Site<D>& site) const {
        return values_[detail::index_of(site, shape_)];
    }

    /// The number of sites.
    [[nodiscard]] std::size_t size() const { return values_.size(); }
    /// The number of sites along each axis.
    [[nodiscard]] const Site<D>& shape() const { return shape_; }

    [[nodiscard]] double* data() { return values_.data(); }
    [[nodiscard]] const double* data() const { return values_.data(); }
    [[nodiscard]] auto begin() { return values_.begin(); }
    [[nodiscard]] auto begin() const { return values_.begin(); }
    [[nodiscard]] auto end() { return values_.end(); }
    [[nodiscard]] auto end() const { return values_.end(); }

    bool operator==(const Field&) const = default;

private:
    static Site<D> checked(const Site<D>& shape) {
        detail::require_box(shape);
        return shape;
    }

    Site<D> shape_;
    std::vector<double> values_;
};

} // namespace fluctlb
