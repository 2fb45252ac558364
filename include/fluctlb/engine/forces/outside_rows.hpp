// Gravity and the outside potential as the row kernels meet them.
//
// A liquid that wets walls takes the potential into its chemical potential, so that a state of rest
// is exact. It takes gravity there too along any axis that a solid layer closes, since -g y can
// jump inside that layer. All else is an acceleration, which enters as a body force does.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include <fluctlb/engine/forces/outside_fields.hpp>
#include <fluctlb/engine/geometry/solid_rows.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
class OutsideRows {
    static constexpr std::size_t D = Lattice::dimension;
    using Box = Grid<D, Real>;
    using Fields = OutsideFields<D, Real>;
    using Writer = typename RowStore<Real>::Writer;
    using Vector = std::array<double, D>;

public:
    explicit OutsideRows(const Box& grid) : numbers_(grid) {}

    FLUCTLB_SETUP OutsideRows(const Fields& fields, const FlagField<Lattice>& walls,
                              const SolidRows<Lattice, Real>& solids, const Box& grid,
                              bool takes_potential, bool heats)
        : numbers_(grid) {
        Writer writer(numbers_);
        Site<D> solid_layer{};
        // A reservoir's chemical potential would not know of gravity.
        if (takes_potential && !walls.any(&WallSurface<D>::is_open)) {
            solid_layer = find_closed_axes(fields.gravity, walls, grid.whole());
        }
        if (takes_potential && (fields.has_potential() || tilt_ != Vector{})) {
            add_potentials(fields, solids, grid, solid_layer, writer);
        }
        for (std::size_t index = 0; index < grid.rows() && heats && fields.has_potential();
             ++index) {
            levels_.push_back(writer.keep([&](Real* row) {
                for (std::size_t x = 0; x < grid.sites_in(1); ++x) {
                    row[x] = static_cast<Real>(fields.potential(grid.sites_in(index) + x));
                }
                grid.wrap_row(row, 1);
            }));
        }
        Vector rest{};
        std::ranges::transform(fields.gravity, tilt_, rest.begin(), std::minus{});
        const bool slopes = fields.has_potential() && !takes_potential;
        for (std::size_t index = 0; index < (slopes ? grid.rows() : rest != Vector{}); ++index) {
            Acceleration& own = accelerations_.emplace_back();
            for (std::size_t axis = 0; axis < D; ++axis) {
                own.places[axis] = writer.keep([&](Real* row) {
                    for (Site<D> site = grid.site_at(0, grid.row_at(index)); site[0] < grid.width();
                         ++site[0]) {
                        row[site[0]] = static_cast<Real>(
                            rest[axis] - (slopes ? slope(fields, walls, grid, site, axis) : 0));
                    }
                    own.uniform =
                        own.uniform && std::count(row, row + grid.width(), row[0]) == grid.width();
                });
            }
        }
    }

    [[nodiscard]] bool accelerates() const { return !accelerations_.empty(); }
    [[nodiscard]] const Real* acceleration(std::size_t axis, std::size_t row) const {
        return numbers_.at(accelerates() ? acceleration_of(row).places[axis] : 0);
    }
    /// If it accelerates: whether it does so alike all along a row.
    [[nodiscard]] bool is_uniform(std::size_t row) const { return acceleration_of(row).uniform; }

    [[nodiscard]] bool has_potential() const { return !potentials_.empty(); }
    /// If it has one. It holds the walls' energy too.
    [[nodiscard]] const Real* potential(std::size_t row) const {
        return numbers_.at(potentials_[row]);
    }

    /// The outside potential alone, with periodic images, for a fluid that books its work as heat.
    [[nodiscard]] bool has_levels() const { return !levels_.empty(); }
    [[nodiscard]] const Real* level(std::size_t row) const { return numbers_.at(levels_[row]); }

    /// The part of gravity that is in the potential.
    [[nodiscard]] const Vector& tilt() const { return tilt_; }

private:
    struct Acceleration {
        std::array<std::size_t, D> places{};
        bool uniform = true;
    };

    [[nodiscard]] const Acceleration& acceleration_of(std::size_t row) const {
        return accelerations_[accelerations_.size() > 1 ? row : 0];
    }

    Site<D> find_closed_axes(const Vector& gravity, const FlagField<Lattice>& walls,
                             const Site<D>& box) {
        Site<D> solid_layer{};
        for (std::size_t axis = 0; axis < D; ++axis) {
            const auto& counts = walls.solid_by_layer(axis);
            const auto full = static_cast<std::int64_t>(volume(box)) / box[axis];
            if (const auto found = std::ranges::find(counts, full); found != counts.end()) {
                solid_layer[axis] = static_cast<int>(found - counts.begin());
                tilt_[axis] = gravity[axis];
            }
        }
        return solid_layer;
    }

    void add_potentials(const Fields& fields, const SolidRows<Lattice, Real>& solids,
                        const Box& grid, const Site<D>& solid_layer, Writer& writer) {
        const Site<D> box = grid.whole();
        const auto fall = [&](std::size_t axis, int x) {
            return tilt_[axis] * (wrap(x - solid_layer[axis], box[axis]) - 0.5 * box[axis]);
        };
        std::vector<double> along_x(grid.sites_in(1));
        for (int x = 0; x < grid.width(); ++x) {
            along_x.data()[x] = fall(0, x);
        }
        for (std::size_t index = 0; index < grid.rows(); ++index) {
            const Site<D> site = grid.whole_site(0, grid.row_at(index));
            const double across = fall(1, site[1]) + (D > 2 ? fall(D - 1, site[D - 1]) : 0);
            const Real* of_walls = solids.potential(index);
            potentials_.push_back(writer.keep([&](Real* row) {
                for (std::size_t x = 0; x < along_x.size(); ++x) {
                    row[x] =
                        static_cast<Real>(of_walls[x] + fields.potential(grid.sites_in(index) + x) -
                                          (along_x[x] + across));
                }
            }));
        }
    }

    /// A central difference, or a one-sided one beside a wall.
    static double slope(const Fields& fields, const FlagField<Lattice>& walls, const Box& grid,
                        const Site<D>& site, std::size_t axis) {
        double rise = 0;
        int links = 0;
        for (const int step : {-1, 1}) {
            Site<D> other = site;
            other[axis] += step;
            if (!walls.is_closed(walls.at(other)) && !walls.is_closed(walls.at(site))) {
                rise += step * (fields.potential(index_of(other, grid.size)) -
                                fields.potential(index_of(site, grid.size)));
                ++links;
            }
        }
        return rise / std::max(links, 1);
    }

    RowStore<Real> numbers_;
    Vector tilt_{};
    std::vector<std::size_t> potentials_;     ///< for each row, or none
    std::vector<std::size_t> levels_;         ///< likewise
    std::vector<Acceleration> accelerations_; ///< for each row, one for all, or none
};

} // namespace fluctlb::detail
