// Surface tension from a density or a composition at rest: of a flat interface, or of a drop by
// Laplace's law.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <numeric>
#include <stdexcept>
#include <utility>

#include <fluctlb/analysis/interface_heights.hpp>

namespace fluctlb {
namespace detail {

/// p0 - kappa rho lap rho, which is all of the pressure tensor where the gradient is 0.
template <std::size_t D, class F>
double pressure_at_extremum(const Field<D>& rho, const F& free_energy, const Site<D>& site) {
    double laplacian = 0;
    for (std::size_t axis = 0; axis < D; ++axis) {
        for (const int step : {-1, 1}) {
            Site<D> neighbor = site;
            neighbor[axis] += step;
            laplacian += rho[neighbor] - rho[site];
        }
    }
    return bulk_pressure(free_energy, rho[site]) - free_energy.kappa * rho[site] * laplacian;
}

} // namespace detail

/// The excess free energy for each area of the flat interfaces that lie across `axis`:
///     sum_y f0(rho) + (kappa/2) (rho(y + 1) - rho(y))^2 - mu rho + p,
/// with the mu and p of coexistence. It takes the layers' means, so roughness widens the profile.
template <std::size_t D, FreeEnergy F>
double tension_from_profile(const Field<D>& field, const F& free_energy, int axis) {
    const Coexistence phases = coexistence(free_energy);
    const auto density = detail::with_zeros_in_solids_only(field, phases.liquid, phases.vapor);
    detail::require_no_solid(density);
    const Field<1> rho = layer_means(density, axis);
    const double level = (phases.liquid + phases.vapor) / 2;
    const std::size_t interfaces = detail::mean_interfaces(rho, level).size();
    detail::require_interfaces(interfaces, axis, level);
    double excess = 0;
    for (int y = 0; y < rho.shape()[0]; ++y) {
        excess += detail::excess_energy(free_energy, phases, rho[{y}]) +
                  free_energy.kappa / 2 * std::pow(rho[{y + 1}] - rho[{y}], 2);
    }
    return excess / static_cast<double>(interfaces);
}

/// What Laplace's law, pressure_jump = (d - 1) tension / radius, makes of a drop or a bubble.
struct LaplaceLaw {
    double radius;        ///< of the sharp sphere that has the same mass
    double pressure_jump; ///< the pressure at its center, less that furthest from it
    double tension;
};

/// For a box that holds one drop or one bubble, anywhere. With noise, pass a time average.
template <std::size_t D, FreeEnergy F>
LaplaceLaw laplace_law(const Field<D>& density, const F& free_energy) {
    const Coexistence phases = coexistence(free_energy);
    detail::require_no_solid(
        detail::with_zeros_in_solids_only(density, phases.liquid, phases.vapor));
    Site<D> center{};
    Site<D> opposite{};
    for (std::size_t axis = 0; axis < D; ++axis) {
        center[axis] = detail::densest_position(density, axis);
        opposite[axis] = center[axis] + density.shape()[axis] / 2;
    }
    const double level = (phases.liquid + phases.vapor) / 2;
    if (!(density[center] > level && density[opposite] < level)) {
        detail::refuse<std::runtime_error>(
            "the box holds no drop or bubble: its center and the furthest site have the densities ",
            density[center], " and ", density[opposite],
            ". A small one dissolves, so start with a larger radius.");
    }
    Site<D> aside = center; // It lies outside in either case.
    aside[0] = opposite[0];
    if (density[aside] > level) {
        std::swap(center, opposite);
    }

    const double outside = density[opposite];
    const double excess_mass =
        std::accumulate(density.begin(), density.end(), 0.0,
                        [=](double sum, double rho) { return sum + (rho - outside); });
    const double unit_ball = (D == 2 ? 1.0 : 4.0 / 3) * std::numbers::pi;
    const double radius = std::pow(excess_mass / (density[center] - outside) / unit_ball, 1.0 / D);
    const double jump = detail::pressure_at_extremum(density, free_energy, center) -
                        detail::pressure_at_extremum(density, free_energy, opposite);
    return {radius, jump, jump * radius / (D - 1)};
}

} // namespace fluctlb
