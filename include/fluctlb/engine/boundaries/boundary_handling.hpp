// The boundary conditions, with the tables and the rules that the step derives from them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include <fluctlb/engine/boundaries/bounce_back.hpp>
#include <fluctlb/engine/boundaries/lees_edwards_rule.hpp>
#include <fluctlb/engine/boundaries/solid_rows.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
class BoundaryHandling {
    static constexpr std::size_t D = Lattice::dimension;
    using Box = Grid<D, Real>;
    using Conditions = BoundaryConditions<Lattice, Real>;
    using Rule = BoundaryRule<Lattice, Real>;

public:
    /// The open, periodic box.
    explicit BoundaryHandling(const Box& grid) : grid_(grid), conditions_(grid), solids_(grid) {}

    FLUCTLB_SETUP BoundaryHandling(const Box& grid, Conditions conditions, bool stencils)
        : grid_(grid), conditions_(std::move(conditions)),
          links_(std::make_shared<const BoundaryLinks<Lattice>>(walls(), grid)),
          solids_(walls(), *links_, grid, stencils) {
        list_rules();
    }

    [[nodiscard]] const Box& grid() const { return grid_; }
    [[nodiscard]] const Conditions& conditions() const { return conditions_; }
    [[nodiscard]] const FlagField<Lattice>& walls() const { return conditions_.walls; }
    /// If there are walls.
    [[nodiscard]] const BoundaryLinks<Lattice>& links() const { return *links_; }
    [[nodiscard]] const SolidRows<Lattice, Real>& solids() const { return solids_; }

    /// For a surface that differs in its velocity alone, on which no table depends.
    void set_sliding(WallLabel label, const WallSurface<D>& surface) {
        conditions_.walls.set(label, surface);
        list_rules();
    }

    [[nodiscard]] const LeesEdwardsPlane<D>& plane() const { return conditions_.plane; }
    void rewind_plane() { conditions_.plane.rewind(); }
    void set_plane(const LeesEdwardsPlane<D>& plane) {
        conditions_.plane = plane;
        list_rules();
    }

    // No table depends on the force.
    [[nodiscard]] const ForceField<D, Real>& force() const { return conditions_.force; }
    [[nodiscard]] ForceField<D, Real>& force() { return conditions_.force; }

    [[nodiscard]] const Real* force_row(std::size_t axis, Row row) const {
        return force().exists() ? force().row(axis, row) : solids_.zeros();
    }

    /// Sets the solid sites of a row of numbers.
    template <class Number>
    void fill_solid(std::size_t row, Number* numbers, Number value) const {
        for (const SolidRun& run : solids_.runs(row)) {
            std::fill_n(numbers + run.first, run.count, value);
        }
    }

    /// Puts the solid sites of a row into the reference state.
    FLUCTLB_KERNEL void reset_solid(Populations<Lattice, Real>& populations, Row row) const {
        const auto p = populations.row(row);
        for (const SolidRun& run : solids_.runs(grid_.index(row))) {
            Populations<Lattice, Real>::reset(p, run.first, run.first + run.count);
        }
    }

    /// Completes the streaming, and moves the boundaries on by a step.
    void apply_rules(Populations<Lattice, Real>& populations, int threads) {
        if (const std::size_t room = grid_.sites_in(static_cast<std::size_t>(threads));
            scratch_.size() < room) {
            scratch_ = std::vector<Real>(room);
        }
        for (const auto& rule : rules_) {
            parallel_for(rule->rows(), threads, [&](std::size_t n, std::size_t thread) {
                rule->apply({populations, conditions_}, n,
                            scratch_.data() + grid_.sites_in(thread));
            });
        }
        conditions_.plane.advance();
    }

private:
    /// In the order in which they apply.
    FLUCTLB_SETUP void list_rules() {
        rules_.clear();
        if (plane().exists()) {
            add(std::make_shared<LeesEdwardsRule<Lattice, Real>>(plane(), grid_));
        }
        if (!walls().empty()) {
            add(std::make_shared<BounceBack<Lattice, Real>>(walls(), links_));
        }
    }

    void add(std::shared_ptr<const Rule> rule) {
        if (rule->rows() > 0) {
            rules_.push_back(std::move(rule));
        }
    }

    Box grid_;
    Conditions conditions_;
    std::shared_ptr<const BoundaryLinks<Lattice>> links_;
    SolidRows<Lattice, Real> solids_;
    std::vector<std::shared_ptr<const Rule>> rules_;
    std::vector<Real> scratch_; ///< a row for each thread
};

} // namespace fluctlb::detail
