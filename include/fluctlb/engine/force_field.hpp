// The body force that the host code sets: none, uniform, or one vector for each site.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <type_traits>
#include <vector>

#include <fluctlb/engine/grid.hpp>

namespace fluctlb::detail {

template <std::size_t D, class Real>
class ForceField {
    using Vector = std::array<double, D>;

public:
    explicit ForceField(const Grid<D, Real>& grid) : grid_(grid) {}

    [[nodiscard]] bool exists() const { return is_field_ || uniform_ != Vector{}; }
    [[nodiscard]] bool is_field() const { return is_field_; }

    /// If a force exists.
    [[nodiscard]] const Real* row(std::size_t axis, std::size_t index) const {
        const auto width = static_cast<std::size_t>(grid_.width());
        return values_.data() + (is_field_ ? axis * grid_.sites() + index * width : axis * width);
    }

    void set(const Vector& uniform) {
        uniform_ = uniform;
        is_field_ = false;
        lay_out();
    }

    /// Calls force(site, index) for each site in order.
    template <class Function>
    void fill(const Function& force) {
        uniform_ = {};
        is_field_ = true;
        lay_out();
        const std::size_t sites = grid_.sites();
        for (std::size_t index = 0; index < sites;) {
            for (Site<D> site = site_of(index, grid_.size); site[0] < grid_.width(); ++site[0]) {
                const Vector value = force(site, index);
                for (std::size_t axis = 0; axis < D; ++axis) {
                    values_[axis * sites + index] = static_cast<Real>(value[axis]);
                }
                ++index;
            }
        }
    }

    void validate() const {
        if (!std::ranges::all_of(uniform_, is_finite)) {
            refuse("the body force is ", uniform_, ", but must be finite. ", remedy);
        }
        const auto bad = std::ranges::find_if_not(values_, is_finite);
        if (bad != values_.end()) {
            const auto index = static_cast<std::size_t>(bad - values_.begin()) % grid_.sites();
            refuse("the body force at site ", site_of(index, grid_.size), " has the component ",
                   *bad, ", but must be finite. ", remedy);
        }
    }

    template <class Self>
    static void describe(Self& self, auto& part) {
        part("uniform", self.uniform_);
        part("is_field", self.is_field_);
        if constexpr (!std::is_const_v<Self>) {
            self.lay_out();
        }
        std::span field(self.values_.data(), self.is_field_ ? D * self.grid_.sites() : 0);
        part("field", field);
    }

private:
    static constexpr auto remedy = "Give it in lattice units, such as 1e-6.";

    /// A uniform force is one row for each axis. The last batch may read past the last row.
    void lay_out() {
        const std::size_t length =
            is_field_ ? grid_.sites() : static_cast<std::size_t>(grid_.width());
        values_.resize(D * length + Grid<D, Real>::lanes);
        for (std::size_t axis = 0; axis < D && !is_field_; ++axis) {
            std::fill_n(values_.data() + axis * length, length, static_cast<Real>(uniform_[axis]));
        }
        std::fill(values_.end() - Grid<D, Real>::lanes, values_.end(), Real{0});
    }

    Grid<D, Real> grid_;
    Vector uniform_{};
    bool is_field_ = false;
    std::vector<Real> values_;
};

} // namespace fluctlb::detail
