// Makes a solver's engine, for the whole box or for one rank's block.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <typeinfo>
#include <utility>

#include <fluctlb/core/archive.hpp>
#include <fluctlb/core/instruction_set.hpp>
#include <fluctlb/engine/engine.hpp>
#include <fluctlb/engine/scheme_work.hpp>

namespace fluctlb::detail {

template <class Real, class Scheme>
FLUCTLB_SETUP Engine<typename Scheme::Lattice, Real>
engine_for(const Scheme& scheme, const std::shared_ptr<const Division<Scheme::D>>& part) {
    check_instruction_set<Real>(part->peers.rank() == 0);
    // These come first, since they refuse a box that is too large for the memory.
    Populations<typename Scheme::Lattice, Real> populations(Grid<Scheme::D, Real>(part->layout),
                                                            Scheme::carries_offset);
    return {std::move(populations),
            std::make_unique<SchemeWork<Scheme, Real>>(scheme, part->layout), part};
}

template <class Scheme, class Real, class Options>
FLUCTLB_SETUP Engine<typename Scheme::Lattice, Real> make_engine(const Options& options) {
    const Scheme scheme(options.collision, options.force, options.noise);
    return engine_for<Real>(scheme, std::make_shared<const Division<Scheme::D>>(options.size));
}

/// How many rows away a step, or the start of a run, reads the populations.
template <class Real, class Scheme>
int halo_depth(const Scheme& scheme) {
    using Plan = StagePlan<typename Scheme::Lattice, Real>;
    return std::max(Plan(scheme, false).depth(), Plan(scheme, true).depth());
}

/// All that must not differ between ranks, a line for each item.
template <class Real, class Options>
FLUCTLB_SETUP std::string list_options(const Options& options, const Ranks& ranks) {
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
FLUCTLB_SETUP Engine<typename Scheme::Lattice, Real> make_engine(const Options& options,
                                                                 const Ranks& ranks) {
    const Peers peers = peers_of(ranks);
    peers.meet(list_options<Real>(options, ranks));
    try {
        if (ColoredNoise<typename Scheme::Noise> && ranks.count() > 1) {
            refuse("SpectralNoise transforms the whole box in each step, and so runs on 1 rank and "
                   "not on ",
                   ranks.count(), ". Use threads, or FDBENoise.");
        }
        const Scheme scheme(options.collision, options.force, options.noise);
        return engine_for<Real>(scheme, std::make_shared<const Division<Scheme::D>>(
                                            options.size, ranks, Scheme::Lattice::velocities,
                                            halo_depth<Real>(scheme)));
    } catch (...) {
        peers.spread_failure();
    }
}

} // namespace fluctlb::detail
