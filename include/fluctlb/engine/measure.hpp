// Fields and totals, from the rows that the engine shows.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include <fluctlb/core/field.hpp>
#include <fluctlb/engine/engine.hpp>
#include <fluctlb/lattice/wavevector.hpp>

namespace fluctlb::detail {

/// An observer that sets each site of a field to value(row, x).
template <std::size_t D, class Value>
RowObserver write_to(Field<D>& field, Value value) {
    return [out = field.data(), value](const ObservedRow& row) {
        for (std::size_t x = 0; x < row.width; ++x) {
            out[row.first_site + x] = value(row, x);
        }
    };
}

/// The sums over the fluid of the N numbers terms(row, x), in an order that ignores the threads.
template <std::size_t N, class Engine, class Terms>
std::array<double, N> sum_over_sites(const Engine& engine, Terms terms) {
    using Sums = std::array<long double, N>;
    const auto add = [](Sums& sums, const auto& values) {
        for (std::size_t n = 0; n < N; ++n) {
            sums[n] += values[n];
        }
    };
    std::vector<Sums> rows(engine.grid().rows());
    engine.observe([&](const ObservedRow& row) {
        for (std::size_t x = 0; x < row.width; ++x) {
            if (row.wall(x) == 0) {
                add(rows[row.index], terms(row, x));
            }
        }
    });
    Sums box{};
    for (const Sums& row : rows) {
        add(box, row);
    }
    std::array<double, N> rounded{};
    for (std::size_t n = 0; n < N; ++n) {
        rounded[n] = static_cast<double>(box[n]);
    }
    return rounded;
}

/// The total mass, and then the total momentum.
template <std::size_t D, class Engine>
std::array<double, D + 1> conserved_totals(const Engine& engine) {
    return sum_over_sites<D + 1>(engine, [](const ObservedRow& row, std::size_t x) {
        std::array<double, D + 1> m{};
        for (std::size_t a = 0; a <= D; ++a) {
            m[a] = row.moment(a, x);
        }
        return m;
    });
}

/// sum_x rho |u - U|^2 over the fluid, where U is the flow that shear imposes, plus the velocity of
/// the center of mass against that flow.
template <std::size_t D, class Engine>
double twice_kinetic_energy(const Engine& engine) {
    std::vector<double> imposed(engine.grid().rows());
    for (std::size_t row = 0; row < imposed.size(); ++row) {
        imposed[row] =
            engine.around().plane().speed_at(engine.grid().y_of(engine.grid().row_at(row)));
    }
    const auto momentum = [&](const ObservedRow& row, std::size_t x, std::size_t a) {
        return row.moment(a, x) - (a == 1 ? row.moment(0, x) * imposed[row.index] : 0);
    };
    const auto totals = sum_over_sites<D + 1>(engine, [&](const ObservedRow& row, std::size_t x) {
        std::array<double, D + 1> m{};
        for (std::size_t a = 0; a <= D; ++a) {
            m[a] = momentum(row, x, a);
        }
        return m;
    });
    return sum_over_sites<1>(engine, [&](const ObservedRow& row, std::size_t x) {
        const double density = row.moment(0, x);
        double square = 0;
        for (std::size_t a = 1; a <= D; ++a) {
            const double relative = momentum(row, x, a) - density * totals[a] / totals[0];
            square += relative * relative;
        }
        return std::array{square / density};
    })[0];
}

/// The momenta of the fluid that can fluctuate about the center of mass. Bounce-back keeps a
/// staggered momentum frozen, and a wall across the box lets one exist on an axis of odd length.
/// A sliding plane frees those that alternate along x.
template <class Lattice, class Real>
double thermal_momenta(const Surroundings<Lattice, Real>& around) {
    auto size = around.grid().size;
    for (std::size_t axis = 0; axis < size.size() && !around.walls().empty(); ++axis) {
        const std::size_t layer = around.grid().sites() / static_cast<std::size_t>(size[axis]);
        if (std::ranges::count(around.walls().solid_by_layer(axis), layer) > 0) {
            size[axis] += size[axis] % 2;
        }
    }
    if (around.plane().exists()) {
        size[0] |= 1;
    }
    return static_cast<double>(size.size() * around.fluid_sites()) - frozen_momenta<Lattice>(size);
}

/// sum_i c_alpha c_beta f_i, from the moments at one site.
template <class Space>
double second_moment(std::size_t alpha, std::size_t beta, const ObservedRow& row, std::size_t x) {
    static constexpr auto shares = [] {
        std::array<std::array<double, Space::first_ghost>, Space::D * Space::D> table{};
        for (std::size_t entry = 0; entry < table.size(); ++entry) {
            for (std::size_t a = 0; a < Space::first_ghost; ++a) {
                table[entry][a] = Space::project(a, [=](std::size_t i) {
                    const auto& c = Space::Lattice::velocities[i];
                    return c[entry / Space::D] * c[entry % Space::D] / Space::modes[a].norm;
                });
            }
        }
        return table;
    }();
    double sum = 0;
    for (std::size_t a = 0; a < Space::first_ghost; ++a) {
        sum += shares[alpha * Space::D + beta][a] * row.moment(a, x);
    }
    return sum;
}

} // namespace fluctlb::detail
