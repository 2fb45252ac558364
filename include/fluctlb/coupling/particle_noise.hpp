// A particle's random numbers: a function of the seed, the step, the call within that step and the
// particle's identity, in a stream that the fluid does not use.
#pragma once

#include <array>
#include <cstdint>

#include <fluctlb/noise/normals.hpp>

namespace fluctlb::detail {

/// An identity takes the place of the site in the counter.
inline constexpr std::uint64_t most_identities = std::uint64_t{1} << 48U;

class ParticleNoise {
public:
    ParticleNoise(std::uint64_t seed, std::uint64_t step, std::uint64_t call)
        : keys_(seed), step_(step), call_(call) {}

    [[nodiscard]] std::array<double, 4> of(std::uint64_t identity) const {
        return normals(keys_, {step_, identity, Stream::particles}, call_);
    }

private:
    PhiloxKeys<std::uint64_t> keys_;
    std::uint64_t step_;
    std::uint64_t call_;
};

} // namespace fluctlb::detail
