// Multiplies each wave of a field by a function of K2, where -K2 is the Laplacian's eigenvalue. A
// Chebyshev series in the Laplacian does that with no Fourier transform, and so also between walls
// and across ranks.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <utility>
#include <vector>

#include <fluctlb/engine/geometry/flag_field.hpp>

namespace fluctlb::detail {

/// Of a function on [-1, 1], to six digits. Empty if that takes too many terms.
inline std::vector<double> chebyshev_series(FunctionRef<double(double)> function) {
    constexpr std::size_t most_terms = 4096;
    for (std::size_t count = 16; count <= most_terms; count *= 2) {
        std::vector<double> terms(count);
        const auto nodes = static_cast<double>(count);
        for (std::size_t node = 0; node < count; ++node) {
            const double angle = std::numbers::pi * (static_cast<double>(node) + 0.5) / nodes;
            const double value = function(std::cos(angle)) / nodes;
            for (std::size_t n = 0; n < count; ++n) {
                terms[n] += (n == 0 ? 1 : 2) * value * std::cos(static_cast<double>(n) * angle);
            }
        }
        if (std::abs(terms[count / 2]) < 1e-6 * std::abs(terms[0])) {
            terms.resize(count / 2);
            return terms;
        }
    }
    return {};
}

template <class Lattice>
class SpectralFilter {
    static constexpr std::size_t D = Lattice::dimension;
    using Held = std::vector<double>;

public:
    /// K2 is linear in the cosine of each component of k, and so peaks where each is 0 or pi.
    static double largest_K2() {
        Site<D> two{};
        two.fill(2);
        double largest = 0;
        for (std::size_t n = 0; n < volume(two); ++n) {
            largest =
                std::max(largest, laplacian_symbol<Lattice>(wavevector(site_of(n, two), two)));
        }
        return largest;
    }

    const FlagField<Lattice>& walls;
    const Decomposition<D>& domain;

    /// The field has a number for each held site. The series is in 2 K2 / largest_K2 - 1.
    [[nodiscard]] Held apply(const std::vector<double>& series, Held field) const {
        Held sum(field.size());
        Held older(field.size());
        for (std::size_t n = 0; n < series.size(); ++n) {
            for (std::size_t held = 0; held < sum.size(); ++held) {
                sum[held] += series[n] * field[held];
            }
            domain.fill_ghost_layers(field.data());
            advance(field, n == 0 ? 1 : 2, older);
            std::swap(field, older);
        }
        return sum;
    }

private:
    /// T_(n+1) = factor x T_n - T_(n-1), in place of the last. A link into a wall has no gradient.
    void advance(const Held& field, double factor, Held& older) const {
        const RowLayout<D>& layout = domain.layout;
        const double scale = 2 / largest_K2();
        for (std::size_t n = 0; n < layout.own_rows(); ++n) {
            const Row row = layout.own_row(n);
            std::array<std::size_t, Lattice::size> starts{};
            for (std::size_t i = 0; i < Lattice::size; ++i) {
                starts[i] = layout.first_site(layout.neighbor(row, Lattice::velocities[i]));
            }
            for (int x = 0; x < layout.width(); ++x) {
                const std::size_t here = starts[0] + static_cast<std::size_t>(x);
                double fall = 0;
                for (std::size_t i = 1; i < Lattice::size && walls.at(here) == 0; ++i) {
                    const int next = wrap_once(x + Lattice::velocities[i][0], layout.width());
                    if (const std::size_t there = starts[i] + static_cast<std::size_t>(next);
                        walls.at(there) == 0 &&
                        (walls.empty() ||
                         walls.closing(layout.site_at(x, row), Lattice::velocities[i]) == 0)) {
                        fall += 2 / cs2 * Lattice::weights[i] * (field[here] - field[there]);
                    }
                }
                older[here] = factor * (scale * fall - field[here]) - older[here];
            }
        }
    }
};

} // namespace fluctlb::detail
