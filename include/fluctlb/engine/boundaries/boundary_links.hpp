// The links from fluid sites into walls, listed by row.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <fluctlb/engine/boundaries/flag_field.hpp>

namespace fluctlb::detail {

/// A fluid site's links to one wall.
struct BoundarySite {
    int x;
    std::uint32_t returning; ///< bit i: population i comes back from the wall at x - c_i
    WallLabel wall;

    template <class Body>
    void for_each_link(const Body& body) const {
        for (std::uint32_t rest = returning; rest != 0; rest &= rest - 1) {
            body(static_cast<std::size_t>(std::countr_zero(rest)));
        }
    }
};

/// A row that has boundary sites, and where they are in the list of all.
struct BoundaryRow {
    Row row;
    std::size_t first;
    std::size_t count;
};

template <class Lattice>
class BoundaryLinks {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t Q = Lattice::size;
    static_assert(Q <= 32);

public:
    BoundaryLinks(const FlagField<Lattice>& walls, const RowLayout<D>& layout) {
        for (std::size_t index = 0; index < layout.rows() && !walls.empty(); ++index) {
            add_row(walls, layout, layout.row_at(index));
        }
    }

    /// Ghost rows too.
    [[nodiscard]] const std::vector<BoundaryRow>& rows() const { return rows_; }
    [[nodiscard]] const std::vector<BoundaryRow>& own_rows() const { return own_rows_; }
    [[nodiscard]] std::span<const BoundarySite> sites(const BoundaryRow& row) const {
        return {sites_.data() + row.first, row.count};
    }

    /// Calls visit(row, site) for the own sites beside one wall.
    void for_each_own(WallLabel wall, const auto& visit) const {
        for (const BoundaryRow& row : own_rows_) {
            for (const BoundarySite& site : sites(row)) {
                if (site.wall == wall) {
                    visit(row.row, site);
                }
            }
        }
    }

private:
    void add_row(const FlagField<Lattice>& walls, const RowLayout<D>& layout, Row row) {
        std::array<const WallLabel*, Q> behind{};
        for (std::size_t i = 0; i < Q; ++i) {
            const Row from = layout.neighbor(row, scaled(Lattice::velocities[i], -1));
            behind[i] = walls.from(layout.first_site(from));
        }
        const std::size_t first = sites_.size();
        for (int x = 0; x < layout.width(); ++x) {
            const auto own = static_cast<std::ptrdiff_t>(sites_.size());
            for (std::size_t i = 1; i < Q && behind[0][x] == 0; ++i) {
                const int from = wrap_once(x - Lattice::velocities[i][0], layout.width());
                if (const WallLabel wall = behind[i][from]; wall != 0) {
                    const auto known = std::ranges::find(sites_.begin() + own, sites_.end(), wall,
                                                         &BoundarySite::wall);
                    BoundarySite& site = known != sites_.end()
                                             ? *known
                                             : sites_.emplace_back(BoundarySite{x, 0, wall});
                    site.returning |= 1U << i;
                }
            }
        }
        if (sites_.size() > first) {
            rows_.push_back({row, first, sites_.size() - first});
            if (layout.subdomain.owns(row)) {
                own_rows_.push_back(rows_.back());
            }
        }
    }

    std::vector<BoundarySite> sites_;
    std::vector<BoundaryRow> rows_;
    std::vector<BoundaryRow> own_rows_;
};

} // namespace fluctlb::detail
