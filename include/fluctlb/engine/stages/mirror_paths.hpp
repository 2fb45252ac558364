// What an interaction force does along the mirrored paths of one row. The stencils take those links
// for closed, so these passes add the share that the wall lets through.
#pragma once

#include <cstddef>

#include <fluctlb/boundary/mirror_link.hpp>
#include <fluctlb/engine/scheme/uniform_rates.hpp>
#include <fluctlb/engine/stages/row_view.hpp>

namespace fluctlb::detail {

/// One site near a row, as plain numbers.
template <std::size_t D, class Real>
struct NearbyReader {
    using Value = double;
    SiteReader<D, Real> read;
    Site<D> way;

    FLUCTLB_INLINE double operator()(std::size_t slot, const Site<D>& /*offset*/) const {
        return read(slot, way);
    }
};

/// Calls visit(run, x, link, passed), where `passed` is the share of w_i that the wall lets
/// through.
template <class Scheme, class Lattice, class Real>
void for_each_mirror_path(const Scheme& scheme, const RowView<Lattice, Real>& view,
                          const auto& visit) {
    using Nearby = Neighborhood<Lattice, 0, NearbyReader<Lattice::dimension, Real>>;
    const FlagField<Lattice>& walls = view.boundaries.walls();
    for (const SlipRun& run : view.boundaries.mirror_paths(view.index())) {
        const auto way = run.way<Lattice>();
        double passed = 0;
        for (int x = run.x; x < run.x + run.count; ++x) {
            const MirrorLink link = scheme.force().mirror_link(Nearby{{{view.bulk, x}, {}}},
                                                               Nearby{{{view.bulk, x}, way}});
            if (x == run.x || !has_uniform_rates<typename Scheme::Collision>) {
                passed = Lattice::weights[run.returning] * run.passes(walls) *
                         run.mirrored_share(walls, scheme.shear_time(link.density));
            }
            visit(run, x, link, passed);
        }
    }
}

/// Completes a sweep for the implicit density.
template <class Scheme, class Lattice, class Real>
void sweep_mirror_paths(const Scheme& scheme, const RowView<Lattice, Real>& view, Real* density) {
    for_each_mirror_path(scheme, view,
                         [=](const SlipRun& /*run*/, int x, const MirrorLink& link, double passed) {
                             density[x] -= static_cast<Real>(passed * link.arriving);
                         });
}

} // namespace fluctlb::detail
