#pragma once

#include <cstddef>

#include <fluctlb/lattice/wavevector.hpp>
#include <fluctlb/numerics/eigen.hpp>

namespace fluctlb::detail {

/// m = T f, and f = inverse m with inverse_ia = w_i T_ai / N_a.
template <class Lattice>
struct BasisMatrices {
    using Matrix = Deferred<Eigen::MatrixXcd, Lattice>;

    Matrix T;
    Matrix inverse;
};

template <class Space>
BasisMatrices<typename Space::Lattice> basis_matrices() {
    BasisMatrices<typename Space::Lattice> basis;
    basis.T.resize(Space::Q, Space::Q);
    basis.inverse.resize(Space::Q, Space::Q);
    for (std::size_t a = 0; a < Space::Q; ++a) {
        for (std::size_t i = 0; i < Space::Q; ++i) {
            const auto mode = static_cast<Eigen::Index>(a);
            const auto direction = static_cast<Eigen::Index>(i);
            basis.T(mode, direction) = Space::T[a][i];
            basis.inverse(direction, mode) =
                Space::Lattice::weights[i] * Space::T[a][i] / Space::modes[a].norm;
        }
    }
    return basis;
}

/// The operator that multiplies population i by factor(k.c_i), as it acts on moments.
template <class Lattice, class Vector, class Factor>
typename BasisMatrices<Lattice>::Matrix diagonal_in_populations(const BasisMatrices<Lattice>& basis,
                                                                const Vector& k, Factor factor) {
    auto scaled_rows = basis.inverse;
    for (std::size_t i = 0; i < Lattice::size; ++i) {
        scaled_rows.row(static_cast<Eigen::Index>(i)) *= factor(phase(k, Lattice::velocities[i]));
    }
    return basis.T.lazyProduct(scaled_rows);
}

} // namespace fluctlb::detail
