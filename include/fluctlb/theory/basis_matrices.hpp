#pragma once

#include <cstddef>

#include <fluctlb/core/eigen.hpp>
#include <fluctlb/lattice/wavevector.hpp>

namespace fluctlb::detail {

/// m = T f, and f = inverse m with inverse_ia = w_i T_ai / N_a.
struct BasisMatrices {
    Eigen::MatrixXcd T;
    Eigen::MatrixXcd inverse;
};

template <class Space>
BasisMatrices basis_matrices() {
    BasisMatrices basis{Eigen::MatrixXcd(Space::Q, Space::Q), Eigen::MatrixXcd(Space::Q, Space::Q)};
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
Eigen::MatrixXcd diagonal_in_populations(const BasisMatrices& basis, const Vector& k,
                                         Factor factor) {
    Eigen::MatrixXcd scaled_rows = basis.inverse;
    for (std::size_t i = 0; i < Lattice::size; ++i) {
        scaled_rows.row(static_cast<Eigen::Index>(i)) *= factor(phase(k, Lattice::velocities[i]));
    }
    return basis.T.lazyProduct(scaled_rows);
}

} // namespace fluctlb::detail
