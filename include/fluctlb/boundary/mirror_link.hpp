// A wall that slips passes populations on to the next site along it, as a mirror would. An
// interaction force acts along that path as on any other link. docs/slip.md has the rule.
#pragma once

namespace fluctlb::detail {

/// What a force does on the path from a site to its partner, for a link of unit w_i.
struct MirrorLink {
    double arriving; ///< it has added this to the population that went to the partner
    double leaving;  ///< it adds this to the one that goes now
    double rise;     ///< of a population at rest
    double density;  ///< the link's weight
    double lean = 0; ///< that weight over the site's, less 1; the partner has the opposite
};

} // namespace fluctlb::detail
