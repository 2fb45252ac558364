// Couples a host code's point particles to the fluid.
#pragma once

#include <cstddef>
#include <numeric>
#include <ranges>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include <fluctlb/coupling/distributed_coupling.hpp>
#include <fluctlb/coupling/site_exchange.hpp>
#include <fluctlb/solver.hpp>
#include <fluctlb/support/archive.hpp>

namespace fluctlb {
namespace detail {

/// Takes this rank's particles, and returns them with their new velocities.
template <class Lattice, class Real, std::size_t D>
std::vector<Particle<D>> exchange_momentum(const CoupledFluid<Lattice, Real>& fluid,
                                           const Coupling& coupling,
                                           std::vector<Particle<D>> particles) {
    auto& engine = fluid.engine;
    engine.require_run();
    if (engine.bodies() != nullptr) {
        refuse("the fluid has ", engine.bodies()->size(),
               " colloids, but point particles need one "
               "without: nothing would keep them out. Make the particles colloids too.");
    }
    validate(coupling, engine.state().couplings);
    const bool serial = engine.collectives().serial();
    if (!serial) {
        particles = particles_touching_block(engine.domain(), particles, coupling.interpolation);
    }
    const Stencils<D> stencils(particles, coupling.interpolation, engine.boundaries());
    auto flows = fluid.flow_at(engine, stencils.own_sites());
    flows.resize(stencils.sites().size(), {});
    Friction<D> friction{
        particles, stencils, std::move(flows),
        coupling,  fluid.kT, {fluid.seed, engine.noise_step(), engine.state().couplings}};
    friction.energies.resize(fluid.heat_capacity > 0 ? friction.flows.size() : 0);
    if (serial) {
        for (std::size_t n = 0; n < particles.size(); ++n) {
            friction.relax_slip(n);
        }
        friction.require_sound();
    } else {
        DistributedCoupling<D> distributed(engine.domain(), friction);
        distributed.update_all();
        engine.collectives().together([&] { friction.require_sound(); });
        particles = distributed.return_to_owners();
    }
    if (!engine.boundaries().walls().empty()) {
        keep_wall_forces(engine, {});
    }
    if (fluid.heat_capacity > 0) {
        add_mechanical_energy(engine, stencils.own_sites(), 1, friction.energies);
    }
    push_sites(engine, stencils.own_sites(), friction.flows, friction.impulses);
    if (fluid.heat_capacity > 0) {
        add_mechanical_energy(engine, stencils.own_sites(), -1, friction.energies);
        heat_sites(engine, stencils.own_sites(), friction.energies, fluid.heat_capacity);
    }
    engine.count_coupling();
    return particles;
}

/// For a host of which every rank has all particles: each rank brings a share.
template <class Lattice, class Real, std::size_t D>
std::vector<Particle<D>> exchange_replicated(const CoupledFluid<Lattice, Real>& fluid,
                                             const Coupling& coupling,
                                             const std::vector<Particle<D>>& all) {
    const Collectives& collectives = fluid.engine.collectives();
    collectives.synchronize(
        all.size(),
        " particles without identities, which all ranks must hold alike, with the checksum ",
        hash_of_bytes(all));
    const auto share = [&](int rank) {
        return all.data() + chunk_start(all.size(), rank, collectives.count());
    };
    const auto own = exchange_momentum<Lattice, Real, D>(
        fluid, coupling, {share(collectives.rank()), share(collectives.rank() + 1)});
    return collectives.all_gather(std::span(own));
}

template <class Lattice, class Real>
auto CoupledFluid<Lattice, Real>::exchange(const Coupling& coupling, Particles particles,
                                           bool replicated) const -> Particles {
    return replicated && !engine.collectives().serial()
               ? exchange_replicated(*this, coupling, particles)
               : exchange_momentum(*this, coupling, std::move(particles));
}

FLUCTLB_PRECOMPILE_BY_ENGINE(CoupledFluid)

/// `update` takes the particles, and returns them with their new velocities.
template <std::size_t D, class Positions, class Velocities, class Masses, class Identities>
void couple(const Collectives& collectives,
            FunctionRef<std::vector<Particle<D>>(std::vector<Particle<D>>)> update,
            const Coupling& coupling, const Positions& positions, Velocities&& velocities,
            const Masses& masses, const Identities& identities) {
    static_assert(std::ranges::borrowed_range<Velocities>,
                  "fluctlb: the velocities are written to, so give your own array and not a copy.");
    const auto exchange = [&] {
        const HostVectors<D, std::remove_reference_t<Velocities>> host("velocities", velocities);
        auto particles = gather_particles<D>(
            HostVectors<D, const Positions>("positions", positions), host, masses, identities);
        particles = update(std::move(particles));
        for (const auto& particle : particles) {
            for (std::size_t axis = 0; axis < D; ++axis) {
                auto& component = host(particle.place, axis);
                component = static_cast<std::remove_reference_t<decltype(component)>>(
                    particle.velocity[axis]);
            }
        }
    };
    collectives.call(exchange, "couple_particles", coupling.friction,
                     static_cast<int>(coupling.interpolation), coupling.dt);
}

} // namespace detail

/// Exchanges momentum between the fluid and the host's particles, and updates their velocities.
/// Call it once for each step; the host moves the particles. If it throws, nothing has changed.
///
/// Positions and velocities are ranges of vectors, or of D numbers for each particle. The masses
/// are a range or one number. The identities are distinct whole numbers, which key the noise.
/// Across ranks, each gives its own particles, wherever in the box they are.
template <class... Policies, std::ranges::random_access_range Positions,
          std::ranges::random_access_range Velocities, class Masses,
          std::ranges::random_access_range Identities>
void couple_particles(Solver<Policies...>& fluid, const Coupling& coupling,
                      const Positions& positions, Velocities&& velocities, const Masses& masses,
                      const Identities& identities) {
    const auto coupled = detail::coupled_fluid(fluid);
    detail::couple<decltype(coupled)::D>(
        coupled.engine.collectives(),
        [&](auto particles) { return coupled.exchange(coupling, std::move(particles), false); },
        coupling, positions, std::forward<Velocities>(velocities), masses, identities);
}

/// The same for a host that never reorders its particles: each one's place is its identity. Across
/// ranks, each gives all particles and gets all velocities.
template <class... Policies, std::ranges::random_access_range Positions,
          std::ranges::random_access_range Velocities, class Masses>
void couple_particles(Solver<Policies...>& fluid, const Coupling& coupling,
                      const Positions& positions, Velocities&& velocities, const Masses& masses) {
    constexpr std::size_t D = Solver<Policies...>::Lattice::dimension;
    std::vector<std::size_t> places(detail::HostVectors<D, const Positions>::count(positions));
    std::iota(places.begin(), places.end(), 0);
    const auto coupled = detail::coupled_fluid(fluid);
    detail::couple<D>(
        coupled.engine.collectives(),
        [&](auto particles) { return coupled.exchange(coupling, std::move(particles), true); },
        coupling, positions, std::forward<Velocities>(velocities), masses, places);
}

} // namespace fluctlb
