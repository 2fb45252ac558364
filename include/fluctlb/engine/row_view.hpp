// One row as a pass meets it: the fields around it, and what bounds them.
#pragma once

#include <array>
#include <cstddef>

#include <fluctlb/engine/row_fields.hpp>
#include <fluctlb/engine/surroundings.hpp>

namespace fluctlb::detail {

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

    /// Covers the row from left to right with work(rows, stretch). The rows are the window where it
    /// shows all that a stencil needs, and else the vicinity. If `driven`, it is never enough.
    template <int Radius>
    [[gnu::always_inline]] void cover(bool driven, const auto& work) const {
        const int width = around.grid().width();
        const Stretch clear = driven || (Radius > 0 && side() != 0)
                                  ? Stretch{}
                                  : around.solids().clear_stretch(index(), Radius);
        if (clear.end - clear.begin == width) {
            work(window, clear);
            return;
        }
        const auto rows = vicinity<Radius>();
        if (clear.begin > 0) {
            work(rows, Stretch{0, clear.begin});
        }
        if (clear.end > clear.begin) {
            work(window, clear);
        }
        if (clear.end < width) {
            work(rows, Stretch{clear.end, width});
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
