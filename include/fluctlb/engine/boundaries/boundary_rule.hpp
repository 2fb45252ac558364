// The kernels stream as if the box were open and periodic. Boundary rules then put right, in turn,
// the populations that met a boundary.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include <fluctlb/boundary/mirror_link.hpp>
#include <fluctlb/boundary/passing_phase.hpp>
#include <fluctlb/engine/boundaries/boundary_conditions.hpp>
#include <fluctlb/engine/storage/populations.hpp>

namespace fluctlb::detail {

/// What the boundaries read from the noise and the collision in one step.
struct HeatBath {
    double kT;
    std::uint64_t seed;
    std::uint64_t time;
    FunctionRef<double(double)> shear_time; ///< at a density
    bool uniform_rates;
    FunctionRef<PassingPhase(double)> passing_phase; ///< at a held density
};

template <class Lattice, class Real>
struct BoundaryStep {
    Populations<Lattice, Real>& populations;
    const BoundaryConditions<Lattice, Real>& conditions;
    const Collectives& collectives;
    const HeatBath& bath;
    int threads;
    std::span<double> supplied; ///< by label, the mass that each reservoir has sent out
    int ahead = 0;              ///< for a local rule: the steps since the box last streamed
};

/// All ranks have the same rules, and call `prepare` and `finish` together.
template <class Lattice, class Real>
class BoundaryRule {
public:
    using Step = BoundaryStep<Lattice, Real>; ///< just after streaming
    /// Takes a wall, a fluid site beside it, and a momentum.
    using Gift =
        FunctionRef<void(WallLabel, Row, int, const std::array<double, Lattice::dimension>&)>;

    virtual ~BoundaryRule() = default;
    [[nodiscard]] virtual std::unique_ptr<BoundaryRule> clone() const = 0;

    /// Where the collision notes what an interaction force does on each link that slips.
    virtual MirrorLink* mirror_notes() { return nullptr; }
    virtual void prepare(const Step& /*step*/) {}
    /// How many own rows it changes.
    [[nodiscard]] virtual std::size_t rows() const = 0;
    /// Changes the n-th of them. Threads take different rows at once, each with a row of scratch.
    virtual void apply(const Step& step, std::size_t n, Real* scratch) = 0;
    virtual void finish(const Step& /*step*/) {}

    /// A local rule needs nothing but the rows next to the one that it changes. Then rows may be at
    /// different steps, with `apply_to` for each and one `finish` after all.
    [[nodiscard]] virtual bool is_local() const { return false; }
    virtual void apply_to(const Step& /*step*/, Row /*row*/) {}

    /// What the walls gave the fluid in the last step, beyond a bounce-back from a wall at rest.
    virtual void for_each_gift(const Populations<Lattice, Real>& /*populations*/,
                               const FlagField<Lattice>& /*walls*/, const Gift& /*visit*/) const {}
};

} // namespace fluctlb::detail
