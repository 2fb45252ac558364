// Partial slip. A wall returns the share alpha of a population A by bounce-back, and takes the rest
// from its partner B, as a mirror would. The two come back as
//
//     alpha A + (1 - alpha) B + z        and        alpha B + (1 - alpha) A - z
//
// with <z^2> = 2 alpha (1 - alpha) w rho kT/cs2, which restores the variance that mixing takes.
// The slip length is (tau_shear - 1/2)(1 - alpha)/alpha. The bounce-back has been done already.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include <fluctlb/boundary/reservoir_site.hpp>
#include <fluctlb/engine/boundaries/boundary_rule.hpp>
#include <fluctlb/engine/boundaries/slip_halo.hpp>
#include <fluctlb/noise/boundary_noise.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
class SlipRule final : public BoundaryRule<Lattice, Real> {
    static constexpr std::size_t D = Lattice::dimension;
    using Rule = BoundaryRule<Lattice, Real>;
    using Step = typename Rule::Step;
    using Links = SlipLinks<Lattice>;
    static_assert(Links::block == BoundaryNoise::per_entry);

public:
    FLUCTLB_SETUP SlipRule(std::shared_ptr<const Links> links, const Decomposition<D>& domain,
                           const BoundaryTraits& traits)
        : links_(std::move(links)), layout_(domain.layout), halo_(*links_, domain),
          changes_(links_->links()), supplied_(links_->runs().size()),
          notes_(traits.mirrors_links ? links_->links() : 0), weighs_links_(traits.weighs_links) {
        for (const BoundaryRow& row : links_->rows()) {
            for (const SlipRun& run : runs_of(row)) {
                const Site<D> leading =
                    layout_.whole_site(run.leading_x() / Links::block * Links::block,
                                       run.leads() ? row.row : run.partner_row);
                noise_.add(index_of(leading, layout_.whole()),
                           run.leads() ? run.returning : run.partner_returning);
            }
        }
    }

    [[nodiscard]] std::unique_ptr<Rule> clone() const override {
        return std::make_unique<SlipRule>(*this);
    }

    MirrorLink* mirror_notes() override { return notes_.data(); }

    void prepare(const Step& step) override {
        halo_.exchange(step.populations, step.collectives);
        noise_.draw(step.bath.seed, step.bath.time, step.threads);
    }

    [[nodiscard]] std::size_t rows() const override { return links_->rows().size(); }

    FLUCTLB_KERNEL void apply(const Step& step, std::size_t n, Real* shares) override {
        const BoundaryRow& row = links_->rows()[n];
        const auto p = step.populations.row(row.row);
        const auto sent = step.populations.sent_reversed(row.row);
        for (std::size_t r = row.first; r < row.first + row.count; ++r) {
            const SlipRun& run = links_->runs()[r];
            const Real* own = sent[run.returning] + run.x;
            const Real* partner = nullptr;
            if (run.reservoir != 0) {
                trade_with_reservoir(step, r, own, shares);
            } else {
                partner = run.partner_x + (layout_.index(run.partner_row) == layout_.index(row.row)
                                               ? sent[run.partner_returning]
                                               : halo_.sent(step.populations, run));
                trade(step, r, own, partner, shares);
            }
            Real* returned = p[run.returning] + run.x;
            Real* changes = &changes_[run.first_link];
            // The mirrored share gains nothing from a moving wall. As there, no mass passes.
            const int moving = step.conditions.walls.wall(run.wall).moves() ? run.count : 0;
            for (int k = 0; k < moving; ++k) {
                const Real unearned = shares[k] * (returned[k] - own[k]);
                changes[k] -= unearned;
                p[0][run.x + k] += unearned;
            }
            std::transform(returned, returned + run.count, changes, returned, std::plus{});
            if (!notes_.empty()) {
                add_interaction(step, r, own, partner, shares, returned);
            }
        }
    }

    void finish(const Step& step) override {
        const FlagField<Lattice>& walls = step.conditions.walls;
        if (!walls.any(&WallSurface<D>::is_open)) {
            return;
        }
        std::map<int, ExactSum> sums;
        for (std::size_t r = 0; r < supplied_.size(); ++r) {
            if (const WallLabel reservoir = links_->runs()[r].reservoir; reservoir != 0) {
                sums[reservoir].add(supplied_[r]);
            }
        }
        for (int label = 1; label <= walls.count(); ++label) {
            if (walls.wall(static_cast<WallLabel>(label)).is_open()) {
                step.supplied.data()[label] += sums[label].total(step.collectives);
            }
        }
    }

    void for_each_gift(const Populations<Lattice, Real>& /*populations*/,
                       const FlagField<Lattice>& /*walls*/,
                       const typename Rule::Gift& visit) const override {
        for (const BoundaryRow& row : links_->rows()) {
            for (const SlipRun& run : runs_of(row)) {
                const Real* change = &changes_[run.first_link];
                for (int k = 0; k < run.count; ++k) {
                    visit(run.wall, row.row, run.x + k, array_of<D>([&](auto axis) {
                              return Lattice::velocities[run.returning][axis] * double{change[k]};
                          }));
                }
            }
        }
    }

private:
    [[nodiscard]] std::span<const SlipRun> runs_of(const BoundaryRow& row) const {
        return {links_->runs().data() + row.first, row.count};
    }

    /// Sets the changes of a run, and their mirrored shares. Both ends of a pair work out the same
    /// number, with opposite signs. Their mean stands for w rho, so that neither needs more of the
    /// other's site.
    void trade(const Step& step, std::size_t r, const Real* own, const Real* partner,
               Real* shares) {
        const SlipRun& run = links_->runs()[r];
        const double w = Lattice::weights[run.returning];
        const double reference = step.populations.scaling.reference;
        const double sign = run.leads() ? 1 : -1;
        const double variance = 2 * w * step.bath.kT / cs2;
        const auto first = static_cast<std::size_t>(run.leading_x() % Links::block);
        const auto variates = noise_.entry(r);
        double share = 0;
        for (std::size_t k = 0; std::cmp_less(k, run.count); ++k) {
            const double density =
                notes_.empty()
                    ? std::max((double{own[k]} + partner[k]) * (0.5 / w) + reference, 0.0)
                    : notes_[run.first_link + k].density;
            if (k == 0 || !step.bath.uniform_rates) {
                share = run.mirrored_share(step.conditions.walls, step.bath.shear_time(density));
            }
            const double z =
                std::sqrt(share * (1 - share) * variance * density) * variates[first + k];
            shares[k] = static_cast<Real>(share);
            changes_[run.first_link + k] =
                static_cast<Real>(share * (double{partner[k]} - own[k]) + sign * z);
        }
    }

    /// The first half of the force along each path, and what unequal weights reflect. Neither is
    /// the wall's doing, and nor is the rise of a fluid at rest, so `changes_` counts none.
    void add_interaction(const Step& step, std::size_t r, const Real* own, const Real* partner,
                         const Real* shares, Real* returned) {
        const SlipRun& run = links_->runs()[r];
        const double w = Lattice::weights[run.returning] * run.passes(step.conditions.walls);
        for (std::size_t k = 0; std::cmp_less(k, run.count); ++k) {
            const MirrorLink& link = notes_[run.first_link + k];
            const double reflected = partner != nullptr ? link.lean * (own[k] + partner[k]) : 0;
            returned[k] -= static_cast<Real>(shares[k] * (w * link.leaving + reflected));
            changes_[run.first_link + k] -= static_cast<Real>(shares[k] * w * link.rise);
            if (partner == nullptr) {
                supplied_[r] -= shares[k] * w * (link.leaving + link.arriving);
            }
        }
    }

    /// The partner is a fresh sample of the reservoir. If that holds only a density, it is
    /// 2 w rho (1 + u^2/cs2) - A, which keeps the pressure and has no friction.
    [[gnu::noinline]] void trade_with_reservoir(const Step& step, std::size_t r, const Real* own,
                                                Real* shares) {
        const SlipRun& run = links_->runs()[r];
        const WallSurface<D>& held = step.conditions.walls.wall(run.reservoir);
        const double w = Lattice::weights[run.returning];
        const auto first = static_cast<std::size_t>(run.x % Links::block);
        const std::size_t first_site =
            layout_.first_site(run.partner_row) + static_cast<std::size_t>(run.partner_x);
        supplied_[r] = 0;
        for (std::size_t k = 0; std::cmp_less(k, run.count); ++k) {
            const MirrorLink link =
                notes_.empty()
                    ? MirrorLink{0, 0, 0,
                                 held.density * step.conditions.boltzmann_factor(first_site + k)}
                    : notes_[run.first_link + k];
            const double density = link.density;
            const double share =
                run.mirrored_share(step.conditions.walls, step.bath.shear_time(density));
            const double at_rest =
                weighs_links_ ? 0
                              : w * (density + link.rise / 2 - step.populations.scaling.reference);
            const double flow =
                w * density * flow_share<Lattice>(run.returning, held.given.velocity);
            const double weight = w * density;
            const double advected =
                weight * advected_share((own[k] - at_rest) / weight, weight, density, step.bath.kT);
            const double partner =
                held.holds_velocity ? at_rest + flow : 2 * (at_rest + advected) - own[k];
            const double kept = 1 - (held.holds_velocity ? 1 : 2) * share;
            const double z = std::sqrt((1 - kept * kept) * w * density * step.bath.kT / cs2) *
                             noise_.entry(r)[first + k];
            shares[k] = static_cast<Real>(share);
            changes_[run.first_link + k] = static_cast<Real>(share * (partner - own[k]) + z);
            supplied_[r] += changes_[run.first_link + k];
        }
    }

    std::shared_ptr<const Links> links_;
    RowLayout<D> layout_;
    SlipHalo<Lattice, Real> halo_;
    BoundaryNoise noise_;           ///< an entry for each run
    std::vector<Real> changes_;     ///< of each link, in the last step
    std::vector<double> supplied_;  ///< by each run that ends in a reservoir
    std::vector<MirrorLink> notes_; ///< of each link, if an interaction force acts on it
    bool weighs_links_;
};

} // namespace fluctlb::detail
