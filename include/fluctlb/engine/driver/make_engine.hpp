// Makes a solver's engine, for the whole box or for one rank's block.
#pragma once

#include <string>
#include <typeinfo>

#include <fluctlb/engine/driver/engine.hpp>
#include <fluctlb/engine/kernels/scheme_code.hpp>
#include <fluctlb/simd/instruction_set.hpp>
#include <fluctlb/support/archive.hpp>

namespace fluctlb::detail {

/// `placement` is nothing, or the ranks and the depth of their halos.
template <class Real, class Scheme>
FLUCTLB_SETUP Engine<typename Scheme::Lattice, Real>
engine_for(const Scheme& scheme, const Site<Scheme::D>& size, const auto&... placement) {
    const auto make_kernels = [&](const RowLayout<Scheme::D>& layout) {
        return SchemeCode<Scheme, Real>::kernels(scheme, layout);
    };
    return {size, Scheme::stored_numbers, make_kernels, placement...};
}

template <class Scheme, class Real, class Options>
FLUCTLB_SETUP Engine<typename Scheme::Lattice, Real> make_engine(const Options& options) {
    const Scheme scheme(options.collision, options.force, options.noise);
    check_instruction_set<Real>(true);
    return engine_for<Real>(scheme, options.size);
}

/// All that must not differ between ranks, a line for each item.
template <class Real, class Options>
FLUCTLB_SETUP std::string list_options(const Options& options, const Ranks& ranks) {
    std::string lines = "a solver's options\n";
    const Archive part(ListingBackend{&lines}, "");
    part("size", options.size);
    part("collision", options.collision);
    part("force", options.force);
    part("noise", options.noise);
    part("along_y", RanksAccess::grid(ranks).along_y);
    part("along_z", RanksAccess::grid(ranks).along_z);
    return lines + text("a build for SIMD batches of ", Batch<Real>::width, "\nthe type ",
                        typeid(Options).name());
}

/// The engine's constructor ends by synchronizing, which a rank that fails does from here.
template <class Scheme, class Real, class Options>
FLUCTLB_SETUP Engine<typename Scheme::Lattice, Real> make_engine(const Options& options,
                                                                 const Ranks& ranks) {
    const Collectives collectives = collectives_of(ranks);
    collectives.synchronize(list_options<Real>(options, ranks));
    try {
        if (ColoredNoise<typename Scheme::Noise> && ranks.count() > 1) {
            refuse("SpectralNoise transforms the whole box in each step, and so runs on 1 rank and "
                   "not on ",
                   ranks.count(), ". Use threads, or FDBENoise.");
        }
        const Scheme scheme(options.collision, options.force, options.noise);
        check_instruction_set<Real>(ranks.rank() == 0);
        return engine_for<Real>(scheme, options.size, ranks,
                                SchemeCode<Scheme, Real>::halo_depth(scheme));
    } catch (...) {
        collectives.spread_failure();
    }
}

} // namespace fluctlb::detail
