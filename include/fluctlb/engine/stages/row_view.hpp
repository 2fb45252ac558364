// One row as a pass meets it: the fields around it, and what bounds them.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include <fluctlb/engine/boundaries/boundary_handling.hpp>
#include <fluctlb/engine/stages/stencil_readers.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
struct RowView {
    static constexpr std::size_t D = Lattice::dimension;

    const BoundaryHandling<Lattice, Real>& boundaries;
    Row row;
    BulkStencil<Real> bulk;
    Real* shifted;
    std::uint64_t step; ///< whose noise the stages take
    int ahead = 0;      ///< the steps that this row has had since the box last streamed

    /// The numbers that `shifted` must hold: a stencil of radius 1 sees up to three rows a slot.
    static std::size_t room_to_shift(const Grid<D, Real>& grid, std::size_t slots) {
        return static_cast<std::size_t>(Grid<D, Real>::gap +
                                        (D > 2 ? 3 : 1) * static_cast<std::ptrdiff_t>(slots + 1) *
                                            grid.pitch());
    }

    [[nodiscard]] std::size_t index() const { return boundaries.grid().index(row); }

    /// Covers the row from left to right with work(rows, stretch). The rows are the bulk stencil
    /// or, if `driven`, the driven one where that is enough, and else the boundary stencil. Without
    /// fields the last two are the same.
    template <int Radius, std::size_t Slots, bool MayBeDriven = true>
    [[gnu::always_inline]] void cover(bool driven, const auto& work) const {
        const int width = boundaries.grid().width();
        constexpr int reach = Radius == 0 ? 1 : Radius; // A wall's potential reaches one site.
        const bool climbs =
            MayBeDriven && Slots > plain_slot_count && boundaries.outside().has_levels();
        const Stretch clear = (Radius < 0 && driven) || (Radius > 0 && side() != 0) || climbs
                                  ? Stretch{}
                                  : boundaries.solids().clear_stretch(index(), reach);
        const auto work_in_the_clear = [&] {
            if constexpr (Radius >= 0 && MayBeDriven) {
                if (driven) {
                    work(DrivenStencil<D, Real>{bulk, drive()}, clear);
                    return;
                }
            }
            work(bulk, clear);
        };
        if (clear.end - clear.begin == width) {
            work_in_the_clear();
            return;
        }
        const auto rows = boundary_stencil<Radius, Slots>();
        if (clear.begin > 0) {
            work(rows, Stretch{0, clear.begin});
        }
        if (clear.end > clear.begin) {
            work_in_the_clear();
        }
        if (clear.end < width) {
            work(rows, Stretch{clear.end, width});
        }
    }

    template <int Radius, std::size_t Slots>
    [[nodiscard]] BoundaryStencil<D, Real, Radius, Slots> boundary_stencil() const {
        auto rows = unsheared_stencil<Radius, Slots>();
        if constexpr (Radius == 1) {
            if (side() != 0) {
                look_across(rows);
            }
        }
        return rows;
    }

    /// The boundary stencil of a box without a Lees-Edwards plane.
    template <int Radius, std::size_t Slots>
    [[nodiscard]] FLUCTLB_KERNEL BoundaryStencil<D, Real, Radius, Slots> unsheared_stencil() const {
        using Rows = BoundaryStencil<D, Real, Radius, Slots>;
        Rows rows; // Clearing it first would take as long as filling it.
        rows.drive = drive();
        if constexpr (Slots > plain_slot_count) {
            rows.held_walls = boundaries.solids().held_walls(index());
            rows.completion = boundaries.solids().completion(index());
            rows.gravity = boundaries.conditions().outside.gravity;
            rows.potential[0] = rows.hidden[0] = nullptr;
            rows.sheared_side = 0;
            rows.bulk = bulk;
        }
        if constexpr (Radius >= 0) {
            const Grid<D, Real>& grid = boundaries.grid();
            constexpr int reach = D > 2 ? Radius : 0;
            // Each line is wrapped once, for all layers and fields.
            std::array<std::size_t, 2 * reach + 1> line_index{};
            std::array<std::ptrdiff_t, 2 * reach + 1> line_start{};
            for (int line = -reach; line <= reach; ++line) {
                line_index.data()[reach + line] = grid.index(grid.moved({row.line, 0}, line, 0));
                line_start.data()[reach + line] = bulk.lines[line];
            }
            for (int layer = -Radius; layer <= Radius; ++layer) {
                const std::size_t first = grid.index(grid.moved({0, row.layer}, 0, layer));
                const auto set = [&](typename Rows::Pointers& to, const auto& pointer) {
                    unroll<2 * reach + 1>(
                        [&](auto n) { to[Rows::place(int{n} - reach, layer)] = pointer(n); });
                };
                set(rows.solid,
                    [&](auto n) { return boundaries.solids().flags(first + line_index[n]); });
                if (Slots > plain_slot_count && boundaries.has_colloids()) {
                    set(rows.hidden,
                        [&](auto n) { return boundaries.solids().hidden(first + line_index[n]); });
                }
                if (Slots > plain_slot_count && boundaries.outside().has_levels()) {
                    set(rows.potential,
                        [&](auto n) { return boundaries.outside().level(first + line_index[n]); });
                }
                for (std::size_t slot = 0; slot < std::min(Slots, first_variate_slot); ++slot) {
                    if (Slots > plain_slot_count && bulk.field_of_slot[slot] == 0) {
                        continue; // The plan has found that this pass does not read it.
                    }
                    const Real* start = bulk.layer(slot, layer);
                    set(rows.fields[slot], [&](auto n) { return start + line_start[n]; });
                }
            }
        }
        return rows;
    }

    [[nodiscard]] FLUCTLB_INLINE Drive<D, Real> drive() const {
        return {boundaries.potential_row(index()),
                array_of<D>([&](auto axis) { return boundaries.force_row(axis, row); }),
                array_of<D>(
                    [&](auto axis) { return boundaries.outside().acceleration(axis, index()); })};
    }

    /// 1 if a Lees-Edwards plane lies just above this row, -1 if just below, and else 0.
    [[nodiscard]] int side() const { return boundaries.plane().side_of(boundaries.grid(), row); }

private:
    /// Whether the variate of this slot is read from the row across the plane at the offset z.
    [[nodiscard]] bool comes_across(std::size_t slot, int z) const {
        const std::size_t pair = slot - first_variate_slot;
        const auto c = Lattice::velocities[pair_leaders<Lattice>.index[pair]];
        return c[1] == -side() && (D == 2 || c.back() == -z);
    }

    /// That row as numbers, which may be put into `room`.
    const Real* variates_across(std::size_t slot, int z, Real* room) const {
        const Real* layer = bulk.layer(slot, D > 2 ? z : side());
        const std::ptrdiff_t line = D > 2 ? bulk.lines[side()] : 0;
        if (bulk.code_amplitude == nullptr) {
            return layer + line;
        }
        for (int x = 0; x < boundaries.grid().width(); x += Batch<Real>::width) {
            decoded<Real>(codes_in(layer) + line + x, *bulk.code_amplitude).store(room + x);
        }
        return room;
    }

    /// Each side of the plane works out its fields in its own frame, and sees the other's shifted.
    template <std::size_t Slots>
    [[gnu::noinline]] void look_across(BoundaryStencil<D, Real, 1, Slots>& rows) const {
        const Grid<D, Real>& grid = boundaries.grid();
        const FractionalShift shift(boundaries.plane().offset(), grid.width());
        Real* free = shifted + Grid<D, Real>::gap;
        rows.sheared_side = side();
        for (int z = D > 2 ? -1 : 0; z <= (D > 2 ? 1 : 0); ++z) {
            const std::size_t place = D > 2 ? rows.place(side(), z) : rows.place(0, side());
            std::array<const Real**, Slots> across{};
            std::size_t count = 0;
            for (std::size_t slot = density_estimate.id; slot < Slots; ++slot) {
                if (bulk.field_of_slot[slot] == 0) {
                    continue;
                }
                if (slot >= first_variate_slot) {
                    if (!comes_across(slot, z)) {
                        continue;
                    }
                    rows.fields[slot][place] = variates_across(slot, z, free);
                    free += grid.pitch();
                }
                across[count++] = &rows.fields[slot][place];
            }
            // Two rows take the filter no longer than one.
            for (std::size_t n = 0; n < count; n += 2, free += 2 * grid.pitch()) {
                const Real*& first = *across[n];
                const Real*& second = *across[std::min(n + 1, count - 1)];
                const std::array out{free, free + grid.pitch()};
                shift.apply(side(), std::array{first, second}, out);
                grid.wrap_row(out[0], 1);
                grid.wrap_row(out[1], 1);
                first = out[0];
                second = out[1];
            }
            for (std::size_t slot = first_velocity_slot; slot < std::min(Slots, first_variate_slot);
                 slot += 3) {
                if (bulk.field_of_slot[slot] != 0) {
                    Real* along_x = shifted + (rows.fields[slot][place] - shifted);
                    const auto jump = static_cast<Real>(side() * boundaries.plane().jump());
                    std::for_each(along_x - 1, along_x + grid.padded_width() + 1,
                                  [=](Real& speed) { speed += jump; });
                }
            }
        }
    }
};

} // namespace fluctlb::detail
