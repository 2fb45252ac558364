// A periodic box has a few momenta that only change their sign in each step. A force that acts on
// sites gives them small random kicks, which nothing would ever damp.
#pragma once

#include <cstddef>
#include <cstdint>

#include <fluctlb/engine/domain/decomposition.hpp>
#include <fluctlb/engine/storage/populations.hpp>
#include <fluctlb/lattice/wavevector.hpp>
#include <fluctlb/parallel/exact_sum.hpp>

namespace fluctlb::detail {

/// In this many steps they gather only a part of kT.
inline constexpr std::uint64_t steps_between_clearings = 1024;

/// Sets all but the uniform ones to 0. All ranks call it together.
template <class Lattice, class Real, std::size_t D = Lattice::dimension>
[[gnu::noinline]] void clear_frozen_momenta(Populations<Lattice, Real>& populations,
                                            const Decomposition<D>& domain) {
    const RowLayout<D>& layout = domain.layout;
    for (const auto& frozen : frozen_patterns<Lattice>(layout.whole())) {
        const Site<D> pattern = frozen.first;
        const std::size_t axis = frozen.second;
        // Calls visit(f_i, c_i times the pattern, w_i) for each that moves along the axis.
        const auto for_each_in = [&](Row row, const auto& visit) {
            const auto p = populations.row(row);
            const int first = sign_in(pattern, layout.whole_site(0, row));
            for (std::size_t i = 1; i < Lattice::size; ++i) {
                const int c = first * Lattice::velocities[i][axis];
                for (int x = 0; x < layout.width() && c != 0; ++x) {
                    visit(p[i][x], (x & pattern[0]) == 0 ? c : -c, Lattice::weights[i]);
                }
            }
        };
        if (pattern == Site<D>{}) {
            return;
        }
        ExactSum sum;
        for (std::size_t n = 0; n < layout.own_rows(); ++n) {
            double part = 0;
            for_each_in(layout.own_row(n), [&](double f, int c, double /*w*/) { part += c * f; });
            sum.add(part);
        }
        const double size =
            sum.total(domain.collectives) / (cs2 * static_cast<double>(volume(layout.whole())));
        for (std::size_t n = 0; n < layout.own_rows() && is_finite(size); ++n) {
            for_each_in(layout.own_row(n),
                        [=](Real& f, int c, double w) { f -= static_cast<Real>(w * c * size); });
        }
    }
}

} // namespace fluctlb::detail
