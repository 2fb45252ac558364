// The links from fluid sites into walls, and halfway bounce-back along them.
//
// The row kernels know no walls: they stream into solid sites and out of them. Afterwards each
// population that came out of a solid is replaced by the one that went in.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <span>
#include <vector>

#include <fluctlb/core/exact_sum.hpp>
#include <fluctlb/engine/populations.hpp>
#include <fluctlb/engine/wall_map.hpp>

namespace fluctlb::detail {

/// A fluid site's links to one wall.
struct WallContact {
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

template <class Lattice, class Real>
class WallLinks {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t Q = Lattice::size;
    static_assert(Q <= 32);

public:
    struct ContactRow {
        Row row;
        std::size_t first;
        std::size_t count;
    };

    WallLinks() = default;

    WallLinks(const WallMap<Lattice>& map, const Grid<D, Real>& grid) {
        for (int label = 1; label <= map.count(); ++label) {
            const WallSurface<D>& wall = map.wall(static_cast<WallLabel>(label));
            Gains& gains = gains_.emplace_back(Gains{wall.slides(), {}});
            for (std::size_t i = 0; i < Q; ++i) {
                gains.of[i] = sliding_gain<Lattice>(i, wall.given.velocity);
            }
        }
        for (std::size_t index = 0; index < grid.rows() && !map.empty(); ++index) {
            add_row(map, grid, grid.row_at(index));
        }
        std::ranges::copy_if(rows_, std::back_inserter(own_rows_),
                             [&](const ContactRow& row) { return grid.share.owns(row.row); });
    }

    /// Those of the margin too.
    [[nodiscard]] const std::vector<ContactRow>& rows() const { return rows_; }
    [[nodiscard]] const std::vector<ContactRow>& own_rows() const { return own_rows_; }
    [[nodiscard]] std::span<const WallContact> contacts(const ContactRow& row) const {
        return {contacts_.data() + row.first, row.count};
    }

    /// After streaming.
    void bounce(Populations<Lattice, Real>& populations, double reference, int threads) const {
        if (own_rows_.empty()) {
            return;
        }
        share_out(own_rows_.size(), threads, [&](std::size_t n, std::size_t /*thread*/) {
            bounce_row(populations, own_rows_[n], reference);
        });
    }

    /// The momentum that own sites gave a wall in the last step, for a mass excess of 0.
    [[nodiscard]] std::array<ExactSum, D> exchanged(const Populations<Lattice, Real>& populations,
                                                    double reference, WallLabel wall) const {
        std::array<ExactSum, D> sum{};
        for (const ContactRow& row : own_rows_) {
            const auto p = populations.row(row.row);
            for (const WallContact& contact : contacts(row)) {
                if (contact.wall != wall) {
                    continue;
                }
                const double density = density_at(p, contact.x, reference);
                contact.for_each_link([&](std::size_t i) {
                    const double returned = p[i][contact.x] + Lattice::weights[i] * reference;
                    const double sent = returned - density * gains_[wall - 1U].of[i];
                    for (std::size_t axis = 0; axis < D; ++axis) {
                        sum[axis].add(-Lattice::velocities[i][axis] * (sent + returned));
                    }
                });
            }
        }
        return sum;
    }

private:
    struct Gains {
        bool slides;
        std::array<double, Q> of;
    };

    static double density_at(const auto& p, int x, double reference) {
        double sum = 0;
        unroll<Q>([&](auto i) { sum += p[i][x]; });
        return sum + reference;
    }

    void add_row(const WallMap<Lattice>& map, const Grid<D, Real>& grid, Row row) {
        std::array<const WallLabel*, Q> behind{};
        for (std::size_t i = 0; i < Q; ++i) {
            const Row from = grid.neighbor(row, scaled(Lattice::velocities[i], -1));
            behind[i] = map.from(grid.first_site(from));
        }
        const std::size_t first = contacts_.size();
        for (int x = 0; x < grid.width(); ++x) {
            const auto own = static_cast<std::ptrdiff_t>(contacts_.size());
            for (std::size_t i = 1; i < Q && behind[0][x] == 0; ++i) {
                const int from = wrap_once(x - Lattice::velocities[i][0], grid.width());
                if (const WallLabel wall = behind[i][from]; wall != 0) {
                    const auto known = std::ranges::find(contacts_.begin() + own, contacts_.end(),
                                                         wall, &WallContact::wall);
                    WallContact& contact = known != contacts_.end()
                                               ? *known
                                               : contacts_.emplace_back(WallContact{x, 0, wall});
                    contact.returning |= 1U << i;
                }
            }
        }
        if (contacts_.size() > first) {
            rows_.push_back({row, first, contacts_.size() - first});
        }
    }

    FLUCTLB_KERNEL void bounce_row(Populations<Lattice, Real>& populations, const ContactRow& row,
                                   double reference) const {
        const auto p = populations.row(row.row);
        const auto reversed = populations.sent_reversed(row.row);
        for (const WallContact& contact : contacts(row)) {
            contact.for_each_link([&](std::size_t i) { p[i][contact.x] = reversed[i][contact.x]; });
        }
        for (const WallContact& contact : contacts(row)) {
            if (const Gains& gains = gains_[contact.wall - 1U]; gains.slides) {
                // At an edge the gains do not cancel. The rest population pays, so mass is exact.
                const double density = density_at(p, contact.x, reference);
                double gained = 0;
                contact.for_each_link([&](std::size_t i) {
                    p[i][contact.x] += static_cast<Real>(density * gains.of[i]);
                    gained += gains.of[i];
                });
                p[0][contact.x] -= static_cast<Real>(density * gained);
            }
        }
    }

    std::vector<Gains> gains_;
    std::vector<WallContact> contacts_;
    std::vector<ContactRow> rows_;
    std::vector<ContactRow> own_rows_;
};

} // namespace fluctlb::detail
