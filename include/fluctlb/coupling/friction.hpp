// The friction between a point particle and the fluid, after Ahlrichs and Duenweg.
//
// The velocity w of a particle against the interpolated fluid takes an exact Ornstein-Uhlenbeck
// step,
//
//     w' = w e + sqrt((1 - e^2) kT/M) z,     e = exp(-friction dt/M),     1/M = 1/m + sum phi^2/rho
//
// and the fluid gets the opposite impulse with the weights phi. That leaves the equilibrium of
// particle and fluid as it is, at any friction. Particles are updated in the order of their
// identities, and each sees what those before it did, so this also holds where they share sites.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <fluctlb/coupling/stencils.hpp>
#include <fluctlb/engine/driver/initial_state.hpp>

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

/// The particles of one call, and the sites that they touch.
template <std::size_t D>
struct Friction {
    std::vector<Particle<D>>& particles;
    const Stencils<D>& stencils;
    Buffer<SiteFlow<D>> flows; ///< for each of the stencils' sites
    Coupling coupling;
    double kT;
    ParticleNoise noise;
    Buffer<std::array<double, D>> impulses = decltype(impulses)(flows.size(), {{}});
    /// Empty unless the fluid has a relative temperature. Else, the energy that each site has
    /// gained.
    std::vector<double> energies{};

    /// Updates particle n. Every rank that it touches does the same, and must round alike.
    [[gnu::noinline, gnu::flatten]] void relax_slip(std::size_t n) {
        for (const Node& node : stencils.of(std::min(n + 1, particles.size() - 1))) {
            prefetch(&flows[node.site]);
            prefetch(&impulses[node.site]);
        }
        Particle<D>& particle = particles[n];
        std::array<double, D> slip = particle.velocity;
        unroll<D>([&](auto axis) { slip[axis] -= stencils.drift(n)[axis]; });
        double inverse_mass = 1 / particle.mass;
        const auto nodes = stencils.of(n);
        std::array<double, most_corners<D>> per_mass;
        for (std::size_t k = 0; k < nodes.size(); ++k) {
            const Node& node = nodes[k];
            const SiteFlow<D>& flow = flows[node.site];
            unroll<D>([&](auto axis) { slip[axis] -= node.weight * flow.velocity[axis]; });
            per_mass[k] = node.weight / flow.density;
            inverse_mass += node.weight * per_mass[k];
        }
        const double loss = -std::expm1(-coupling.friction * coupling.dt * inverse_mass); // 1 - e
        const double spread = std::sqrt(loss * (2 - loss) * local_kT(n) * inverse_mass);
        const auto z = noise.of(particle.identity);
        std::array<double, D> impulse{};
        unroll<D>([&](auto axis) {
            impulse[axis] = (spread * z[axis] - loss * slip[axis]) / inverse_mass;
            particle.velocity[axis] += impulse[axis] / particle.mass;
        });
        if (!energies.empty()) {
            book_energy(n, impulse);
        }
        for (std::size_t k = 0; k < nodes.size(); ++k) {
            const Node node = nodes[k];
            unroll<D>([&](auto axis) {
                impulses[node.site][axis] -= node.weight * impulse[axis];
                flows[node.site].velocity[axis] -= per_mass[k] * impulse[axis];
            });
        }
    }

    /// Beside a wall the weights do not add up to 1, and these do.
    [[nodiscard]] double share(std::size_t n, const Node& node) const {
        const auto nodes = stencils.of(n);
        double sum = 0;
        for (const Node& other : nodes) {
            sum += std::abs(other.weight);
        }
        return sum > 0 ? std::abs(node.weight) / sum : 1 / static_cast<double>(nodes.size());
    }

    [[nodiscard]] double local_kT(std::size_t n) const {
        if (energies.empty()) {
            return kT;
        }
        double theta = 0;
        for (const Node& node : stencils.of(n)) {
            theta += share(n, node) * flows[node.site].field;
        }
        return kT * theta;
    }

    /// The sites get what the particle has lost, and the work of any sliding wall beside it.
    void book_energy(std::size_t n, const std::array<double, D>& impulse) {
        double gain = 0;
        unroll<D>([&](auto axis) {
            const double midway =
                particles[n].velocity[axis] - impulse[axis] / (2 * particles[n].mass);
            gain += impulse[axis] * (stencils.drift(n)[axis] - midway);
        });
        for (const Node& node : stencils.of(n)) {
            energies[node.site] += share(n, node) * gain;
        }
    }

    /// Once all are updated, and before the host or the fluid gets any of it.
    [[gnu::flatten]] void require_sound() const {
        const auto below = [](double limit, const std::array<double, D>& velocity) {
            return std::ranges::all_of(velocity,
                                       [=](double u) { return is_positive(limit - std::abs(u)); });
        };
        constexpr double fastest_particle = 1e30; // It must fit a host's float.
        constexpr double fastest_site = 10;
        const bool all_sound = std::ranges::all_of(
            std::span(flows).first(stencils.own_sites().size()),
            [&](const SiteFlow<D>& flow) { return below(fastest_site, flow.velocity); });
        for (std::size_t n = 0; n < particles.size(); ++n) {
            const auto is_sound = [&](const Node& node) {
                return !stencils.is_own(node) || below(fastest_site, flows[node.site].velocity);
            };
            if (!below(fastest_particle, particles[n].velocity) ||
                (!all_sound && !std::ranges::all_of(stencils.of(n), is_sound))) {
                refuse("particle ", particles[n].identity, " of mass ", particles[n].mass,
                       " would get the velocity ", particles[n].velocity,
                       ", or drive the fluid to a speed of over ", fastest_site,
                       ". Check the units, and whether the host's own step has diverged.");
            }
        }
    }
};

} // namespace detail
} // namespace fluctlb
