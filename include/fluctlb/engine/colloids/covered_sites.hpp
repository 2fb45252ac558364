// Marks the sites inside colloids, wherever a rank holds them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include <fluctlb/engine/boundaries/boundary_handling.hpp>
#include <fluctlb/engine/colloids/colloid_shape.hpp>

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
            fresh.potential_of_walls = fresh.potential;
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
            if (rows_.pitch > 0) {
                Real* flags = rows_.flags.data() + rows_.place(grid.index(row));
                for (int x = wrap(site[0] + widest_radius, grid.width()) - widest_radius;
                     x < grid.padded_width() + widest_radius; x += grid.width()) {
                    flags[x] = covered ? 1 : 0;
                }
            }
        });
    }

    void cover(const ColloidShape<D>& shape) {
        shape.for_each_site([&](const Site<D>& offset) { set(shape.in_box(offset), true); });
    }

private:
    BoundaryHandling<Lattice, Real>& boundaries_;
    MovingSolids<Real>& rows_;
};

} // namespace fluctlb::detail
