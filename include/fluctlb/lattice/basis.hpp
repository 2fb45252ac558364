// Moment bases: m_a = sum_i T_ai f_i, with sum_i w_i T_ai T_bi = N_a delta_ab.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>
#include <type_traits>
#include <utility>

#include <fluctlb/lattice/lattice.hpp>
#include <fluctlb/support/unroll.hpp>

namespace fluctlb {

/// Modes come in this order in every basis.
enum class ModeKind { density, momentum, bulk, shear, ghost };

struct Mode {
    int index;
    std::string_view name;
    ModeKind kind;
    int degree;     ///< of its polynomial in the velocity
    double norm;    ///< N_a
    double at_rest; ///< T_a0, its value on the rest population

    [[nodiscard]] constexpr bool conserved() const { return kind <= ModeKind::momentum; }
};

/// The basis that each lattice brings with it. Another basis is a type with the same member.
struct StandardBasis {
    template <class Lattice>
    static constexpr std::array<Polynomial, Lattice::size> polynomials = Lattice::polynomials;
};

namespace detail {

/// The tables of one basis on one lattice.
template <class L, class Basis = StandardBasis>
struct MomentSpace {
    using Lattice = L;
    static constexpr std::size_t D = L::dimension;
    static constexpr std::size_t Q = L::size;
    static constexpr std::size_t first_stress = 1 + D;
    static constexpr std::size_t first_ghost = first_stress + D * (D + 1) / 2;

    template <class V>
    using Moments = std::array<V, Q>;
    template <class V>
    using Vector = std::array<V, D>;

    static constexpr auto T = [] {
        std::array<std::array<double, Q>, Q> table{};
        for (std::size_t a = 0; a < Q; ++a) {
            for (std::size_t i = 0; i < Q; ++i) {
                const auto& c = L::velocities[i];
                const Polynomial::Velocity velocity{1.0 * c[0], 1.0 * c[1], D > 2 ? c[D - 1] : 0.0,
                                                    static_cast<double>(squared_speed(c))};
                table[a][i] = snap(Basis::template polynomials<L>[a].value(velocity));
            }
        }
        return table;
    }();

    /// sum_i w_i T_ai g(i): moment a of the populations w_i g(i).
    template <class Function>
    static constexpr double project(std::size_t a, const Function& g) {
        double sum = 0;
        for (std::size_t i = 0; i < Q; ++i) {
            sum += L::weights[i] * T[a][i] * g(i);
        }
        return snap(sum);
    }

    static constexpr double overlap(std::size_t a, std::size_t b) {
        return project(a, [b](std::size_t i) { return T[b][i]; });
    }

    static constexpr auto modes = [] {
        std::array<Mode, Q> list{};
        for (std::size_t a = 0; a < Q; ++a) {
            const ModeKind kind = a == 0              ? ModeKind::density
                                  : a < first_stress  ? ModeKind::momentum
                                  : a == first_stress ? ModeKind::bulk
                                  : a < first_ghost   ? ModeKind::shear
                                                      : ModeKind::ghost;
            const Polynomial& row = Basis::template polynomials<L>[a];
            list[a] = {static_cast<int>(a), row.name, kind, row.degree, overlap(a, a), T[a][0]};
        }
        return list;
    }();

    /// Moment a of the populations that carry a unit of stress (alpha, beta) and nothing else.
    static constexpr double stress_moment(std::size_t a, std::size_t alpha, std::size_t beta) {
        return project(a, [=](std::size_t i) {
            const auto& c = L::velocities[i];
            return (c[alpha] * c[beta] - (alpha == beta ? cs2 : 0)) / (2 * cs2 * cs2);
        });
    }
};

template <class Space>
constexpr bool is_valid_mode(std::size_t a) {
    using Lattice = typename Space::Lattice;
    const Mode& mode = Space::modes[a];
    bool valid = mode.norm > 0;
    for (std::size_t b = 0; b < a; ++b) {
        valid = valid && Space::overlap(a, b) == 0;
    }
    for (std::size_t i = 0; i < Space::Q; ++i) {
        const double value = Space::T[a][i];
        const double mirrored = Space::T[a][opposite<Lattice>(i)];
        valid = valid && value == (mode.degree % 2 == 0 ? mirrored : -mirrored);
        if (mode.conserved()) {
            valid = valid && value == (a == 0 ? 1 : Lattice::velocities[i][a - 1]);
        }
    }
    double trace = 0;
    for (std::size_t alpha = 0; alpha < Space::D; ++alpha) {
        trace += Space::stress_moment(a, alpha, alpha);
        for (std::size_t beta = 0; beta < Space::D && mode.kind == ModeKind::ghost; ++beta) {
            valid = valid && Space::stress_moment(a, alpha, beta) == 0;
        }
    }
    return valid && (snap(trace) != 0) == (mode.kind == ModeKind::bulk);
}

/// The noise is diagonal only in a basis that passes: in any other the temperature is wrong.
/// Each mode is a constant of its own, which keeps D3Q27 within Clang's limit on evaluation steps.
template <class Space>
constexpr bool is_valid_basis() {
    return []<std::size_t... A>(std::index_sequence<A...>) {
        return (std::bool_constant<is_valid_mode<Space>(A)>::value && ...);
    }(std::make_index_sequence<Space::Q>{});
}

} // namespace detail
} // namespace fluctlb
