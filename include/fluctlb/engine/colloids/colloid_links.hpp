// The links from a rank's own fluid sites into one colloid, and the bounce-back on them.
//
// A link with the velocity c at the offset d from the base site has E = (c, d x c). These are whole
// numbers, so all sums over links are exact.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <fluctlb/engine/boundaries/boundary_handling.hpp>
#include <fluctlb/engine/colloids/colloid_shape.hpp>
#include <fluctlb/parallel/fixed_sum.hpp>

namespace fluctlb::detail {

/// It keeps the sums over links inside their 64 bits.
inline constexpr double largest_colloid = 256;
/// Every lattice's weights are whole multiples of this.
inline constexpr double weight_unit = 1.0 / 216;

/// The sums of w, w E and w E E^T over a surface, in units of weight.
template <std::size_t D>
struct SurfaceSums {
    std::int64_t weight = 0;
    Screw<D, std::int64_t> opening{}; ///< 0 unless the surface touches another
    Screw<D, Screw<D, std::int64_t>> friction{};
    std::array<std::int64_t, D> to_walls{}; ///< of w c, over the links that a wall has closed
    // With the image k that has a link's fluid site, those of w k E and of w k^2 c_x.
    Screw<D, std::int64_t> sheared{};
    std::int64_t sheared_twice = 0;

    /// The sum of w, to divide by: it is above 0 even where all links are missing.
    [[nodiscard]] double total_weight() const {
        return weight_unit * static_cast<double>(std::max<std::int64_t>(weight, 1));
    }

    /// Over the density, the mass that the bounce-back takes from the fluid. Second, that of each
    /// link times its k. `motion` is at the base site.
    [[nodiscard]] std::array<double, 2> inflow(const Screw<D>& motion, double jump) const {
        const auto along = [&](const Screw<D, std::int64_t>& sums, std::int64_t of_jump) {
            double sum = -jump * static_cast<double>(of_jump);
            for (std::size_t n = 0; n < sums.size(); ++n) {
                sum += static_cast<double>(sums[n]) * motion[n];
            }
            return 2 / cs2 * weight_unit * sum;
        };
        return {along(opening, sheared[0]), along(sheared, sheared_twice)};
    }
};

template <class Lattice, class Real>
class ColloidLinks {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t Q = Lattice::size;
    static constexpr std::size_t N = D + rotations<D>;
    using Storage = Populations<Lattice, Real>;

public:
    struct Link {
        std::array<std::uint32_t, 2> places; ///< of the fluid site and the solid one, in any array
        std::array<std::int16_t, rotations<D>> moment; ///< d x c
        std::int16_t image;                            ///< that has the fluid site
    };

    /// The sums of f and of f E.
    struct Arriving {
        FixedSum mass;
        Screw<D, FixedSum> momentum;
    };

    /// What a bounce-back needs beside the links.
    struct Fluid {
        Storage& populations;
        double density;
        double jump; ///< of a Lees-Edwards plane
        double kT;
    };

    FLUCTLB_KERNEL void find(const ColloidShape<D>& shape, const Storage& populations,
                             const BoundaryHandling<Lattice, Real>& boundaries) {
        const auto& grid = boundaries.grid();
        const std::vector<NearRow> rows = rows_around(shape, boundaries);
        std::vector<const NearRow*> solid_rows;
        for (const NearRow& row : rows) {
            if (row.chord.begin < row.chord.end) {
                solid_rows.push_back(&row);
            }
        }
        const std::ptrdiff_t span = 2 * shape.reach() + 4;
        links_.clear();
        surface_ = {};
        for (std::size_t i = 1; i < Q; ++i) {
            const Site<D> c = Lattice::velocities[i];
            const std::ptrdiff_t ahead = D > 2 ? c[1] + span * c[D - 1] : c[1];
            for (const NearRow* target : solid_rows) {
                const NearRow& row = *(target - ahead);
                if (row.labels == nullptr) {
                    continue;
                }
                const auto fluid = populations.place(row.held);
                const auto solid = populations.place(grid.neighbor(row.held, c)) + c[0];
                Site<D> offset = row.offset;
                for (offset[0] = target->chord.begin - c[0]; offset[0] < target->chord.end - c[0];
                     ++offset[0]) {
                    if (row.chord.holds(offset[0])) {
                        offset[0] = row.chord.end - 1;
                    } else if (const int x = wrap_once(row.base_x + offset[0], grid.width());
                               row.labels[x] == 0) {
                        Link& link = links_.emplace_back();
                        link.places[0] = static_cast<std::uint32_t>(fluid + x);
                        link.places[1] = static_cast<std::uint32_t>(solid + x);
                        set_moment(link, offset, c);
                        link.image = row.image;
                    } else if (row.labels[x] != colloid_label) {
                        unroll<D>([&](auto axis) {
                            surface_.to_walls[axis] += whole_weight(i) * c[axis];
                        });
                    }
                }
            }
            ends_[i] = links_.size();
        }
        sum_surface();
    }

    [[nodiscard]] const SurfaceSums<D>& surface() const { return surface_; }
    [[nodiscard]] std::span<const Link> along(std::size_t i) const {
        return {links_.data() + ends_[i - 1], links_.data() + ends_[i]};
    }

    /// Over the stored populations less their thermal mean, each in the colloid's own image. It
    /// keeps them for the bounce-back.
    FLUCTLB_KERNEL Arriving take_arriving(const Fluid& fluid, const FixedPoint& fixed) {
        FixedSum mass;
        Screw<D, FixedSum> sums{};
        arrived_.resize(links_.size());
        // Most of these loads miss the cache. In a loop of their own many can wait at once.
        for (std::size_t i = 1; i < Q; ++i) {
            const Ends ends = ends_of(fluid.populations, i);
            std::ranges::transform(along(i), arrived_.data() + ends_[i - 1],
                                   [&](const Link& link) { return ends.sent(link); });
        }
        const Real* kept = arrived_.data();
        for (std::size_t i = 1; i < Q; ++i) {
            const double per_image = gain_per_speed(fluid, i) / 2 * fluid.jump * cx(i);
            const double thermal = thermal_mean(i, fluid.kT);
            FixedSum all;
            for (const Link& link : along(i)) {
                const FixedSum f = fixed(*kept++ + (link.image * per_image - thermal));
                all.add(f);
                unroll<N - D>([&](auto k) { sums[D + k].add(f, link.moment[k]); });
            }
            unroll<D>([&](auto axis) { sums[axis].add(all, Lattice::velocities[i][axis]); });
            mass.add(all);
        }
        return {mass, sums};
    }

    /// The speed of the surface along a link, as its fluid site sees it. `motion` is at the base.
    [[nodiscard]] static auto speed_along(std::size_t i, const Screw<D>& motion, double jump) {
        return [=, linear = phase(linear_part<D>(motion), Lattice::velocities[i]),
                per_image = jump * cx(i)](const Link& link) {
            double speed = linear - link.image * per_image;
            unroll<N - D>([&](auto k) { speed += link.moment[k] * motion[D + k]; });
            return speed;
        };
    }

    /// f_i' = f_i - 2 w_i rho e.U/cs2 + w_i extra
    FLUCTLB_KERNEL void bounce_back(const Fluid& fluid, const Screw<D>& motion,
                                    double extra) const {
        const Real* kept = arrived_.data();
        for (std::size_t i = 1; i < Q; ++i) {
            const Ends ends = ends_of(fluid.populations, i);
            const auto speed = speed_along(i, motion, fluid.jump);
            const double gain = gain_per_speed(fluid, i);
            const double given = Lattice::weights[i] * extra;
            for (const Link& link : along(i)) {
                ends.returning(link) = static_cast<Real>(*kept++ + (given - gain * speed(link)));
            }
        }
    }

private:
    struct NearRow {
        Site<D> offset;
        Row held;
        const WallLabel* labels; ///< null unless it is an own row
        typename ColloidShape<D>::Chord chord;
        int base_x;
        std::int16_t image;
    };

    /// The two populations of a link trade places in each step.
    struct Ends {
        const Real* from;
        Real* to;
        std::size_t swapped;

        [[nodiscard]] Real sent(const Link& link) const { return from[link.places[1 - swapped]]; }
        [[nodiscard]] Real& returning(const Link& link) const { return to[link.places[swapped]]; }
    };

    static Ends ends_of(Storage& populations, std::size_t i) {
        Real* forward = populations.array(i);
        Real* back = populations.array(opposites<Lattice>[i]);
        return populations.swapped() ? Ends{back, forward, 1} : Ends{forward, back, 0};
    }

    static std::int64_t whole_weight(std::size_t i) {
        return static_cast<std::int64_t>(std::round(Lattice::weights[i] / weight_unit));
    }
    /// What <rho u u> = kT adds to a population. On a whole surface it has no effect. Where links
    /// are missing it would press colloids together, by about a third of kT.
    static double thermal_mean(std::size_t i, double kT) {
        const Site<D>& c = Lattice::velocities[i];
        return Lattice::weights[i] * kT / (2 * cs2) * (phase(position_of(c), c) / cs2 - D);
    }
    static int cx(std::size_t i) { return Lattice::velocities[i][0]; }
    static double gain_per_speed(const Fluid& fluid, std::size_t i) {
        return 2 / cs2 * Lattice::weights[i] * fluid.density;
    }

    static void set_moment(Link& link, const Site<D>& d, const Site<D>& c) {
        unroll<N - D>([&](auto k) {
            constexpr auto axes = axes_of_rotation<D>(k);
            link.moment[k] =
                static_cast<std::int16_t>(d[axes[0]] * c[axes[1]] - d[axes[1]] * c[axes[0]]);
        });
    }

    /// Those of the shape, and one more on each side.
    static std::vector<NearRow> rows_around(const ColloidShape<D>& shape,
                                            const BoundaryHandling<Lattice, Real>& boundaries) {
        const auto& grid = boundaries.grid();
        std::vector<NearRow> rows;
        for_each_row_offset<D>(-shape.reach() - 1, shape.reach() + 2, [&](const Site<D>& offset) {
            const Site<D> site = shape.in_box(offset);
            const Row held = grid.subdomain.holding(row_of(site));
            rows.push_back({offset, held,
                            grid.subdomain.owns(held)
                                ? boundaries.labels_from(grid.first_site(held))
                                : nullptr,
                            shape.chord(offset), site[0],
                            static_cast<std::int16_t>(shape.image_of(offset[1]))});
        });
        return rows;
    }

    void sum_surface() {
        for (std::size_t i = 1; i < Q; ++i) {
            // Over one direction, the sums of (1, d x c) times itself.
            std::array<std::array<std::int64_t, 1 + N - D>, 1 + N - D> sums{};
            std::array<std::int64_t, 1 + N - D> images{}; // of (1, d x c) times k
            std::int64_t squares = 0;
            for (const Link& link : along(i)) {
                if (link.image != 0) {
                    images[0] += link.image;
                    ++squares;
                    unroll<N - D>([&](auto k) {
                        images[1 + k] += std::int64_t{link.image} * link.moment[k];
                    });
                }
                unroll<N - D>([&](auto k) {
                    sums[0][1 + k] += link.moment[k];
                    unroll<k, N - D>([&](auto l) {
                        sums[1 + k][1 + l] += std::int64_t{link.moment[k]} * link.moment[l];
                    });
                });
            }
            sums[0][0] = std::ssize(along(i));
            const auto w = whole_weight(i);
            const auto factor = [&](std::size_t n) {
                return n < D ? Lattice::velocities[i][n] : 1;
            };
            const auto place = [](std::size_t n) { return n < D ? 0 : 1 + n - D; };
            surface_.weight += w * sums[0][0];
            surface_.sheared_twice += w * cx(i) * squares;
            for (std::size_t a = 0; a < N; ++a) {
                surface_.sheared[a] += w * factor(a) * images[place(a)];
                surface_.opening[a] += w * factor(a) * sums[0][place(a)];
                for (std::size_t b = a; b < N; ++b) {
                    surface_.friction[b][a] = surface_.friction[a][b] +=
                        w * factor(a) * factor(b) * sums[place(a)][place(b)];
                }
            }
        }
    }

    std::vector<Link> links_;
    std::vector<Real> arrived_;
    std::array<std::size_t, Q> ends_{}; ///< of each direction's links
    SurfaceSums<D> surface_;
};

} // namespace fluctlb::detail
