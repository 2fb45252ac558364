// Halfway bounce-back: each population that came out of a solid is replaced by the one that went
// in.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include <fluctlb/engine/boundaries/boundary_links.hpp>
#include <fluctlb/engine/boundaries/boundary_rule.hpp>

namespace fluctlb::detail {

/// The density of a site, from the pointers of its row.
template <class Number, std::size_t Q>
FLUCTLB_INLINE double density_at(const std::array<Number*, Q>& p, int x, double reference) {
    double sum = 0;
    unroll<Q>([&](auto i) { sum += p[i][x]; });
    return sum + reference;
}

template <class Lattice, class Real>
class BounceBack final : public BoundaryRule<Lattice, Real> {
    static constexpr std::size_t Q = Lattice::size;
    using Step = typename BoundaryRule<Lattice, Real>::Step;

public:
    FLUCTLB_SETUP BounceBack(const FlagField<Lattice>& walls,
                             std::shared_ptr<const BoundaryLinks<Lattice>> links)
        : links_(std::move(links)) {
        for (int label = 1; label <= walls.count(); ++label) {
            const auto& wall = walls.wall(static_cast<WallLabel>(label));
            Gains& gains = gains_.emplace_back(Gains{wall.slides(), {}});
            for (std::size_t i = 0; i < Q; ++i) {
                gains.of[i] = sliding_gain<Lattice>(i, wall.given.velocity);
            }
        }
    }

    [[nodiscard]] std::size_t rows() const override { return links_->own_rows().size(); }

    FLUCTLB_KERNEL void apply(const Step& step, std::size_t n, Real* /*scratch*/) const override {
        const BoundaryRow& row = links_->own_rows()[n];
        const double reference = step.populations.scaling.reference;
        const auto p = step.populations.row(row.row);
        const auto reversed = step.populations.sent_reversed(row.row);
        for (const BoundarySite& site : links_->sites(row)) {
            site.for_each_link([&](std::size_t i) { p[i][site.x] = reversed[i][site.x]; });
        }
        for (const BoundarySite& site : links_->sites(row)) {
            if (const Gains& gains = gains_[site.wall - 1U]; gains.slides) {
                // At an edge the gains do not cancel. Taking their sum off f_0 keeps the mass.
                const double density = density_at(p, site.x, reference);
                double gained = 0;
                site.for_each_link([&](std::size_t i) {
                    p[i][site.x] += static_cast<Real>(density * gains.of[i]);
                    gained += gains.of[i];
                });
                p[0][site.x] -= static_cast<Real>(density * gained);
            }
        }
    }

private:
    /// What each population gains from a wall, for a unit of density.
    struct Gains {
        bool slides;
        std::array<double, Q> of;
    };

    std::shared_ptr<const BoundaryLinks<Lattice>> links_;
    std::vector<Gains> gains_;
};

} // namespace fluctlb::detail
