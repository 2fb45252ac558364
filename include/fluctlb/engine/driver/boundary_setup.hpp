// Sets shear and the body force, and refuses what the scheme cannot honor. A refusal leaves
// the fluid as it was.
#pragma once

#include <array>
#include <cstddef>
#include <utility>

#include <fluctlb/engine/driver/engine.hpp>
#include <fluctlb/engine/geometry/surface_checks.hpp>
#include <fluctlb/thermo/wetting.hpp>

namespace fluctlb::detail {

template <std::size_t D>
void require_shear(const SchemeTraits& scheme, const LeesEdwardsPlane<D>& plane) {
    if (!scheme.takes_shear) {
        refuse("the shear rate is ", plane.rate(),
               ", but with these policies it must be 0. Shear works with NoForce, BodyForce, "
               "BalancedForce, ReversibleForce and MixtureForce, and not with SwiftMRT. Use one of "
               "those, or two sliding walls.");
    }
}

template <std::size_t D>
void require_surface(const SchemeTraits& scheme, const WallSurface<D>& surface) {
    if (surface.is_reservoir && !scheme.takes_reservoirs) {
        refuse("these policies take no reservoir. Reservoirs work with NoForce, BodyForce, "
               "BalancedForce and ReversibleForce, and not with SwiftMRT. Use one of those, or "
               "drive the fluid with a body force.");
    }
    if (surface.slips() && scheme.reads_fields && !scheme.wets_walls) {
        refuse("the slip length is ", surface.given.slip_length,
               ", but with these policies it must be 0. Slip works with NoForce, BodyForce, "
               "BalancedForce, ReversibleForce and MixtureForce, and not with SwiftMRT. Use one of "
               "those.");
    }
    if (surface.holds_temperature() && scheme.transports != Transported::relative_temperature) {
        refuse("the wall's relative temperature is ", surface.temperature,
               ", but this fluid has the same one everywhere. Use ThermalForce, or leave it out.");
    }
    // Their steps pass mass from site to site, which the field would not follow.
    if (scheme.has_field() && (surface.turns() || surface.slides_at_a_slant())) {
        refuse(
            "the wall has the velocity ", surface.given.velocity, " and turns at the rate ",
            surface.given.rotation.rate, ", but beside a ", name_of(scheme.transports),
            " it must rest or slide along one axis. Align it with the lattice, or drive the fluid "
            "with a body force.");
    }
}

/// The box's image slides along x, and would take its potential along.
template <class Lattice, class Real>
void require_level_at_plane(const Engine<Lattice, Real>& engine,
                            const OutsideFields<Lattice::dimension, Real>& outside) {
    const auto& grid = engine.grid();
    FirstFault sloping(engine.domain());
    grid.for_each_own_site([&](const auto& site, std::size_t held, std::size_t /*own*/) {
        if ((site[1] == 0 || site[1] == grid.whole()[1] - 1) && site[0] > 0 &&
            outside.potential(held) != outside.potential(held - 1)) {
            sloping.add(site);
        }
    });
    if (const auto site = sloping.site()) {
        refuse("the potential varies along x at site ", *site,
               ", but under shear it must not in the first and the last y: the sliding plane lies "
               "there. Let it level off, or shear the fluid with two sliding walls.");
    }
}

/// `plane` stands in for that of the conditions.
template <class Lattice, class Real>
void require_supported(const Engine<Lattice, Real>& engine,
                       const BoundaryConditions<Lattice, Real>& given,
                       const LeesEdwardsPlane<Lattice::dimension>& plane) {
    const SchemeTraits& scheme = engine.traits();
    const FlagField<Lattice>& walls = given.walls;
    walls.validate();
    plane.validate();
    for (int label = 1; label <= walls.count(); ++label) {
        require_surface(scheme, walls.wall(static_cast<WallLabel>(label)));
    }
    if (!scheme.takes_walls && !walls.empty()) {
        refuse("SpectralNoise needs a periodic box, and so takes no walls. Use FDBENoise.");
    }
    if (plane.exists()) {
        require_shear(scheme, plane);
    }
    if (plane.exists() && given.outside.has_potential()) {
        require_level_at_plane(engine, given.outside);
    }
    if (plane.exists() && !walls.empty()) {
        if (const auto& solid = walls.solid_by_layer(1); solid.front() + solid.back() > 0) {
            refuse(
                walls.numbers_of(Kind::reservoir) > 0 ? "walls and reservoirs hold "
                                                      : "walls hold ",
                solid.front() + solid.back(), " sites at y = 0 and y = ", solid.size() - 1,
                ", but under shear must hold none: the sliding plane lies there. Move the walls, "
                "or shear the fluid with two sliding walls.");
        }
    }
}

/// h of the wall energy -h rho, for a contact angle other than 90 degrees.
template <class Force>
double affinity_for(const Force& force, double degrees) {
    if constexpr (wets_walls<Force>) {
        return wall_affinity(force.free_energy, degrees);
    } else {
        refuse("the contact angle is ", degrees,
               " degrees, but only BalancedForce, ReversibleForce and MixtureForce can honor one. "
               "Use one of them, or leave the angle out.");
    }
}

/// Each member is a call that all ranks make together.
template <class Lattice, class Real>
class BoundarySetup {
public:
    static constexpr std::size_t D = Lattice::dimension;
    using Vector = std::array<double, D>;

    Engine<Lattice, Real>& engine;
    typename Engine<Lattice, Real>::MakeBounded make_bounded;

    void set_shear_rate(double rate) const;
    /// A new force is made and checked in `spare`, which then trades places with the old one.
    void set_body_force(ForceField<D, Real>& spare, const Vector& uniform) const;
    void set_body_force(ForceField<D, Real>& spare,
                        FunctionRef<void(ForceField<D, Real>&)> fill) const;

private:
    void swap_body_force(ForceField<D, Real>& next) const;
};

template <class Lattice, class Real>
void BoundarySetup<Lattice, Real>::set_shear_rate(double rate) const {
    const auto set = [&] {
        auto plane = engine.boundaries().plane();
        plane.set_rate(rate);
        require_supported(engine, engine.boundaries().conditions(), plane);
        if (engine.bodies() != nullptr) {
            require_shear_for_colloids(engine.traits(), plane);
        }
        engine.change_boundaries(make_bounded, false, [&](auto& own) { own.set_plane(plane); });
    };
    engine.collectives().call(set, "set_shear_rate", rate);
}

template <class Lattice, class Real>
void BoundarySetup<Lattice, Real>::set_body_force(ForceField<D, Real>& spare,
                                                  const Vector& uniform) const {
    engine.collectives().call([&] { swap_body_force(spare.set(uniform)); }, "set_body_force",
                              uniform);
}

template <class Lattice, class Real>
void BoundarySetup<Lattice, Real>::set_body_force(
    ForceField<D, Real>& spare, FunctionRef<void(ForceField<D, Real>&)> fill) const {
    const auto set = [&] {
        fill(spare);
        swap_body_force(spare);
    };
    engine.collectives().call(set, "set_body_force");
}

/// The observed velocity holds half of the force, so a run that is not yet under way starts anew.
template <class Lattice, class Real>
void BoundarySetup<Lattice, Real>::swap_body_force(ForceField<D, Real>& next) const {
    next.validate();
    engine.change_boundaries(make_bounded, true, [&](auto& own) { std::swap(own.force(), next); });
}

FLUCTLB_PRECOMPILE_BY_ENGINE(BoundarySetup)

} // namespace fluctlb::detail
