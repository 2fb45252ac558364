// The plainest possible driver for a scheme: scalars, whole fields and two copies of the
// populations. It shares no loop, layout or streaming code with the engine.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include <fluctlb/theory/dual_scheme.hpp>

#include "fluid.hpp"

namespace test {

/// What the driver knows of a site.
struct ScalarSite {
    bool solid;
    Vector wall_velocity;
    double wall_potential;
    Vector body_force;
    Vector gravity;
    fluctlb::detail::HeldWalls<double> contact;
    double potential;
    Vector fall; ///< the part of `gravity` that the potential causes
};

struct ScalarBox {
    Site size;
    std::vector<ScalarSite> sites;
    bool rescales_mass;
    std::array<bool, 3> conserves_momentum;
    /// Makes the unit variates of all sites, given the step and the mean density. Those of any
    /// links come last.
    std::function<std::vector<std::vector<double>>(std::uint64_t, double)> variates;
};

/// The observed moments after some steps.
template <class Lattice>
Moments scalar_run(const fluctlb::detail::DualScheme<Lattice>& scheme, const ScalarBox& box,
                   const State& state, int steps);

template <class Lattice, class Real>
std::vector<ScalarSite>
sites_of(const fluctlb::detail::BoundaryHandling<Lattice, Real>& boundaries) {
    const auto& grid = boundaries.grid();
    std::vector<ScalarSite> sites(grid.sites());
    for (std::size_t index = 0; index < sites.size(); ++index) {
        const std::size_t row = index / grid.sites_in(1);
        const std::size_t x = index % grid.sites_in(1);
        const auto label = boundaries.walls().at(index);
        ScalarSite& site =
            sites[index] = {label != 0, {}, boundaries.potential_row(row)[x], {}, {}, {}, 0, {}};
        const auto& outside = boundaries.conditions().outside;
        site.potential = outside.has_potential() ? outside.potential(index) : 0;
        const auto [weight, value] = boundaries.solids().held_walls(row);
        site.contact = {weight[x], value[x]};
        for (std::size_t axis = 0; axis < Lattice::dimension; ++axis) {
            site.wall_velocity[axis] =
                site.solid ? boundaries.walls().wall(label).given.velocity[axis] : 0;
            site.body_force[axis] = boundaries.force_row(axis, grid.row_at(row))[x];
            site.gravity[axis] = boundaries.outside().acceleration(axis, row)[x];
            site.fall[axis] = site.gravity[axis] - outside.gravity[axis];
        }
    }
    return sites;
}

/// The variates of a step, site by site.
template <class Scheme>
std::vector<std::vector<double>> variates_of(const Scheme& scheme,
                                             const fluctlb::Site<Scheme::D>& size,
                                             std::uint64_t step, double mean_density) {
    using namespace fluctlb::detail;
    VariateSource<Scheme, double> source(scheme, size);
    source.set_mean_density(scheme, mean_density);
    source.begin_step(step);
    typename VariateSource<Scheme, double>::Block block;
    using Variate = std::remove_cv_t<decltype(scheme.noise().variate)>;
    constexpr std::size_t links = Scheme::has_field && Scheme::variates > 0 ? Scheme::Q / 2 + 1 : 0;
    typename Variate::template Block<double, links> on_links;
    std::vector<std::vector<double>> all(volume(size));
    for (std::size_t index = 0; index < all.size(); ++index) {
        const int x = site_of(index, size)[0];
        if (const std::size_t row = index / static_cast<std::size_t>(size[0]);
            x % block_sites == 0) {
            source.draw(block, row, x);
            if constexpr (links > 0) {
                on_links.draw(scheme.noise().variate, NoiseKeys(scheme.noise().seed),
                              {step, NoiseAddress::site_number(row, x, size[0]), Stream::links});
            }
        }
        const int lane = x % Batch<double>::width;
        const auto take = [&](const auto& from, auto k) {
            std::array<double, Batch<double>::width> lanes{};
            from.at(k, x % block_sites - lane, 1.0).store(lanes.data());
            all[index].push_back(lanes.data()[lane]);
        };
        unroll<Scheme::variates>([&](auto k) { take(block, k); });
        unroll<links>([&](auto k) { take(on_links, k); });
    }
    return all;
}

} // namespace test
