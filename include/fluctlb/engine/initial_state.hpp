// From a density and a velocity at each fluid site to stored populations.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>

#include <fluctlb/engine/run_state.hpp>
#include <fluctlb/engine/surroundings.hpp>

namespace fluctlb::detail {

template <std::size_t D>
struct SiteFlow {
    double density;
    std::array<double, D> velocity;
};

/// Takes the index of a site.
template <std::size_t D>
using FlowAt = std::function<SiteFlow<D>(std::size_t)>;

template <std::size_t D>
void require_initial(const SiteFlow<D>& given, const Site<D>& site) {
    if (!is_positive(given.density)) {
        refuse("the initial density at site ", site, " is ", given.density,
               ", but must be finite and above 0. A liquid usually has density 1.");
    }
    if (!std::all_of(given.velocity.begin(), given.velocity.end(), is_finite)) {
        refuse("the initial velocity at site ", site, " is ", given.velocity,
               ", but must be finite. Keep it below about 0.1.");
    }
}

/// Stores the density and the momentum, and nothing else. The first density is the reference.
template <class Space, class Lattice, class Real>
RunState store_flow(Populations<Lattice, Real>& populations,
                    const Surroundings<Lattice, Real>& around, const FlowAt<Space::D>& flow_at) {
    const auto& grid = around.grid();
    RunState state;
    DensityRange& range = state.densities;
    long double stored_mass = 0;
    for (std::size_t row = 0, index = 0; row < grid.rows(); ++row) {
        const auto p = populations.row(grid.row_at(row));
        double row_mass = 0;
        for (int x = 0; x < grid.width(); ++x, ++index) {
            if (around.walls().at(index) != 0) {
                continue;
            }
            const auto [density, velocity] = flow_at(index);
            if (range.highest == 0) {
                state.scaling = {density, 0};
                range.lowest = density;
            }
            range.lowest = std::min(range.lowest, density);
            range.highest = std::max(range.highest, density);
            std::array<double, Space::Q> m{density - state.scaling.reference};
            for (std::size_t axis = 0; axis < Space::D; ++axis) {
                m[1 + axis] = density * velocity[axis];
            }
            const auto f = to_populations<Space>(m);
            for (std::size_t i = 0; i < Space::Q; ++i) {
                p[i][x] = static_cast<Real>(f[i]);
            }
            row_mass += m[0];
        }
        stored_mass += row_mass;
    }
    state.stored_mass = static_cast<double>(stored_mass);
    range.mean =
        state.scaling.reference + state.stored_mass / static_cast<double>(around.fluid_sites());
    return state;
}

} // namespace fluctlb::detail
