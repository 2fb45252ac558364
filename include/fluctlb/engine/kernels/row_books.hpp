// What the collision of a row takes from the sums over the box, and gives to them.
#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include <fluctlb/boundary/mirror_link.hpp>
#include <fluctlb/engine/geometry/flag_field.hpp>
#include <fluctlb/engine/kernels/density_check.hpp>
#include <fluctlb/engine/storage/resting_masses.hpp>
#include <fluctlb/noise/philox.hpp>

namespace fluctlb::detail {

/// The resting masses of one row, in one step.
template <std::size_t D, class Real>
struct RestingStep {
    RestingRow<D, Real>* row = nullptr; ///< null if it has none
    const NoiseKeys* keys = nullptr;
    bool records = false; ///< their impulses, which only the last step's forces need
};

template <std::size_t D>
struct RowBooks {
    std::optional<BadSite>& bad;
    /// `conserve_momentum` takes off what a force's links add to the total, a step later.
    std::array<double, D> acceleration{};
    MirrorLink* mirrors = nullptr;         ///< a place for each link that slips, in the whole box
    std::array<double, D> momentum_gain{}; ///< but for that of the body force
    double mass = 0;                       ///< as stored after the collision, if it is rescaled
    /// If set, the row's labels: a bad density in a wall ends no run, and is only noted here.
    const WallLabel* walls = nullptr;
    bool wall_is_spoiled = false;

    /// Looks at the densities of some sites from x on, where the row starts at `first_site`.
    template <class Real>
    [[gnu::noinline]] void check(Real* densities, int count, int x, std::size_t first_site,
                                 double margin) {
        for (int n = 0; n < count && walls != nullptr; ++n) {
            if (walls[x + n] != 0) {
                wall_is_spoiled = wall_is_spoiled || !is_positive(densities[n]);
                densities[n] = 1;
            }
        }
        find_bad_site(bad, densities, count, first_site + static_cast<std::size_t>(x), margin);
    }
};

} // namespace fluctlb::detail
