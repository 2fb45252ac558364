// The boundary conditions, with the tables and the rules that the step derives from them.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <fluctlb/engine/boundaries/bounce_back.hpp>
#include <fluctlb/engine/boundaries/lees_edwards_rule.hpp>
#include <fluctlb/engine/boundaries/reservoirs.hpp>
#include <fluctlb/engine/boundaries/slip_rule.hpp>
#include <fluctlb/engine/forces/momentum_sinks.hpp>
#include <fluctlb/engine/forces/outside_rows.hpp>
#include <fluctlb/engine/geometry/seams.hpp>
#include <fluctlb/support/cloned.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
class BoundaryHandling {
    static constexpr std::size_t D = Lattice::dimension;
    using Box = Grid<D, Real>;
    using Conditions = BoundaryConditions<Lattice, Real>;
    using Held = HeldSites<Lattice, Real>;
    using Rule = BoundaryRule<Lattice, Real>;

public:
    /// The open, periodic box.
    FLUCTLB_SETUP explicit BoundaryHandling(const Box& grid)
        : grid_(grid), conditions_(grid), solids_(grid), outside_(grid) {}

    /// All ranks make it together.
    FLUCTLB_SETUP BoundaryHandling(const Decomposition<D>& domain, Conditions conditions,
                                   const BoundaryTraits& traits)
        : grid_(domain.layout), conditions_(std::move(conditions)),
          links_(std::make_shared<const BoundaryLinks<Lattice>>(walls(), grid_)),
          seams_(find_seams(walls(), *links_, domain)),
          solids_(walls(), *links_, grid_, traits.reads_fields, traits.has_field()),
          outside_(conditions_.outside, walls(), solids_, grid_, traits.takes_potential(),
                   traits.heats()) {
        if (traits.reads_fields) {
            sinks_ =
                momentum_sinks(walls(), *links_,
                               traits.takes_potential() ? &conditions_.outside : nullptr, domain);
        }
        if (walls().any(&WallSurface<D>::is_open)) {
            held_.emplace(std::make_unique<Reservoirs<Lattice, Real>>(conditions_, grid_, traits));
        }
        set_plane(plane());
        if (!walls().empty()) {
            list<BounceBack>(bounce_back, walls(), links_, grid_);
        }
        if (walls().any(&WallSurface<D>::slips)) {
            const bool on_site =
                traits.reads_fields && !traits.has_field() && !traits.mirrors_links;
            const auto slipping =
                std::make_shared<const SlipLinks<Lattice>>(walls(), *links_, grid_, on_site);
            list<SlipRule>(slip, slipping, domain, traits);
            mirrored_ = traits.mirrors_links ? slipping : nullptr;
        }
    }

    [[nodiscard]] const Box& grid() const { return grid_; }
    [[nodiscard]] const Conditions& conditions() const { return conditions_; }
    [[nodiscard]] const FlagField<Lattice>& walls() const { return conditions_.walls; }
    /// If there are walls.
    [[nodiscard]] const BoundaryLinks<Lattice>& links() const { return *links_; }
    /// Null without any tables. It is another one whenever the walls are.
    [[nodiscard]] const auto& shared_links() const { return links_; }
    /// How often `adjust` has been called.
    [[nodiscard]] std::size_t adjustments() const { return adjustments_; }
    /// As `momentum_sinks` gives them.
    [[nodiscard]] const std::array<double, D>& sinks() const { return sinks_; }
    [[nodiscard]] const std::vector<std::int64_t>& seams() const { return seams_; }
    [[nodiscard]] const SolidRows<Lattice, Real>& solids() const { return solids_; }
    [[nodiscard]] MovingSolids<Real>& moving_solids() { return solids_.moving; }
    [[nodiscard]] bool has_colloids() const { return !solids_.moving.labels.empty(); }

    /// Of walls, reservoirs and colloids, from a held site on. Null if there are none.
    [[nodiscard]] const WallLabel* labels_from(std::size_t index) const {
        return has_colloids() ? &solids_.moving.labels[index] : walls().from(index);
    }
    [[nodiscard]] bool is_fluid(std::size_t index) const {
        return (has_colloids() ? solids_.moving.labels[index] : walls().at(index)) == 0;
    }
    [[nodiscard]] std::size_t fluid_sites() const {
        return walls().fluid_sites() - solids_.moving.sites;
    }

    /// Null unless a reservoir holds a density.
    [[nodiscard]] const Held* held() const { return held_ ? &**held_ : nullptr; }
    [[nodiscard]] Held* held() { return held_ ? &**held_ : nullptr; }
    [[nodiscard]] std::span<const WallLabel> held_labels() const {
        return held_ ? held()->labels() : std::span<const WallLabel>{};
    }

    /// For a surface that differs only in what no table depends on: its motion, how far it slips,
    /// or which density it holds.
    void adjust(WallLabel label, const WallSurface<D>& surface) {
        conditions_.walls.set(label, surface);
        ++adjustments_;
        list<BounceBack>(bounce_back, walls(), links_, grid_);
    }

    [[nodiscard]] const LeesEdwardsPlane<D>& plane() const { return conditions_.plane; }
    void rewind_plane() { conditions_.plane.rewind(); }
    void set_plane(const LeesEdwardsPlane<D>& plane) {
        conditions_.plane = plane;
        rules_[lees_edwards].reset();
        if (plane.exists()) {
            list<LeesEdwardsRule>(lees_edwards, plane, grid_);
        }
    }

    // No table depends on the force.
    [[nodiscard]] const ForceField<D, Real>& force() const { return conditions_.force; }
    [[nodiscard]] ForceField<D, Real>& force() { return conditions_.force; }

    [[nodiscard]] const Real* force_row(std::size_t axis, Row row) const {
        return force().exists() ? force().row(axis, row) : solids_.zeros();
    }

    [[nodiscard]] const OutsideRows<Lattice, Real>& outside() const { return outside_; }
    void set_gravity(const std::array<double, D>& gravity, const BoundaryTraits& traits) {
        conditions_.outside.gravity = gravity;
        outside_ = {conditions_.outside,      walls(),       solids_, grid_,
                    traits.takes_potential(), traits.heats()};
    }

    /// What walls and outside fields add to the chemical potential.
    [[nodiscard]] const Real* potential_row(std::size_t row) const {
        return outside_.has_potential() ? outside_.potential(row) : solids_.potential(row);
    }

    /// Sets the sites of a row of numbers that are not fluid.
    template <class Number>
    void fill_solid(std::size_t row, Number* numbers, Number value) const {
        for (const SolidRun& run : solids_.runs(row)) {
            std::fill_n(numbers + run.first, run.count, value);
        }
        for (std::size_t x = 0; has_colloids() && x < grid_.sites_in(1); ++x) {
            numbers[x] = is_fluid(grid_.sites_in(row) + x) ? numbers[x] : value;
        }
    }

    /// Puts the sites of walls and reservoirs in a row into the reference state.
    FLUCTLB_KERNEL void reset_solid(Populations<Lattice, Real>& populations, Row row,
                                    int ahead) const {
        const auto p = populations.row(row, ahead);
        if (const SiteBits* solid = solids_.bits(grid_.index(row))) {
            for (Real* array : p) {
                for_each_batch<Real>(solid, grid_.width(), [=](std::ptrdiff_t x, SiteBits bits) {
                    store_where<Real>(bits, 0.0, array + x);
                });
            }
            return;
        }
        for (const SolidRun& run : solids_.runs(grid_.index(row))) {
            Populations<Lattice, Real>::reset(p, run.first, run.first + run.count);
        }
    }

    /// The slipping links of a row along which an interaction force acts.
    [[nodiscard]] std::span<const SlipRun> mirror_paths(std::size_t row) const {
        return mirrored_ ? mirrored_->runs_of(row) : std::span<const SlipRun>{};
    }
    [[nodiscard]] MirrorLink* mirror_notes() {
        return mirrored_ ? (*rules_[slip])->mirror_notes() : nullptr;
    }

    /// Completes the streaming, and moves the boundaries on by a step.
    void apply_rules(const BoundaryStep<Lattice, Real>& step) {
        if (const std::size_t room = grid_.sites_in(static_cast<std::size_t>(step.threads));
            scratch_.size() < room) {
            scratch_ = std::vector<Real>(room);
        }
        for_each_rule(*this, [&](Rule& rule) {
            if (has_colloids() && plane().exists() && &rule == &**rules_[lees_edwards]) {
                return; // They may block the plane, and have taken its populations in themselves.
            }
            rule.prepare(step);
            parallel_for(rule.rows(), rule.rows() > 0 ? step.threads : 1,
                         [&](std::size_t n, std::size_t thread) {
                             rule.apply(step, n, scratch_.data() + grid_.sites_in(thread));
                         });
            rule.finish(step);
        });
        conditions_.plane.advance();
    }

    /// Whether a row's step needs nothing but the rows next to it.
    [[nodiscard]] bool is_local() const {
        return !held_ && std::ranges::all_of(
                             rules_, [](const auto& rule) { return !rule || (*rule)->is_local(); });
    }
    /// In place of `apply_rules`, if so.
    void apply_rules_to(const BoundaryStep<Lattice, Real>& step, Row row) {
        for_each_rule(*this, [&](Rule& rule) { rule.apply_to(step, row); });
    }
    void finish_rules(const BoundaryStep<Lattice, Real>& step) {
        for_each_rule(*this, [&](Rule& rule) { rule.finish(step); });
    }

    /// Calls `next_rule` ahead of each rule's gifts.
    void for_each_gift(const Populations<Lattice, Real>& populations,
                       const typename Rule::Gift& visit, Action next_rule) const {
        for_each_rule(*this, [&](const Rule& rule) {
            next_rule();
            rule.for_each_gift(populations, walls(), visit);
        });
    }

private:
    /// In the order in which they apply.
    enum Place : std::uint8_t { lees_edwards, bounce_back, slip, places };

    template <template <class, class> class Kind>
    void list(Place place, const auto&... arguments) {
        rules_[place].emplace(std::make_unique<Kind<Lattice, Real>>(arguments...));
    }

    static void for_each_rule(auto& self, const auto& visit) {
        for (auto& rule : self.rules_) {
            if (rule) {
                visit(**rule);
            }
        }
    }

    Box grid_;
    Conditions conditions_;
    std::shared_ptr<const BoundaryLinks<Lattice>> links_;
    std::shared_ptr<const SlipLinks<Lattice>> mirrored_;
    std::vector<std::int64_t> seams_;
    SolidRows<Lattice, Real> solids_;
    OutsideRows<Lattice, Real> outside_;
    std::array<double, D> sinks_{};
    std::size_t adjustments_ = 0;
    std::optional<Cloned<Held>> held_;
    std::array<std::optional<Cloned<Rule>>, places> rules_;
    std::vector<Real> scratch_; ///< a row for each thread
};

} // namespace fluctlb::detail
