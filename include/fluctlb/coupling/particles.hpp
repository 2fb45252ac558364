// Point particles with friction against the fluid, after Ahlrichs and Duenweg.
//
// The velocity w of a particle against the interpolated fluid takes an exact Ornstein-Uhlenbeck
// step,
//
//     w' = w e + sqrt((1 - e^2) kT/M) z,     e = exp(-friction dt/M),     1/M = 1/m + sum phi^2/rho
//
// and the fluid gets the opposite impulse with the weights phi. That leaves the equilibrium of
// particle and fluid as it is, at any friction. Particles take their turns in the order of their
// identities, and each sees what those before it did, so this also holds where they share sites.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <ranges>
#include <type_traits>
#include <utility>
#include <vector>

#include <fluctlb/coupling/site_exchange.hpp>
#include <fluctlb/coupling/stencils.hpp>
#include <fluctlb/solver.hpp>

namespace fluctlb {

struct Coupling {
    double friction = 0;
    Interpolation interpolation = Interpolation::three_point;
    /// The time that one call stands for. A host with n steps to each of the fluid's gives 1/n.
    double dt = 1;
};

namespace detail {

inline void validate(const Coupling& coupling, std::uint64_t earlier_calls) {
    require_above("the friction", coupling.friction, 0, "Try the particle's mass over 10.");
    require_above("dt", coupling.dt, 0, "It is 1 for one call in each step of the fluid.");
    if (const int points = static_cast<int>(coupling.interpolation); points != 2 && points != 3) {
        refuse("the interpolation has ", points, " points, but must be two_point or three_point.");
    }
    if (earlier_calls >= NoiseAddress::draws) {
        refuse("particles were coupled ", earlier_calls,
               " times since the fluid's last step, which is the limit. Call step in between.");
    }
}

/// Updates the particles and the flow at their sites, and returns the impulse on each site.
template <std::size_t D>
std::vector<std::array<double, D>> relax_slips(std::vector<Particle<D>>& particles,
                                               std::vector<SiteFlow<D>>& flows,
                                               const Stencils& stencils, const Coupling& coupling,
                                               double kT, const ParticleNoise& noise) {
    std::vector<std::array<double, D>> impulses(flows.size());
    for (std::size_t n = 0; n < particles.size(); ++n) {
        Particle<D>& particle = particles[n];
        std::array<double, D> slip = particle.velocity;
        slip[0] -= stencils.image_speed(n);
        double inverse_mass = 1 / particle.mass;
        for (const auto& [site, weight] : stencils.of(n)) {
            unroll<D>([&](auto axis) { slip[axis] -= weight * flows[site].velocity[axis]; });
            inverse_mass += weight * weight / flows[site].density;
        }
        const double loss = -std::expm1(-coupling.friction * coupling.dt * inverse_mass); // 1 - e
        const double spread = std::sqrt(loss * (2 - loss) * kT * inverse_mass);
        const auto z = noise.of(particle.identity);
        std::array<double, D> impulse{};
        unroll<D>([&](auto axis) {
            impulse[axis] = (spread * z[axis] - loss * slip[axis]) / inverse_mass;
            particle.velocity[axis] += impulse[axis] / particle.mass;
        });
        for (const Node& node : stencils.of(n)) {
            const double per_mass = node.weight / flows[node.site].density;
            unroll<D>([&](auto axis) {
                impulses[node.site][axis] -= node.weight * impulse[axis];
                flows[node.site].velocity[axis] -= per_mass * impulse[axis];
            });
        }
    }
    return impulses;
}

template <class Scheme, class Real>
void exchange_momentum(Engine<Scheme, Real>& engine, const Coupling& coupling,
                       std::vector<Particle<Scheme::D>>& particles) {
    engine.require_run();
    validate(coupling, engine.state().couplings);
    const Stencils stencils(particles, coupling.interpolation, engine.around());
    auto flows = flow_at_sites(engine, stencils.sites());
    const auto& noise = engine.scheme().noise();
    const auto impulses = relax_slips(particles, flows, stencils, coupling, noise.kT,
                                      {noise.seed, engine.time(), engine.state().couplings});
    push_sites(engine, stencils.sites(), flows, impulses);
    engine.count_coupling();
}

} // namespace detail

/// Exchanges momentum between the fluid and the host's particles, and updates their velocities.
/// Call it once for each step; the host moves the particles. If it throws, nothing has changed.
///
/// Positions and velocities are ranges of vectors, or of D numbers for each particle. The masses
/// are a range or one number. The identities are distinct whole numbers, which key the noise.
template <class... Policies, std::ranges::random_access_range Positions,
          std::ranges::random_access_range Velocities, class Masses,
          std::ranges::random_access_range Identities>
void couple_particles(Solver<Policies...>& fluid, const Coupling& coupling,
                      const Positions& positions, Velocities&& velocities, const Masses& masses,
                      const Identities& identities) {
    static_assert(std::ranges::borrowed_range<Velocities>,
                  "fluctlb: the velocities are written to, so give your own array and not a copy.");
    constexpr std::size_t D = Solver<Policies...>::Lattice::dimension;
    const detail::HostVectors<D, std::remove_reference_t<Velocities>> host("velocities",
                                                                           velocities);
    auto particles = detail::gather_particles<D>(
        detail::HostVectors<D, const Positions>("positions", positions), host, masses, identities);
    detail::exchange_momentum(detail::Access::engine(fluid), coupling, particles);
    for (const auto& particle : particles) {
        for (std::size_t axis = 0; axis < D; ++axis) {
            auto& component = host(particle.place, axis);
            component =
                static_cast<std::remove_reference_t<decltype(component)>>(particle.velocity[axis]);
        }
    }
}

/// The same for a host that never reorders its particles: each one's place is its identity.
template <class... Policies, std::ranges::random_access_range Positions,
          std::ranges::random_access_range Velocities, class Masses>
void couple_particles(Solver<Policies...>& fluid, const Coupling& coupling,
                      const Positions& positions, Velocities&& velocities, const Masses& masses) {
    constexpr std::size_t D = Solver<Policies...>::Lattice::dimension;
    std::vector<std::size_t> places(
        detail::HostVectors<D, const Positions>("positions", positions).size());
    std::iota(places.begin(), places.end(), 0);
    couple_particles(fluid, coupling, positions, std::forward<Velocities>(velocities), masses,
                     places);
}

} // namespace fluctlb
