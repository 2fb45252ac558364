// Sets shear and the body force, and refuses what the scheme cannot honor. A refusal leaves
// the fluid as it was.
#pragma once

#include <array>
#include <cstddef>
#include <utility>

#include <fluctlb/engine/driver/engine.hpp>
#include <fluctlb/thermo/wetting.hpp>

namespace fluctlb::detail {

template <std::size_t D>
void require_shear(const SchemeTraits& scheme, const LeesEdwardsPlane<D>& plane) {
    if (!scheme.takes_shear) {
        refuse("the shear rate is ", plane.rate(),
               ", but with these policies it must be 0. Shear works with NoForce, BodyForce, "
               "BalancedForce and ReversibleForce, and not with SwiftMRT. Use one of those, or two "
               "sliding walls.");
    }
}

template <class Lattice>
void require_supported(const SchemeTraits& scheme, const FlagField<Lattice>& walls,
                       const LeesEdwardsPlane<Lattice::dimension>& plane) {
    walls.validate();
    plane.validate();
    if (!scheme.takes_walls && !walls.empty()) {
        refuse("SpectralNoise needs a periodic box, and so takes no walls. Use FDBENoise.");
    }
    if (plane.exists()) {
        require_shear(scheme, plane);
    }
    if (plane.exists() && !walls.empty()) {
        if (const auto& solid = walls.solid_by_layer(1); solid.front() + solid.back() > 0) {
            refuse(
                "walls hold ", solid.front() + solid.back(),
                " sites at y = 0 and y = ", solid.size() - 1,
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
               " degrees, but only BalancedForce and ReversibleForce can honor one. Use one of "
               "them, or leave the angle out.");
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
        require_supported(engine.traits(), engine.boundaries().walls(), plane);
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
