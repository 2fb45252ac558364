// A site that holds only a density would be a wall to the other phase. So where that phase flows
// out, the site takes on its density, and goes on holding the chemical potential.
#pragma once

#include <algorithm>
#include <cmath>

#include <fluctlb/thermo/coexistence.hpp>

namespace fluctlb::detail {

class PassingPhase {
public:
    /// Of a fluid with one phase.
    PassingPhase() = default;

    /// The variance is that of the held density, whose fluctuations are no other phase.
    PassingPhase(const Coexistence& phases, double held, double variance)
        : held_(held), side_(2 * held < phases.liquid + phases.vapor ? 1 : -1),
          threshold_(0.02 * (phases.liquid - phases.vapor) + 2 * std::sqrt(variance)) {}

    /// The site's next density, or 0 while it is the held one. It is advected from the fluid beside
    /// it. An inflow undoes that at the same rate, so that thermal motion has no net effect, and a
    /// little faster, so that it brings the held phase back.
    [[nodiscard]] double next(double density, double beside, double outflow) const {
        const double own = std::max(side_ * (density - held_), 0.0);
        const double gap = std::max(side_ * (beside - held_) - threshold_, 0.0) - own;
        const double shift = own + outflow * (outflow > 0 ? gap : std::max(gap, 0.0) + 0.05 * own);
        return shift > (gap > 0 ? 0 : 1e-3 * threshold_) ? held_ + side_ * shift : 0;
    }

private:
    double held_ = 0;
    double side_ = 0; ///< on which the other phase lies
    double threshold_ = 0;
};

} // namespace fluctlb::detail
