// The kernels stream as if the box were open and periodic. Boundary rules then put right, in turn,
// the populations that met a boundary.
#pragma once

#include <cstddef>

#include <fluctlb/engine/boundaries/boundary_conditions.hpp>
#include <fluctlb/engine/storage/populations.hpp>

namespace fluctlb::detail {

/// A rule does not change once it is made, so copies of a solver share it.
template <class Lattice, class Real>
class BoundaryRule {
public:
    struct Step {
        Populations<Lattice, Real>& populations; ///< just after streaming
        const BoundaryConditions<Lattice, Real>& conditions;
    };

    virtual ~BoundaryRule() = default;

    /// How many own rows it changes.
    [[nodiscard]] virtual std::size_t rows() const = 0;
    /// Changes the n-th of them. Threads take different rows at once, each with a row of scratch.
    virtual void apply(const Step& step, std::size_t n, Real* scratch) const = 0;
};

} // namespace fluctlb::detail
