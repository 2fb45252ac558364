// Makes one rank's engine. Only programs that give a solver ranks compile this.
#pragma once

#include <memory>
#include <string>
#include <typeinfo>

#include <fluctlb/core/archive.hpp>
#include <fluctlb/engine/engine.hpp>
#include <fluctlb/noise/kicks.hpp>

namespace fluctlb::detail {

/// All that must not differ between ranks, a line for each item.
template <class Real, class Options>
std::string list_options(const Options& options, const Ranks& ranks) {
    std::string lines = "a new solver\n";
    const Archive part(ListedLeaves{&lines}, "");
    part("size", options.size);
    part("collision", options.collision);
    part("force", options.force);
    part("noise", options.noise);
    part("along_y", RanksAccess::grid(ranks).along_y);
    part("along_z", RanksAccess::grid(ranks).along_z);
    return lines + text("a build for SIMD batches of ", Batch<Real>::width, "\nthe type ",
                        typeid(Options).name());
}

/// The engine's constructor ends in a meeting, which a rank that fails joins from here.
template <class Scheme, class Real, class Options>
Engine<Scheme, Real> divided_engine(const Options& options, const Ranks& ranks) {
    const Peers peers = peers_of(ranks);
    peers.meet(list_options<Real>(options, ranks));
    try {
        if (ColoredNoise<typename Scheme::Noise> && ranks.count() > 1) {
            refuse("SpectralNoise transforms the whole box in each step, and so runs on 1 rank and "
                   "not on ",
                   ranks.count(), ". Use threads, or FDBENoise.");
        }
        const Scheme scheme(options.collision, options.force, options.noise);
        return {scheme, std::make_shared<Division<Scheme::D>>(options.size, ranks,
                                                              Scheme::Lattice::velocities,
                                                              halo_depth<Real>(scheme))};
    } catch (...) {
        peers.spread_failure();
    }
}

} // namespace fluctlb::detail
