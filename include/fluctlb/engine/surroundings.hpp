// All that acts on the fluid from outside: walls, a sliding plane and the host's body force.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include <fluctlb/engine/force_field.hpp>
#include <fluctlb/engine/row_fields.hpp>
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
            for (int x = run.first; x < run.first + run.count; ++x) {
                unroll<Lattice::size>([&](auto i) { p[i][x] = 0; });
            }
        }
    }

    /// Completes the streaming, which has taken the box to be open and periodic.
    void reflect_and_carry(Populations<Lattice, Real>& populations, double reference,
                           std::vector<std::vector<Real>>& spare_rows) {
        if (plane().exists()) {
            plane().carry(populations, grid_, reference, spare_rows);
        }
        links_.bounce(populations, reference, static_cast<int>(spare_rows.size()));
    }

private:
    Box grid_;
    Conditions<Lattice, Real> given_;
    WallLinks<Lattice, Real> links_;
    SolidRows<Lattice, Real> solids_;
};

/// One row as a pass meets it.
template <class Lattice, class Real>
struct RowView {
    static constexpr std::size_t D = Lattice::dimension;

    const Surroundings<Lattice, Real>& around;
    Row row;
    Window<Real> window;
    Real* shifted;

    /// The numbers that `shifted` must hold: a stencil of radius 1 sees three rows of two fields.
    static std::size_t room_to_shift(const Grid<D, Real>& grid) {
        return static_cast<std::size_t>(Grid<D, Real>::gap + 6 * grid.pitch());
    }

    [[nodiscard]] std::size_t index() const { return around.grid().index(row); }

    /// Covers the row from left to right: open(stretch) where the window shows all that a stencil
    /// needs, and bounded(vicinity, stretch) elsewhere. If `driven`, the window is never enough.
    template <int Radius>
    [[gnu::always_inline]] void cover(bool driven, const auto& open, const auto& bounded) const {
        const int width = around.grid().width();
        const Stretch clear = driven || (Radius > 0 && side() != 0)
                                  ? Stretch{}
                                  : around.solids().clear_stretch(index(), Radius);
        if (clear.end - clear.begin == width) {
            open(clear);
            return;
        }
        const auto rows = vicinity<Radius>();
        if (clear.begin > 0) {
            bounded(rows, Stretch{0, clear.begin});
        }
        if (clear.end > clear.begin) {
            open(clear);
        }
        if (clear.end < width) {
            bounded(rows, Stretch{clear.end, width});
        }
    }

    template <int Radius>
    [[nodiscard]] FLUCTLB_KERNEL Vicinity<D, Real, Radius> vicinity() const {
        using Around = Vicinity<D, Real, Radius>;
        Around rows; // Clearing it first would take as long as filling it.
        rows.wall_potential = around.solids().potential(index());
        for (std::size_t axis = 0; axis < D; ++axis) {
            rows.body_force[axis] = around.force_row(axis, row);
        }
        const Grid<D, Real> grid = around.grid();
        constexpr int lines = D > 2 ? Radius : 0;
        for (int layer = -Radius; layer <= Radius; ++layer) {
            for (int line = -lines; line <= lines; ++line) {
                const std::size_t other = grid.index(grid.moved(row, line, layer));
                rows.solid[Around::place(line, layer)] = around.solids().flags(other);
            }
            for (std::size_t slot = 0; slot < slot_count; ++slot) {
                const Real* start = window.memory + window.layers[slot][layer];
                for (int line = -lines; line <= lines; ++line) {
                    rows.fields[slot][Around::place(line, layer)] = start + window.lines[line];
                }
            }
        }
        if constexpr (Radius == 1) {
            if (side() != 0) {
                look_across(rows);
            }
        }
        return rows;
    }

private:
    [[nodiscard]] int side() const { return around.plane().side_of(around.grid(), row); }

    /// Each side of the plane works out its fields in its own frame, and sees the other's shifted.
    [[gnu::noinline]] void look_across(Vicinity<D, Real, 1>& rows) const {
        const Grid<D, Real>& grid = around.grid();
        const FractionalShift shift(around.plane().offset(), grid.width());
        Real* free = shifted + Grid<D, Real>::gap;
        for (int z = D > 2 ? -1 : 0; z <= (D > 2 ? 1 : 0); ++z, free += 2 * grid.pitch()) {
            // These two are all that the forces which allow shear read at other sites.
            const std::size_t place = D > 2 ? rows.place(side(), z) : rows.place(0, side());
            const Real*& density = rows.fields[density_estimate.id][place];
            const Real*& potential = rows.fields[Slot<0>::id][place];
            const std::array out{free, free + grid.pitch()};
            shift.apply(side(), std::array{density, potential}, out);
            grid.wrap_row(out[0], 1);
            grid.wrap_row(out[1], 1);
            density = out[0];
            potential = out[1];
        }
    }
};

} // namespace fluctlb::detail
