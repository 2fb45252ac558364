// Adds colloids, changes them and shows them.
#pragma once

#include <cstddef>
#include <memory>

#include <fluctlb/engine/colloids/suspension_sites.hpp>
#include <fluctlb/engine/observables/wall_force.hpp>

namespace fluctlb::detail {

/// Each public member is a call that all ranks make together. A refusal leaves the fluid as it was.
template <class Lattice, class Real>
class ColloidChanges {
public:
    static constexpr std::size_t D = Lattice::dimension;
    using Vector = std::array<double, D>;

    Engine<Lattice, Real>& engine;
    typename Engine<Lattice, Real>::MakeBounded make_bounded;

    int add(const Colloid<D>& colloid) const;
    void set(int number, const Colloid<D>& colloid) const;
    void set_force(int number, const Vector& force, const Axial<D>& torque) const;

    [[nodiscard]] static const RigidBody<D>& body(const Engine<Lattice, Real>& engine, int number);

private:
    using Bodies = Suspension<Lattice, Real>;

    [[nodiscard]] Bodies& own() const { return static_cast<Bodies&>(*engine.bodies()); }

    /// `old` with all that a user may set.
    [[nodiscard]] RigidBody<D> changed(RigidBody<D> old, Colloid<D> given) const {
        if ((given.force != Vector{} && given.force != old.force) ||
            (given.torque != Axial<D>{} && given.torque != old.torque)) {
            refuse("the colloid has the force ", given.force, " and the torque ", given.torque,
                   ", but those tell what the fluid did to it, and cannot be set. Leave them out, "
                   "and pull it with set_colloid_force.");
        }
        given.force = old.force;
        given.torque = old.torque;
        static_cast<Colloid<D>&>(old) = given;
        require_colloid(old, engine.grid().whole());
        take_into_box(old, engine.grid().whole(), engine.boundaries().plane());
        old.given_motion = old.motion();
        return old;
    }

    auto call_with(const auto& action, const Colloid<D>& colloid, const auto&... head) const {
        return engine.collectives().call(action, head..., colloid.position, colloid.radius,
                                         colloid.mass, colloid.velocity, colloid.spin,
                                         colloid.fixed, colloid.contact_angle_degrees);
    }
};

template <class Lattice, class Real>
auto ColloidChanges<Lattice, Real>::body(const Engine<Lattice, Real>& engine, int number)
    -> const RigidBody<D>& {
    const Bodies* all = Bodies::of(engine);
    if (all == nullptr) {
        refuse("the colloid's number is ", number, ", but the fluid has none. Call add_colloid.");
    }
    return all->state()
        .bodies[checked_index("the colloid's number", number, static_cast<int>(all->size()))];
}

template <class Lattice, class Real>
FLUCTLB_SETUP int ColloidChanges<Lattice, Real>::add(const Colloid<D>& colloid) const {
    const auto add = [&] {
        const RigidBody<D> added = changed({}, colloid);
        const Bodies none;
        const Bodies& before = engine.bodies() == nullptr ? none : own();
        const std::size_t number = before.size();
        before.require_place(engine, number, added);
        keep_wall_forces(engine, {});
        if (number == 0) {
            engine.set_bodies(std::make_unique<Bodies>());
        }
        engine.change_boundaries(make_bounded, false,
                                 [&](auto& boundaries) { own().add(engine, boundaries, added); });
        return static_cast<int>(number);
    };
    return call_with(add, colloid, "add_colloid");
}

template <class Lattice, class Real>
void ColloidChanges<Lattice, Real>::set(int number, const Colloid<D>& colloid) const {
    const auto set = [&] {
        const RigidBody<D> next = changed(body(engine, number), colloid);
        const auto place = static_cast<std::size_t>(number);
        own().require_place(engine, place, next);
        keep_wall_forces(engine, {});
        engine.change_boundaries(make_bounded, false, [&](auto& boundaries) {
            own().set(engine, boundaries, place, next);
        });
    };
    call_with(set, colloid, "set_colloid", number);
}

template <class Lattice, class Real>
void ColloidChanges<Lattice, Real>::set_force(int number, const Vector& force,
                                              const Axial<D>& torque) const {
    const auto set = [&] {
        RigidBody<D> next = body(engine, number);
        next.applied = screw_of<D>(force, torque);
        require_applied(next);
        own().set_applied(static_cast<std::size_t>(number), next.applied);
    };
    engine.collectives().call(set, "set_colloid_force", number, force, torque);
}

FLUCTLB_PRECOMPILE_BY_ENGINE(ColloidChanges)

} // namespace fluctlb::detail
