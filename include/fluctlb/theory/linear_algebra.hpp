// The dense linear algebra of the theory.
#pragma once

#include <complex>
#include <stdexcept>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/numerics/eigen.hpp>

#if __has_include(<Eigen/Core>)
#include <Eigen/Eigenvalues>
#include <unsupported/Eigen/MatrixFunctions>
#else
#include <eigen3/Eigen/Eigenvalues>
#include <eigen3/unsupported/Eigen/MatrixFunctions>
#endif

namespace fluctlb::detail {

/// M = U T U^H with T triangular, for an M whose eigenvalues are of order 1. It is a template so
/// that only the programs that use it compile it.
template <class Matrix>
class SchurForm {
public:
    explicit SchurForm(const Matrix& M) {
        // At tau = 1 most eigenvalues are 0, where the iteration's relative test would never pass.
        constexpr double shift = 2;
        const Eigen::ComplexSchur<Matrix> schur(M + shift * Matrix::Identity(M.rows(), M.cols()));
        if (schur.info() != Eigen::Success) {
            throw std::runtime_error(
                "fluctlb: an eigenvalue problem did not converge. A policy may "
                "give NaN in a uniform fluid, or read a slot that no stage wrote.");
        }
        U_ = schur.matrixU();
        T_ = schur.matrixT();
        T_.diagonal().array() -= shift;
    }

    [[nodiscard]] auto eigenvalues() const { return T_.diagonal().eval(); }

    /// The covariance of O x under the step x -> M x + B noise. It solves C = M C M^H + B B^H by
    /// back substitution (Bartels and Stewart).
    [[nodiscard]] Matrix stationary_covariance(const Matrix& B, const Matrix& O) const {
        const Matrix kicks = U_.adjoint().lazyProduct(B);
        Matrix X = kicks.lazyProduct(kicks.adjoint());
        Matrix XT = Matrix::Zero(X.rows(), X.cols()); // X T^H
        for (auto i = X.rows(); i-- > 0;) {
            for (auto j = X.cols(); j-- > 0;) {
                const auto below = X.rows() - 1 - i;
                const auto right = X.cols() - 1 - j;
                const auto known = T_.row(j).tail(right).dot(X.row(i).tail(right));
                const auto others =
                    T_.row(i).tail(below).transpose().cwiseProduct(XT.col(j).tail(below)).sum();
                X(i, j) =
                    (X(i, j) + T_(i, i) * known + others) / (1.0 - T_(i, i) * std::conj(T_(j, j)));
                XT(i, j) = known + X(i, j) * std::conj(T_(j, j));
            }
        }
        const Matrix seen = O.lazyProduct(U_);
        const Matrix half = seen.lazyProduct(X);
        return half.lazyProduct(seen.adjoint());
    }

    /// O (z - M)^-1 B
    [[nodiscard]] Matrix response(const Matrix& B, const Matrix& O, std::complex<double> z) const {
        Matrix X = U_.adjoint().lazyProduct(B);
        for (auto i = X.rows(); i-- > 0;) {
            for (auto j = i + 1; j < X.rows(); ++j) {
                X.row(i) += T_(i, j) * X.row(j);
            }
            X.row(i) /= z - T_(i, i);
        }
        const Matrix seen = O.lazyProduct(U_);
        return seen.lazyProduct(X);
    }

private:
    Matrix U_;
    Matrix T_;
};

/// Turns C into sum_n M^n C (M^n)^T by squaring M (Smith), which suits a large matrix better than a
/// Schur form. False unless M^n vanishes within about 1e12 steps.
template <class Matrix>
bool sum_over_steps(Matrix M, Matrix& C) {
    constexpr int most_squarings = 40;
    for (int squaring = 0; squaring < most_squarings; ++squaring) {
        const double size = M.cwiseAbs().maxCoeff();
        if (size < 1e-9 || !is_positive(1e30 - size)) {
            return size < 1;
        }
        M = (M.array().abs() < 1e-40).select(0, M); // Subnormal numbers are slow.
        const Matrix half = M * C;
        C.noalias() += half * M.transpose();
        M = M * M;
    }
    return false;
}

} // namespace fluctlb::detail
