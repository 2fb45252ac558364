// Initial states and sums that several tests use.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "fluid.hpp"

namespace test {

inline double mean(const Field& field) {
    return std::accumulate(field.begin(), field.end(), 0.0) / static_cast<double>(field.size());
}

inline double mean_square(const Field& field) {
    return std::inner_product(field.begin(), field.end(), field.begin(), 0.0) /
           static_cast<double>(field.size());
}

/// NaN if either holds one.
inline double largest_difference(const Moments& a, const Moments& b) {
    double largest = 0;
    for (std::size_t mode = 0; mode < a.size(); ++mode) {
        for (std::size_t index = 0; index < a[mode].size(); ++index) {
            const double difference = std::abs(a[mode].data()[index] - b[mode].data()[index]);
            largest = std::isnan(difference) ? difference : std::max(largest, difference);
        }
    }
    return largest;
}

/// A density and a field near 1, and small velocities, independent from site to site. It repeats
/// with the box.
inline State rough_state(const Site& size, unsigned seed) {
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> spread(-0.01, 0.01);
    Moments fields(5, Field(size));
    for (Field& field : fields) {
        std::generate(field.begin(), field.end(), [&] { return spread(random); });
    }
    return {
        [=](const Site& site) { return 1 + fields[0][site]; },
        [=](const Site& site) { return Vector{fields[1][site], fields[2][site], fields[3][site]}; },
        [=](const Site& site) { return 1 + fields[4][site]; }};
}

/// 80 degrees if the combination can wet a wall, which takes two phases.
inline double some_angle(const Combination& c) {
    return c.wets_walls && c.name.find("Harmonic") == std::string::npos ? 80 : 90;
}

/// Every moment, and any transported field.
inline std::vector<Channel> channels_of(const Combination& c) {
    std::vector<Channel> channels;
    for (const fluctlb::Mode& mode : c.modes) {
        channels.emplace_back(mode.index);
    }
    if (c.has_field()) {
        channels.emplace_back(c.transports);
    }
    return channels;
}

/// The predicted ratio that lies furthest from 1, at three random relaxation times.
inline double worst_at_random_rates(const Combination& c, int sweeps, std::mt19937& random) {
    std::uniform_real_distribution<double> tau(0.55, 3);
    Setup setup = c.setup({12, 9, 1}, {6, 5, 4});
    setup.tau_shear = tau(random);
    setup.tau_bulk = tau(random);
    setup.tau_ghost = tau(random);
    setup.sweeps = sweeps;
    return c.start(setup)->predict().worst_ratio();
}

/// The sites at one position along an axis.
inline Region layer(std::size_t axis, int position) {
    return [=](const Site& site) { return site[axis] == position; };
}

/// At rest. Walls 0 and 1 are a floor and a lid.
inline std::unique_ptr<Fluid> channel_of(const Combination& c, const Setup& setup,
                                         const fluctlb::Wall<3>& lid) {
    auto fluid = c.make(setup);
    fluid->add_wall(layer(1, 0), {});
    fluid->add_wall(layer(1, setup.size[1] - 1), lid);
    fluid->initialize(uniform(1));
    return fluid;
}

/// Warms the fluid up, and then takes snapshots at even intervals.
inline void sample(Fluid& fluid, Spectrum& spectrum, double warm_up, double interval,
                   int snapshots) {
    fluid.step(std::llround(warm_up));
    for (int snapshot = 0; snapshot < snapshots; ++snapshot) {
        fluid.step(std::max(1LL, std::llround(interval)));
        spectrum.sample(fluid);
    }
}

} // namespace test
