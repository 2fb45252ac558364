// Totals over the whole box, from the rows that the engine shows.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <fluctlb/engine/driver/engine.hpp>
#include <fluctlb/lattice/wavevector.hpp>
#include <fluctlb/parallel/exact_sum.hpp>

namespace fluctlb::detail {

/// The sums over the fluid of the N numbers terms(row, x). They ignore the threads and the ranks.
template <std::size_t N, class Engine, class Terms>
std::array<double, N> sum_over_sites(const Engine& engine, Terms terms) {
    std::vector<long double> rows(N * engine.grid().own_rows());
    engine.observe([&](const ObservedRow& row) {
        for (std::size_t x = 0; x < row.width; ++x) {
            if (row.wall(x) == 0) {
                const auto values = terms(row, x);
                unroll<N>([&](auto n) { rows[N * row.index + n] += values[n]; });
            }
        }
    });
    std::array<ExactSum, N> box{};
    for (std::size_t n = 0; n < rows.size(); ++n) {
        box[n % N].add(rows[n]);
    }
    return totals(box, engine.collectives());
}

/// A site's density, and then its momentum against a flow along x of this speed.
template <std::size_t D>
std::array<double, D + 1> conserved_at(const ObservedRow& row, std::size_t x, double speed) {
    std::array<double, D + 1> m{};
    for (std::size_t a = 0; a <= D; ++a) {
        m[a] = row.moment(a, x);
    }
    m[1] -= m[0] * speed;
    return m;
}

/// The total mass, and then the total momentum against the flow that a plane imposes.
template <std::size_t D, class Engine>
std::array<double, D + 1> conserved_totals(const Engine& engine, const LeesEdwardsPlane<D>& plane) {
    return sum_over_sites<D + 1>(engine, [&](const ObservedRow& row, std::size_t x) {
        return conserved_at<D>(row, x, plane.speed_at(row.y));
    });
}

template <class Lattice, class Real>
auto conserved_totals(const Engine<Lattice, Real>& engine) {
    return conserved_totals(engine, LeesEdwardsPlane<Lattice::dimension>(engine.grid().whole()));
}

/// sum_x (j - rho U).(u - U) over the fluid, where U is the flow that shear imposes, plus the
/// velocity of the center of mass against that flow.
template <std::size_t D, class Engine>
double twice_kinetic_energy(const Engine& engine) {
    const LeesEdwardsPlane<D>& plane = engine.boundaries().plane();
    const auto total = conserved_totals(engine, plane);
    return sum_over_sites<1>(engine, [&](const ObservedRow& row, std::size_t x) {
        const auto m = conserved_at<D>(row, x, plane.speed_at(row.y));
        double square = 0;
        double product = 0;
        for (std::size_t a = 1; a <= D; ++a) {
            const double relative = m[a] - m[0] * total[a] / total[0];
            square += relative * relative;
            if (row.motion != nullptr) {
                const double flow = total[a] / total[0] + (a == 1 ? plane.speed_at(row.y) : 0);
                product += relative * (row.velocity(a - 1, x) - flow);
            }
        }
        return std::array{row.motion == nullptr ? square / m[0] : product};
    })[0];
}

/// The momenta of the fluid that can fluctuate about the center of mass. Bounce-back keeps a
/// staggered momentum frozen, and a wall across the box lets one exist on an axis of odd length.
/// A Lees-Edwards plane frees those that alternate along x.
template <class Lattice, class Real>
FLUCTLB_SETUP double thermal_momenta(const BoundaryHandling<Lattice, Real>& boundaries) {
    auto size = boundaries.grid().whole();
    for (std::size_t axis = 0; axis < size.size() && !boundaries.walls().empty(); ++axis) {
        const auto layer =
            static_cast<std::int64_t>(volume(boundaries.grid().whole())) / size[axis];
        if (std::ranges::count(boundaries.walls().solid_by_layer(axis), layer) > 0) {
            size[axis] += size[axis] % 2;
        }
    }
    if (boundaries.plane().exists()) {
        size[0] |= 1;
    }
    return static_cast<double>(size.size() * boundaries.walls().fluid_sites()) -
           frozen_momenta<Lattice>(size);
}

template <class Lattice, class Real>
double temperature(const Engine<Lattice, Real>& engine) {
    const double freedoms = thermal_momenta(engine.boundaries());
    if (freedoms < 1) {
        refuse("a box of size ", engine.grid().whole(),
               " has no temperature, since none of its momenta can fluctuate. Use 3 or more sites "
               "along some axis.");
    }
    return twice_kinetic_energy<Lattice::dimension>(engine) / freedoms;
}

} // namespace fluctlb::detail
