// Which wall each site belongs to.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <vector>

#include <fluctlb/boundary/wall.hpp>
#include <fluctlb/core/site.hpp>

namespace fluctlb::detail {

/// 0 for fluid, and else the number of a wall, counted from 1.
using WallLabel = std::uint16_t;

template <std::size_t D>
struct WallSurface {
    Wall<D> given;
    double affinity = 0; ///< h of the wall energy -h rho

    [[nodiscard]] bool slides() const { return given.velocity != std::array<double, D>{}; }

    void validate() const {
        const auto& u = given.velocity;
        if (!std::ranges::all_of(
                u, [](double v) { return is_positive(fastest_boundary - std::abs(v)); })) {
            refuse("the wall's velocity is ", u, ", but each component must be below ",
                   fastest_boundary, " in size. Keep it below about 0.1.");
        }
        const double angle = given.contact_angle_degrees;
        if (!is_positive(angle) || angle >= 180 || !is_finite(affinity)) {
            refuse("the contact angle is ", angle,
                   ", but must be above 0 and below 180. Give it in degrees.");
        }
    }

    static void describe(auto& self, auto& part) {
        part("velocity", self.given.velocity);
        part("contact_angle_degrees", self.given.contact_angle_degrees);
        part("affinity", self.affinity);
    }
};

template <class Lattice>
class WallMap {
    static constexpr std::size_t D = Lattice::dimension;

public:
    using Predicate = std::function<bool(const Site<D>&)>;

    explicit WallMap(const Site<D>& size) : size_(size) {}

    [[nodiscard]] bool empty() const { return walls_.empty(); }
    [[nodiscard]] int count() const { return static_cast<int>(walls_.size()); }
    [[nodiscard]] const WallSurface<D>& wall(WallLabel label) const { return walls_[label - 1U]; }

    [[nodiscard]] bool has_wall_energy() const {
        return std::ranges::any_of(walls_, [](const auto& wall) { return wall.affinity != 0; });
    }

    [[nodiscard]] WallLabel at(std::size_t index) const { return empty() ? 0 : labels_[index]; }
    [[nodiscard]] WallLabel at(const Site<D>& site) const { return at(index_of(site, size_)); }
    /// The labels from a site on, or null if there are no walls.
    [[nodiscard]] const WallLabel* from(std::size_t index) const {
        return empty() ? nullptr : labels_.data() + index;
    }

    [[nodiscard]] std::size_t fluid_sites() const {
        return empty() ? volume(size_) : static_cast<std::size_t>(std::ranges::count(labels_, 0));
    }

    /// How many sites are solid at each position along an axis.
    [[nodiscard]] std::vector<std::size_t> solid_by_layer(std::size_t axis) const {
        std::vector<std::size_t> counts(static_cast<std::size_t>(size_[axis]));
        for (std::size_t index = 0; index < labels_.size(); ++index) {
            if (labels_[index] != 0) {
                ++counts[static_cast<std::size_t>(site_of(index, size_)[axis])];
            }
        }
        return counts;
    }

    /// The new wall takes over any sites that it shares with earlier ones.
    void add(const Predicate& is_solid, const WallSurface<D>& surface) {
        if (walls_.size() == std::numeric_limits<WallLabel>::max()) {
            refuse("the fluid has ", walls_.size(),
                   " walls, which is the limit. Join solids that have the same options into one.");
        }
        walls_.push_back(surface);
        const auto label = static_cast<WallLabel>(walls_.size());
        labels_.resize(volume(size_));
        for (std::size_t index = 0; index < labels_.size(); ++index) {
            labels_[index] = is_solid(site_of(index, size_)) ? label : labels_[index];
        }
        if (std::ranges::count(labels_, label) == 0) {
            refuse("the wall holds 0 sites of the box of size ", size_,
                   ", but must hold some. Each coordinate runs from 0 to its length less 1.");
        }
        if (surface.slides()) {
            require_sliding(label);
        }
    }

    void validate() const {
        std::ranges::for_each(walls_, &WallSurface<D>::validate);
        if (labels_.size() != (empty() ? 0 : volume(size_)) ||
            std::ranges::any_of(labels_, [&](WallLabel label) { return label > count(); })) {
            refuse("its map of solid sites does not fit its size and its ", count(), " walls.");
        }
        if (fluid_sites() == 0) {
            refuse(
                "the walls fill all ", volume(size_),
                " sites, but must leave some to the fluid. A wall is where its predicate is true.");
        }
    }

    static void describe(auto& self, auto& part) {
        part("list", self.walls_);
        part("sites", self.labels_);
    }

private:
    /// The gains of one site's links cancel if the wall slides along itself. Edges and steps leave
    /// a small rest, and a wall that moves into the fluid a large one.
    void require_sliding(WallLabel label) const {
        const auto& velocity = wall(label).given.velocity;
        double net = 0;
        double gross = 0;
        for (std::size_t index = 0; index < labels_.size(); ++index) {
            const Site<D> site = site_of(index, size_);
            double sum = 0;
            for (std::size_t i = 1; i < Lattice::size && labels_[index] != label; ++i) {
                if (at(moved(site, Lattice::velocities[i])) == label) {
                    sum += sliding_gain<Lattice>(i, velocity);
                    gross += std::abs(sliding_gain<Lattice>(i, velocity));
                }
            }
            net += std::abs(sum);
        }
        if (net > gross / 2) {
            refuse("the wall's velocity is ", velocity,
                   ", which points through its surface, but must lie along it. A wall can slide, "
                   "but is no piston or inlet; drive the fluid with a body force.");
        }
    }

    Site<D> size_;
    std::vector<WallSurface<D>> walls_;
    std::vector<WallLabel> labels_; ///< empty without walls
};

} // namespace fluctlb::detail
