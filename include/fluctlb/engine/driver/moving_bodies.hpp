// The colloids as the engine meets them. Behind this interface only a program that adds one, or
// loads a checkpoint, compiles them.
#pragma once

#include <array>
#include <cstddef>
#include <memory>

#include <fluctlb/core/field.hpp>
#include <fluctlb/engine/kernels/kernel_interface.hpp>
#include <fluctlb/noise/philox.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
class Engine;

/// Every rank has all bodies, and all ranks call the members that take the engine together.
template <class Lattice, class Real>
class MovingBodies {
public:
    static constexpr std::size_t D = Lattice::dimension;
    using Run = Engine<Lattice, Real>;
    using Boundaries = BoundaryHandling<Lattice, Real>;
    using Vector = std::array<double, D>;
    using Totals = std::array<double, 1 + D>; ///< a mass, and then a momentum

    virtual ~MovingBodies() = default;
    [[nodiscard]] virtual std::unique_ptr<MovingBodies> clone() const = 0;

    /// Refuses boundaries, or options, that the bodies could not have.
    virtual void require_fit(const Run& engine, const Boundaries& boundaries) const = 0;
    virtual void require_fit(const KernelInterface<Lattice, Real>& kernels) const = 0;
    /// Marks the covered sites, after the boundaries or the options have changed.
    virtual void attach(const Run& engine, Boundaries& boundaries, bool new_options) = 0;
    /// Gives the bodies their given velocities again, and forgets what they owe the fluid.
    virtual void begin_run(const Run& engine, Boundaries& boundaries) = 0;

    /// Before anything has changed, so that it may refuse the step.
    virtual void begin_step(Run& engine) = 0;
    /// Just after streaming, in place of the rule of a Lees-Edwards plane. Returns the momentum
    /// that the bodies took from a transported field, and not from the populations.
    virtual Vector exchange(Run& engine) = 0;
    /// After the boundary rules.
    virtual void move(Run& engine, Boundaries& boundaries) = 0;

    /// Adds thermal velocities. Returns the mass that got them, and its gain of momentum.
    virtual Totals thermalize(double kT, const PhiloxKeys<std::uint64_t>& keys,
                              std::uint64_t time) = 0;
    /// Adds to the velocity of that mass.
    virtual void accelerate(std::size_t axis, double speed) = 0;

    [[nodiscard]] virtual std::size_t size() const = 0;
    /// What the bodies add to the totals of the fluid sites.
    [[nodiscard]] virtual Totals totals(const Run& engine) const = 0;
    /// Shows each covered site of the whole box, with the velocity there.
    virtual void for_each_covered(const Run& engine,
                                  FunctionRef<void(const Site<D>&, const Vector&)> visit) const = 0;
    /// Sets each covered site of the own block to its body's mean momentum flux.
    virtual void paint_stress(const Run& engine, std::size_t alpha, std::size_t beta,
                              Field<D>& own) const = 0;
    /// By lubrication and repulsion, in the last step.
    [[nodiscard]] virtual Vector force_on(WallLabel wall) const = 0;
};

/// The rules of the others pass mass from site to site, and so would lose it in a colloid.
template <std::size_t D>
void require_wall_for_colloids(const WallSurface<D>& wall) {
    if (wall.is_reservoir) {
        refuse("a fluid cannot have both colloids and a reservoir, into which they would "
               "drift. Drive it with a body force.");
    }
    if (wall.slips() || wall.turns() || wall.slides_at_a_slant()) {
        refuse("a wall has the slip length ", wall.given.slip_length, ", the velocity ",
               wall.given.velocity, " and the rate of turning ", wall.given.rotation.rate,
               ", but beside colloids it must not slip, and must rest or slide along one "
               "axis. Change the wall, or drive the fluid with a body force.");
    }
}

/// The stencils of a mixture cannot see a colloid across the plane.
template <std::size_t D>
void require_shear_for_colloids(const SchemeTraits& scheme, const LeesEdwardsPlane<D>& plane) {
    if (scheme.reads_fields && plane.exists()) {
        refuse("the shear rate is ", plane.rate(), " and the offset ", plane.offset(),
               ", but a mixture with colloids can have no sliding plane. Shear it with two "
               "sliding walls.");
    }
}

} // namespace fluctlb::detail
