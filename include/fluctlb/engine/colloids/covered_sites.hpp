// Marks the sites inside colloids and the surface energy beside them, wherever a rank holds them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include <fluctlb/engine/boundaries/boundary_handling.hpp>
#include <fluctlb/engine/colloids/mixture/soft_surface.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
class CoveredSites {
    static constexpr std::size_t D = Lattice::dimension;

public:
    explicit CoveredSites(BoundaryHandling<Lattice, Real>& boundaries)
        : boundaries_(boundaries), rows_(boundaries.moving_solids()) {}

    /// Leaves only the walls. With `stencils` it keeps the rows of numbers too.
    FLUCTLB_SETUP void clear(bool stencils) {
        const auto& grid = boundaries_.grid();
        rows_ = {};
        MovingSolids<Real> fresh;
        fresh.labels.resize(grid.sites());
        if (!boundaries_.walls().empty()) {
            std::copy_n(boundaries_.walls().from(0), grid.sites(), fresh.labels.data());
        }
        if (stencils) {
            fresh.pitch =
                static_cast<std::size_t>(grid.padded_width()) + 2 * std::size_t{widest_radius};
            for (std::size_t row = 0; row < grid.rows(); ++row) {
                const auto append = [&](std::vector<Real>& to, const Real* of_walls) {
                    to.insert(to.end(), of_walls - widest_radius,
                              of_walls - widest_radius + fresh.pitch);
                };
                append(fresh.flags, boundaries_.solids().flags(row));
                append(fresh.potential, boundaries_.solids().potential(row));
            }
            fresh.hidden.resize(fresh.potential.size());
            fresh.in_reach.resize(grid.rows());
        }
        rows_ = std::move(fresh);
    }

    /// For a site of the whole box.
    void set(const Site<D>& site, bool covered) {
        const auto& grid = boundaries_.grid();
        covered ? ++rows_.sites : --rows_.sites;
        for_each_held_copy(grid.subdomain, row_of(site), [&](Row row) {
            const std::size_t index = grid.first_site(row) + static_cast<std::size_t>(site[0]);
            rows_.labels[index] = covered ? colloid_label : 0;
        });
        if (rows_.pitch > 0) {
            for_each_place(site, [&](std::size_t place) { rows_.flags[place] = covered ? 1 : 0; });
        }
    }

    void cover(const ColloidShape<D>& shape) {
        shape.for_each_site([&](const Site<D>& offset) { set(shape.in_box(offset), true); });
    }

    /// A site gets the wall energy -h phi for its area. What is hidden of it gets the energy mu phi
    /// of the mixture around, so that its composition stays that of its neighbors. It also loses
    /// that share of the energy of other solids' surfaces.
    void wet(const SoftSurface<Lattice>& surface, double affinity, double ambient_potential) {
        const double reach = 1 + (affinity == 0 ? 0 : SoftSurface<Lattice>::link_reach);
        surface.shape.for_each_site_around(surface.radius + reach, [&](const Site<D>& offset) {
            const double own = surface.presence(offset, surface.gap(offset));
            const double of_own = affinity == 0 ? 0 : -affinity * surface.area(offset, own) / own;
            for_each_place(surface.shape.in_box(offset), [&](std::size_t place) {
                Real& hidden = rows_.hidden[place];
                Real& potential = rows_.potential[place];
                const double of_others = (potential - ambient_potential * hidden) / (1 - hidden);
                rows_.wetted.emplace_back(place, potential);
                hidden = std::max(hidden, static_cast<Real>(1 - own));
                potential = static_cast<Real>(ambient_potential * hidden +
                                              (1 - hidden) * (of_others + of_own));
            });
        });
    }

    /// Gives the rows around it the boundary stencil.
    void mark_rows(const ColloidShape<D>& shape) {
        const auto& grid = boundaries_.grid();
        const int reach = shape.reach() + 1 + widest_radius; // The soft surface is a site thick.
        for_each_row_offset<D>(-reach, reach + 1, [&](const Site<D>& offset) {
            for_each_held_copy(grid.subdomain, row_of(shape.in_box(offset)),
                               [&](Row row) { rows_.in_reach[grid.index(row)] = 1; });
        });
    }

    /// Undoes every `wet` and `mark_rows`.
    void dry() {
        std::ranges::fill(rows_.in_reach, 0);
        for (; !rows_.wetted.empty(); rows_.wetted.pop_back()) {
            const auto [place, potential] = rows_.wetted.back();
            rows_.potential[place] = potential;
            rows_.hidden[place] = 0;
        }
    }

private:
    /// Wherever the rows of numbers have a site of the whole box, or a periodic image of it.
    void for_each_place(const Site<D>& site, const auto& visit) const {
        const auto& grid = boundaries_.grid();
        for_each_held_copy(grid.subdomain, row_of(site), [&](Row row) {
            for (int x = wrap(site[0] + widest_radius, grid.width()) - widest_radius;
                 x < grid.padded_width() + widest_radius; x += grid.width()) {
                visit(static_cast<std::size_t>(rows_.place(grid.index(row)) + x));
            }
        });
    }

    BoundaryHandling<Lattice, Real>& boundaries_;
    MovingSolids<Real>& rows_;
};

} // namespace fluctlb::detail
