// The energy that a site's populations hold.
#pragma once

#include <array>
#include <cstddef>

#include <fluctlb/lattice/flow.hpp>

namespace fluctlb::detail {

/// K = cs2 rho0 sum_i w_i (x_i^2/2 - x_i^3/6 + x_i^4/12) with x_i = f_i/(w_i rho0) - 1: kinetic and
/// elastic energy, and that of the relaxing modes. It is the series of Boltzmann's H, whose
/// logarithm would fail on a negative population.
template <class Lattice, class V>
class MechanicalEnergy {
public:
    /// Of the second, third and fourth powers of the populations less w_i rho0, by shell. They take
    /// no constants, for which a kernel has no registers to spare.
    class Sums {
    public:
        FLUCTLB_INLINE Sums() {
            unroll<Lattice::dimension + 1>([&](auto shell) { powers_[shell].fill(empty_sum); });
        }

        template <std::size_t I>
        FLUCTLB_INLINE void add(Index<I> /*i*/, double sign, const V& f) {
            auto& sums = powers_[Index<shell_of<Lattice>(I)>{}];
            const V square = f * f;
            add_scaled(sums[0], sign, square);
            add_scaled(sums[1], sign, square * f);
            add_scaled(sums[2], sign, square * square);
        }

    private:
        friend MechanicalEnergy;
        std::array<std::array<V, 3>, Lattice::dimension + 1> powers_;
    };

    FLUCTLB_INLINE explicit MechanicalEnergy(double reference) {
        for_each_shell([&](auto shell) {
            const double x = 1 / (shell_weight<Lattice>(shell) * reference);
            factors_[shell] = {cs2 / 2 * x, -cs2 / 6 * x * x, cs2 / 12 * x * x * x};
        });
    }

    [[nodiscard]] FLUCTLB_INLINE V of(const Sums& sums) const {
        V energy = empty_sum;
        for_each_shell([&](auto shell) { energy += dot(factors_[shell], sums.powers_[shell]); });
        return energy;
    }

    /// Of the populations f(i).
    [[nodiscard]] FLUCTLB_INLINE V of_all(const auto& f) const {
        Sums sums;
        unroll<Lattice::size>([&](auto i) { sums.add(i, 1, V(f(i))); });
        return of(sums);
    }

private:
    FLUCTLB_INLINE static void for_each_shell(const auto& body) {
        unroll<Lattice::dimension + 1>([&](auto shell) {
            if constexpr (shell_weight<Lattice>(shell) != 0) {
                body(shell);
            }
        });
    }

    std::array<std::array<V, 3>, Lattice::dimension + 1> factors_;
};

} // namespace fluctlb::detail
