// The composition of a mixture beside colloids. The stencils see the covered sites as a wall; this
// adds what that wall does by moving.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <fluctlb/engine/colloids/colloid_links.hpp>
#include <fluctlb/engine/driver/engine_declaration.hpp>
#include <fluctlb/parallel/exact_sum.hpp>

namespace fluctlb::detail {

/// The composition of all held sites: the own ones as stored, and a copy of the ghost layers.
template <class Lattice, class Real>
class Composition {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t Q = Lattice::size;
    using Run = Engine<Lattice, Real>;

public:
    /// Of what a colloid has taken from the mixture, the share that it gives back in a step. That
    /// keeps up with the sites that it covers. A faster return would shake an interface.
    static double return_rate(double speed) { return std::max(speed, 1.0 / 4096); }

    /// All ranks construct it together.
    explicit Composition(const Run& engine)
        : engine_(engine), ghosts_(engine.domain().ghost_layers, engine.grid().sites_in(1)) {
        const Collectives& collectives = engine.collectives();
        if (collectives.serial()) {
            return;
        }
        const HaloPlan& plan = engine.domain().ghost_layers;
        collectives.synchronize("the composition beside colloids");
        ghosts_.post(collectives, plan, 1, [&](const HaloRow& own, Real* to) {
            std::copy_n(engine.populations().carried(0, own.row), engine.grid().width(), to);
        });
        collectives.communicator().wait();
    }

    /// It is 0 in a solid.
    [[nodiscard]] double at(int x, Row row) const {
        const auto& grid = engine_.grid();
        if (!is_fluid(x, row)) {
            return 0;
        }
        return grid.subdomain.owns(row)
                   ? engine_.populations().carried(0, row)[x]
                   : ghosts_.received(engine_.domain().ghost_arrivals[grid.index(row)])[x];
    }

    [[nodiscard]] bool is_fluid(int x, Row row) const {
        return engine_.boundaries().is_fluid(engine_.grid().first_site(row) +
                                             static_cast<std::size_t>(x));
    }

    /// The mean of the fluid beside a site in an own row, if there is any.
    [[nodiscard]] std::optional<double> beside(int x, Row row) const {
        const auto& grid = engine_.grid();
        double sum = 0;
        double weight = 0;
        for (std::size_t i = 1; i < Q; ++i) {
            const Site<D>& c = Lattice::velocities[i];
            const Row next = grid.neighbor(row, c);
            if (const int next_x = wrap_once(x + c[0], grid.width()); is_fluid(next_x, next)) {
                sum += Lattice::weights[i] * at(next_x, next);
                weight += Lattice::weights[i];
            }
        }
        return weight > 0 ? std::optional(sum / weight) : std::nullopt;
    }

    /// For each shape, the mean of the fluid within 2 to 3 sites. All ranks call it together.
    [[nodiscard, gnu::noinline]] std::vector<double>
    around(std::span<const ColloidShape<D>> shapes) const {
        std::vector<ExactSum> sums(shapes.size());
        std::vector<std::int64_t> counts(shapes.size());
        for (std::size_t n = 0; n < shapes.size(); ++n) {
            shapes[n].for_each_site_around(shapes[n].reach() + 3, [&](const Site<D>& offset) {
                const Site<D> site = shapes[n].in_box(offset);
                if (const auto row = engine_.grid().subdomain.owning(row_of(site));
                    row && is_fluid(site[0], *row)) {
                    sums[n].add(at(site[0], *row));
                    ++counts[n];
                }
            });
        }
        sum_over_ranks(sums, engine_.collectives());
        sum_over_ranks(counts, engine_.collectives());
        std::vector<double> means(shapes.size());
        for (std::size_t n = 0; n < shapes.size(); ++n) {
            means[n] = counts[n] > 0 ? sums[n].total({}) / static_cast<double>(counts[n]) : 0;
        }
        return means;
    }

private:
    const Run& engine_;
    HaloExchange<Real> ghosts_;
};

/// Gives the fluid sites of a colloid's links what its surface sweeps along, and w `extra` each.
/// Returns the total, on the own sites.
template <class Lattice, class Real, std::size_t D = Lattice::dimension>
ExactSum sweep_composition(Populations<Lattice, Real>& populations,
                           const ColloidLinks<Lattice, Real>& links, const Screw<D>& motion,
                           double extra) {
    Real* stored = populations.array(Lattice::size);
    const Real* sharpened = populations.array(Lattice::size + 1);
    ExactSum total;
    for (std::size_t i = 1; i < Lattice::size; ++i) {
        const auto speed = links.speed_along(i, motion, 0);
        for (const auto& link : links.along(i)) {
            const std::size_t site = link.places[0];
            const double gain =
                Lattice::weights[i] * (extra - 2 / cs2 * sharpened[site] * speed(link));
            stored[site] += static_cast<Real>(gain);
            total.add(gain);
        }
    }
    return total;
}

} // namespace fluctlb::detail
