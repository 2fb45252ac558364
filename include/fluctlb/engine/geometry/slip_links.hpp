// The oblique links into flat walls that slip, each with the partner that it trades with.
//
// A mirror sends a population on to the next site along the wall, so a link's partner is the one
// that meets the wall at the same point. An interaction force must act along that path.
// For one that cannot, the partner is the link's image at its own site, and no mass moves.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <fluctlb/engine/geometry/boundary_links.hpp>

namespace fluctlb::detail {

/// Sites that follow each other along x, and whose links are alike.
struct SlipRun {
    int x;
    int count;
    std::size_t returning; ///< the population that comes back
    WallLabel wall;
    Row partner_row;
    int partner_x;
    std::size_t partner_returning;
    WallLabel partner_wall;
    WallLabel reservoir; ///< if the partner's site is held at a density
    std::size_t first_link;

    /// Of two partners, the one whose site keys their noise.
    [[nodiscard]] bool leads() const { return reservoir != 0 || returning < partner_returning; }
    [[nodiscard]] int leading_x() const { return leads() ? x : partner_x; }

    /// From a site to its partner's.
    template <class Lattice>
    [[nodiscard]] Site<Lattice::dimension> way() const {
        const auto& c = Lattice::velocities;
        return array_of<Lattice::dimension>(
            [&](auto axis) { return (c[partner_returning][axis] - c[returning][axis]) / 2; });
    }

    /// 1 - alpha. Where two patches meet, a link has the mean of theirs.
    [[nodiscard]] double mirrored_share(const auto& walls, double tau) const {
        const auto share = [&](WallLabel label) {
            const double length = walls.wall(label).slip_length();
            return length / (length + (tau - 0.5));
        };
        return (share(wall) + share(partner_wall)) / 2;
    }

    /// A reservoir that holds only a density sends back what came, so that share acts twice.
    [[nodiscard]] double passes(const auto& walls) const {
        return reservoir != 0 && !walls.wall(reservoir).holds_velocity ? 2 : 1;
    }
};

template <class Lattice>
class SlipLinks {
    static constexpr std::size_t D = Lattice::dimension;

public:
    /// A run's leading sites lie within one block of this many.
    static constexpr int block = 32;

    FLUCTLB_SETUP SlipLinks(const FlagField<Lattice>& walls, const BoundaryLinks<Lattice>& links,
                            const RowLayout<D>& layout, bool on_site)
        : stretches_(layout.rows()) {
        for (const bool own : {true, false}) {
            for (const BoundaryRow& row : links.rows()) {
                if (layout.subdomain.owns(row.row) == own) {
                    add_row(walls, layout, row.row, links.sites(row), on_site);
                }
            }
        }
    }

    /// The own rows, each with its stretch of `runs`. Those of ghost rows come last.
    [[nodiscard]] const std::vector<BoundaryRow>& rows() const { return rows_; }
    [[nodiscard]] const std::vector<SlipRun>& runs() const { return runs_; }
    [[nodiscard]] std::size_t links() const { return links_; }
    /// Of any row, by its index.
    [[nodiscard]] std::span<const SlipRun> runs_of(std::size_t row) const {
        return {runs_.data() + stretches_[row].first, stretches_[row].count};
    }

private:
    void add_row(const FlagField<Lattice>& walls, const RowLayout<D>& layout, Row row,
                 std::span<const BoundarySite> sites, bool on_site) {
        const std::size_t first = runs_.size();
        for (std::size_t i = 1; i < Lattice::size; ++i) {
            for (const BoundarySite& site : sites) {
                if ((site.returning >> i & 1U) != 0 && !walls.wall(site.wall).is_reservoir) {
                    add(link_of(walls, layout, row, site, i, on_site), first);
                }
            }
        }
        stretches_[layout.index(row)] = {row, first, runs_.size() - first};
        if (runs_.size() > first && layout.subdomain.owns(row)) {
            rows_.push_back(stretches_[layout.index(row)]);
        }
    }

    /// Whether the wall is flat all along the way from a site back to site - along.
    static bool is_flat(const FlagField<Lattice>& walls, const Site<D>& site, const Site<D>& normal,
                        const Site<D>& along) {
        for (unsigned axes = 0; axes < 1U << D; ++axes) {
            Site<D> above = site;
            for (std::size_t axis = 0; axis < D; ++axis) {
                above[axis] -= (axes >> axis & 1U) != 0 ? along[axis] : 0;
            }
            const WallLabel below = walls.at(moved(above, scaled(normal, -1)));
            if (walls.is_closed(walls.at(above)) || below == 0 || walls.wall(below).is_reservoir) {
                return false;
            }
        }
        return true;
    }

    static std::optional<SlipRun> link_of(const FlagField<Lattice>& walls,
                                          const RowLayout<D>& layout, Row row,
                                          const BoundarySite& boundary, std::size_t i,
                                          bool on_site) {
        const Site<D> site = layout.site_at(boundary.x, row);
        for (std::size_t axis = 0; axis < D && shell_of<Lattice>(i) > 1; ++axis) {
            Site<D> along = Lattice::velocities[i];
            Site<D> normal{};
            std::swap(normal[axis], along[axis]);
            const Site<D> back = scaled(along, -1);
            if (normal[axis] == 0 || !is_flat(walls, site, normal, along) ||
                (on_site && !is_flat(walls, site, normal, back))) {
                continue;
            }
            const Site<D> way = on_site ? Site<D>{} : back;
            const Site<D> mirrored = moved(normal, back);
            const SlipRun link{
                .x = boundary.x,
                .count = 1,
                .returning = i,
                .wall = boundary.wall,
                .partner_row = layout.neighbor(row, way),
                .partner_x = wrap_once(boundary.x + way[0], layout.width()),
                .partner_returning = static_cast<std::size_t>(
                    std::ranges::find(Lattice::velocities, mirrored) - Lattice::velocities.begin()),
                .partner_wall = walls.at(moved(moved(site, way), scaled(mirrored, -1))),
                .reservoir = walls.at(moved(site, way)),
                .first_link = 0};
            if (walls.wall(link.wall).slips() || walls.wall(link.partner_wall).slips()) {
                return link;
            }
        }
        return std::nullopt;
    }

    void add(const std::optional<SlipRun>& link, std::size_t first_of_row) {
        if (!link) {
            return;
        }
        const auto continues = [&](const SlipRun& run) {
            return link->x == run.x + run.count && link->partner_x == run.partner_x + run.count &&
                   link->returning == run.returning &&
                   link->partner_returning == run.partner_returning && link->wall == run.wall &&
                   link->partner_wall == run.partner_wall && link->reservoir == run.reservoir &&
                   link->leading_x() % block != 0;
        };
        if (runs_.size() > first_of_row && continues(runs_.back())) {
            ++runs_.back().count;
        } else {
            runs_.emplace_back(*link).first_link = links_;
        }
        ++links_;
    }

    std::vector<BoundaryRow> rows_;
    std::vector<BoundaryRow> stretches_; ///< of every row
    std::vector<SlipRun> runs_;
    std::size_t links_ = 0;
};

} // namespace fluctlb::detail
