// The seed of a noise that was given none.
#pragma once

#include <cstdint>
#include <random>

#include <fluctlb/parallel/ranks.hpp>
#include <fluctlb/support/automatic.hpp>

namespace fluctlb::detail {

template <class Noise>
concept HasSeed = requires(Noise noise) { noise.seed = std::uint64_t{}; };

template <class Noise>
bool lacks_seed(const Noise& noise) {
    return static_cast<std::uint64_t>(noise.seed) == automatic;
}

/// The first rank's, which tells it.
FLUCTLB_SETUP inline std::uint64_t fresh_seed(const Collectives& collectives, bool is_used) {
    std::random_device source;
    const std::uint64_t own = std::uint64_t{source()} << 31U ^ source();
    if (is_used && collectives.rank() == 0) {
        tell(text("the noise has the seed ", own, ". Give that to repeat this run."));
    }
    return collectives.reduce(own,
                              [](std::uint64_t first, std::uint64_t /*other*/) { return first; });
}

/// The options, with seed() if they have none.
template <class Options>
Options seeded(Options options, [[maybe_unused]] const auto& seed) {
    if constexpr (HasSeed<decltype(options.noise)>) {
        if (lacks_seed(options.noise)) {
            options.noise.seed = static_cast<decltype(options.noise.seed)>(seed());
        }
    }
    return options;
}

template <class Options>
Options freshly_seeded(const Options& options, const Collectives& collectives) {
    const auto seed = [&] { return fresh_seed(collectives, options.noise.kT > 0); };
    if (!collectives.serial()) { // Else ranks that disagree would wait for each other.
        collectives.synchronize("a seed that is ",
                                lacks_seed(options.noise) ? "left out" : "given");
    }
    return seeded(options, seed);
}

} // namespace fluctlb::detail
