// Where a nearly flat interface lies in each column of the box.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <stdexcept>
#include <vector>

#include <fluctlb/analysis/layers.hpp>
#include <fluctlb/core/field_parts.hpp>
#include <fluctlb/thermo/flat_interface.hpp>

namespace fluctlb {

enum class HeightRule {
    /// The least-squares shift of the equilibrium profile, which for Landau's energy is the tanh.
    fit,
    /// Where the density, linear between sites, is the mean of the two phases'. It mistakes
    /// fluctuations of the density for short waves.
    crossing
};

namespace detail {

/// Refuses a solid site, which would pass for vapor.
template <std::size_t D>
double fluid_density(const Field<D>& density, const Site<D>& site) {
    if (density[site] == 0) {
        refuse("the density at site ", site,
               " is 0, as in a wall, but this measurement needs fluid there. Crop the field to a "
               "part without walls.");
    }
    return density[site];
}

template <std::size_t D>
void require_no_solid(const Field<D>& density) {
    const auto first = std::ranges::find(density, 0.0) - density.begin();
    fluid_density(density, site_of(static_cast<std::size_t>(first), density.shape()));
}

/// The tools know a solid by its 0. But a composition may be exactly 0 halfway through an
/// interface, and this moves such sites off it. The phases are the field's.
template <std::size_t D>
Field<D> with_zeros_in_solids_only(Field<D> field, double liquid, double vapor) {
    const double steepest = 0.4 * (liquid - vapor);
    for (std::size_t index = 0; index < field.size() && vapor < 0; ++index) {
        for (std::size_t axis = 0; axis < D && field.data()[index] == 0; ++axis) {
            Site<D> site = site_of(index, field.shape());
            ++site[axis];
            const double ahead = field[site];
            site[axis] -= 2;
            if (ahead * field[site] < 0 &&
                std::max(std::abs(ahead), std::abs(field[site])) < steepest) {
                field.data()[index] = 1e-100;
            }
        }
    }
    return field;
}

/// An interface of the layer means.
struct MeanInterface {
    int below;     ///< the layer before it
    int direction; ///< 1 if the liquid lies after it, or else -1
    int room;      ///< layers to either side that are nearer to it than to any other
};

inline std::vector<MeanInterface> mean_interfaces(const Field<1>& means, double level) {
    const int length = means.shape()[0];
    const auto is_liquid = [&](int y) { return means[{y}] != 0 && means[{y}] > level; };
    std::vector<MeanInterface> found;
    for (int y = 0; y < length; ++y) {
        if (const bool rises = is_liquid(y + 1); rises != is_liquid(y)) {
            found.push_back({y, rises ? 1 : -1, length / 2});
        }
    }
    for (MeanInterface& one : found) {
        for (const MeanInterface& other : found) {
            if (const int apart = wrap(other.below - one.below, length); apart != 0) {
                one.room = std::min(one.room, std::min(apart, length - apart) / 2);
            }
        }
    }
    // A layer of density 0 is a wall. It limits the room, but is no interface.
    std::erase_if(found, [&](const auto& one) {
        return means[{one.below}] == 0 || means[{one.below + 1}] == 0;
    });
    return found;
}

inline void require_interfaces(std::size_t count, int axis, double level) {
    if (count == 0) {
        refuse<std::runtime_error>("no interface lies across axis ", axis,
                                   ": the layers' mean density never crosses ", level,
                                   ". Check the axis and the free energy.");
    }
}

/// The crossing in the right direction that is nearest to the mean one.
template <class Column>
std::optional<double> crossing_height(const Column& rho, const MeanInterface& mean, double level) {
    for (int turn = 0; turn <= 2 * mean.room; ++turn) {
        const int y = mean.below + (turn % 2 == 0 ? turn / 2 : -(turn + 1) / 2);
        const bool rises = rho(y + 1) > level;
        if (rises != (rho(y) > level) && rises == (mean.direction > 0)) {
            return y + (level - rho(y)) / (rho(y + 1) - rho(y));
        }
    }
    return std::nullopt;
}

/// Gauss-Newton steps from a first guess.
template <class Column>
double fitted_height(const Column& rho, const MeanInterface& mean, const FlatInterface& profile,
                     double height) {
    const int reach =
        std::clamp(static_cast<int>(2.5 * profile.width()), 1, std::max(mean.room, 1));
    const auto below = static_cast<int>(std::floor(height));
    constexpr int most_steps = 50;
    double change = 1;
    for (int step = 0; step < most_steps && std::abs(change) > 1e-9; ++step) {
        double overlap = 0;
        double norm = 0;
        for (int y = below + 1 - reach; y <= below + reach; ++y) {
            const double depth = mean.direction * (y - height);
            const double slope = profile.slope(depth);
            overlap += slope * (profile.density(depth) - rho(y));
            norm += slope * slope;
        }
        change = norm > 0 ? std::clamp(mean.direction * overlap / norm, -1.0, 1.0) : 0;
        height += change;
    }
    return height;
}

} // namespace detail

/// From a density or a composition: one field of heights for each interface that lies across
/// `axis`, from the lowest to the highest. Their axes are the other ones, in order. A height near
/// the box's edge is not wrapped. Throws std::runtime_error if some column holds no interface.
template <std::size_t D>
std::vector<Field<D - 1>> interface_heights(const Field<D>& field, const FlatInterface& profile,
                                            int axis, HeightRule rule = HeightRule::fit) {
    const auto density =
        detail::with_zeros_in_solids_only(field, profile.liquid(), profile.vapor());
    const double level = (profile.liquid() + profile.vapor()) / 2;
    const auto interfaces = detail::mean_interfaces(layer_means(density, axis), level);
    detail::require_interfaces(interfaces.size(), axis, level);
    const auto across = static_cast<std::size_t>(axis);
    const Site<D - 1> plane = detail::without_axis(density.shape(), across);

    std::vector<Field<D - 1>> heights(interfaces.size(), Field<D - 1>(plane));
    for (std::size_t column = 0; column < detail::volume(plane); ++column) {
        const Site<D - 1> foot = detail::site_of(column, plane);
        const auto rho = [&](int y) {
            return detail::fluid_density(density, detail::with_axis(foot, across, y));
        };
        for (std::size_t n = 0; n < interfaces.size(); ++n) {
            const auto crossing = detail::crossing_height(rho, interfaces[n], level);
            if (!crossing) {
                detail::refuse<std::runtime_error>(
                    "the interface near layer ", interfaces[n].below, " is missing from column ",
                    foot, ". Heights need a nearly flat one: use a thicker slab or a lower kT.");
            }
            heights[n].data()[column] = rule == HeightRule::fit
                                            ? fitted_height(rho, interfaces[n], profile, *crossing)
                                            : *crossing;
        }
    }
    return heights;
}

} // namespace fluctlb
