// The walls as the row kernels meet them: the runs of each row that are not fluid, and rows of
// numbers that tell stencils where to stop. They do not stop at sites of a held density.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include <fluctlb/engine/geometry/row_store.hpp>
#include <fluctlb/engine/geometry/wall_areas.hpp>

namespace fluctlb::detail {

struct SolidRun {
    int first;
    int count;
    WallLabel held; ///< the reservoir that holds their density, or else 0
};

/// The walls and the colloids together, on all held rows. It is empty without colloids.
template <class Real>
struct MovingSolids {
    std::vector<WallLabel> labels;
    std::size_t sites = 0; ///< that colloids cover, in the whole box

    // With stencils, these take the place of the walls' rows of numbers.
    std::size_t pitch = 0;
    std::vector<Real> flags;
    std::vector<Real> potential;
    std::vector<Real> hidden;   ///< the share of a site's free energy that a colloid takes away
    std::vector<char> in_reach; ///< for each row, whether a stencil may meet a colloid's surface
    /// The places of `potential` and `hidden` that colloids have changed, in order, with the
    /// potential before.
    std::vector<std::pair<std::size_t, Real>> wetted;

    [[nodiscard]] std::ptrdiff_t place(std::size_t row) const {
        return static_cast<std::ptrdiff_t>(row * pitch) + widest_radius;
    }
};

template <class Lattice, class Real>
class SolidRows {
    using Box = Grid<Lattice::dimension, Real>;
    using Writer = typename RowStore<Real>::Writer;

public:
    using Completion = Triangle<const Real*, Lattice::dimension>;

    MovingSolids<Real> moving;

    /// Of a box without walls.
    explicit SolidRows(const Box& grid) : width_(grid.width()), numbers_(grid) {}

    /// Without stencils, the rows of numbers are left out. Only a transported field needs G.
    SolidRows(const FlagField<Lattice>& walls, const BoundaryLinks<Lattice>& links, const Box& grid,
              bool stencils, bool transports)
        : SolidRows(grid) {
        rows_.resize(walls.empty() ? 0 : grid.rows());
        for (std::size_t index = 0; index < rows_.size(); ++index) {
            find_runs(walls, grid.sites_in(index), rows_[index]);
        }
        if (stencils && !walls.empty()) {
            Writer writer(numbers_);
            add_flags(walls, grid, writer);
            if (walls.has_wall_energy()) {
                add_potentials(walls, links, grid, writer);
            }
            if (walls.any(&WallSurface<Lattice::dimension>::holds_temperature)) {
                add_held_walls(walls, links, grid, writer);
            }
            if (transports) {
                add_completions(links, grid, writer);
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
    /// The same sites as bits, if they are many. Else null.
    [[nodiscard]] const SiteBits* bits(std::size_t row) const {
        const std::ptrdiff_t first = entry_of(row).bits;
        return first < 0 ? nullptr : bits_.data() + first;
    }
    [[nodiscard]] bool is_solid(std::size_t row) const { return entry_of(row).all_solid; }
    /// A stretch of the row from which no stencil of this radius meets a solid. It may be empty.
    [[nodiscard]] Stretch clear_stretch(std::size_t row, int radius) const {
        if (moving.pitch > 0 && moving.in_reach[row] != 0) {
            return {};
        }
        return rows_.empty() || rows_[row].distance > radius ? Stretch{0, width_}
                                                             : rows_[row].clear;
    }

    /// 1 at solid sites and 0 elsewhere, with periodic images past both ends.
    [[nodiscard]] const Real* flags(std::size_t row) const {
        return moving.pitch > 0 ? moving.flags.data() + moving.place(row)
                                : numbers_.at(entry_of(row).flags);
    }
    /// What the wall energy adds to the chemical potential: -h times the area of wall.
    [[nodiscard]] const Real* potential(std::size_t row) const {
        return moving.pitch > 0 ? moving.potential.data() + moving.place(row)
                                : numbers_.at(entry_of(row).potential);
    }
    /// With periodic images too. Only if there are colloids.
    [[nodiscard]] const Real* hidden(std::size_t row) const {
        return moving.hidden.data() + moving.place(row);
    }
    [[nodiscard]] HeldWalls<const Real*> held_walls(std::size_t row) const {
        const auto [weight, value] = entry_of(row).held_walls;
        return {numbers_.at(weight), numbers_.at(value)};
    }
    /// The rows of G - 1, as `completion_of` has it.
    [[nodiscard]] Completion completion(std::size_t row) const {
        const auto& places = entry_of(row).completion;
        return array_of<std::tuple_size_v<Completion>>(
            [&](auto n) { return numbers_.at(places[n]); });
    }
    [[nodiscard]] bool completes(std::size_t row) const {
        return entry_of(row).completion != Triangle<std::size_t, Lattice::dimension>{};
    }
    [[nodiscard]] const Real* zeros() const { return numbers_.at(0); }

private:
    struct Entry {
        std::size_t first_run = 0;
        std::ptrdiff_t bits = -1;
        std::size_t flags = 0;
        std::size_t potential = 0;
        HeldWalls<std::size_t> held_walls{};
        Triangle<std::size_t, Lattice::dimension> completion{};
        Stretch clear;
        std::uint32_t runs = 0;
        std::uint8_t distance = widest_radius + 1; ///< to the nearest row with a solid site
        bool all_solid = false;
    };

    [[nodiscard]] const Entry& entry_of(std::size_t row) const {
        static constexpr Entry open{};
        return rows_.empty() ? open : rows_[row];
    }

    void find_runs(const FlagField<Lattice>& walls, std::size_t first_site, Entry& entry) {
        const WallLabel* labels = walls.from(first_site);
        entry.first_run = runs_.size();
        for (int x = 0; x < width_; ++x) {
            if (labels[x] != 0) {
                const WallLabel held = walls.is_closed(labels[x]) ? 0 : labels[x];
                if (x == 0 || labels[x - 1] == 0 || runs_.back().held != held) {
                    runs_.push_back({x, 0, held});
                    ++entry.runs;
                }
                ++runs_.back().count;
            }
        }
        const auto solid = width_ - std::count(labels, labels + width_, 0);
        entry.all_solid = solid == width_;
        if (solid > width_ / 16 && !entry.all_solid) {
            entry.bits = std::ssize(bits_);
            bits_.resize(bits_.size() + words_for(width_));
            for (int x = 0; x < width_; ++x) {
                if (labels[x] != 0) {
                    set_bit(bits_.data() + entry.bits, x);
                }
            }
        }
    }

    void add_flags(const FlagField<Lattice>& walls, const Box& grid, Writer& writer) {
        for (std::size_t index = 0; index < rows_.size(); ++index) {
            if (rows_[index].runs == 0) {
                continue;
            }
            const WallLabel* labels = walls.from(grid.sites_in(index));
            rows_[index].flags = writer.keep([&](Real* flags) {
                for (int x = -widest_radius; x < grid.padded_width() + widest_radius; ++x) {
                    flags[x] = walls.is_closed(labels[wrap(x, width_)]) ? 1 : 0;
                }
            });
        }
    }

    void find_clearance(const Box& grid, std::size_t index, std::vector<std::uint8_t>& blocked) {
        Entry& entry = rows_[index];
        std::fill(blocked.begin(), blocked.end(), 0);
        constexpr int lines = Lattice::dimension > 2 ? widest_radius : 0;
        for (int dz = -widest_radius; dz <= widest_radius; ++dz) {
            for (int dy = -lines; dy <= lines; ++dy) {
                const auto steps = static_cast<std::uint8_t>(std::max(std::abs(dy), std::abs(dz)));
                for (const SolidRun& run :
                     runs(grid.index(grid.moved(grid.row_at(index), dy, dz)))) {
                    if (run.held != 0) {
                        continue;
                    }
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
                        const Box& grid, Writer& writer) {
        const WallAreas<Lattice> areas(links, grid);
        for (const auto& row : links.rows()) {
            rows_[grid.index(row.row)].potential = writer.keep([&](Real* potential) {
                for (const BoundarySite& boundary : links.sites(row)) {
                    const std::size_t site =
                        grid.first_site(row.row) + static_cast<std::size_t>(boundary.x);
                    potential[boundary.x] -= static_cast<Real>(walls.wall(boundary.wall).affinity *
                                                               areas.of(site, boundary));
                }
            });
        }
    }

    void add_held_walls(const FlagField<Lattice>& walls, const BoundaryLinks<Lattice>& links,
                        const Box& grid, Writer& writer) {
        for (const auto& row : links.rows()) {
            const auto sums_of = [&](const auto& property) {
                return writer.keep([&](Real* sums) {
                    for (const BoundarySite& boundary : links.sites(row)) {
                        double weight = 0;
                        boundary.for_each_link(
                            [&](std::size_t i) { weight += Lattice::weights[i] / cs2; });
                        sums[boundary.x] += static_cast<Real>(
                            weight * std::invoke(property, walls.wall(boundary.wall)));
                    }
                });
            };
            using Surface = WallSurface<Lattice::dimension>;
            rows_[grid.index(row.row)].held_walls = {sums_of(&Surface::holds_temperature),
                                                     sums_of(&Surface::temperature)};
        }
    }

    void add_completions(const BoundaryLinks<Lattice>& links, const Box& grid, Writer& writer) {
        using Entries = Triangle<double, Lattice::dimension>;
        std::map<std::uint32_t, Entries> known; // G is the same for the links and their opposites.
        for (const auto& row : links.rows()) {
            std::vector<std::pair<int, const Entries*>> sites;
            links.for_each_site(row, [&](int x, std::span<const BoundarySite> entries) {
                std::uint32_t closed = 0;
                for (const BoundarySite& entry : entries) {
                    closed |= entry.returning;
                }
                const auto [found, is_new] = known.try_emplace(closed);
                if (is_new) {
                    found->second = completion_of<Lattice>(closed);
                }
                sites.emplace_back(x, &found->second);
            });
            for (std::size_t n = 0; n < std::tuple_size_v<Entries>; ++n) {
                rows_[grid.index(row.row)].completion[n] = writer.keep([&](Real* numbers) {
                    for (const auto& site : sites) {
                        numbers[site.first] = static_cast<Real>((*site.second)[n]);
                    }
                });
            }
        }
    }

    int width_;
    std::vector<Entry> rows_; ///< empty without walls
    std::vector<SolidRun> runs_;
    std::vector<SiteBits> bits_;
    RowStore<Real> numbers_;
};

} // namespace fluctlb::detail
