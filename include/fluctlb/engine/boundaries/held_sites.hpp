// The sites of held density as the engine meets them. Behind this interface only a program that
// adds a wall or a reservoir compiles them.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include <fluctlb/engine/boundaries/boundary_rule.hpp>
#include <fluctlb/engine/geometry/solid_rows.hpp>
#include <fluctlb/force/forcing.hpp>

namespace fluctlb::detail {

/// What the forces do to the links of one such site.
template <class Lattice>
struct OpenLinks {
    std::array<double, Lattice::dimension> force;
    std::array<OpenLink<double>, Lattice::size> interaction; ///< if the scheme reads fields
    double beside = 0; ///< likewise the mean density of the fluid at their ends
};

/// A reservoir that holds both values resists a flow with about rho c u. So it must not meet
/// another density of its own phase, where c2(density) stays above 0 between the two.
template <class Lattice>
FLUCTLB_SETUP void require_free_passage(const FlagField<Lattice>& walls,
                                        std::span<const WallLabel> held,
                                        FunctionRef<double(double)> c2) {
    for (const WallLabel bath : held) {
        for (const WallLabel other : walls.wall(bath).holds_velocity ? held : held.first(0)) {
            const double from = walls.wall(bath).density;
            const double to = walls.wall(other).density;
            bool drives = std::abs(to - from) > 1e-12 * from;
            for (int n = 1; n < 16 && drives; ++n) {
                drives = c2(from + (to - from) * n / 16) > 0;
            }
            if (drives) {
                refuse("reservoir ", walls.number_of(bath), " holds the density ", from,
                       " and a velocity, and reservoir ", walls.number_of(other),
                       " holds the density ", to,
                       ". The held velocity would throttle the flow between them, so no step was "
                       "taken. "
                       "Leave it out with set_reservoir, as in {.density = ",
                       from, "}.");
            }
        }
    }
}

/// All ranks call the members that take a step or the collectives together.
template <class Lattice, class Real>
class HeldSites {
public:
    using Storage = Populations<Lattice, Real>;
    using Step = BoundaryStep<Lattice, Real>;
    /// Sets the open links of the site at x, which has this density.
    using FindLinks =
        FunctionRef<void(int x, std::uint32_t open, double density, OpenLinks<Lattice>&)>;

    virtual ~HeldSites() = default;
    [[nodiscard]] virtual std::unique_ptr<HeldSites> clone() const = 0;

    /// Of the reservoirs that hold a density, in rising order.
    [[nodiscard]] virtual std::span<const WallLabel> labels() const = 0;

    /// Writes the density of each held site of an own row into these rows.
    virtual void write_densities(const Storage& populations, const FlagField<Lattice>& walls,
                                 const SolidRows<Lattice, Real>& solids, Row row,
                                 std::span<Real* const> to) const = 0;

    virtual void begin_step(const Step& step) = 0;
    /// Runs a row's collision and its own around that, and resets the sites that are not fluid.
    /// Without any force `find_links` may be empty.
    virtual void collide(Storage& populations, const SolidRows<Lattice, Real>& solids, Row row,
                         const FindLinks& find_links, Action collide_row) = 0;
    virtual void end_step(const Step& step) const = 0;

    /// Adds, by label, a multiple of the mass that has left the fluid but that no step has counted.
    virtual void add_arrived(std::span<double> masses, double factor, const Storage& populations,
                             const Collectives& collectives) const = 0;
    /// Gives each open link the population of a fluid in equilibrium, unless it was open among
    /// `old` too. That fluid rests, or has these velocities at the held sites.
    virtual void
    open_links(Storage& populations, const FlagField<Lattice>& walls, const FlagField<Lattice>* old,
               std::span<const std::array<double, Lattice::dimension>> velocities) const = 0;
    /// Copies those entries of a row of population i that the next step will read.
    virtual void copy_arrived(std::size_t i, Row row, const Real* from, Real* to) const = 0;
};

} // namespace fluctlb::detail
