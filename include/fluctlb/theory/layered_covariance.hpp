// The fluctuations of one plane wave along the layers of a column: those that the step gives, and
// those of equilibrium.
#pragma once

#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <optional>
#include <vector>

#include <fluctlb/lattice/wavevector.hpp>
#include <fluctlb/theory/column.hpp>
#include <fluctlb/theory/linear_algebra.hpp>

namespace fluctlb::detail {

/// Each is <|m(k)|^2>/(area kT). Tables have a row for each moment and any transported field, and a
/// column for each layer.
template <class Lattice>
struct LayeredCovariance {
    using Table = Deferred<Eigen::MatrixXd, Lattice>;

    Table variances;
    Table equilibrium;
    Table densities; ///< between any two layers; of the transported field, if there is one
};

template <class Lattice>
class LayeredSolver {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr int Q = Lattice::size;
    using Complexes = typename Column<Lattice>::Matrix;
    using Reals = Deferred<Eigen::MatrixXd, Lattice>;
    using Wavevector = std::array<double, D>;

public:
    const DualScheme<Lattice>& scheme;
    const Column<Lattice>& column;
    const typename Column<Lattice>::Step& steady;
    std::size_t axis;

    /// Nothing if the wave grows.
    [[nodiscard]] std::optional<LayeredCovariance<Lattice>> solve(const Wavevector& k) const {
        auto [step, kicks, observe, direct] = column.at(steady, k);
        color(kicks, k);
        // A state whose mirror image is its conjugate becomes real. At rest so does the step.
        step = unmirrored(unmirrored(step).adjoint()).adjoint();
        kicks = unmirrored(kicks);
        observe = unmirrored(observe.adjoint()).adjoint();

        const bool is_real = step.imag().cwiseAbs().maxCoeff() < 1e-12;
        Reals covariance = is_real ? outer(side_by_side(kicks)) : outer(as_real(kicks));
        if (!sum_over_steps<Reals>(is_real ? step.real() : as_real(step), covariance)) {
            return std::nullopt;
        }
        Reals observed;
        if (is_real) {
            observed =
                seen_through(observe.real(), covariance) + seen_through(observe.imag(), covariance);
        } else {
            observed = seen_through(side_by_side(observe.conjugate()), covariance);
        }
        if (scheme.has_field()) {
            observed += outer(side_by_side(direct));
        }
        observed /= scheme.kT() > 0 ? scheme.kT() : 1;
        const auto densities = Eigen::seqN(scheme.has_field() ? Q : 0, column.count(), shown());
        return {{observed.diagonal().reshaped(shown(), column.count()), equilibrium(k),
                 observed(densities, densities)}};
    }

private:
    [[nodiscard]] int shown() const { return column.observables(); }
    [[nodiscard]] double density(int n) const { return steady.observed(n * shown()); }
    [[nodiscard]] double field(int n) const {
        return scheme.has_field() ? steady.observed(n * shown() + Q) : 0;
    }

    static Reals outer(const Reals& B) { return B * B.transpose(); }
    static Reals seen_through(const Reals& O, const Reals& C) { return O * C * O.transpose(); }

    static Reals side_by_side(const Complexes& M) {
        Reals parts(M.rows(), 2 * M.cols());
        parts << M.real(), M.imag();
        return parts;
    }

    /// As it acts on a vector's real part, followed by its imaginary one.
    static Reals as_real(const Complexes& M) {
        Reals parts(2 * M.rows(), 2 * M.cols());
        parts << M.real(), -M.imag(), M.imag(), M.real();
        return parts;
    }

    /// U^H M, for the unitary U = ((1 + i) + (1 - i) P)/2, where P reverses the populations'
    /// velocities along the layers, and any carried one.
    [[nodiscard]] Complexes unmirrored(const Complexes& M) const {
        Complexes result = M;
        for (int i = 1; i < Q; ++i) {
            Site<D> c = scaled(Lattice::velocities.data()[i], -1);
            c[axis] = -c[axis];
            const auto mirror =
                std::ranges::find(Lattice::velocities, c) - Lattice::velocities.begin();
            for (int first = 0; first < M.rows(); first += column.state_size()) {
                result.row(first + i) = std::complex(0.5, -0.5) * M.row(first + i) +
                                        std::complex(0.5, 0.5) * M.row(first + mirror);
            }
        }
        for (int row = 0; row < M.rows(); ++row) {
            const int carried = row % column.state_size() - Q;
            const std::size_t slot = carried < 0 ? 0 : scheme.carried_slots.data()[carried];
            if (is_velocity(slot) && axis_of(slot) != axis) {
                result.row(row) *= std::complex(0.0, -1.0);
            }
        }
        return result;
    }

    /// A colored noise draws its last variates as waves across the layers too.
    void color(Complexes& kicks, Wavevector k) const {
        const int layers = column.count();
        const auto variates = static_cast<int>(scheme.variates);
        const double mean = steady.observed(Eigen::seqN(0, layers, shown())).mean();
        const Complexes white = kicks;
        for (int wave = 0; wave < layers; ++wave) {
            k[axis] = 2 * std::numbers::pi * wave / layers;
            const auto factor = scheme.colored_factor(mean, k);
            const auto count = static_cast<int>(factor.size());
            for (int b = 0; b < count; ++b) {
                auto out = kicks.col((wave + 1) * variates - count + b).setZero();
                for (int n = 0; n < layers * count; ++n) {
                    const int layer = n / count;
                    out += std::polar(1 / std::sqrt(layers), k[axis] * layer) *
                           factor.data()[n % count].data()[b] *
                           white.col((layer + 1) * variates - count + n % count);
                }
            }
        }
    }

    /// The diagonal of the inverse of a free energy's Hessian, which has the symbol stiffness(n,
    /// K2).
    [[nodiscard]] Reals softness(const Wavevector& k,
                                 FunctionRef<double(int, double)> stiffness) const {
        Reals hessian = Reals::Zero(column.count(), column.count());
        for (int n = 0; n < column.count(); ++n) {
            hessian(n, n) += stiffness(n, 0);
            for (std::size_t i = 1; i < Q; ++i) {
                const auto [other, way] = column.reached(n, Lattice::velocities[i]);
                const double link =
                    2 / cs2 * Lattice::weights[i] * (stiffness(n, 1) - stiffness(n, 0));
                hessian(n, n) += link;
                hessian(n, other) -= link * std::cos(phase(k, way));
            }
        }
        return hessian.partialPivLu().inverse().diagonal().transpose();
    }

    /// Populations are independent but for their sum, each with the variance of its link's weight
    /// over cs2. Where the temperature varies, each layer counts its own.
    [[nodiscard]] Reals equilibrium(const Wavevector& k) const {
        Reals expected(shown(), column.count());
        expected.row(0) = softness(k, [&](int n, double K2) {
            return scheme.sound_speed_squared(density(n), K2) / density(n);
        });
        if (scheme.has_field()) {
            expected.row(Q) =
                softness(k, [&](int n, double K2) { return scheme.stiffness(field(n), K2); });
        }
        for (int n = 0; n < column.count(); ++n) {
            for (int a = 1; a < Q; ++a) {
                const auto T = scheme.basis_row(static_cast<std::size_t>(a));
                std::array<double, 3> sums{}; // of Z, Z T and Z T T
                for (std::size_t i = 0; i < Q; ++i) {
                    const double Z = steady.link_weights.data()[n][opposites<Lattice>[i]];
                    sums = {sums[0] + Z, sums[1] + Z * T[i], sums[2] + Z * T[i] * T[i]};
                }
                const double at_rest = scheme.has_pressure_in_equilibrium() ? T[0] * T[0] : 0;
                expected(a, n) = (sums[2] - sums[1] * sums[1] / sums[0]) / cs2 +
                                 at_rest * (expected(0, n) - density(n) / cs2);
            }
            expected.col(n) *= scheme.warmth(field(n));
        }
        return expected;
    }
};

} // namespace fluctlb::detail
