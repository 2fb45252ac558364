// Colloids for the examples.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <random>
#include <stdexcept>

#include <fluctlb/boundary/colloid.hpp>

#include "settings.hpp"

namespace example {

template <std::size_t D>
fluctlb::Colloid<D> colloid_of(const Settings& settings, const std::array<double, D>& position) {
    fluctlb::Colloid<D> colloid{.position = position, .radius = settings.radius};
    colloid.mass = settings.colloid_density * colloid.volume();
    return colloid;
}

/// Adds colloids at random places, wherever they fit.
template <class Fluid>
void scatter_colloids(Fluid& fluid, const Settings& settings, int count) {
    std::mt19937_64 random(settings.seed);
    for (int tries = 0; fluid.colloids() < count; ++tries) {
        typename Fluid::Vector position{};
        std::ranges::transform(fluid.options().size, position.begin(), [&](int length) {
            return length * std::generate_canonical<double, 53>(random);
        });
        try {
            fluid.add_colloid(colloid_of(settings, position));
        } catch (const std::invalid_argument&) {
            if (fluid.colloids() == 0 || tries > 1000 * count) {
                throw; // No other place would do either.
            }
        }
    }
}

inline void require_cube(const Settings& settings) {
    if (settings.size.size() != 3 || std::ranges::count(settings.size, settings.size[0]) != 3) {
        throw std::invalid_argument("this example needs a cube, as in --size 32x32x32.");
    }
}

} // namespace example
