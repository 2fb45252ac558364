// Averages over the layers of a box: the sites that share one coordinate.
#pragma once

#include <cmath>
#include <complex>
#include <cstddef>
#include <functional>
#include <numbers>

#include <fluctlb/core/field.hpp>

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

} // namespace detail

/// kT from equipartition in each layer along an axis, in the frame of that layer's center of mass
/// and of any imposed shear. It is 0 where walls leave a layer fewer than two sites.
template <class Fluid>
Field<1> layer_temperatures(const Fluid& fluid, int axis) {
    const auto density = fluid.density();
    const auto& size = density.shape();
    const Field<1> mass = layer_means(density, axis);
    const double layer_sites =
        static_cast<double>(density.size()) / static_cast<double>(mass.size());
    if (layer_sites < 2) {
        detail::refuse("the layers of a box of size ", size, " along axis ", axis,
                       " hold 1 site, but a temperature needs 2 or more. Use a wider box.");
    }
    const Field<1> fluid_share = detail::mean_by_layer(
        size, axis, [&](std::size_t i, int) { return density.data()[i] != 0 ? 1 : 0; });
    const auto dimension = static_cast<int>(size.size());
    Field<1> temperatures(mass.shape());
    for (int component = 0; component < dimension; ++component) {
        auto u = fluid.velocity(component);
        auto j = u;
        if constexpr (requires { fluid.moment(1); }) { // Inside an interface it need not be rho u.
            j = fluid.moment(1 + component);
        } else {
            std::ranges::transform(u, density, j.begin(), std::multiplies{});
        }
        if constexpr (requires { fluid.shear_rate(); }) {
            for (std::size_t i = 0; i < u.size() && component == 0 && fluid.shear_rate() != 0;
                 ++i) {
                const double imposed = fluid.shear_rate() * detail::site_of(i, size)[1];
                u.data()[i] -= imposed;
                j.data()[i] -= density.data()[i] * imposed;
            }
        }
        const Field<1> momentum = layer_means(j, axis);
        const Field<1> twice_energy = detail::mean_by_layer(size, axis, [&](std::size_t i, int n) {
            const double flow = momentum.data()[n] / mass.data()[n];
            return (j.data()[i] - density.data()[i] * flow) * (u.data()[i] - flow);
        });
        for (std::size_t n = 0; n < mass.size(); ++n) {
            if (const double sites = std::round(layer_sites * fluid_share.data()[n]); sites > 1) {
                temperatures.data()[n] +=
                    twice_energy.data()[n] * layer_sites / ((sites - 1) * dimension);
            }
        }
    }
    return temperatures;
}

} // namespace fluctlb
