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

/// Calls visit(first, end, row, p, x, index) for the sites from number `first` to `end`, which lie
/// in the batch from x on. The index is that of the site at x.
template <class Engine, class Visit>
FLUCTLB_KERNEL void visit_batches(Engine& engine, std::span<const std::size_t> sites,
                                  const Visit& visit) {
    constexpr auto lanes = static_cast<std::size_t>(Batch<typename Engine::Stored>::width);
    const std::size_t width = engine.grid().sites_in(1);
    for (std::size_t n = 0; n < sites.size();) {
        const std::size_t start = sites[n] / width * width;
        const Row row = engine.grid().own_row(start / width);
        const auto p = engine.populations().row(row);
        while (n < sites.size() && sites[n] < start + width) {
            const std::size_t first = n;
            const std::size_t x = (sites[n] - start) / lanes * lanes;
            while (n < sites.size() && sites[n] < start + std::min(x + lanes, width)) {
                ++n;
            }
            visit(first, n, row, p, x, start + x);
        }
    }
}

/// Calls visit(n, row, p, x) for site number n, where p[i][x] is its stored f_i.
template <class Engine, class Visit>
void visit_sites(Engine& engine, std::span<const std::size_t> sites, const Visit& visit) {
    visit_batches(engine, sites,
                  [&](std::size_t first, std::size_t end, Row row, const auto& p, std::size_t x,
                      std::size_t first_site) {
                      for (std::size_t n = first; n < end; ++n) {
                          visit(n, row, p, x + sites[n] - first_site);
                      }
                  });
}

/// A batch of sites of a scheme that reads no field.
template <std::size_t D, class Real>
struct LoneReader {
    using Value = Batch<Real>;
    std::array<Value, D> force;
    [[nodiscard]] FLUCTLB_INLINE std::array<Value, D> body_force() const { return force; }
};

/// For a scheme that reads no field.
template <class Scheme, class Lattice, class Real>
Buffer<SiteFlow<Scheme::D>> flow_batch_by_batch(const Engine<Lattice, Real>& engine,
                                                std::span<const std::size_t> sites) {
    using V = Batch<Real>;
    constexpr std::size_t D = Scheme::D;
    const Scheme& scheme = kernels_in<Scheme>(engine).scheme();
    const double reference = engine.populations().scaling.reference;
    Buffer<SiteFlow<D>> flows(sites.size());
    const auto read = [&](std::size_t first, std::size_t end, Row row, const auto& p, std::size_t x,
                          std::size_t first_site) {
        const auto f =
            pair_up<Lattice>(V::load(p[0] + x), [&](auto i) { return V::load(p[i] + x); });
        const auto drive = RowView<Lattice, Real>{engine.boundaries(), row, {}, nullptr, 0}.drive();
        const V density = contract<typename Scheme::Space, 0>(f.even) + reference;
        const Neighborhood<Lattice, -1, LoneReader<D, Real>> site{
            {drive.force(static_cast<std::ptrdiff_t>(x), density)}};
        const auto m = scheme.observe(site, f);
        const V inverse = 1.0 / (m[0] + reference);
        std::array<std::array<Real, V::width>, 1 + D> lanes;
        unroll<1 + D>([&](auto a) { (a == 0 ? m[0] : m[a] * inverse).store(lanes[a].data()); });
        for (std::size_t n = first; n < end; ++n) {
            const std::size_t lane = sites[n] - first_site;
            flows[n] = {lanes[0][lane] + reference,
                        array_of<D>([&](auto axis) -> double { return lanes[1 + axis][lane]; })};
        }
    };
    visit_batches(engine, sites, read);
    if (engine.collectives().any(!std::ranges::all_of(flows, is_positive, &SiteFlow<D>::density))) {
        engine.require_sound_densities();
    }
    return flows;
}

/// Any other fluid needs its stages, over the whole box.
template <class Lattice, class Real, std::size_t D = Lattice::dimension>
Buffer<SiteFlow<D>> flow_after_stages(const Engine<Lattice, Real>& engine,
                                      std::span<const std::size_t> sites) {
    Buffer<SiteFlow<D>> flows(sites.size());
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
    Buffer<SiteFlow<D>> (*flow_at)(const Engine<Lattice, Real>&, std::span<const std::size_t>);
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
        coupled.flow_at = flow_batch_by_batch<SchemeOf<Fluid>>;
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
                const Buffer<SiteFlow<D>>& after, const Buffer<std::array<double, D>>& impulses) {
    using V = Batch<Real>;
    const double scale = 1 / (1 + engine.populations().scaling.excess);
    const auto push = [&](std::size_t first, std::size_t end, Row /*row*/, const auto& p,
                          std::size_t x, std::size_t first_site) {
        std::array<std::array<Real, V::width>, 2 * D> lanes{};
        for (std::size_t n = first; n < end; ++n) {
            const std::size_t lane = sites[n] - first_site;
            const double half = 0.5 / after[n].density;
            unroll<D>([&](auto axis) {
                const double impulse = impulses[n][axis];
                lanes[axis][lane] = static_cast<Real>(after[n].velocity[axis] - half * impulse);
                lanes[D + axis][lane] = static_cast<Real>(scale * impulse);
            });
        }
        const auto change = join<Lattice>(force_source<MomentSpace<Lattice>>(
            array_of<D>([&](auto axis) { return V::load(lanes[axis].data()); }),
            array_of<D>([&](auto axis) { return V::load(lanes[D + axis].data()); })));
        unroll<Lattice::size>([&](auto i) { (V::load(p[i] + x) + change[i]).store(p[i] + x); });
    };
    visit_batches(engine, sites, push);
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
