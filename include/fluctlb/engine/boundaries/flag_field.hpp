// The flag field: which wall each site belongs to. A rank knows that for its own and its ghost
// sites, and how many are solid in the whole box.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <numeric>
#include <type_traits>
#include <vector>

#include <fluctlb/boundary/wall.hpp>
#include <fluctlb/engine/domain/decomposition.hpp>
#include <fluctlb/parallel/exact_sum.hpp>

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
class FlagField {
    static constexpr std::size_t D = Lattice::dimension;

public:
    using Predicate = FunctionRef<bool(const Site<D>&)>;

    explicit FlagField(const RowLayout<D>& layout)
        : layout_(layout), fluid_sites_(volume(layout.whole())) {}

    [[nodiscard]] bool empty() const { return walls_.empty(); }
    [[nodiscard]] int count() const { return static_cast<int>(walls_.size()); }
    [[nodiscard]] const WallSurface<D>& wall(WallLabel label) const { return walls_[label - 1U]; }

    [[nodiscard]] bool has_wall_energy() const {
        return std::ranges::any_of(walls_, [](const auto& wall) { return wall.affinity != 0; });
    }

    [[nodiscard]] WallLabel at(std::size_t index) const { return empty() ? 0 : labels_[index]; }
    [[nodiscard]] WallLabel at(const Site<D>& site) const {
        return at(index_of(site, layout_.size));
    }
    /// The labels from a site on, or null if there are no walls.
    [[nodiscard]] const WallLabel* from(std::size_t index) const {
        return empty() ? nullptr : labels_.data() + index;
    }

    [[nodiscard]] std::size_t fluid_sites() const { return fluid_sites_; }

    /// How many sites are solid at each position along an axis. Empty without walls.
    [[nodiscard]] const std::vector<std::int64_t>& solid_by_layer(std::size_t axis) const {
        return solid_by_layer_[axis];
    }

    /// The new wall takes over any sites that it shares with earlier ones.
    void add(const Predicate& is_solid, const WallSurface<D>& surface,
             const Decomposition<D>& domain) {
        if (walls_.size() == std::numeric_limits<WallLabel>::max()) {
            refuse("the fluid has ", walls_.size(),
                   " walls, which is the limit. Join solids that have the same options into one.");
        }
        walls_.push_back(surface);
        const auto label = static_cast<WallLabel>(walls_.size());
        labels_.resize(layout_.sites());
        layout_.for_each_own_site([&](const Site<D>& site, std::size_t held, std::size_t /*own*/) {
            labels_[held] = is_solid(site) ? label : labels_[held];
        });
        complete(domain);
        if (!domain.collectives.any(std::ranges::count(labels_, label) > 0)) {
            refuse("the wall holds 0 sites of the box of size ", layout_.whole(),
                   ", but must hold some. Each coordinate runs from 0 to its length less 1.");
        }
        if (surface.slides()) {
            require_sliding(label, domain.collectives);
        }
    }

    /// Once every rank has the labels of its own sites.
    void complete(const Decomposition<D>& domain) {
        if (empty()) {
            return;
        }
        domain.fill_ghost_layers(labels_.data());
        for (std::size_t axis = 0; axis < D; ++axis) {
            solid_by_layer_[axis].assign(static_cast<std::size_t>(layout_.whole()[axis]), 0);
        }
        layout_.for_each_own_site([&](const Site<D>& site, std::size_t held, std::size_t /*own*/) {
            for (std::size_t axis = 0; axis < D && labels_[held] != 0; ++axis) {
                ++solid_by_layer_[axis].data()[site[axis]];
            }
        });
        for (auto& counts : solid_by_layer_) {
            domain.collectives.sum(counts);
        }
        const auto& counts = solid_by_layer_[0];
        fluid_sites_ = volume(layout_.whole()) -
                       static_cast<std::size_t>(std::reduce(counts.begin(), counts.end()));
    }

    void validate() const {
        std::ranges::for_each(walls_, &WallSurface<D>::validate);
        if (std::ranges::any_of(labels_, [&](WallLabel label) { return label > count(); })) {
            refuse("its map of solid sites does not fit its ", count(), " walls.");
        }
        if (fluid_sites() == 0) {
            refuse(
                "the walls fill all ", volume(layout_.whole()),
                " sites, but must leave some to the fluid. A wall is where its predicate is true.");
        }
    }

    template <class Self>
    static void describe(Self& self, auto& part) {
        part("list", self.walls_);
        if constexpr (!std::is_const_v<Self>) {
            self.labels_.assign(self.empty() ? 0 : self.layout_.sites(), 0);
        }
        const SiteArrays<D, std::remove_pointer_t<decltype(self.labels_.data())>> sites{
            self.layout_, self.empty() ? 0U : 1U, [&](std::size_t /*box*/, Row row) {
                return self.labels_.data() + self.layout_.first_site(row);
            }};
        part("sites", sites);
    }

private:
    /// The gains of one site's links cancel if the wall slides along itself. Edges and steps leave
    /// a small rest, and a wall that moves into the fluid a large one.
    void require_sliding(WallLabel label, const Collectives& collectives) const {
        const auto& velocity = wall(label).given.velocity;
        ExactSum net;
        ExactSum gross;
        layout_.for_each_own_site([&](const auto& /*site*/, std::size_t held, std::size_t /*own*/) {
            const Site<D> site = site_of(held, layout_.size);
            double sum = 0;
            for (std::size_t i = 1; i < Lattice::size && labels_[held] != label; ++i) {
                if (at(moved(site, Lattice::velocities[i])) == label) {
                    sum += sliding_gain<Lattice>(i, velocity);
                    gross.add(std::abs(sliding_gain<Lattice>(i, velocity)));
                }
            }
            if (sum != 0) {
                net.add(std::abs(sum));
            }
        });
        if (const double rest = net.total(collectives); rest > gross.total(collectives) / 2) {
            refuse("the wall's velocity is ", velocity,
                   ", which points through its surface, but must lie along it. A wall can slide, "
                   "but is no piston or inlet; drive the fluid with a body force.");
        }
    }

    RowLayout<D> layout_;
    std::vector<WallSurface<D>> walls_;
    std::vector<WallLabel> labels_; ///< empty without walls
    std::array<std::vector<std::int64_t>, D> solid_by_layer_;
    std::size_t fluid_sites_;
};

} // namespace fluctlb::detail
