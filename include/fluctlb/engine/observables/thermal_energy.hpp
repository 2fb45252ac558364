// The kinetic energy of the fluctuations along a line of sites, without that of any smooth flow.
//
// In equilibrium <j(x) u(y)> is kT if x = y, and else 0. So a fit of n terms to u takes exactly n
// kT from sum j u, whatever the densities. Each piece of up to 16 fluid sites loses a cubic in that
// way.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include <fluctlb/simd/batch.hpp>

namespace fluctlb::detail {

template <std::size_t D>
class ThermalEnergy {
public:
    double twice_energy = 0;
    double freedoms = 0;
    /// For each component, the sums of what is left of j and of u, with the sign (-1)^x.
    std::array<std::array<double, 2>, D> alternating{};

    /// mass(x) is above 0 in the fluid, and else 0. momentum(axis, x) and velocity(axis, x) are
    /// asked for in the fluid.
    FLUCTLB_KERNEL void add_line(std::size_t length, const auto& mass, const auto& momentum,
                                 const auto& velocity) {
        for (std::size_t begin = 0, end = 0; end <= length; ++end) {
            if (end < length && mass(end) > 0) {
                continue;
            }
            for (std::size_t left = (end - begin + longest - 1) / longest; left > 0; --left) {
                const std::size_t count = (end - begin) / left;
                Piece piece{};
                for (std::size_t n = 0; n < count && count > 1; ++n) {
                    piece.mass[n] = mass(begin + n);
                    unroll<D>([&](auto axis) {
                        piece.j[axis][n] = momentum(axis, begin + n);
                        piece.u[axis][n] = velocity(axis, begin + n);
                    });
                }
                if (count > 1) {
                    add(piece, count, begin % 2 == 0 ? 1 : -1);
                }
                begin += count;
            }
            begin = end + 1;
        }
    }

private:
    using V = Batch<double>;
    static constexpr std::size_t longest = 16;
    static constexpr std::size_t batches = longest / V::width;
    using Numbers = std::array<double, longest>;
    using Values = std::array<V, batches>;

    struct Piece {
        Numbers mass;
        std::array<Numbers, D> j;
        std::array<Numbers, D> u;
    };

    FLUCTLB_INLINE static Values loaded(const Numbers& numbers) {
        return array_of<batches>([&](auto n) { return V::load(&numbers[n * V::width]); });
    }
    FLUCTLB_INLINE static double sum(const Values& a, const Values& b) {
        V all = empty_sum;
        unroll<batches>([&](auto n) { all += a[n] * b[n]; });
        return sum_of_lanes(all);
    }
    FLUCTLB_INLINE static void take_off(Values& from, double factor, const Values& values) {
        unroll<batches>([&](auto n) { from[n] -= factor * values[n]; });
    }

    /// The polynomials are orthogonal under the mass, by Stieltjes's recurrence.
    FLUCTLB_INLINE void add(const Piece& piece, std::size_t count, double first_sign) {
        static constexpr Numbers places{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
        static constexpr Numbers signs{1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1};
        const Values mass = loaded(piece.mass);
        const Values x = loaded(places);
        auto j = array_of<D>([&](auto axis) { return loaded(piece.j[axis]); });
        auto u = array_of<D>([&](auto axis) { return loaded(piece.u[axis]); });
        Values p = array_of<batches>([&](auto n) { return choose(mass[n], 1.0, 0.0); });
        Values last = p;
        double last_inverse = 0;
        const std::size_t terms = std::min<std::size_t>(count / 2, 4);
        for (std::size_t term = 0; term < terms; ++term) {
            const Values weighted = array_of<batches>([&](auto n) { return mass[n] * p[n]; });
            Values next = array_of<batches>([&](auto n) { return x[n] * p[n]; });
            const double norm = sum(weighted, p);
            const double inverse = 1 / norm;
            unroll<D>([&](auto axis) {
                const double part = sum(weighted, u[axis]) * inverse;
                take_off(u[axis], part, p);
                take_off(j[axis], part, weighted);
            });
            take_off(next, sum(weighted, next) * inverse, p);
            take_off(next, norm * last_inverse, last);
            last = p;
            p = next;
            last_inverse = inverse;
        }
        const Values sign = loaded(signs);
        unroll<D>([&](auto axis) {
            twice_energy += sum(j[axis], u[axis]);
            alternating[axis][0] += first_sign * sum(j[axis], sign);
            alternating[axis][1] += first_sign * sum(u[axis], sign);
        });
        freedoms += static_cast<double>(D * (count - terms));
    }
};

} // namespace fluctlb::detail
