// All that the engine asks of the policies, a whole row at a time. Through this interface every
// solver of one lattice and precision shares one compiled engine.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include <fluctlb/engine/kernels/row_books.hpp>
#include <fluctlb/engine/stages/stage_plan.hpp>
#include <fluctlb/force/transport_limits.hpp>

namespace fluctlb::detail {

/// A mixture's free energy at one composition.
struct MixtureEnergy {
    double energy;
    double potential;
    double curvature;
    double kappa;
};

struct Wetting {
    double affinity;  ///< h of the wall energy -h phi
    double potential; ///< at which the two phases coexist
    double tension;
};

struct SchemeTraits : BoundaryTraits {
    std::size_t stored_numbers = 0; ///< beside the populations
    bool has_force = false;
    bool acts_on_sites = false; ///< with an interaction force, and not along links
    bool rescales_mass = false;
    bool takes_walls = false;
    bool takes_shear = false;
    bool takes_reservoirs = false;
    bool conserves_momentum = false; ///< by the engine's doing
    bool uniform_rates = false;
    double density_margin = 0;         ///< how far below 0 a density may go
    double origin = 0;                 ///< from which the flow counts a composition
    std::optional<Coexistence> phases; ///< if it lets them pass
    double kT = 0;
    std::uint64_t seed = 0;
};

template <class Lattice, class Real>
class KernelInterface {
public:
    using Storage = Populations<Lattice, Real>;
    using View = RowView<Lattice, Real>;
    /// Kernels start out for the open, periodic box. This makes a copy that also knows walls, shear
    /// and body forces. It is not a virtual member, so that only programs that use those compile
    /// it.
    using MakeBounded = std::unique_ptr<KernelInterface> (*)(const KernelInterface&);

    virtual ~KernelInterface() = default;
    [[nodiscard]] virtual std::unique_ptr<KernelInterface> clone() const = 0;

    [[nodiscard]] virtual SchemeTraits traits() const = 0;
    [[nodiscard]] virtual StagePlan<Lattice, Real> plan(bool density_is_given) const = 0;
    virtual void require_usable(double density) const = 0;
    /// Refuses a density that no reservoir can hold.
    virtual void require_holdable(double density) const = 0;
    /// Refuses options with which a transported field would be unstable.
    virtual void require_stable(const TransportRange& range) const = 0;
    [[nodiscard]] virtual std::string likely_cause(const DensityRange& initial) const = 0;
    /// Why the fluctuations at these densities are 1% off or more; or else empty.
    [[nodiscard]] virtual std::string inaccuracy(const DensityRange& initial) const = 0;
    [[nodiscard]] virtual double shear_time(double density) const = 0;
    [[nodiscard]] virtual double sound_speed_squared(double density) const = 0;
    /// Settles the automatic options. False if there can be none.
    virtual bool choose(const RunStart& start, bool has_walls) = 0;

    // For colloids in a mixture.
    [[nodiscard]] virtual MixtureEnergy mixture_energy(double composition) const = 0;
    /// Nothing at 90 degrees if the mixture has one phase.
    [[nodiscard]] virtual std::optional<Wetting> mixture_wetting(double degrees) const = 0;

    // The noise.
    virtual void set_mean_density(double density) = 0;
    virtual void set_threads(int threads) = 0;
    virtual void begin_step(std::uint64_t step) = 0;

    // The loops of row_kernels.hpp. Several threads call them at once.
    virtual void sum(const Storage& storage, const BoundaryHandling<Lattice, Real>& boundaries,
                     Row row, const SourceRows<Real>& to) const = 0;
    virtual void equilibrate(Storage& storage, const View& view) const = 0;
    virtual void observe(const Storage& storage, const View& view, bool all, double* out) const = 0;
    virtual void collide(Storage& storage, const View& view, const UpcomingRows& upcoming,
                         RowBooks<Lattice::dimension>& books,
                         const RestingStep<Lattice::dimension, Real>& resting) const = 0;
    /// For the site at x, which a reservoir or a colloid holds at this density.
    virtual void find_links(const View& /*view*/, int /*x*/, std::uint32_t /*open*/,
                            double /*density*/, OpenLinks<Lattice>& /*links*/) const {}

    /// `sum` as a pipeline calls it.
    [[nodiscard]] auto summing(const Storage& storage,
                               const BoundaryHandling<Lattice, Real>& boundaries) const {
        return [this, &storage, &boundaries](Row row, const SourceRows<Real>& to) {
            sum(storage, boundaries, row, to);
        };
    }
};

} // namespace fluctlb::detail
