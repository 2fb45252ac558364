// Marks the sites inside colloids and the surface energy beside them, wherever a rank holds them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include <fluctlb/engine/boundaries/boundary_handling.hpp>
#include <fluctlb/engine/colloids/colloid_shape.hpp>
#include <fluctlb/engine/kernels/kernel_interface.hpp>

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
            fresh.cut_cells.resize(fresh.potential.size());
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

    /// A link with the velocity c stands for the area a = (2/cs2) w c.n, and so for the wall energy
    /// -h a phi. Its middle lies a distance d off the sphere, so the staircase lacks the volume a d
    /// of fluid. That would pin a contact line. In an interface the gradient has as much energy as
    /// the bulk part, so the site gains 2 a d of the latter.
    void wet(const ColloidShape<D>& shape, double radius, const Wetting& wetting) {
        const auto& grid = boundaries_.grid();
        shape.for_each_site_beside([&](const Site<D>& offset) {
            const auto [area, volume] = cut_at(shape, radius, offset);
            const Site<D> site = shape.in_box(offset);
            for_each_held_copy(grid.subdomain, row_of(site), [&](Row row) {
                const auto place = static_cast<std::size_t>(rows_.place(grid.index(row)) + site[0]);
                const double gain = std::max(2 * volume, -1.0 - rows_.cut_cells[place]);
                rows_.wetted.emplace_back(place, rows_.potential[place]);
                rows_.cut_cells[place] += static_cast<Real>(gain);
                rows_.potential[place] -=
                    static_cast<Real>(wetting.affinity * area + wetting.potential * gain);
            });
        });
    }

    /// Undoes every `wet`.
    void dry() {
        for (; !rows_.wetted.empty(); rows_.wetted.pop_back()) {
            const auto [place, potential] = rows_.wetted.back();
            rows_.potential[place] = potential;
            rows_.cut_cells[place] = 0;
        }
    }

private:
    /// The sums of a and of a d over a site's links into the colloid.
    static std::pair<double, double> cut_at(const ColloidShape<D>& shape, double radius,
                                            const Site<D>& offset) {
        std::pair<double, double> sums{};
        for (std::size_t i = 1; i < Lattice::size; ++i) {
            const Site<D> solid = moved(offset, Lattice::velocities[i]);
            if (shape.chord(solid).holds(solid[0])) {
                const auto twice = plus(shape.arm(solid), 1, shape.arm(offset));
                const double length = length_of(twice);
                const double area =
                    -2 / cs2 * Lattice::weights[i] * phase(twice, Lattice::velocities[i]) / length;
                sums.first += area;
                sums.second += area * (length / 2 - radius);
            }
        }
        return sums;
    }

    BoundaryHandling<Lattice, Real>& boundaries_;
    MovingSolids<Real>& rows_;
};

} // namespace fluctlb::detail
