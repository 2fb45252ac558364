// Where the resting masses lie beside walls, and what they do to those walls.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <span>

#include <fluctlb/engine/boundaries/boundary_handling.hpp>
#include <fluctlb/engine/storage/resting_masses.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
class RestingSites {
    static constexpr std::size_t D = Lattice::dimension;
    using Boundaries = BoundaryHandling<Lattice, Real>;
    using Entries = std::span<const BoundarySite>;
    using OneRow = RestingRow<D, Real>;

public:
    RestingRows<D, Real> rows;
    /// Reference values of other codes are for a fluid without these masses.
    bool enabled = true;

    /// After any change of the boundaries. A site that stays beside a wall keeps its momentum.
    void follow(const Boundaries& boundaries) {
        if (boundaries.shared_links() != links_) {
            place(boundaries);
        } else if (boundaries.adjustments() != adjustments_) {
            set_velocities(boundaries);
        }
    }

    /// For a new run.
    void stop() {
        for (OneRow& row : rows) {
            std::ranges::fill(row.momenta, Real{0});
            std::ranges::fill(row.impulses, Real{0});
        }
    }

    /// Calls visit(wall, row, x, momentum) with what each wall gained from them in the last step.
    void for_each_load(const RowLayout<D>& layout, const auto& visit) const {
        for_each_site(layout, [&](Row row, std::size_t own, int x, Entries entries) {
            const auto impulse = rows[own].impulse(x);
            for (const BoundarySite& entry : entries) {
                const double share = share_of(entry, entries);
                visit(entry.wall, row, x,
                      array_of<D>([&](auto axis) { return -share * impulse[axis]; }));
            }
        });
    }

private:
    void for_each_site(const RowLayout<D>& layout, const auto& visit) const {
        if (links_ == nullptr) {
            return;
        }
        for (const BoundaryRow& row : links_->own_rows()) {
            links_->for_each_site(row, [&](int x, Entries entries) {
                visit(row.row, layout.own_index(row.row), x, entries);
            });
        }
    }

    /// The walls of a site share its mass by the weights of their links.
    static double share_of(const BoundarySite& own, Entries entries) {
        if (entries.size() == 1) {
            return 1;
        }
        std::array<double, 2> weights{};
        for (const BoundarySite& entry : entries) {
            entry.for_each_link(
                [&](std::size_t i) { weights[&entry == &own ? 0 : 1] += Lattice::weights[i]; });
        }
        return weights[0] / (weights[0] + weights[1]);
    }

    /// Along a wall that slips the mass would add to the fluid's inertia, so there it trades only
    /// across the wall.
    static bool trades(const FlagField<Lattice>& walls, Entries entries, std::size_t axis) {
        bool found = false;
        for (const BoundarySite& entry : entries) {
            entry.for_each_link([&](std::size_t i) {
                found = found || !walls.wall(entry.wall).slips() ||
                        (shell_of<Lattice>(i) == 1 && Lattice::velocities[i][axis] != 0);
            });
        }
        return found;
    }

    FLUCTLB_SETUP void place(const Boundaries& boundaries) {
        links_ = boundaries.shared_links();
        if (!boundaries.walls().empty()) {
            rows.resize(boundaries.grid().own_rows());
        }
        for (OneRow& row : rows) {
            for (auto& head : row.batches) {
                head.of_walls = {};
            }
        }
        for_each_site(boundaries.grid(), [&](Row /*row*/, std::size_t own, int x, Entries entries) {
            auto& head = rows[own].batch_of(x);
            for (std::size_t axis = 0; axis < D; ++axis) {
                if (trades(boundaries.walls(), entries, axis)) {
                    head.of_walls[axis] |= OneRow::bit_of(x);
                }
            }
        });
        if (!boundaries.has_colloids()) { // Else they do, once they have marked their own sites.
            std::ranges::for_each(rows, &OneRow::forget_unused);
        }
        set_velocities(boundaries);
    }

    [[gnu::noinline]] void set_velocities(const Boundaries& boundaries) {
        adjustments_ = boundaries.adjustments();
        const auto& grid = boundaries.grid();
        for (OneRow& row : rows) {
            row.velocities.clear();
        }
        for_each_site(grid, [&](Row row, std::size_t own, int x, Entries entries) {
            for (const BoundarySite& entry : entries) {
                if (const WallSurface<D>& wall = boundaries.walls().wall(entry.wall);
                    wall.moves()) {
                    rows[own].velocities.resize(rows[own].momenta.size(), Real{0});
                    const auto u =
                        wall.velocity_at(position_of(grid.whole_site(x, row)), grid.whole());
                    Real* to = &rows[own].velocities[rows[own].place(x)];
                    for (std::size_t axis = 0; axis < D; ++axis) {
                        to[axis * OneRow::lanes] +=
                            static_cast<Real>(share_of(entry, entries) * u[axis]);
                    }
                }
            }
        });
    }

    std::shared_ptr<const BoundaryLinks<Lattice>> links_;
    std::size_t adjustments_ = 0;
};

} // namespace fluctlb::detail
