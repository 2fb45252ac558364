// Averages over the layers of a box: the sites that share one coordinate.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numbers>
#include <utility>
#include <vector>

#include <fluctlb/core/field.hpp>
#include <fluctlb/lattice/slots.hpp>
#include <fluctlb/lattice/thermal_energy.hpp>

namespace fluctlb {
namespace detail {

/// The mean of value(index of a site) in each layer.
template <std::size_t D, class Value>
Field<1> mean_by_layer(const Site<D>& size, int axis, const Value& value) {
    const std::size_t across = checked_index("the axis", axis, D);
    Field<1> means({size[across]});
    const std::size_t sites = volume(size);
    for (std::size_t index = 0; index < sites; ++index) {
        const int layer = site_of(index, size)[across];
        means.data()[layer] += value(index, layer);
    }
    for (double& mean : means) {
        mean *= size[across] / static_cast<double>(sites);
    }
    return means;
}

} // namespace detail

/// The profile of a field along an axis.
template <std::size_t D>
Field<1> layer_means(const Field<D>& field, int axis) {
    return detail::mean_by_layer(field.shape(), axis,
                                 [&](std::size_t i, int /*layer*/) { return field.data()[i]; });
}

/// Along an axis of a periodic box with one drop, from the phase of the density's longest wave. It
/// lies within half a box of 0. With one bubble, it is the place opposite the bubble's center.
template <std::size_t D>
double drop_position(const Field<D>& density, int axis) {
    const Field<1> rho = layer_means(density, axis);
    const int length = rho.shape()[0];
    const double k = 2 * std::numbers::pi / length;
    std::complex<double> wave;
    for (int x = 0; x < length; ++x) {
        wave += rho[{x}] * std::polar(1.0, k * x);
    }
    return std::arg(wave) / k;
}

namespace detail {

template <std::size_t D>
int densest_position(const Field<D>& density, std::size_t axis) {
    return static_cast<int>(std::lround(drop_position(density, static_cast<int>(axis))));
}

/// One component of the momentum and of the velocity, in the frame of each layer's center of mass
/// and of any imposed shear.
template <class Fluid, std::size_t D>
std::array<Field<D>, 2> motion_in_layers(const Fluid& fluid, const Field<D>& density, int axis,
                                         int component) {
    Field<D> u = fluid.velocity(component);
    Field<D> j = u;
    if constexpr (requires { fluid.moment(1); }) { // Inside an interface it need not be rho u.
        j = fluid.moment(1 + component);
        if constexpr (requires { fluid.composition(); } || requires { fluid.total_energy(); }) {
            // Half of the field's force is in the velocity, but the momentum alone is in
            // equipartition.
            if (holds_field(fluid, Transported::composition) ||
                holds_field(fluid, Transported::relative_temperature)) {
                std::ranges::transform(j, density, u.begin(),
                                       [](double p, double rho) { return rho != 0 ? p / rho : 0; });
            }
        }
    } else {
        std::ranges::transform(u, density, j.begin(), std::multiplies{});
    }
    const auto take_off = [&](const auto& speed_at) {
        for (std::size_t i = 0; i < u.size(); ++i) {
            const double speed = speed_at(site_of(i, u.shape()));
            u.data()[i] -= speed;
            j.data()[i] -= density.data()[i] * speed;
        }
    };
    if constexpr (requires { fluid.shear_rate(); }) {
        if (const double rate = fluid.shear_rate(); component == 0 && rate != 0) {
            take_off([&](const Site<D>& site) { return rate * site[1]; });
        }
    }
    const Field<1> mass = layer_means(density, axis);
    const Field<1> momentum = layer_means(j, axis);
    take_off([&](const Site<D>& site) {
        const int layer = site.data()[axis];
        return mass.data()[layer] != 0 ? momentum.data()[layer] / mass.data()[layer] : 0;
    });
    return {std::move(j), std::move(u)};
}

/// Solids that cut through a layer, or leave a gap of one, freeze some of its momenta.
inline bool has_frozen_layers(const Field<1>& fluid_share) {
    for (int n = 0; n < fluid_share.shape()[0]; ++n) {
        const bool enclosed = fluid_share[{n - 1}] == 0 && fluid_share[{n + 1}] == 0;
        if (fluid_share[{n}] > 0 && (fluid_share[{n}] < 1 - 1e-12 || enclosed)) {
            return true;
        }
    }
    return false;
}

/// For a component that lies in the layers.
template <std::size_t D>
void add_thermal_energy(std::vector<ThermalEnergy::Total>& layers, const Field<D>& density,
                        const std::array<Field<D>, 2>& motion, std::size_t axis,
                        std::size_t component) {
    std::vector<ThermalEnergy> energies(layers.size());
    const auto is_fluid = [&](std::size_t i) { return density.data()[i] != 0; };
    const auto add = [&](std::size_t first, std::size_t stride, std::size_t length) {
        ThermalEnergy& energy = energies.data()[site_of(first, density.shape())[axis]];
        std::array<double, 2> sums{};
        for (std::size_t n = 0; n < length; ++n) {
            const double j = motion[0].data()[first + n * stride];
            const double u = motion[1].data()[first + n * stride];
            energy.add_site(j, u);
            sums = {sums[0] + (n % 2 == 0 ? j : -j), sums[1] + (n % 2 == 0 ? u : -u)};
        }
        energy.add_run(static_cast<std::int64_t>(length), sums[0], sums[1]);
    };
    for_each_run(density.shape(), component, is_fluid, add);
    for (std::size_t n = 0; n < layers.size(); ++n) {
        layers[n] += energies[n].total();
    }
}

} // namespace detail

/// kT from equipartition in each layer along an axis, in the frame of that layer's center of mass
/// and of any imposed shear. It is 0 where walls leave a layer nothing that can fluctuate.
template <class Fluid>
Field<1> layer_temperatures(const Fluid& fluid, int axis) {
    const auto density = fluid.density();
    const auto& size = density.shape();
    const Field<1> fluid_share = detail::mean_by_layer(
        size, axis, [&](std::size_t i, int) { return density.data()[i] != 0 ? 1 : 0; });
    const double layer_sites =
        static_cast<double>(density.size()) / static_cast<double>(fluid_share.size());
    if (layer_sites < 2) {
        detail::refuse("the layers of a box of size ", size, " along axis ", axis,
                       " hold 1 site, but a temperature needs 2 or more. Use a wider box.");
    }
    const bool frozen = detail::has_frozen_layers(fluid_share);
    std::vector<detail::ThermalEnergy::Total> layers(fluid_share.size());
    for (int component = 0; component < std::ssize(size); ++component) {
        const auto motion = detail::motion_in_layers(fluid, density, axis, component);
        if (!frozen) {
            const Field<1> product = detail::mean_by_layer(size, axis, [&](std::size_t i, int) {
                return motion[0].data()[i] * motion[1].data()[i];
            });
            for (std::size_t n = 0; n < layers.size(); ++n) {
                layers[n] += {product.data()[n] * layer_sites, layer_sites - 1};
            }
        } else if (component != axis) {
            detail::add_thermal_energy(layers, density, motion, static_cast<std::size_t>(axis),
                                       static_cast<std::size_t>(component));
        }
    }
    Field<1> temperatures(fluid_share.shape());
    std::ranges::transform(layers, temperatures.begin(), [](const auto& layer) {
        return layer.freedoms > 0 ? layer.twice_energy / layer.freedoms : 0;
    });
    return temperatures;
}

} // namespace fluctlb
