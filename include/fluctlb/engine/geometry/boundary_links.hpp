// The links from fluid sites that end in a bounce-back, listed by row.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include <fluctlb/engine/geometry/flag_field.hpp>
#include <fluctlb/engine/storage/site_bits.hpp>

namespace fluctlb::detail {

/// A fluid site's links to one wall.
struct BoundarySite {
    int x;
    std::uint32_t returning; ///< bit i: population i comes back from the wall at x - c_i
    WallLabel wall;
    /// Those of them that pass between two solids to another fluid site of this rank. Streaming has
    /// put each of a link's two populations in the place of the other.
    std::uint32_t traded = 0;

    template <class Body>
    void for_each_link(const Body& body) const {
        for_each_bit(returning, body);
    }
};

/// A row that has boundary sites, and where they are in the list of all.
struct BoundaryRow {
    Row row;
    std::size_t first;
    std::size_t count;
    std::ptrdiff_t bits = -1;   ///< where its links start among those that are also kept as bits
    std::ptrdiff_t traded = -1; ///< likewise its traded links, if it has any

    [[nodiscard]] bool is_dense() const { return bits >= 0; }
};

template <class Lattice>
class BoundaryLinks {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t Q = Lattice::size;
    static_assert(Q <= 32);

public:
    BoundaryLinks(const FlagField<Lattice>& walls, const RowLayout<D>& layout)
        : has_inlets_(walls.any(&WallSurface<D>::is_inlet)), words_(words_for(layout.width())),
          own_numbers_(walls.empty() ? 0 : layout.rows(), -1) {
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

    /// The place in `own_rows` of the row with this index, or -1.
    [[nodiscard]] int number_among_own(std::size_t index) const { return own_numbers_[index]; }

    /// The sites of a dense own row at which population i comes back, and is not traded.
    [[nodiscard]] const SiteBits* returning(const BoundaryRow& row, std::size_t i) const {
        return bits_.data() + row.bits + (i - 1) * words_;
    }

    /// The same for the traded links of an own row that has any.
    [[nodiscard]] const SiteBits* traded(const BoundaryRow& row, std::size_t i) const {
        return bits_.data() + row.traded + (i - 1) * words_;
    }
    [[nodiscard]] bool has_traded_links() const { return has_traded_links_; }

    /// Calls visit(x, the entries of that site) for each boundary site of a row.
    void for_each_site(const BoundaryRow& row, const auto& visit) const {
        for (auto rest = sites(row); !rest.empty();) {
            std::size_t count = 1;
            while (count < rest.size() && rest[count].x == rest[0].x) {
                ++count;
            }
            visit(rest[0].x, rest.first(count));
            rest = rest.subspan(count);
        }
    }

    /// Of boundary sites, in all rows.
    [[nodiscard]] std::size_t size() const { return sites_.size(); }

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
            int solids = 0; // A link can pass between two only.
            for (std::size_t i = 1; i < Q && behind[0][x] == 0; ++i) {
                solids += behind[i][wrap_once(x - Lattice::velocities[i][0], layout.width())] != 0;
            }
            for (std::size_t i = 1;
                 i < Q && behind[0][x] == 0 && (solids > 0 || has_unlinked_edges); ++i) {
                const Site<D> back = scaled(Lattice::velocities[i], -1);
                const WallLabel end = behind[i][wrap_once(x + back[0], layout.width())];
                const bool may_pass = shell_of<Lattice>(i) > 1 && !walls.is_closed(end);
                if (WallLabel wall = may_pass ? walls.closing(layout.site_at(x, row), back) : end;
                    walls.is_closed(wall)) {
                    if (has_inlets_) {
                        wall = inlet_or(wall, walls, layout.site_at(x, row), i);
                    }
                    const auto known =
                        std::find_if(sites_.begin() + own, sites_.end(),
                                     [=](const BoundarySite& other) { return other.wall == wall; });
                    BoundarySite& site = known != sites_.end()
                                             ? *known
                                             : sites_.emplace_back(BoundarySite{x, 0, wall});
                    site.returning |= 1U << i;
                    // Across the box's edge or a rank's, each end has a copy of what it sent.
                    if (end == 0 && 0 <= x + back[0] && x + back[0] < layout.width() &&
                        layout.subdomain.owns(layout.neighbor(row, back))) {
                        site.traded |= 1U << i;
                    }
                }
            }
        }
        if (sites_.size() > first) {
            rows_.push_back({row, first, sites_.size() - first});
            if (layout.subdomain.owns(row)) {
                own_numbers_[layout.index(row)] = static_cast<int>(own_rows_.size());
                own_rows_.push_back(rows_.back());
                add_bits(own_rows_.back(), layout.width());
            }
        }
    }

    void add_bits(BoundaryRow& row, int width) {
        const auto add = [&](const auto& links_of) {
            const std::ptrdiff_t first = std::ssize(bits_);
            bits_.resize(bits_.size() + (Q - 1) * words_);
            for (const BoundarySite& site : sites(row)) {
                for_each_bit(links_of(site), [&](std::size_t i) {
                    set_bit(bits_.data() + first + (i - 1) * words_, site.x);
                });
            }
            return first;
        };
        if (std::cmp_greater_equal(8 * row.count, width)) {
            row.bits = add([](const BoundarySite& site) { return site.returning & ~site.traded; });
        }
        if (std::ranges::any_of(sites(row), &BoundarySite::traded)) {
            row.traded = add([](const BoundarySite& site) { return site.traded; });
            has_traded_links_ = true;
        }
    }

    /// The link through the corner of an inlet and a wall carries a share of the inlet's flux.
    static WallLabel inlet_or(WallLabel wall, const FlagField<Lattice>& walls, const Site<D>& site,
                              std::size_t i) {
        for (std::size_t axis = 0; axis < D && !walls.wall(wall).is_reservoir; ++axis) {
            Site<D> facing = site;
            facing[axis] -= Lattice::velocities[i][axis];
            if (const WallLabel other = walls.at(facing);
                other != 0 && walls.wall(other).is_inlet()) {
                return other;
            }
        }
        return wall;
    }

    /// On D3Q15, solids that no link of a site ends in may close one of them.
    static constexpr bool has_unlinked_edges = shell_weight<Lattice>(2) == 0;

    bool has_inlets_;
    bool has_traded_links_ = false;
    std::size_t words_; ///< for the bits of a row
    std::vector<int> own_numbers_;
    std::vector<SiteBits> bits_;
    std::vector<BoundarySite> sites_;
    std::vector<BoundaryRow> rows_;
    std::vector<BoundaryRow> own_rows_;
};

} // namespace fluctlb::detail
