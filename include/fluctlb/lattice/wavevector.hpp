// The wavevectors of a periodic box, and what the lattice makes of them.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <numeric>
#include <utility>
#include <vector>

#include <fluctlb/lattice/lattice.hpp>

namespace fluctlb::detail {

/// k = 2 pi n / size, folded into (-pi, pi] on each axis.
template <std::size_t D>
std::array<double, D> wavevector(const Site<D>& n, const Site<D>& size) {
    std::array<double, D> k{};
    for (std::size_t axis = 0; axis < D; ++axis) {
        const int folded = wrap(n[axis], size[axis]);
        k[axis] = 2 * std::numbers::pi * (folded > size[axis] / 2 ? folded - size[axis] : folded) /
                  size[axis];
    }
    return k;
}

/// The index of -k, given the index of k.
template <std::size_t D>
std::size_t mirrored(std::size_t index, const Site<D>& size) {
    return index_of(scaled(site_of(index, size), -1), size);
}

/// k . c
template <std::size_t D>
double phase(const std::array<double, D>& k, const Site<D>& c) {
    double sum = 0;
    for (std::size_t axis = 0; axis < D; ++axis) {
        sum += k[axis] * c[axis];
    }
    return sum;
}

/// K2(k) = (2/cs2) sum_i w_i [1 - cos(k.c_i)]: minus the Fourier symbol of the Laplacian.
template <class Lattice>
double laplacian_symbol(const std::array<double, Lattice::dimension>& k) {
    double sum = 0;
    for (std::size_t i = 1; i < Lattice::size; ++i) {
        sum += Lattice::weights[i] * std::pow(std::sin(phase(k, Lattice::velocities[i]) / 2), 2);
    }
    return 4 * sum / cs2;
}

/// |g|^2, where i g = (i/cs2) sum_i w_i c_i sin(k.c_i) is the Fourier symbol of the gradient.
template <class Lattice>
double squared_gradient_symbol(const std::array<double, Lattice::dimension>& k) {
    double square = 0;
    for (std::size_t axis = 0; axis < k.size(); ++axis) {
        double g = 0;
        for (std::size_t i = 1; i < Lattice::size; ++i) {
            const auto& c = Lattice::velocities[i];
            g += Lattice::weights[i] / cs2 * c[axis] * std::sin(phase(k, c));
        }
        square += g * g;
    }
    return square;
}

/// Whether a component of the momentum never thermalizes at n. That is so if streaming gives all
/// populations that carry it the same phase: at k = 0, and at some k with each axis 0 or pi.
template <class Lattice>
bool is_frozen(const Site<Lattice::dimension>& n, const Site<Lattice::dimension>& size,
               std::size_t component) {
    for (std::size_t axis = 0; axis < n.size(); ++axis) {
        if (wrap(n[axis], size[axis]) != wrap(-n[axis], size[axis])) {
            return false;
        }
    }
    const auto k = wavevector(n, size);
    std::array<bool, 2> sign_seen{};
    for (const auto& c : Lattice::velocities) {
        if (c[component] != 0) {
            sign_seen[std::cos(phase(k, c)) > 0 ? 0 : 1] = true;
        }
    }
    return !sign_seen[0] || !sign_seen[1];
}

/// How many components are frozen at n.
template <class Lattice>
int frozen_momenta(const Site<Lattice::dimension>& n, const Site<Lattice::dimension>& size) {
    int frozen = 0;
    for (std::size_t component = 0; component < n.size(); ++component) {
        frozen += is_frozen<Lattice>(n, size, component) ? 1 : 0;
    }
    return frozen;
}

/// All that a periodic box has: for each a 1 for the axes along which it alternates, and its
/// component. The uniform ones come last.
template <class Lattice, std::size_t D = Lattice::dimension>
std::vector<std::pair<Site<D>, std::size_t>> frozen_patterns(const Site<D>& size) {
    Site<D> two{};
    two.fill(2);
    std::vector<std::pair<Site<D>, std::size_t>> patterns;
    for (std::size_t index = D * volume(two); index-- > 0;) {
        const Site<D> n = site_of(index / D, two);
        bool fits = is_frozen<Lattice>(n, two, index % D);
        for (std::size_t axis = 0; axis < D; ++axis) {
            fits = fits && n[axis] * size[axis] % 2 == 0;
        }
        if (fits) {
            patterns.emplace_back(n, index % D);
        }
    }
    return patterns;
}

template <std::size_t D>
int sign_in(const Site<D>& pattern, const Site<D>& site) {
    return std::inner_product(pattern.begin(), pattern.end(), site.begin(), 0L) % 2 == 0 ? 1 : -1;
}

} // namespace fluctlb::detail
