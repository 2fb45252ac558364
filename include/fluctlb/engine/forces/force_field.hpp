// The body force that the host code sets: none, uniform, or one vector for each own site.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <type_traits>
#include <vector>

#include <fluctlb/engine/domain/grid.hpp>

namespace fluctlb::detail {

template <std::size_t D, class Real>
class ForceField {
    using Vector = std::array<double, D>;

public:
    explicit ForceField(const Grid<D, Real>& grid) : grid_(grid) {}

    [[nodiscard]] bool exists() const { return is_field_ || uniform_ != Vector{}; }
    [[nodiscard]] bool is_field() const { return is_field_; }
    /// Unless it is a field.
    [[nodiscard]] const Vector& uniform() const { return uniform_; }

    /// If a force exists.
    [[nodiscard]] const Real* row(std::size_t axis, Row row) const {
        // No stage reads the force, so it does not matter what a ghost row gets.
        const bool varies = is_field_ && grid_.subdomain.owns(row);
        return values_.data() + axis * length() +
               (varies ? grid_.sites_in(grid_.own_index(row)) : 0);
    }

    ForceField& set(const Vector& uniform) {
        uniform_ = uniform;
        is_field_ = false;
        lay_out();
        return *this;
    }

    /// Calls force(site) for each own site in order.
    template <class Function>
    ForceField& fill(const Function& force) {
        uniform_ = {};
        is_field_ = true;
        lay_out();
        const std::size_t sites = length();
        grid_.for_each_own_site([&](const Site<D>& site, std::size_t /*held*/, std::size_t own) {
            const Vector value = force(site);
            for (std::size_t axis = 0; axis < D; ++axis) {
                values_[axis * sites + own] = static_cast<Real>(value[axis]);
            }
        });
        return *this;
    }

    void validate() const {
        if (!std::ranges::all_of(uniform_, is_finite)) {
            refuse("the body force is ", uniform_, ", but must be finite. ", remedy);
        }
        const auto bad = std::ranges::find_if_not(values_, is_finite);
        if (bad != values_.end()) {
            const auto index = static_cast<std::size_t>(bad - values_.begin()) % length();
            refuse("the body force at site ", site_in(grid_.block(), index), " has the component ",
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
        const SiteArrays<D, std::remove_pointer_t<decltype(self.values_.data())>> field{
            self.grid_, self.is_field_ ? D : 0, [&](std::size_t axis, Row row) {
                return self.values_.data() + (self.row(axis, row) - self.values_.data());
            }};
        part("field", field);
    }

private:
    static constexpr auto remedy = "Give it in lattice units, such as 1e-6.";

    /// The numbers for each axis. A uniform force is one row.
    [[nodiscard]] std::size_t length() const {
        return grid_.sites_in(is_field_ ? grid_.own_rows() : 1);
    }

    /// The last batch may read past the last row.
    void lay_out() {
        values_.resize(D * length() + Grid<D, Real>::lanes);
        for (std::size_t axis = 0; axis < D && !is_field_; ++axis) {
            std::fill_n(values_.data() + axis * length(), length(),
                        static_cast<Real>(uniform_[axis]));
        }
        std::fill(values_.end() - Grid<D, Real>::lanes, values_.end(), Real{0});
    }

    Grid<D, Real> grid_;
    Vector uniform_{};
    bool is_field_ = false;
    std::vector<Real> values_;
};

} // namespace fluctlb::detail
