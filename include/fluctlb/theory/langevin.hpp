// The fluctuating discrete Boltzmann equation in continuous time, linearized about rest:
//
//     dm(k)/dt = -L(k) m(k) + xi(k),     L = A + Lambda - K,     <xi xi^H> = L G + G L^H.
//
// Matrices act on moments and follow the paper's sign, m(k) = sum_x m(x) exp(+i k.x). For the
// opposite sign take their complex conjugates.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include <fluctlb/theory/basis_matrices.hpp>
#include <fluctlb/theory/linear_algebra.hpp>
#include <fluctlb/theory/uniform_state.hpp>

namespace fluctlb {

/// How a non-ideal pressure enters the equation.
enum class Interaction { force, equilibrium };

/// A mode that goes as exp(-(damping + i frequency) t).
struct Eigenmode {
    double damping;
    double frequency;
};

template <LatticePolicy Lattice, class Basis = StandardBasis>
class LangevinTheory {
    using Space = detail::MomentSpace<Lattice, Basis>;
    static_assert(
        detail::is_valid_basis<Space>(),
        "fluctlb: the moment basis must be orthogonal under the weights, and run 1, c, bulk "
        "stress, shear stresses, ghosts. Mend it, or use StandardBasis.");
    static constexpr int D = Lattice::dimension;
    static constexpr int Q = Lattice::size;
    using RealVector = detail::Deferred<Eigen::VectorXd, Lattice>;

public:
    using Matrix = detail::Deferred<Eigen::MatrixXcd, Lattice>;
    using RealMatrix = detail::Deferred<Eigen::MatrixXd, Lattice>;
    using Wavevector = std::array<double, D>;

    struct Options {
        double density = 1;
        double kT = 0;
        /// lambda_a, which is 1/(tau_a - 1/2) on the lattice. Those of conserved modes are not
        /// used.
        std::array<double, Q> rates{};
        /// The squared sound speed. By default that of the ideal gas.
        std::function<double(const Wavevector&)> c2 = [](const Wavevector& /*k*/) { return cs2; };
        Interaction interaction = Interaction::force;
    };

    explicit LangevinTheory(Options options) : options_(std::move(options)) {
        detail::require_above("the density", options_.density, 0,
                              "A liquid usually has density 1.");
        detail::require_above("kT", options_.kT, 0, "It is in lattice units; try 1e-7.");
        if (!options_.c2) {
            detail::refuse(
                "c2 is empty, but must be a function of k. Leave it out for the ideal gas.");
        }
        for (const Mode& mode : Space::modes) {
            const double rate = options_.rates[static_cast<std::size_t>(mode.index)];
            if (!mode.conserved()) {
                detail::require_above(detail::text("the rate of ", mode.name), rate, 0,
                                      "It is 1/(tau - 1/2); try 2.");
            }
            rates_(mode.index) = mode.conserved() ? 0 : rate;
            norms_(mode.index) = mode.norm;
            at_rest_(mode.index) = mode.at_rest;
        }
    }

    /// Projectors on populations: onto density and momentum, onto the stresses, onto the ghosts.
    [[nodiscard]] RealMatrix hydrodynamic_projector() const {
        return projector(0, Space::first_stress);
    }
    [[nodiscard]] RealMatrix transport_projector() const {
        return projector(Space::first_stress, Space::first_ghost);
    }
    [[nodiscard]] RealMatrix ghost_projector() const { return projector(Space::first_ghost, Q); }

    /// A_ab = -i sum_j T_aj (k.c_j) w_j T_bj / N_b
    [[nodiscard]] Matrix advection(const Wavevector& k) const {
        return detail::diagonal_in_populations<Lattice>(basis_, k,
                                                        [](double kc) { return Complex(0, -kc); });
    }

    /// K, which feeds the momentum from the density with i k (c2 - cs2).
    [[nodiscard]] Matrix forcing(const Wavevector& k) const {
        Matrix K = Matrix::Zero(Q, Q);
        for (int axis = 0; axis < D && options_.interaction == Interaction::force; ++axis) {
            K(1 + axis, 0) = Complex(0, k[static_cast<std::size_t>(axis)] * (c2(k) - cs2));
        }
        return K;
    }

    /// Lambda. With the pressure in the equilibrium, mode a relaxes to (1 - c2/cs2) T_a0 rho.
    [[nodiscard]] Matrix relaxation(const Wavevector& k) const {
        RealMatrix Lambda = rates_.asDiagonal();
        if (options_.interaction == Interaction::equilibrium) {
            Lambda.col(0) = (c2(k) / cs2 - 1) * rates_.cwiseProduct(at_rest_);
        }
        return Lambda;
    }

    /// L
    [[nodiscard]] Matrix evolution(const Wavevector& k) const {
        return advection(k) + relaxation(k) - forcing(k);
    }

    /// G = <m m^H> / sites
    [[nodiscard]] Matrix covariance(const Wavevector& k) const {
        const RealVector soft =
            options_.interaction == Interaction::force ? RealVector::Unit(Q, 0) : at_rest_;
        RealMatrix G = (cs2 / c2(k) - 1) * soft * soft.transpose();
        G.diagonal() += norms_;
        return RealMatrix(options_.density * options_.kT / cs2 * G);
    }

    /// Xi = L G + G L^H, by the fluctuation-dissipation theorem. Throws if that is no covariance.
    [[nodiscard]] Matrix noise(const Wavevector& k) const {
        if (!noise_is_covariance(k)) {
            detail::refuse<NoCovarianceError>(
                "no noise can keep this fluid in equilibrium: at k = ", k, ", where c2 is ", c2(k),
                ", L G + G L^H has a negative eigenvalue and is not a covariance. Keep c2 below ",
                cs2 / (1 - Lattice::weights[0]), ", and the bulk and ghost rates close together.");
        }
        return dissipation(k);
    }

    [[nodiscard]] bool noise_is_covariance(const Wavevector& k) const {
        const RealVector variances = eigenvalues(dissipation(k)).real();
        return variances.minCoeff() >= -1e-12 * covariance(k).norm() * evolution(k).norm();
    }

    /// The eigenvalues of L, least damped first. At small k those are shear and sound.
    [[nodiscard]] std::vector<Eigenmode> dispersion(const Wavevector& k) const {
        std::vector<Eigenmode> modes;
        for (const Complex& value : eigenvalues(evolution(k))) {
            modes.push_back({value.real(), value.imag()});
        }
        std::sort(modes.begin(), modes.end(),
                  [](const Eigenmode& a, const Eigenmode& b) { return a.damping < b.damping; });
        return modes;
    }

    /// <m(t) m(0)^H> / sites = exp(-L t) G, for t of either sign.
    [[nodiscard]] Matrix correlation(const Wavevector& k, double t) const {
        detail::require_at_least("|t|", std::abs(t), 0, "It is a time in steps.");
        const Matrix exponent = -std::abs(t) * evolution(k);
        const Matrix forward = Matrix(exponent.exp()) * covariance(k);
        return t < 0 ? Matrix(forward.adjoint()) : forward;
    }

    /// S_aa(k, omega), the integral over all t of exp(i omega t) times the correlation of moment a.
    /// Its integral over omega/(2 pi) is G_aa.
    [[nodiscard]] double dynamic_structure_factor(const Wavevector& k, double omega,
                                                  int a = 0) const {
        detail::checked_index("the moment", a, Q);
        detail::require_at_least("|omega|", std::abs(omega), 0, "It is in radians a step.");
        const Matrix resolvent = evolution(k) - Complex(0, omega) * Matrix::Identity(Q, Q);
        const Matrix response = resolvent.partialPivLu().solve(covariance(k));
        return 2 * response(a, a).real();
    }

private:
    using Complex = std::complex<double>;

    [[nodiscard]] double c2(const Wavevector& k) const {
        const double value = options_.c2(k);
        if (!detail::is_positive(value)) {
            detail::refuse(
                "c2 is ", value, " at k = ", k,
                ", but must be finite and above 0. Inside the "
                "spinodal a uniform fluid has no equilibrium; use the density of one phase.");
        }
        return value;
    }

    [[nodiscard]] Matrix dissipation(const Wavevector& k) const {
        const Matrix LG = evolution(k) * covariance(k);
        return LG + LG.adjoint();
    }

    [[nodiscard]] RealMatrix projector(Eigen::Index first, Eigen::Index end) const {
        return basis_.inverse.middleCols(first, end - first)
            .lazyProduct(basis_.T.middleRows(first, end - first))
            .real();
    }

    static detail::Deferred<Eigen::VectorXcd, Lattice> eigenvalues(const Matrix& matrix) {
        const double scale = std::max(matrix.norm(), 1e-300);
        return scale * detail::SchurForm<Matrix>(matrix / scale).eigenvalues();
    }

    Options options_;
    detail::BasisMatrices<Lattice> basis_ = detail::basis_matrices<Space>();
    RealVector rates_ = RealVector(Q);
    RealVector norms_ = RealVector(Q);
    RealVector at_rest_ = RealVector(Q);
};

/// The theory of a uniform fluid, with its rates, its kT and the lattice's c2(k). It ignores a
/// uniform flow.
template <class Lattice, class Collision, class... Policies>
auto langevin_theory(const Solver<Lattice, Collision, Policies...>& fluid) {
    using Theory = LangevinTheory<Lattice, typename detail::BasisOf<Collision>::type>;
    const auto scheme = detail::scheme_of(fluid);
    if (scheme.has_field) {
        detail::refuse("the Langevin theory knows the populations alone, but this fluid has a ",
                       detail::name_of(scheme.transports),
                       " too. Use predict_equilibration, and its line_shape.");
    }
    const double density = detail::uniform_state(fluid).density;
    auto rates = scheme.rates(density);
    for (double& rate : rates) {
        rate = rate / (1 - rate / 2);
    }
    return Theory({.density = density,
                   .kT = scheme.noise().kT,
                   .rates = rates,
                   .c2 =
                       [=](const typename Theory::Wavevector& k) {
                           return scheme.sound_speed_squared(density,
                                                             detail::laplacian_symbol<Lattice>(k));
                       },
                   .interaction = detail::is_non_ideal<Collision> ? Interaction::equilibrium
                                                                  : Interaction::force});
}

} // namespace fluctlb
