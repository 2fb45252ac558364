// How the engine shows its state.
#pragma once

#include <cstddef>

#include <fluctlb/engine/driver/initial_state.hpp>

namespace fluctlb::detail {

/// The observed moments of one own row. At solid sites, and from the width to the pitch, they are
/// 0.
struct ObservedRow {
    std::size_t index;      ///< within the own block
    std::size_t first_site; ///< likewise
    int y;
    std::size_t width;
    const double* values;
    std::size_t pitch;
    const WallLabel* walls; ///< of colloids too; null if there are none
    /// The velocity's components and then the inertia. Null if they are j/rho and rho.
    const double* motion;
    /// The transported field less its base value, and then the mechanical energy. Or null.
    const double* transported;
    double base;

    [[nodiscard]] double moment(std::size_t a, std::size_t x) const {
        return values[a * pitch + x];
    }
    [[nodiscard]] WallLabel wall(std::size_t x) const { return walls == nullptr ? 0 : walls[x]; }

    [[nodiscard]] double field(std::size_t x) const {
        return transported == nullptr || wall(x) != 0 ? 0 : base + transported[x];
    }
    [[nodiscard]] double mechanical_energy(std::size_t x) const { return transported[pitch + x]; }

    /// At a fluid site. The thermometers take the velocity that goes with the moments, which for a
    /// transported field lacks half of its force.
    [[nodiscard]] double thermal_velocity(std::size_t axis, std::size_t x) const {
        return transported == nullptr ? velocity(axis, x) : moment(1 + axis, x) / moment(0, x);
    }
    [[nodiscard]] double velocity(std::size_t axis, std::size_t x) const {
        return motion == nullptr ? moment(1 + axis, x) / moment(0, x) : motion[axis * pitch + x];
    }

    // The same for a batch of sites, from x on. They are 0 where there is no fluid.
    [[nodiscard]] Batch<double> moments(std::size_t a, std::size_t x) const {
        return Batch<double>::load(values + a * pitch + x);
    }
    [[nodiscard]] Batch<double> velocities(std::size_t axis, std::size_t x) const {
        return motion == nullptr ? quotients(axis, x)
                                 : Batch<double>::load(motion + axis * pitch + x);
    }
    [[nodiscard]] Batch<double> quotients(std::size_t axis, std::size_t x) const {
        return moments(1 + axis, x) / choose(moments(0, x), moments(0, x), 1.0);
    }

    template <std::size_t D>
    [[nodiscard]] SiteFlow<D> flow(std::size_t x) const {
        SiteFlow<D> site{moment(0, x), {}, field(x)};
        for (std::size_t axis = 0; axis < D && wall(x) == 0; ++axis) {
            site.velocity[axis] = velocity(axis, x);
        }
        return site;
    }

    /// The same, with the mass that resists a push in place of the density.
    template <std::size_t D>
    [[nodiscard]] SiteFlow<D> pushed_flow(std::size_t x) const {
        return {motion == nullptr ? moment(0, x) : motion[D * pitch + x], flow<D>(x).velocity,
                field(x)};
    }
};

/// Called for different rows from several threads at once. It must not throw.
using RowObserver = FunctionRef<void(const ObservedRow&)>;

} // namespace fluctlb::detail
