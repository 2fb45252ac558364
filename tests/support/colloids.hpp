// Colloids to test with.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <random>
#include <stdexcept>
#include <vector>

#include <fluctlb/fluid.hpp>

namespace test {

using DiscFluid =
    fluctlb::Solver<fluctlb::D2Q9, fluctlb::TRT, fluctlb::NoForce, fluctlb::FDBENoise>;

template <std::size_t D>
fluctlb::Colloid<D> colloid_at(const std::array<double, D>& position, double radius,
                               double density = 1) {
    fluctlb::Colloid<D> colloid{.position = position, .radius = radius};
    colloid.mass = density * colloid.volume();
    return colloid;
}

inline double uniform(std::mt19937_64& random, double low = 0, double high = 1) {
    return low + (high - low) * std::ldexp(static_cast<double>(random() >> 11U), -53);
}

/// Adds colloids of radii and densities in these ranges, wherever they fit.
template <class Fluid>
void scatter(Fluid& fluid, int count, std::array<double, 2> radii, std::array<double, 2> densities,
             std::uint64_t seed) {
    std::mt19937_64 random(seed);
    for (int tries = 0; fluid.colloids() < count && tries < 10'000; ++tries) {
        typename Fluid::Vector position{};
        for (std::size_t axis = 0; axis < position.size(); ++axis) {
            position[axis] = uniform(random, 0, fluid.options().size[axis]);
        }
        const double radius = uniform(random, radii[0], radii[1]);
        try {
            fluid.add_colloid(
                colloid_at(position, radius, uniform(random, densities[0], densities[1])));
        } catch (const std::invalid_argument&) {
            continue; // It overlaps.
        }
    }
}

template <class Fluid>
auto colloids_of(const Fluid& fluid) {
    std::vector<fluctlb::Colloid<Fluid::Lattice::dimension>> all;
    all.reserve(static_cast<std::size_t>(fluid.colloids()));
    for (int n = 0; n < fluid.colloids(); ++n) {
        all.push_back(fluid.colloid(n));
    }
    return all;
}

/// To the nearest image, in a box whose image above has slid by `offset`.
template <std::size_t D>
double distance(const std::array<double, D>& a, const std::array<double, D>& b,
                const fluctlb::Site<D>& box, double offset = 0) {
    double square = 0;
    for (std::size_t axis = 0; axis < D; ++axis) {
        const double slid = axis == 0 ? offset * std::rint((a[1] - b[1]) / box[1]) : 0;
        const double direct = a[axis] - b[axis] - slid;
        const double nearest = direct - box[axis] * std::rint(direct / box[axis]);
        square += nearest * nearest;
    }
    return std::sqrt(square);
}

template <class Fluid>
double smallest_gap(const Fluid& fluid) {
    const auto all = colloids_of(fluid);
    double gap = 1e9;
    for (std::size_t a = 0; a < all.size(); ++a) {
        for (std::size_t b = 0; b < a; ++b) {
            gap = std::min(gap, distance(all[a].position, all[b].position, fluid.options().size,
                                         fluid.shear_offset()) -
                                    all[a].radius - all[b].radius);
        }
    }
    return gap;
}

inline const fluctlb::MixtureForce two_liquids{{.a = -0.02, .b = 0.02, .kappa = 0.04}, 0.5};

/// A colloid at this place from the upper face of a slab of one liquid, which fills half the box.
template <class Lattice, std::size_t D = Lattice::dimension>
auto in_interface(std::array<double, D> place, double radius, double degrees, double kT = 0) {
    using namespace fluctlb;
    fluctlb::Site<D> size{};
    size.fill(static_cast<int>(4 * radius));
    size[1] += 16;
    Solver<Lattice, TRT, MixtureForce, FDBENoise> fluid(
        {size, {0.8}, two_liquids, {.kT = kT, .seed = 11}});
    fluid.set_threads(1);
    place[1] += size[1] / 2.0;
    Colloid<D> colloid = colloid_at(place, radius);
    colloid.contact_angle_degrees = degrees;
    fluid.add_colloid(colloid);
    fluid.initialize(1.0, {},
                     slab<D>(size, FlatInterface(two_liquids.free_energy),
                             {.axis = 1, .center = size[1] / 4.0, .thickness = size[1] / 2.0}));
    return fluid;
}

inline double sum_of(const fluctlb::Field<2>& field) {
    return std::accumulate(field.begin(), field.end(), 0.0);
}

bool same_run(const auto& a, const auto& b) {
    return a.moments() == b.moments() && colloids_of(a) == colloids_of(b);
}

} // namespace test
