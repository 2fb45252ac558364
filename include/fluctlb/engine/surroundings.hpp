// All that acts on the fluid from outside: walls, a sliding plane and the host's body force.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

#include <fluctlb/engine/force_field.hpp>
#include <fluctlb/engine/sliding_plane.hpp>
#include <fluctlb/engine/solid_rows.hpp>

namespace fluctlb::detail {

/// What the user has set, which is what a checkpoint holds.
template <class Lattice, class Real>
struct Conditions {
    explicit Conditions(const Grid<Lattice::dimension, Real>& grid)
        : walls(grid), plane(grid.whole()), force(grid) {}

    WallMap<Lattice> walls;
    SlidingPlane<Lattice::dimension> plane;
    ForceField<Lattice::dimension, Real> force;

    static void describe(auto& self, auto& part) {
        part("walls", self.walls);
        part("shear", self.plane);
        part("body_force", self.force);
    }
};

/// The conditions, with the tables that the step derives from them.
template <class Lattice, class Real>
class Surroundings {
    static constexpr std::size_t D = Lattice::dimension;
    using Box = Grid<D, Real>;

public:
    /// The open, periodic box.
    explicit Surroundings(const Box& grid) : grid_(grid), given_(grid), solids_(grid) {}

    [[gnu::noinline]] Surroundings(const Box& grid, Conditions<Lattice, Real> given, bool stencils)
        : grid_(grid), given_(std::move(given)), links_(given_.walls, grid),
          solids_(given_.walls, links_, grid, stencils) {}

    [[nodiscard]] const Box& grid() const { return grid_; }
    [[nodiscard]] const Conditions<Lattice, Real>& given() const { return given_; }
    [[nodiscard]] const WallMap<Lattice>& walls() const { return given_.walls; }
    [[nodiscard]] const WallLinks<Lattice, Real>& links() const { return links_; }
    [[nodiscard]] const SolidRows<Lattice, Real>& solids() const { return solids_; }

    // No table depends on these two.
    [[nodiscard]] const SlidingPlane<D>& plane() const { return given_.plane; }
    [[nodiscard]] SlidingPlane<D>& plane() { return given_.plane; }
    [[nodiscard]] const ForceField<D, Real>& force() const { return given_.force; }
    [[nodiscard]] ForceField<D, Real>& force() { return given_.force; }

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

    /// Completes the streaming, which has taken the box to be open and periodic.
    /// `spare_rows` is room for a row for each thread.
    void reflect_and_carry(Populations<Lattice, Real>& populations, int threads, Real* spare_rows) {
        const double reference = populations.scaling.reference;
        if (plane().exists()) {
            plane().carry(populations, grid_, reference, threads, spare_rows);
        }
        links_.bounce(populations, reference, threads);
    }

private:
    Box grid_;
    Conditions<Lattice, Real> given_;
    WallLinks<Lattice, Real> links_;
    SolidRows<Lattice, Real> solids_;
};

} // namespace fluctlb::detail
