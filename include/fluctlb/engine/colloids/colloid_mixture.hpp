// A mixture beside colloids. The stencils see the covered sites as a wall; this adds what that wall
// does by moving, and the force on it.
//
// The pressure tensor is phi mu I + Pi, with Pi = kappa g g - (f + kappa g^2/2) I and g = grad phi.
// The first part acts on the links, where it is the transpose of the flux that the surface drives.
// Pi would feel the staircase. Since div Pi = -mu g, its force is taken further out, as
// sum (Pi.grad s - s mu g) for a window s that is 1 at the surface and falls to 0.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <vector>

#include <fluctlb/engine/colloids/colloid_links.hpp>
#include <fluctlb/engine/driver/engine_declaration.hpp>

namespace fluctlb::detail {

inline std::atomic<bool> has_warned_of_trembling = false;

/// The composition of all held sites, as it is just after streaming.
template <class Lattice, class Real>
class ColloidMixture {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t Q = Lattice::size;
    using Vector = std::array<double, D>;
    using Run = Engine<Lattice, Real>;

public:
    /// Of what a colloid has taken from the mixture, it gives this share back in each step.
    static constexpr double return_rate = 1.0 / 256;

    struct Sums {
        Screw<D, FixedSum> load; ///< about the base site
        FixedSum pressure;       ///< times w, over the links
    };

    explicit ColloidMixture(const Run& engine) : engine_(engine), phi_(engine.grid().sites()) {
        const auto& grid = engine.grid();
        for (std::size_t n = 0; n < grid.own_rows(); ++n) {
            const Row row = grid.own_row(n);
            const Real* stored = engine.populations().carried(0, row);
            const std::size_t first = grid.first_site(row);
            const WallLabel* labels = engine.boundaries().labels_from(first);
            for (std::size_t x = 0; x < grid.sites_in(1); ++x) {
                phi_[first + x] = labels[x] == 0 ? stored[x] : 0;
                largest_ = std::max(largest_, std::abs(phi_[first + x]));
            }
        }
        engine.domain().fill_ghost_layers(phi_.data());
        largest_ = engine.collectives().reduce(largest_,
                                               [](double a, double b) { return std::max(a, b); });
    }

    /// For sums of the composition.
    [[nodiscard]] FixedPoint fixed() const { return FixedPoint(largest_); }

    /// From the own sites.
    [[nodiscard]] Sums load_on(const Colloid<D>& colloid, const ColloidShape<D>& shape,
                               const FixedPoint& fixed) const {
        const auto& grid = engine_.grid();
        const int reach = static_cast<int>(colloid.radius + window_end) + 1;
        const double furthest = colloid.radius + window_end + 1;
        Sums sums{};
        for_each_row_offset<D>(-reach, reach + 1, [&](Site<D> offset) {
            const Site<D> first = shape.in_box(offset);
            const Row row = grid.subdomain.holding(row_of(first));
            for (offset[0] = -reach; offset[0] <= reach + 1 && grid.subdomain.owns(row);
                 ++offset[0]) {
                const Place place{wrap(first[0] + offset[0], grid.width()), row};
                if (length_of(shape.arm(offset)) < furthest && label_at(place) == 0) {
                    add_site(colloid.radius, shape, offset, place, fixed, sums);
                }
            }
        });
        return sums;
    }

    /// The mean of the fluid beside a site in an own row.
    [[nodiscard]] double around(int x, Row row) const {
        double sum = 0;
        double weight = 0;
        for (std::size_t i = 1; i < Q; ++i) {
            if (const Place next = neighbor({x, row}, i); label_at(next) == 0) {
                sum += Lattice::weights[i] * phi_[index(next)];
                weight += Lattice::weights[i];
            }
        }
        return weight > 0 ? sum / weight : 0;
    }

    /// For a site that changes. In an interface that costs an energy which no heat bath pays.
    void warn_if_in_interface(double phi) const {
        const auto [energy, potential, curvature, kappa] = engine_.kernels().mixture_energy(phi);
        if (engine_.traits().kT > 0 && curvature < 0 && !has_warned_of_trembling.exchange(true)) {
            std::fputs(
                "fluctlb: warning: a colloid lies in an interface, where it is too warm: by "
                "about 6% if kT is 1/250 of the tension, and several times over if kT is far "
                "less. Measure its velocity's variance before you trust its Brownian motion. "
                "See docs/colloids.md.\n",
                stderr);
        }
    }

private:
    /// The gaps to the surface between which the window falls.
    static constexpr double window_begin = 1;
    static constexpr double window_end = 3;

    struct Place {
        int x;
        Row row;
    };

    struct Local {
        double phi;
        double mu;
        double pressure; ///< of the bulk
        Vector gradient;
        std::array<Vector, D> stress; ///< Pi
    };

    [[nodiscard]] Place neighbor(const Place& place, std::size_t i) const {
        const Site<D>& c = Lattice::velocities[i];
        return {wrap_once(place.x + c[0], engine_.grid().width()),
                engine_.grid().neighbor(place.row, c)};
    }
    [[nodiscard]] std::size_t index(const Place& place) const {
        return engine_.grid().first_site(place.row) + static_cast<std::size_t>(place.x);
    }
    [[nodiscard]] WallLabel label_at(const Place& place) const {
        return *engine_.boundaries().labels_from(index(place));
    }

    [[nodiscard]] Local local_at(const Place& place) const {
        const double phi = phi_[index(place)];
        const auto [energy, potential, curvature, kappa] = engine_.kernels().mixture_energy(phi);
        const std::size_t row = engine_.grid().index(place.row);
        Local local{phi,
                    (1 + engine_.boundaries().solids().cut_cells(row)[place.x]) * potential +
                        engine_.boundaries().potential_row(row)[place.x],
                    phi * potential - energy,
                    {},
                    {}};
        std::array<std::array<double, 2>, D> rises{}; // along each axis and against it
        for (std::size_t i = 1; i < Q; ++i) {
            const Place next = neighbor(place, i);
            const double rise = label_at(next) == 0 ? phi_[index(next)] - phi : 0;
            const Vector c = position_of(Lattice::velocities[i]);
            local.mu -= kappa * 2 / cs2 * Lattice::weights[i] * rise;
            local.gradient = plus(local.gradient, Lattice::weights[i] / cs2 * rise, c);
            for (std::size_t axis = 0; axis < D && dot(c, c) == 1; ++axis) {
                rises[axis][c[axis] > 0 ? 0 : 1] += c[axis] * rise;
            }
        }
        // As the free energy counts g^2 on the two links, and the first integral of a flat profile
        // their product.
        double isotropic = -energy;
        for (const auto& [ahead, behind] : rises) {
            isotropic -= kappa * (ahead * ahead + behind * behind) / 4;
        }
        const Vector g =
            array_of<D>([&](auto axis) { return (rises[axis][0] + rises[axis][1]) / 2; });
        for (std::size_t axis = 0; axis < D; ++axis) {
            local.stress[axis] = plus(Vector{}, kappa * g[axis], g);
            local.stress[axis][axis] += isotropic;
        }
        return local;
    }

    static double window(double gap) {
        const double t = std::clamp((window_end - gap) / (window_end - window_begin), 0.0, 1.0);
        return t * t * (3 - 2 * t);
    }

    void add_site(double radius, const ColloidShape<D>& shape, const Site<D>& offset,
                  const Place& place, const FixedPoint& fixed, Sums& sums) const {
        const auto window_at = [&](const Site<D>& at) {
            return window(length_of(shape.arm(at)) - radius);
        };
        const Local local = local_at(place);
        const double here = window_at(offset);
        Vector slope{}; // of the window, in which a solid's surface lies halfway along the link
        Vector area{};
        double weight = 0;
        for (std::size_t i = 1; i < Q; ++i) {
            const Site<D> there = moved(offset, Lattice::velocities[i]);
            const Vector c = position_of(Lattice::velocities[i]);
            const double own = shape.chord(there).holds(there[0]) ? 1 : 0;
            const double rise =
                label_at(neighbor(place, i)) == 0 ? window_at(there) - here : 2 * (own - here);
            slope = plus(slope, Lattice::weights[i] / cs2 * rise, c);
            area = plus(area, 2 / cs2 * Lattice::weights[i] * own, c);
            weight += Lattice::weights[i] * own;
        }
        const Vector on_links = plus(Vector{}, local.phi * local.mu, area);
        const Vector further_out = array_of<D>([&](auto axis) {
            return dot(local.stress[axis], slope) - here * local.mu * local.gradient[axis];
        });
        // Turning a colloid changes no free energy, so the second force acts at the center.
        const auto torque = plus(components(cross(position_of(offset), on_links)), 1,
                                 components(cross(shape.center(), further_out)));
        unroll<D>(
            [&](auto axis) { sums.load[axis].add(fixed(on_links[axis] + further_out[axis])); });
        unroll<rotations<D>>([&](auto k) { sums.load[D + k].add(fixed(torque[k])); });
        sums.pressure.add(fixed(weight * local.pressure));
    }

    const Run& engine_;
    std::vector<double> phi_;
    double largest_ = 0;
};

/// Gives the fluid sites of a colloid's links what its surface sweeps along, and w `extra` each.
/// Returns the total, on the own sites.
template <class Lattice, class Real, std::size_t D = Lattice::dimension>
FixedSum sweep_composition(Populations<Lattice, Real>& populations,
                           const ColloidLinks<Lattice, Real>& links, const Screw<D>& motion,
                           double extra, const FixedPoint& fixed) {
    Real* stored = populations.array(Lattice::size);
    const Real* sharpened = populations.array(Lattice::size + 1);
    FixedSum total;
    for (std::size_t i = 1; i < Lattice::size; ++i) {
        const auto speed = links.speed_along(i, motion, 0);
        for (const auto& link : links.along(i)) {
            const std::size_t site = link.places[0];
            const double gain =
                Lattice::weights[i] * (extra - 2 / cs2 * sharpened[site] * speed(link));
            stored[site] += static_cast<Real>(gain);
            total.add(fixed(gain));
        }
    }
    return total;
}

} // namespace fluctlb::detail
