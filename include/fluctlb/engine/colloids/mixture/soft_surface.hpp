// A colloid's surface, as the free energy of a mixture has it.
//
// If a site dropped out of the free energy at once, each one that a contact line crosses would kick
// the colloid with far more than kT. So the free energy is the mean over the staircases of all
// radii from R to R + 1. A site then counts with its presence p, and a link with the lesser p of
// its ends.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdio>

#include <fluctlb/engine/colloids/colloid_shape.hpp>

namespace fluctlb::detail {

template <class Lattice>
struct SoftSurface {
    static constexpr std::size_t D = Lattice::dimension;

    /// Just before a site is covered. The kick grows with it, and the variance of the site's
    /// composition with its inverse.
    static constexpr double least_presence = 1.0 / 32;
    /// No link is longer.
    static constexpr double link_reach = D == 2 ? 1.42 : 1.74;

    const ColloidShape<D>& shape;
    double radius;

    [[nodiscard]] double gap(const Site<D>& offset) const {
        return length_of(shape.arm(offset)) - radius;
    }

    [[nodiscard]] double presence(const Site<D>& offset, double gap) const {
        if (gap >= 1) {
            return 1;
        }
        return shape.chord(offset).holds(offset[0])
                   ? 0
                   : least_presence + (1 - least_presence) * std::max(gap, 0.0);
    }

    /// The area of surface for which a site has the wall energy. In the staircases that cut a link
    /// with the velocity c, it stands for (2/cs2) w c.n. They lie further out than the sphere, at
    /// r. The factor R/r makes a flat interface meet the sphere itself at the contact angle.
    [[nodiscard, gnu::flatten]] double area(const Site<D>& offset, double presence_here) const {
        double sum = 0;
        for (std::size_t i = 1; i < Lattice::size; ++i) {
            const Site<D>& c = Lattice::velocities[i];
            const auto middle = plus(shape.arm(offset), 0.5, position_of(c));
            if (const double inward = -phase(middle, c); inward > 0) {
                const Site<D> inner = moved(offset, c);
                sum += Lattice::weights[i] * inward / length_of(middle) *
                       (presence_here - presence(inner, gap(inner)));
            }
        }
        return 2 / cs2 * sum * radius / (radius + 0.5);
    }
};

inline std::atomic<bool> has_warned_of_trembling = false;

/// For a colloid that has changed a site in an interface. What is left of the kick does not shrink
/// with kT.
inline void warn_if_trembling(double kT, double tension) {
    if (kT > 0 && kT < 1e-5 * tension && !has_warned_of_trembling.exchange(true)) {
        std::fprintf(stderr,
                     "fluctlb: warning: a colloid lies in an interface of the tension %g, and kT "
                     "is only %g. Below 1e-5 of the tension it grows too warm there: by about 5%% "
                     "at 4e-6. Raise kT, or lower the tension. See docs/colloids.md.\n",
                     tension, kT);
    }
}

} // namespace fluctlb::detail
