// Time averages, with error bars that allow for correlation between samples.
#pragma once

#include <cstddef>
#include <tuple>
#include <utility>

#include <fluctlb/analysis/block_means.hpp>

namespace fluctlb {

/// It unpacks into two: `const auto [value, error] = estimate`.
struct Estimate {
    double value = 0;
    double error = 0; ///< one standard error
    /// False if the series was too short for its correlation time, or drifted. The true error may
    /// then be several times as large.
    bool reliable = true;

    template <std::size_t N>
    [[nodiscard]] double& get() {
        return N == 0 ? value : error;
    }
    template <std::size_t N>
    [[nodiscard]] const double& get() const {
        return N == 0 ? value : error;
    }
};

namespace detail {

inline Estimate estimate_of(const Mean& mean) {
    return {mean.value, mean.error(), mean.is_reliable()};
}

} // namespace detail

/// The time average of one number. The run should last 100 correlation times or more.
class TimeAverage {
public:
    void add(double sample) {
        if (means_.samples() == 0) {
            origin_ = detail::is_finite(sample) ? sample : 0;
        }
        const double deviation = sample - origin_;
        means_.add({&deviation, 1});
    }

    /// After a single sample the error is infinite.
    [[nodiscard]] Estimate estimate() const {
        detail::require_samples(means_.samples());
        Estimate mean = detail::estimate_of(means_.mean(0));
        mean.value += origin_;
        return mean;
    }

    static void describe(auto& self, auto& part) {
        part("means", self.means_);
        part.since_version(3, "origin", self.origin_, 0);
    }

private:
    detail::BlockMeans<> means_{1};
    double origin_ = 0; ///< the first sample; taking it off keeps the digits of the others
};

} // namespace fluctlb

template <>
struct std::tuple_size<fluctlb::Estimate> : std::integral_constant<std::size_t, 2> {};
template <std::size_t N>
struct std::tuple_element<N, fluctlb::Estimate> {
    using type = double;
};
