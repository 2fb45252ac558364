// Averages over the layers of a box: the sites that share one coordinate.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <functional>
#include <numbers>
#include <type_traits>
#include <utility>
#include <vector>

#include <fluctlb/core/field.hpp>
#include <fluctlb/engine/observables/thermal_energy.hpp>
#include <fluctlb/lattice/slots.hpp>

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

/// One component of the momentum and of the velocity.
template <class Fluid, std::size_t D>
std::array<Field<D>, 2> thermal_motion(const Fluid& fluid, const Field<D>& density, int component) {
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
    return {std::move(j), std::move(u)};
}

} // namespace detail

/// kT from equipartition in each layer along an axis. As for `temperature()`, a smooth flow does
/// not count. It is 0 in a layer whose fluid sites all stand alone.
template <class Fluid>
Field<1> layer_temperatures(const Fluid& fluid, int axis) {
    const auto density = fluid.density();
    const auto& size = density.shape();
    constexpr std::size_t D = std::tuple_size_v<std::remove_cvref_t<decltype(size)>>;
    const std::size_t across = detail::checked_index("the axis", axis, D);
    auto lengths = size;
    lengths[across] = 1;
    const auto along =
        static_cast<std::size_t>(std::ranges::max_element(lengths) - lengths.begin());
    if (lengths[along] < 2) {
        detail::refuse("the layers of a box of size ", size, " along axis ", axis,
                       " hold 1 site, but a temperature needs 2 or more. Use a wider box.");
    }
    const auto motion = detail::array_of<D>(
        [&](auto component) { return detail::thermal_motion(fluid, density, int{component}); });
    auto lines = size;
    lines[along] = 1;
    Site<D> step{};
    step[along] = 1;
    const std::size_t stride = detail::index_of(step, size);
    std::vector<detail::ThermalEnergy<D>> layers(static_cast<std::size_t>(size[across]));
    for (std::size_t line = 0; line < detail::volume(lines); ++line) {
        const Site<D> start = detail::site_of(line, lines);
        const auto at = [=, first = detail::index_of(start, size)](const Field<D>& field,
                                                                   std::size_t n) {
            return field.data()[first + n * stride];
        };
        layers.data()[start[across]].add_line(
            static_cast<std::size_t>(size[along]),
            [&](std::size_t n) { return std::abs(at(density, n)); }, // A vapor may dip below 0.
            [&](std::size_t component, std::size_t n) { return at(motion[component][0], n); },
            [&](std::size_t component, std::size_t n) { return at(motion[component][1], n); });
    }
    Field<1> temperatures({size[across]});
    std::ranges::transform(layers, temperatures.begin(), [](const auto& layer) {
        return layer.freedoms > 0 ? layer.twice_energy / layer.freedoms : 0;
    });
    return temperatures;
}

} // namespace fluctlb
