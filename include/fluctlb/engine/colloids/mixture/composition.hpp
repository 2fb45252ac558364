// The composition of a mixture beside colloids. The stencils see the covered sites as a wall; this
// adds what that wall does by moving.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include <fluctlb/engine/colloids/colloid_links.hpp>
#include <fluctlb/engine/driver/engine_declaration.hpp>

namespace fluctlb::detail {

/// The composition of all held sites, as it is just after streaming.
template <class Lattice, class Real>
class Composition {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t Q = Lattice::size;
    using Run = Engine<Lattice, Real>;

public:
    /// Of what a colloid has taken from the mixture, the share that it gives back in a step. That
    /// keeps up with the sites that it covers. A faster return would shake an interface.
    static double return_rate(double speed) { return std::max(speed, 1.0 / 4096); }

    explicit Composition(const Run& engine) : engine_(engine), phi_(engine.grid().sites()) {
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

    /// By its index among the held sites.
    [[nodiscard]] double at(std::size_t site) const { return phi_[site]; }

    /// The mean of the fluid beside a site in an own row.
    [[nodiscard]] double around(int x, Row row) const {
        const auto& grid = engine_.grid();
        double sum = 0;
        double weight = 0;
        for (std::size_t i = 1; i < Q; ++i) {
            const Site<D>& c = Lattice::velocities[i];
            const std::size_t next = grid.first_site(grid.neighbor(row, c)) +
                                     static_cast<std::size_t>(wrap_once(x + c[0], grid.width()));
            if (engine_.boundaries().is_fluid(next)) {
                sum += Lattice::weights[i] * phi_[next];
                weight += Lattice::weights[i];
            }
        }
        return weight > 0 ? sum / weight : 0;
    }

private:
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
