// The flag field: which wall or reservoir each site belongs to. A rank knows that for its own and
// its ghost sites, and how many are not fluid in the whole box.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <numeric>
#include <type_traits>
#include <vector>

#include <fluctlb/engine/domain/decomposition.hpp>
#include <fluctlb/engine/geometry/sliding_check.hpp>
#include <fluctlb/engine/geometry/wall_surface.hpp>
#include <fluctlb/lattice/link_closure.hpp>

namespace fluctlb::detail {

/// 0 for fluid, and else the place of a wall or a reservoir in their one list, counted from 1.
using WallLabel = std::uint16_t;
/// Of a site inside a colloid, in a fluid that has any.
inline constexpr WallLabel colloid_label = std::numeric_limits<WallLabel>::max();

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

    [[nodiscard]] std::int64_t sites_of(WallLabel label) const { return sites_by_label_[label]; }

    /// Whether a link into a site with this label bounces back.
    [[nodiscard]] bool is_closed(WallLabel label) const {
        return label != 0 && !wall(label).is_open();
    }

    /// The wall that closes the link from a held site, or else 0. Of several that it passes
    /// between, it is the first.
    [[nodiscard]] WallLabel closing(const Site<D>& site, const Site<D>& c) const {
        if (const WallLabel end = at(moved(site, c)); is_closed(end)) {
            return end;
        }
        WallLabel first = colloid_label;
        const int closed = closure<Lattice>(c, [&](const Site<D>& offset) {
            const WallLabel label = at(moved(site, offset));
            first = is_closed(label) ? std::min(first, label) : first;
            return is_closed(label) ? 1 : 0;
        });
        return closed > 0 ? first : 0;
    }

    /// Of a number as a user gives it, which counts within its kind.
    [[nodiscard]] WallLabel label_of(Kind kind, int number) const {
        const char* name = name_of(kind);
        const int numbers = numbers_of(kind);
        if (numbers == 0) {
            refuse("the ", name, " is ", number, ", but the fluid has none. Call add_", name,
                   " first.");
        }
        checked_index(kind == Kind::wall ? "the wall" : "the reservoir", number, numbers);
        WallLabel label = 0;
        for (int seen = 0; seen <= number; seen += wall(label).kind() == kind ? 1 : 0) {
            ++label;
        }
        if (wall(label).removed) {
            refuse("the ", name, " is ", number, ", but that one was removed. Call add_", name,
                   " again.");
        }
        return label;
    }

    [[nodiscard]] int number_of(WallLabel label) const {
        return static_cast<int>(std::ranges::count(walls_.begin(), walls_.begin() + label - 1,
                                                   wall(label).kind(), &WallSurface<D>::kind));
    }

    /// One more than the highest in use.
    [[nodiscard]] int numbers_of(Kind kind) const {
        for (auto label = static_cast<WallLabel>(count()); label > 0; --label) {
            if (wall(label).kind() == kind && !wall(label).removed) {
                return number_of(label) + 1;
            }
        }
        return 0;
    }

    /// Takes a member of WallSurface.
    [[nodiscard]] bool any(const auto& property) const {
        return std::ranges::any_of(walls_, [&](const WallSurface<D>& surface) {
            return !surface.removed && std::invoke(property, surface);
        });
    }

    [[nodiscard]] bool has_wall_energy() const {
        return any([](const auto& surface) { return surface.affinity != 0; });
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

    /// It takes the lowest free label of its kind, and any sites that it shares with earlier ones.
    /// But a reservoir takes none from a wall.
    WallLabel add(const Predicate& is_solid, const WallSurface<D>& surface,
                  const Decomposition<D>& domain) {
        const auto is_free = [&](const auto& old) {
            return old.removed && old.kind() == surface.kind();
        };
        const auto free = std::ranges::find_if(walls_, is_free) - walls_.begin();
        if (free == std::numeric_limits<WallLabel>::max()) {
            refuse("the fluid has ", walls_.size(),
                   " walls and reservoirs, which is the limit. Join solids that have the same "
                   "options into one, and change a wall with set_wall.");
        }
        const auto label = static_cast<WallLabel>(free + 1);
        walls_.resize(std::max<std::size_t>(walls_.size(), label));
        set(label, surface);
        labels_.resize(layout_.sites());
        layout_.for_each_own_site([&](const Site<D>& site, std::size_t held, std::size_t /*own*/) {
            const WallLabel old = labels_[held];
            const bool yields = old == 0 || !surface.is_reservoir || wall(old).is_reservoir;
            labels_[held] = is_solid(site) && yields ? label : old;
        });
        complete(domain);
        if (sites_of(label) == 0) {
            refuse("the ", name_of(surface.kind()), " holds 0 sites of the box of size ",
                   layout_.whole(),
                   ", but must hold some. Each coordinate runs from 0 to its length less 1.",
                   surface.is_reservoir ? " Sites of walls do not count." : "");
        }
        if (surface.slides() && !surface.turns() && !surface.is_reservoir) {
            require_sliding(label, domain.collectives);
        }
        return label;
    }

    /// The same for a wall that takes the next label, on one rank and without `complete`. If `add`
    /// would refuse it, this changes nothing and returns false.
    bool append(const Predicate& is_solid, const WallSurface<D>& surface) {
        std::vector<std::size_t> sites;
        std::size_t taken = 0;
        layout_.for_each_own_site([&](const Site<D>& site, std::size_t held, std::size_t /*own*/) {
            if (is_solid(site)) {
                sites.push_back(held);
                taken += labels_[held] == 0 ? 1U : 0U;
            }
        });
        if (sites.empty() || taken == fluid_sites_ || count() == colloid_label) {
            return false;
        }
        walls_.push_back(surface);
        fluid_sites_ -= taken;
        for (const std::size_t site : sites) {
            labels_[site] = static_cast<WallLabel>(count());
        }
        return true;
    }

    void set(WallLabel label, const WallSurface<D>& surface) { walls_[label - 1U] = surface; }

    /// Its sites turn to fluid. The other walls keep their labels.
    void remove(WallLabel label, const Decomposition<D>& domain) {
        set(label, {.given = {}, .removed = true, .is_reservoir = wall(label).is_reservoir});
        std::replace(labels_.begin(), labels_.end(), label, WallLabel{0});
        while (!empty() && walls_.back().removed) {
            walls_.pop_back();
        }
        if (empty()) {
            *this = FlagField(layout_);
        }
        complete(domain);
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
        sites_by_label_.assign(walls_.size() + 1, 0);
        layout_.for_each_own_site([&](const Site<D>& site, std::size_t held, std::size_t /*own*/) {
            ++sites_by_label_[labels_[held] > count() ? 0
                                                      : labels_[held]]; // `validate` refuses it.
            for (std::size_t axis = 0; axis < D && labels_[held] != 0; ++axis) {
                ++solid_by_layer_[axis].data()[site[axis]];
            }
        });
        for (auto& counts : solid_by_layer_) {
            domain.collectives.sum(counts);
        }
        domain.collectives.sum(sites_by_label_);
        const auto& counts = solid_by_layer_[0];
        fluid_sites_ = volume(layout_.whole()) -
                       static_cast<std::size_t>(std::reduce(counts.begin(), counts.end()));
    }

    void validate() const {
        std::ranges::for_each(walls_, &WallSurface<D>::validate);
        if (std::any_of(labels_.begin(), labels_.end(), [&](WallLabel label) {
                return label > count() || (label > 0 && wall(label).removed);
            })) {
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
    void require_sliding(WallLabel label, const Collectives& collectives) const {
        SlidingCheck<Lattice> check(wall(label).given.velocity);
        layout_.for_each_own_site([&](const auto& /*site*/, std::size_t held, std::size_t /*own*/) {
            const Site<D> site = site_of(held, layout_.size);
            std::uint32_t links = 0;
            for (std::size_t i = 1; i < Lattice::size && labels_[held] != label; ++i) {
                links |= at(moved(site, Lattice::velocities[i])) == label ? 1U << i : 0;
            }
            check.add(links);
        });
        check.require(collectives);
    }

    RowLayout<D> layout_;
    std::vector<WallSurface<D>> walls_;
    std::vector<WallLabel> labels_; ///< empty without walls
    std::array<std::vector<std::int64_t>, D> solid_by_layer_;
    std::vector<std::int64_t> sites_by_label_;
    std::size_t fluid_sites_;
};

} // namespace fluctlb::detail
