// Reads the flow at some sites between two steps, and hands them momentum. Sites come as indices
// within the own block, in rising order.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include <fluctlb/engine/engine.hpp>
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

/// The ideal gas is read site by site. Any other fluid needs its stages, over the whole box.
template <class Scheme, class Real>
std::vector<SiteFlow<Scheme::D>> flow_at_sites(const Engine<Scheme, Real>& engine,
                                               std::span<const std::size_t> sites) {
    using Lattice = typename Scheme::Lattice;
    constexpr std::size_t D = Scheme::D;
    std::vector<SiteFlow<D>> flows(sites.size());
    if constexpr (Scheme::radius < 0) {
        const double reference = engine.state().scaling.reference;
        visit_sites(engine, sites, [&](std::size_t n, Row row, const auto& p, std::size_t x) {
            Neighborhood<Lattice, -1, LoneReader<D>> site{};
            unroll<D>([&](auto axis) {
                site.read.force[axis] = engine.around().force_row(axis, row)[x];
            });
            auto m = engine.scheme().observe(
                site, pair_up<Lattice>(double{p[0][x]}, [&](auto i) { return p[i][x]; }));
            m[0] += reference;
            flows[n] = {m[0], flow_of<typename Scheme::Space>(m).velocity};
        });
        if (engine.peers().any(!std::ranges::all_of(flows, is_positive, &SiteFlow<D>::density))) {
            engine.require_sound_densities();
        }
    } else {
        std::vector<bool> wanted(engine.grid().own_rows());
        for (const std::size_t site : sites) {
            wanted[site / static_cast<std::size_t>(engine.grid().width())] = true;
        }
        const auto read = [&](const ObservedRow& row) {
            auto n = static_cast<std::size_t>(std::ranges::lower_bound(sites, row.first_site) -
                                              sites.begin());
            for (; n < sites.size() && sites[n] < row.first_site + row.width; ++n) {
                flows[n] = row.flow<D>(sites[n] - row.first_site);
            }
        };
        engine.observe(read, wanted);
    }
    return flows;
}

/// `after` is the flow that the sites have once they hold the impulses. The populations change as
/// their equilibrium does, so nothing is added that would relax.
template <class Scheme, class Real>
void push_sites(Engine<Scheme, Real>& engine, std::span<const std::size_t> sites,
                const std::vector<SiteFlow<Scheme::D>>& after,
                const std::vector<std::array<double, Scheme::D>>& impulses) {
    const double scale = 1 / (1 + engine.state().scaling.excess);
    visit_sites(engine, sites, [&](std::size_t n, Row /*row*/, const auto& p, std::size_t x) {
        auto midway = after[n].velocity;
        unroll<Scheme::D>(
            [&](auto axis) { midway[axis] -= impulses[n][axis] / (2 * after[n].density); });
        const auto change = join<typename Scheme::Lattice>(
            force_source<typename Scheme::Space>(midway, impulses[n]));
        unroll<Scheme::Q>([&](auto i) { p[i][x] += static_cast<Real>(scale * change[i]); });
    });
}

} // namespace fluctlb::detail
