// Reads the flow at some sites between two steps, and hands them momentum. Sites come as indices
// within the own block, in rising order.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <fluctlb/coupling/friction.hpp>
#include <fluctlb/engine/driver/access.hpp>
#include <fluctlb/force/force.hpp>

namespace fluctlb::detail {

/// Calls visit(n, row, p, x) for site number n, where p[i][x] is its stored f_i.
template <class Engine, class Visit>
void visit_sites(Engine& engine, std::span<const std::size_t> sites, const Visit& visit) {
    const auto width = static_cast<std::size_t>(engine.grid().width());
    for (std::size_t n = 0; n < sites.size();) {
        const std::size_t index = sites[n] / width;
        const Row row = engine.grid().own_row(index);
        const auto p = engine.populations().row(row);
        for (; n < sites.size() && sites[n] < (index + 1) * width; ++n) {
            visit(n, row, p, sites[n] - index * width);
        }
    }
}

/// A site of a scheme that reads no field.
template <std::size_t D>
struct LoneReader : AnyReader {
    std::array<double, D> force{};
    [[nodiscard]] std::array<double, D> body_force() const { return force; }
};

/// For a scheme that reads no field.
template <class Scheme, class Lattice, class Real>
std::vector<SiteFlow<Scheme::D>> flow_site_by_site(const Engine<Lattice, Real>& engine,
                                                   std::span<const std::size_t> sites) {
    constexpr std::size_t D = Scheme::D;
    const Scheme& scheme = kernels_in<Scheme>(engine).scheme();
    const double reference = engine.populations().scaling.reference;
    std::vector<SiteFlow<D>> flows(sites.size());
    visit_sites(engine, sites, [&](std::size_t n, Row row, const auto& p, std::size_t x) {
        Neighborhood<Lattice, -1, LoneReader<D>> site{};
        const auto& boundaries = engine.boundaries();
        const double density = density_at(p, static_cast<int>(x), reference);
        unroll<D>([&](auto axis) {
            site.read.force[axis] =
                boundaries.force_row(axis, row)[x] +
                density * boundaries.outside().acceleration(axis, engine.grid().index(row))[x];
        });
        auto m = scheme.observe(site,
                                pair_up<Lattice>(double{p[0][x]}, [&](auto i) { return p[i][x]; }));
        m[0] += reference;
        flows[n] = {m[0], flow_of<typename Scheme::Space>(m).velocity};
    });
    if (engine.collectives().any(!std::ranges::all_of(flows, is_positive, &SiteFlow<D>::density))) {
        engine.require_sound_densities();
    }
    return flows;
}

/// Any other fluid needs its stages, over the whole box.
template <class Lattice, class Real, std::size_t D = Lattice::dimension>
std::vector<SiteFlow<D>> flow_after_stages(const Engine<Lattice, Real>& engine,
                                           std::span<const std::size_t> sites) {
    std::vector<SiteFlow<D>> flows(sites.size());
    std::vector<bool> wanted(engine.grid().own_rows());
    for (const std::size_t site : sites) {
        wanted[site / static_cast<std::size_t>(engine.grid().width())] = true;
    }
    const auto read = [&](const ObservedRow& row) {
        auto n = static_cast<std::size_t>(std::ranges::lower_bound(sites, row.first_site) -
                                          sites.begin());
        for (; n < sites.size() && sites[n] < row.first_site + row.width; ++n) {
            flows[n] = row.pushed_flow<D>(sites[n] - row.first_site);
        }
    };
    engine.observe(read, wanted);
    return flows;
}

/// A solver as particles meet it.
template <class Lattice, class Real>
class CoupledFluid {
public:
    static constexpr std::size_t D = Lattice::dimension;
    using Particles = std::vector<Particle<D>>;

    Engine<Lattice, Real>& engine;
    double kT;
    std::uint64_t seed;
    std::vector<SiteFlow<D>> (*flow_at)(const Engine<Lattice, Real>&, std::span<const std::size_t>);
    double heat_capacity = 0; ///< if it has a relative temperature

    /// Returns the particles with their new velocities. particles.hpp defines it.
    [[nodiscard]] Particles exchange(const Coupling& coupling, Particles particles,
                                     bool replicated) const;
};

template <class Fluid>
auto coupled_fluid(Fluid& fluid) {
    const auto& noise = fluid.options().noise;
    CoupledFluid<typename Fluid::Lattice, typename EngineOf<Fluid>::Stored> coupled{
        Access::engine(fluid), noise.kT, noise.seed, nullptr};
    if constexpr (SchemeOf<Fluid>::radius < 0) {
        coupled.flow_at = flow_site_by_site<SchemeOf<Fluid>>;
    } else {
        coupled.flow_at = flow_after_stages;
    }
    if constexpr (SchemeOf<Fluid>::transports == Transported::relative_temperature) {
        coupled.heat_capacity = fluid.options().force.capacity;
    }
    return coupled;
}

/// `after` is the flow that the sites have once they hold the impulses. The populations change as
/// their equilibrium does, so nothing is added that would relax.
template <class Lattice, class Real, std::size_t D>
void push_sites(Engine<Lattice, Real>& engine, std::span<const std::size_t> sites,
                const std::vector<SiteFlow<D>>& after,
                const std::vector<std::array<double, D>>& impulses) {
    const double scale = 1 / (1 + engine.populations().scaling.excess);
    visit_sites(engine, sites, [&](std::size_t n, Row /*row*/, const auto& p, std::size_t x) {
        auto midway = after[n].velocity;
        unroll<D>([&](auto axis) { midway[axis] -= impulses[n][axis] / (2 * after[n].density); });
        const auto change = join<Lattice>(force_source<MomentSpace<Lattice>>(midway, impulses[n]));
        unroll<Lattice::size>([&](auto i) { p[i][x] += static_cast<Real>(scale * change[i]); });
    });
}

/// Adds `sign` times the energy that each site's populations hold.
template <class Lattice, class Real>
void add_mechanical_energy(const Engine<Lattice, Real>& engine, std::span<const std::size_t> sites,
                           double sign, std::vector<double>& energies) {
    const MechanicalEnergy<Lattice, double> energy(engine.populations().scaling.reference);
    visit_sites(engine, sites, [&](std::size_t n, Row /*row*/, const auto& p, std::size_t x) {
        energies[n] += sign * energy.of_all([&](auto i) { return p[i][x]; });
    });
}

template <class Lattice, class Real>
void heat_sites(Engine<Lattice, Real>& engine, std::span<const std::size_t> sites,
                const std::vector<double>& heat, double capacity) {
    visit_sites(engine, sites, [&](std::size_t n, Row row, const auto& /*p*/, std::size_t x) {
        engine.populations().carried(0, row)[x] += static_cast<Real>(heat[n] / capacity);
    });
}

} // namespace fluctlb::detail
