// The range in which transport along the links is stable, and the variance that it stores.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/lattice/wavevector.hpp>
#include <fluctlb/support/function_ref.hpp>

namespace fluctlb::detail {

/// What is known so far of a fluid with a transported field.
struct TransportRange {
    std::vector<double> values{}; ///< the field's extremes, if it has a state
    double inverse_density = 0;   ///< the largest
    bool held_by_walls = false;
};

/// Of a uniform fluid at rest, the mobility M below which A [M K2 + h^2 |g|^2/(2 rho)] < 2 for
/// every wave, with g = sum_i W_i c_i sin(k.c_i). stiffness(K2) is A, and the coupling is h^2/rho.
template <class Lattice>
FLUCTLB_SETUP double largest_mobility(FunctionRef<double(double)> stiffness, double coupling) {
    static const auto waves = [] {
        constexpr int side = 64;
        Site<Lattice::dimension> half{};
        Site<Lattice::dimension> box{};
        half.fill(side / 2 + 1);
        box.fill(side);
        std::vector<std::array<double, 2>> all; // K2 and |g|^2
        for (std::size_t index = 1; index < volume(half); ++index) {
            if (const auto n = site_of(index, half); std::ranges::is_sorted(n)) {
                const auto k = wavevector(n, box);
                all.push_back({laplacian_symbol<Lattice>(k), squared_gradient_symbol<Lattice>(k)});
            }
        }
        return all;
    }();
    double largest = std::numeric_limits<double>::max();
    for (const auto& [K2, g2] : waves) {
        if (const double A = stiffness(K2); A > 0) {
            largest = std::min(largest, (2 / A - coupling * g2 / 2) / K2);
        }
    }
    return largest;
}

/// Over kT, the variance of a wave at the end of a leapfrog: 1/A - M K2/2 - h^2 |g|^2/(4 rho). Here
/// |g|^2 is a smooth function of K2, which is right for long waves and near it for the others.
inline double variance_after_leapfrog(double stiffness, double mobility, double coupling,
                                      double K2) {
    return 1 / stiffness - mobility * K2 / 2 -
           coupling * K2 * std::exp(-K2 / 4 - K2 * K2 * K2 / 50) / 4;
}

/// `where` ends the sentence, and `remedy` is for a fluid that no value makes stable.
inline void require_stable_transport(std::string_view name, double value, double largest,
                                     const std::string& where, std::string_view remedy) {
    if (largest <= 0) {
        refuse(name, " is ", value, ", but none is stable ", where, ". ", remedy);
    }
    if (value >= largest) {
        const double unit = std::pow(10, std::floor(std::log10(largest)) - 2);
        refuse(name, " is ", value, ", but the step is unstable with it ", where, ". Use ",
               (std::ceil(largest / unit) - 1) * unit, " or less.");
    }
}

} // namespace fluctlb::detail
