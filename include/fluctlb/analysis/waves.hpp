// The independent wavevectors of a box, and averages over sets of them.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <tuple>
#include <vector>

#include <fluctlb/analysis/estimate.hpp>
#include <fluctlb/lattice/flow.hpp>
#include <fluctlb/lattice/wavevector.hpp>

namespace fluctlb {

/// A ratio averaged over a set of wavevectors. It unpacks into its first four members.
struct Bin {
    double position; ///< their mean |k|, or their mean angle
    double ratio;
    double error; ///< one standard error; 0 for a prediction
    int wavevectors;
    bool reliable = true; ///< as an Estimate's

    template <std::size_t N>
    [[nodiscard]] auto& get() {
        return std::get<N>(std::tie(position, ratio, error, wavevectors));
    }
    template <std::size_t N>
    [[nodiscard]] const auto& get() const {
        return std::get<N>(std::tie(position, ratio, error, wavevectors));
    }
};

namespace detail {

/// One of a pair k and -k, which hold the same information.
template <std::size_t D>
struct Wave {
    std::size_t index;
    Site<D> n;
    std::array<double, D> k;
    int multiplicity; ///< 1 if k and -k are the same wavevector, or else 2

    [[nodiscard]] double magnitude() const { return std::sqrt(dot(k, k)); }
    /// To the x axis, from 0 to pi/2.
    [[nodiscard]] double angle() const {
        return std::acos(std::min(std::abs(k[0]) / magnitude(), 1.0));
    }
};

template <std::size_t D>
std::vector<Wave<D>> independent_waves(const Site<D>& size) {
    std::vector<Wave<D>> waves;
    for (std::size_t index = 0; index < volume(size); ++index) {
        if (const std::size_t other = mirrored(index, size); index <= other) {
            const Site<D> n = site_of(index, size);
            waves.push_back({index, n, wavevector(n, size), index == other ? 1 : 2});
        }
    }
    return waves;
}

/// Keeps round-off from splitting equivalent wavevectors that lie on the edge of a bin.
inline constexpr double nudge = 1e-9;

/// One bin for each label(wave); waves without one are left out. ratio(w) is the Mean of wave
/// number w, and different waves count as independent.
template <std::size_t D, class Position, class Label, class Ratio>
std::vector<Bin> average_waves(const std::vector<Wave<D>>& waves, Position position,
                               const Label& label, const Ratio& ratio) {
    struct Sum {
        Mean ratio;
        double position = 0;
        int count = 0;
    };
    std::map<double, Sum> sums;
    for (std::size_t w = 0; w < waves.size(); ++w) {
        const Wave<D>& wave = waves[w];
        if (const std::optional<double> key = label(wave)) {
            Sum& sum = sums[*key];
            sum.ratio.add(wave.multiplicity, ratio(w));
            sum.position += wave.multiplicity * (wave.*position)();
            sum.count += wave.multiplicity;
        }
    }
    std::vector<Bin> bins;
    for (const auto& [key, sum] : sums) {
        const Estimate total = estimate_of(sum.ratio);
        bins.push_back({sum.position / sum.count, total.value / sum.count, total.error / sum.count,
                        sum.count, total.reliable});
    }
    return bins;
}

} // namespace detail
} // namespace fluctlb

template <>
struct std::tuple_size<fluctlb::Bin> : std::integral_constant<std::size_t, 4> {};
template <std::size_t N>
struct std::tuple_element<N, fluctlb::Bin>
    : std::tuple_element<N, std::tuple<double, double, double, int>> {};
