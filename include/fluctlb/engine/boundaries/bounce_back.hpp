// Halfway bounce-back: each population that came out of a solid is replaced by the one that went
// in, and gains 2 w_i rho c_i.U / cs2 if the wall moves.
//
// The gains of a site need not cancel. At an edge their sum is taken off its rest population, so no
// mass passes. But the steps of a curved or slanted wall must pass mass from site to site, or they
// would lag by several percent. What that leaves over in all is taken off along the whole wall.
// An inlet keeps what it passes.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include <fluctlb/engine/boundaries/boundary_rule.hpp>
#include <fluctlb/engine/geometry/boundary_links.hpp>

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
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t Q = Lattice::size;
    using Rule = BoundaryRule<Lattice, Real>;
    using Step = typename Rule::Step;
    using Gains = std::array<double, Q>;

public:
    FLUCTLB_SETUP BounceBack(const FlagField<Lattice>& walls,
                             std::shared_ptr<const BoundaryLinks<Lattice>> links,
                             const RowLayout<D>& layout)
        : links_(std::move(links)), layout_(layout), box_(layout.whole()) {
        for (int label = 1; label <= walls.count(); ++label) {
            const auto& wall = walls.wall(static_cast<WallLabel>(label));
            const bool moves = wall.moves() && !wall.is_open();
            const bool passes =
                moves && (wall.turns() || wall.slides_at_a_slant() || wall.is_reservoir);
            motions_.push_back({moves, wall.turns(), wall.is_reservoir,
                                passes ? std::ssize(passing_) : -1, gains_of(wall.given.velocity)});
            if (passes) {
                passing_.push_back(static_cast<WallLabel>(label));
            }
            moved_.resize(moves ? links_->size() : moved_.size());
        }
    }

    [[nodiscard]] std::unique_ptr<Rule> clone() const override {
        return std::make_unique<BounceBack>(*this);
    }

    [[nodiscard]] std::size_t rows() const override { return links_->own_rows().size(); }

    void prepare(const Step& step) override {
        if (links_->has_traded_links()) {
            parallel_for(rows(), step.threads,
                         [&](std::size_t n, std::size_t /*thread*/) { trade_back(step, n); });
        }
    }

    FLUCTLB_KERNEL void apply(const Step& step, std::size_t n, Real* /*scratch*/) override {
        const BoundaryRow& row = links_->own_rows()[n];
        const auto p = step.populations.row(row.row, step.ahead);
        reflect(row, step.populations.sent_reversed(row.row, step.ahead), p);
        if (!moved_.empty()) {
            links_->for_each_site(row, [&](int /*x*/, std::span<const BoundarySite> entries) {
                add_gains(step, row, entries, p);
            });
        }
    }

    /// A moving wall reads a site's density, which is not whole until the rows beside it have
    /// traded.
    [[nodiscard]] bool is_local() const override {
        return passing_.empty() && (moved_.empty() || !links_->has_traded_links());
    }

    void apply_to(const Step& step, Row row) override {
        if (const int n = links_->number_among_own(layout_.index(row)); n >= 0) {
            trade_back(step, static_cast<std::size_t>(n));
            apply(step, static_cast<std::size_t>(n), nullptr);
        }
    }

    void finish(const Step& step) override {
        has_run_ = true;
        if (passing_.empty()) {
            return;
        }
        std::vector<std::array<ExactSum, 2>> sums(passing_.size());
        for (const BoundaryRow& row : links_->own_rows()) {
            const auto sites = links_->sites(row);
            for (std::size_t k = 0; k < sites.size();) {
                const WallLabel wall = sites[k].wall;
                Moved part;
                for (; k < sites.size() && sites[k].wall == wall; ++k) {
                    part.density += moved_[row.first + k].density;
                    part.mass += moved_[row.first + k].mass;
                }
                if (const std::ptrdiff_t number = motions_[wall - 1U].passing; number >= 0) {
                    sums.data()[number][0].add(part.mass);
                    sums.data()[number][1].add(part.density);
                }
            }
        }
        std::vector<double> shares(passing_.size());
        for (std::size_t n = 0; n < passing_.size(); ++n) {
            const double mass = sums[n][0].total(step.collectives);
            // After a NaN, spreading it along the wall would hide the site where it arose.
            if (motions_[passing_[n] - 1U].is_inlet) {
                step.supplied[passing_[n]] += mass;
            } else if (is_finite(mass) && mass != 0) {
                shares[n] = mass / sums[n][1].total(step.collectives);
            }
        }
        if (std::ranges::any_of(shares, [](double share) { return share != 0; })) {
            take_off(step.populations, shares);
        }
    }

    /// Before its first step, as after loading a file of format version 2 or 3, walls only slide.
    /// That leaves a site's density as it was.
    void for_each_gift(const Populations<Lattice, Real>& populations,
                       const FlagField<Lattice>& walls,
                       const typename Rule::Gift& visit) const override {
        for (const BoundaryRow& row : links_->own_rows()) {
            const auto sites = links_->sites(row);
            for (std::size_t k = 0; k < sites.size() && !moved_.empty(); ++k) {
                if (!motions_[sites[k].wall - 1U].moves) {
                    continue;
                }
                const double density = has_run_ ? moved_[row.first + k].density
                                                : density_at(populations.row(row.row), sites[k].x,
                                                             populations.scaling.reference);
                std::array<double, D> momentum{};
                for_each_gain(walls, row.row, sites[k], [&](std::size_t i, double gain) {
                    unroll<D>([&](auto axis) {
                        momentum[axis] += Lattice::velocities[i][axis] * density * gain;
                    });
                });
                visit(sites[k].wall, row.row, sites[k].x, momentum);
            }
        }
    }

private:
    struct Motion {
        bool moves;
        bool turns;
        bool is_inlet;
        std::ptrdiff_t passing; ///< its place among the walls that pass mass, or -1
        Gains gains;            ///< for a unit of density, unless it turns
    };

    /// At a boundary site, in the last step.
    struct Moved {
        double density = 0;
        double mass = 0;
    };

    /// One end of each traded link puts both of its populations back.
    FLUCTLB_KERNEL void trade_back(const Step& step, std::size_t n) const {
        const BoundaryRow& row = links_->own_rows()[n];
        if (row.traded < 0) {
            return;
        }
        const auto p = step.populations.row(row.row, step.ahead);
        const auto sent = step.populations.sent_reversed(row.row, step.ahead);
        for_each_pair<Lattice>([&](auto i, auto /*opposite*/) {
            if constexpr (shell_of<Lattice>(i) > 1) {
                for_each_batch<Real>(links_->traded(row, i), layout_.width(),
                                     [a = sent[i], b = p[i]](std::ptrdiff_t x, SiteBits bits) {
                                         const auto own = load_where(bits, a + x);
                                         store_where(bits, load_where(bits, b + x), a + x);
                                         store_where(bits, own, b + x);
                                     });
            }
        });
    }

    FLUCTLB_INLINE void reflect(const BoundaryRow& row, const std::array<Real*, Q>& reversed,
                                const std::array<Real*, Q>& p) const {
        if (!row.is_dense()) {
            for (const BoundarySite& site : links_->sites(row)) {
                for_each_bit(site.returning & ~site.traded,
                             [&](std::size_t i) { p[i][site.x] = reversed[i][site.x]; });
            }
            return;
        }
        for (std::size_t i = 1; i < Q; ++i) {
            for_each_batch<Real>(links_->returning(row, i), layout_.width(),
                                 [from = reversed[i], to = p[i]](std::ptrdiff_t x, SiteBits bits) {
                                     store_where(bits, load_where(bits, from + x), to + x);
                                 });
        }
    }

    /// For all walls of one site together, so that their order does not matter.
    FLUCTLB_INLINE void add_gains(const Step& step, const BoundaryRow& row,
                                  std::span<const BoundarySite> entries,
                                  const std::array<Real*, Q>& p) {
        Moved* moved = &moved_[row.first] + (entries.data() - links_->sites(row).data());
        Gains gains;
        std::uint32_t gaining = 0;
        double passed = 0;
        double kept = 0;
        for (std::size_t k = 0; k < entries.size(); ++k) {
            const Motion& motion = motions_[entries[k].wall - 1U];
            if (!motion.moves) {
                continue;
            }
            double gained = 0;
            double gross = 0;
            for_each_gain(step.conditions.walls, row.row, entries[k],
                          [&](std::size_t i, double gain) {
                              gains[i] = gain;
                              gained += gain;
                              gross += std::abs(gain);
                          });
            const bool passes = motion.is_inlet || (motion.passing >= 0 && entries.size() == 1 &&
                                                    std::abs(gained) > 1e-12 * gross);
            (passes ? passed : kept) += gained;
            moved[k].mass = passes ? gained : 0;
            gaining |= entries[k].returning;
        }
        if (gaining == 0) {
            return;
        }
        const int x = entries[0].x;
        // The site's density counts the mass that is about to pass.
        const double density = density_at(p, x, step.populations.scaling.reference) / (1 - passed);
        for_each_bit(gaining,
                     [&](std::size_t i) { p[i][x] += static_cast<Real>(density * gains[i]); });
        p[0][x] -= static_cast<Real>(density * kept);
        for (std::size_t k = 0; k < entries.size(); ++k) {
            if (motions_[entries[k].wall - 1U].moves) {
                moved[k] = {density, density * moved[k].mass};
            }
        }
    }

    static Gains gains_of(const std::array<double, D>& velocity) {
        return array_of<Q>([&](auto i) { return sliding_gain<Lattice>(i, velocity); });
    }

    /// In a rigid motion c_i.U is the same all along a link, so the site's position serves.
    FLUCTLB_INLINE void for_each_gain(const FlagField<Lattice>& walls, Row row,
                                      const BoundarySite& site, const auto& visit) const {
        if (const Motion& motion = motions_[site.wall - 1U]; !motion.turns) {
            site.for_each_link([&](std::size_t i) { visit(i, motion.gains[i]); });
            return;
        }
        const auto velocity =
            walls.wall(site.wall).velocity_at(position_of(layout_.whole_site(site.x, row)), box_);
        site.for_each_link([&](std::size_t i) { visit(i, sliding_gain<Lattice>(i, velocity)); });
    }

    void take_off(Populations<Lattice, Real>& populations,
                  const std::vector<double>& shares) const {
        for (const BoundaryRow& row : links_->own_rows()) {
            const auto sites = links_->sites(row);
            Real* at_rest = populations.at_rest(row.row);
            for (std::size_t k = 0; k < sites.size(); ++k) {
                if (const std::ptrdiff_t number = motions_[sites[k].wall - 1U].passing;
                    number >= 0) {
                    at_rest[sites[k].x] -=
                        static_cast<Real>(shares.data()[number] * moved_[row.first + k].density);
                }
            }
        }
    }

    std::shared_ptr<const BoundaryLinks<Lattice>> links_;
    RowLayout<D> layout_;
    Site<D> box_;
    std::vector<Motion> motions_;
    std::vector<WallLabel> passing_;
    std::vector<Moved> moved_; ///< empty if all walls rest
    bool has_run_ = false;
};

} // namespace fluctlb::detail
