// The walls as the row kernels meet them: the solid runs of each row, and rows of numbers that
// tell stencils where to stop. Equal rows are stored once, so a channel needs only a few.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include <fluctlb/engine/boundaries/wall_areas.hpp>
#include <fluctlb/engine/domain/grid.hpp>
#include <fluctlb/lattice/stencil.hpp>

namespace fluctlb::detail {

struct SolidRun {
    int first;
    int count;
};

template <class Lattice, class Real>
class SolidRows {
    using Box = Grid<Lattice::dimension, Real>;

public:
    /// Of a box without walls.
    explicit SolidRows(const Box& grid)
        : width_(grid.width()),
          numbers_(static_cast<std::size_t>(grid.padded_width() + 2 * widest_radius)) {}

    /// Without stencils, the rows of numbers are left out.
    SolidRows(const FlagField<Lattice>& walls, const BoundaryLinks<Lattice>& links, const Box& grid,
              bool stencils)
        : SolidRows(grid) {
        rows_.resize(walls.empty() ? 0 : grid.rows());
        for (std::size_t index = 0; index < rows_.size(); ++index) {
            find_runs(walls.from(grid.first_site(grid.row_at(index))), rows_[index]);
        }
        if (stencils && !walls.empty()) {
            Store store{{std::vector<Real>(numbers_), 0}};
            add_flags(walls, grid, store);
            if (walls.has_wall_energy()) {
                add_potentials(walls, links, grid, store);
            }
            std::vector<std::uint8_t> blocked_batches(
                static_cast<std::size_t>(grid.padded_width() / Box::lanes));
            for (std::size_t index = 0; index < rows_.size(); ++index) {
                find_clearance(grid, index, blocked_batches);
            }
        }
    }

    [[nodiscard]] std::span<const SolidRun> runs(std::size_t row) const {
        const Entry& entry = entry_of(row);
        return {runs_.data() + entry.first_run, entry.runs};
    }
    [[nodiscard]] bool is_solid(std::size_t row) const { return entry_of(row).all_solid; }
    /// A stretch of the row from which no stencil of this radius meets a solid. It may be empty.
    [[nodiscard]] Stretch clear_stretch(std::size_t row, int radius) const {
        return rows_.empty() || rows_[row].distance > radius ? Stretch{0, width_}
                                                             : rows_[row].clear;
    }

    /// 1 at solid sites and 0 elsewhere, with periodic images past both ends.
    [[nodiscard]] const Real* flags(std::size_t row) const { return numbers(entry_of(row).flags); }
    /// What the wall energy adds to the chemical potential: -h times the area of wall.
    [[nodiscard]] const Real* potential(std::size_t row) const {
        return numbers(entry_of(row).potential);
    }
    [[nodiscard]] const Real* zeros() const { return numbers(0); }

private:
    struct Entry {
        std::size_t first_run = 0;
        std::size_t flags = 0;
        std::size_t potential = 0;
        Stretch clear;
        std::uint32_t runs = 0;
        std::uint8_t distance = widest_radius + 1; ///< to the nearest row with a solid site
        bool all_solid = false;
    };

    /// Where each distinct row starts in `numbers_`.
    using Store = std::map<std::vector<Real>, std::size_t>;

    [[nodiscard]] const Entry& entry_of(std::size_t row) const {
        static constexpr Entry open{};
        return rows_.empty() ? open : rows_[row];
    }
    [[nodiscard]] const Real* numbers(std::size_t start) const {
        return numbers_.data() + start + widest_radius;
    }

    std::size_t keep(const std::vector<Real>& row, Store& store) {
        const auto [place, is_new] = store.try_emplace(row, numbers_.size());
        if (is_new) {
            numbers_.insert(numbers_.end(), row.begin(), row.end());
        }
        return place->second;
    }

    void find_runs(const WallLabel* labels, Entry& entry) {
        entry.first_run = runs_.size();
        for (int x = 0; x < width_; ++x) {
            if (labels[x] != 0) {
                if (x == 0 || labels[x - 1] == 0) {
                    runs_.push_back({x, 0});
                    ++entry.runs;
                }
                entry.all_solid = ++runs_.back().count == width_;
            }
        }
    }

    void add_flags(const FlagField<Lattice>& walls, const Box& grid, Store& store) {
        std::vector<Real> flags(store.begin()->first.size());
        for (std::size_t index = 0; index < rows_.size(); ++index) {
            if (rows_[index].runs == 0) {
                continue;
            }
            const Row row = grid.row_at(index);
            const WallLabel* labels = walls.from(grid.first_site(row));
            for (std::size_t n = 0; n < flags.size(); ++n) {
                flags[n] = labels[wrap(static_cast<int>(n) - widest_radius, width_)] != 0 ? 1 : 0;
            }
            rows_[index].flags = keep(flags, store);
        }
    }

    void find_clearance(const Box& grid, std::size_t index, std::vector<std::uint8_t>& blocked) {
        Entry& entry = rows_[index];
        std::ranges::fill(blocked, 0);
        constexpr int lines = Lattice::dimension > 2 ? widest_radius : 0;
        for (int dz = -widest_radius; dz <= widest_radius; ++dz) {
            for (int dy = -lines; dy <= lines; ++dy) {
                const auto steps = static_cast<std::uint8_t>(std::max(std::abs(dy), std::abs(dz)));
                for (const SolidRun& run :
                     runs(grid.index(grid.moved(grid.row_at(index), dy, dz)))) {
                    entry.distance = std::min(entry.distance, steps);
                    for (int x = -widest_radius; x < run.count + widest_radius; ++x) {
                        blocked.data()[wrap(run.first + x, width_) / Box::lanes] = 1;
                    }
                }
            }
        }
        constexpr int shortest =
            4 * Box::lanes; // A shorter one would not repay the change of kernel.
        for (int begin = 0, x = 0; x < width_; x += Box::lanes) {
            const int end = std::min(x + Box::lanes, width_);
            if (blocked.data()[x / Box::lanes] != 0) {
                begin = end;
            } else if (end - begin >= std::max(shortest, entry.clear.end - entry.clear.begin)) {
                entry.clear = {begin, end};
            }
        }
    }

    void add_potentials(const FlagField<Lattice>& walls, const BoundaryLinks<Lattice>& links,
                        const Box& grid, Store& store) {
        const WallAreas<Lattice> areas(links, grid);
        for (const auto& row : links.rows()) {
            std::vector<Real> potential(store.begin()->first.size());
            for (const BoundarySite& boundary : links.sites(row)) {
                const std::size_t site =
                    grid.first_site(row.row) + static_cast<std::size_t>(boundary.x);
                potential.data()[widest_radius + boundary.x] -= static_cast<Real>(
                    walls.wall(boundary.wall).affinity * areas.of(site, boundary));
            }
            rows_[grid.index(row.row)].potential = keep(potential, store);
        }
    }

    int width_;
    std::vector<Entry> rows_; ///< empty without walls
    std::vector<SolidRun> runs_;
    std::vector<Real> numbers_; ///< starts with a row of zeros
};

} // namespace fluctlb::detail
