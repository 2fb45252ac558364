// Fluids, starts and measurements for the tests of interfaces.
#pragma once

#include <cmath>
#include <numbers>
#include <string>

#include <fluctlb/analysis/layers.hpp>
#include <fluctlb/core/field_parts.hpp>
#include <fluctlb/initial/shapes.hpp>

#include "states.hpp"

namespace test {

inline constexpr fluctlb::Landau ratio_100_fluid{1.0, 0.01, 0.01, 0.03};
inline constexpr fluctlb::Landau ratio_1000_fluid{1.0, 0.001, 0.01, 0.03};

/// On a lattice of 1 nm, at room temperature.
inline const fluctlb::Landau water = fluctlb::Landau::from_interface({1, 0.02, 0.003, 5});
inline constexpr double water_kT = 1.7e-4;

inline const Combination& balanced(const std::string& lattice) {
    return combination(lattice + " MRT BalancedForce FDBENoise");
}

inline State flowing(const Field& density, const Vector& velocity) {
    return {[=](const Site& site) { return density[site]; }, uniform(1, velocity).velocity};
}

/// A slab in the middle half of an axis.
inline State half_filled(const Setup& setup, int axis, const Vector& velocity) {
    const double length = setup.size.data()[axis];
    return flowing(slab(setup.size, fluctlb::FlatInterface(setup.free_energy),
                        {axis, (length - 1) / 2, length / 2}),
                   velocity);
}

/// Centered on a site.
template <std::size_t D>
State one_drop(const Setup& setup, double radius, const Vector& velocity) {
    fluctlb::Site<D> size{};
    fluctlb::Sphere<D> drop{{}, radius};
    for (std::size_t axis = 0; axis < D; ++axis) {
        size[axis] = setup.size[axis];
        drop.center[axis] = std::floor(size[axis] / 2.0);
    }
    const auto own = drops(size, fluctlb::FlatInterface(setup.free_energy), {drop});
    Field density(setup.size);
    std::ranges::copy(own, density.begin());
    return flowing(density, velocity);
}

/// The speed of a 2D drop over the force that is conjugate to its `drop_position`.
inline double drop_mobility(const Combination& c, const Setup& setup, double radius) {
    const auto fluid = c.start(setup, one_drop<2>(setup, radius, {}));
    constexpr double force = 1e-5;
    const auto pull = [&](int steps) {
        for (int step = 0; step < steps; step += 20) {
            const Field rho = fluid->density();
            const double center = drop_position(rho, 0);
            const auto wave = [&](std::size_t index) {
                const int x = fluctlb::detail::site_of(index, setup.size)[0];
                return std::cos(2 * std::numbers::pi * (x - center) / setup.size[0]);
            };
            double amplitude = 0;
            for (std::size_t index = 0; index < rho.size(); ++index) {
                amplitude += rho.data()[index] * wave(index);
            }
            const double mass = fluid->total_mass();
            fluid->set_body_force([&](const Site& s) {
                return Vector{
                    force * rho[s] *
                    (wave(fluctlb::detail::index_of(s, setup.size)) / amplitude - 1 / mass)};
            });
            fluid->step(20);
        }
        return drop_position(fluid->density(), 0);
    };
    const double start = pull(4000);
    return std::remainder(pull(2000) - start, setup.size[0]) / (2000 * force);
}

/// D/(kT mobility) of a 2D drop in a square box, from looks at it 500 steps apart.
inline fluctlb::Estimate einstein_ratio(const Combination& c, const Setup& setup, const State& drop,
                                        double mobility, std::size_t looks) {
    const auto fluid = c.start(setup, drop);
    fluid->step(3000);
    // The drop's shape shakes its position, which the difference of two lags leaves out.
    constexpr int lag = 500;
    std::vector<Vector> places;
    fluctlb::TimeAverage slope;
    while (places.size() < looks) {
        fluid->step(lag);
        const Field shape = fluid->field();
        places.push_back({drop_position(shape, 0), drop_position(shape, 1)});
        const auto square = [&](std::size_t back) {
            const Vector& then = places[places.size() - 1 - back];
            return std::pow(std::remainder(places.back()[0] - then[0], setup.size[0]), 2) +
                   std::pow(std::remainder(places.back()[1] - then[1], setup.size[1]), 2);
        };
        if (places.size() > 2) {
            slope.add((square(2) - square(1)) / (4 * lag * setup.kT * mobility));
        }
    }
    return slope.estimate();
}

/// The fields of a test fluid in its own dimension.
template <std::size_t D>
class Snapshot {
public:
    explicit Snapshot(const Fluid& fluid) : fluid_(fluid), moments_(fluid.moments()) {}

    [[nodiscard]] fluctlb::Field<D> moment(int a) const { return flat(moments_.data()[a]); }
    [[nodiscard]] fluctlb::Field<D> density() const { return moment(0); }
    [[nodiscard]] fluctlb::Field<D> velocity(int axis) const { return flat(fluid_.velocity(axis)); }

private:
    static fluctlb::Field<D> flat(const Field& field) {
        if constexpr (D == 2) {
            return slice(field, 2, 0);
        } else {
            return field;
        }
    }

    const Fluid& fluid_;
    Moments moments_;
};

} // namespace test
