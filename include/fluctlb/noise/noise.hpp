// What a noise is: which modes get a kick after they relax, at which temperature, and from which
// variates. The size of each kick is no choice: it follows from the collision's rates.
#pragma once

#include <concepts>
#include <cstdint>

#include <fluctlb/lattice/basis.hpp>
#include <fluctlb/support/automatic.hpp>

namespace fluctlb {

template <class N>
concept NoisePolicy = std::copyable<N> && requires(const N noise, Mode mode) {
    { N::kicks(mode) } -> std::same_as<bool>;
    { noise.kT } -> std::convertible_to<double>;
    { noise.seed } -> std::convertible_to<std::uint64_t>;
    noise.variate;
};

} // namespace fluctlb
