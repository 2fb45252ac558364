// Hands the engine a step's unit variates, block by block.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include <fluctlb/core/site.hpp>
#include <fluctlb/noise/philox.hpp>

namespace fluctlb::detail {

/// Independent variates for each site, made when they are needed. A noise that must work ahead of
/// the step specializes this template.
template <class Scheme, class Real, class Noise = typename Scheme::Noise>
class VariateSource {
    using Variate = std::remove_cv_t<decltype(Noise::variate)>;

public:
    using Block = typename Variate::template Block<Real, Scheme::variates>;

    VariateSource(const Scheme& scheme, const Site<Scheme::D>& size)
        : keys_(scheme.noise().seed), variate_(scheme.noise().variate), width_(size[0]) {}

    void adopt(const Noise& noise) {
        keys_ = NoiseKeys(noise.seed);
        variate_ = noise.variate;
    }

    void set_mean_density(const Scheme& /*scheme*/, double /*density*/) {}
    void set_threads(int /*threads*/) {}
    void begin_step(std::uint64_t step) { step_ = step; }

    /// For the sites from x on in the row with this index, so many steps after the one begun.
    FLUCTLB_INLINE void draw(Block& block, std::size_t row, int x, int ahead = 0) const {
        block.draw(variate_, keys_,
                   {step_ + static_cast<std::uint64_t>(ahead),
                    NoiseAddress::site_number(row, x, width_), Stream::sites, width_ - x});
    }

private:
    NoiseKeys keys_;
    Variate variate_;
    int width_;
    std::uint64_t step_ = 0;
};

} // namespace fluctlb::detail
