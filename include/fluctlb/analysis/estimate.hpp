// Time averages, with error bars that allow for correlation between samples.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <limits>
#include <span>
#include <stdexcept>
#include <type_traits>
#include <vector>

namespace fluctlb {

struct Estimate {
    double value = 0;
    double error = 0; ///< one standard error
};

namespace detail {

/// A mean, and two estimates of its variance. Both add over independent series.
struct Mean {
    double value = 0;
    double scatter = 0;    ///< taking the blocks as independent
    double correlated = 0; ///< with the covariance of nearby blocks; noisy on its own

    void add(double weight, const Mean& other) {
        value += weight * other.value;
        scatter += weight * weight * other.scatter;
        correlated += weight * weight * other.correlated;
    }

    [[nodiscard]] Estimate estimate() const {
        return {value, std::sqrt(std::max(scatter, correlated))};
    }
};

/// Batch means of many series that are sampled together. Blocks double in length as samples come
/// in, so there are 16 to 31. The error holds if the correlation time is at most a block or two.
template <class Stored = double>
class BlockMeans {
public:
    explicit BlockMeans(std::size_t series) : totals_(series), open_(series) {}

    [[nodiscard]] std::size_t samples() const { return samples_; }

    void add(std::span<const double> sample) {
        for (std::size_t s = 0; s < totals_.size(); ++s) {
            totals_[s] += sample[s];
            open_[s] += sample[s];
        }
        if (++samples_ % block_length_ == 0) {
            close_block();
        }
    }

    [[nodiscard]] Mean mean(std::size_t s) const {
        const auto count = static_cast<double>(blocks());
        Mean result{totals_[s] / static_cast<double>(samples_), unknown, 0};
        if (blocks() < 2) {
            return result;
        }
        double center = 0;
        for (std::size_t b = 0; b < blocks(); ++b) {
            center += block(b, s) / count;
        }
        const auto covariance = [&](std::size_t lag) {
            double sum = 0;
            for (std::size_t b = lag; b < blocks(); ++b) {
                sum += (block(b, s) - center) * (block(b - lag, s) - center);
            }
            return sum / (count - static_cast<double>(lag));
        };
        const double used =
            count * static_cast<double>(block_length_) / static_cast<double>(samples_);
        const double variance = covariance(0);
        result.scatter = used * variance / (count - 1);
        // Neighboring blocks always count; further ones for as long as the last lag stood out.
        double sum = variance;
        double last = variance;
        for (std::size_t lag = 1; 8 * lag <= blocks() && last > 1.5 * variance / std::sqrt(count);
             ++lag) {
            last = covariance(lag);
            sum += 2 * last;
            // Each term of the sum lacks the variance of the mean itself.
            result.correlated = used * sum / (count - static_cast<double>(2 * lag + 1));
        }
        return result;
    }

    /// The number of samples fixes all the rest of the layout.
    template <class Self>
    static void describe(Self& self, auto& part) {
        part("samples", self.samples_);
        if constexpr (!std::is_const_v<Self>) {
            self.block_length_ =
                std::bit_floor(std::max<std::size_t>(2 * (self.samples_ / most_blocks), 1));
            self.blocks_.reserve(most_blocks * self.open_.size());
            self.blocks_.resize(self.blocks() * self.open_.size());
        }
        const auto array = [&](const char* name, auto values) { part(name, values); };
        array("totals", std::span(self.totals_));
        array("open_block", std::span(self.open_));
        array("blocks", std::span(self.blocks_));
    }

private:
    static constexpr std::size_t most_blocks = 32;
#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__ // The compiler may drop an infinity.
    static constexpr double unknown = std::numeric_limits<double>::max();
#else
    static constexpr double unknown = std::numeric_limits<double>::infinity();
#endif

    [[nodiscard]] std::size_t blocks() const { return samples_ / block_length_; }
    [[nodiscard]] Stored block(std::size_t b, std::size_t s) const {
        return blocks_[b * open_.size() + s];
    }

    void close_block() {
        const std::size_t series = open_.size();
        blocks_.reserve(most_blocks * series);
        for (double& sum : open_) {
            blocks_.push_back(static_cast<Stored>(sum / static_cast<double>(block_length_)));
            sum = 0;
        }
        if (blocks() == most_blocks) {
            for (std::size_t b = 0; b < most_blocks / 2; ++b) {
                for (std::size_t s = 0; s < series; ++s) {
                    blocks_[b * series + s] = (block(2 * b, s) + block(2 * b + 1, s)) / 2;
                }
            }
            blocks_.resize(most_blocks / 2 * series);
            block_length_ *= 2;
        }
    }

    std::vector<double> totals_;
    std::vector<double> open_;
    std::vector<Stored> blocks_;
    std::size_t block_length_ = 1;
    std::size_t samples_ = 0;
};

inline void require_samples(std::size_t samples) {
    if (samples == 0) {
        throw std::logic_error("fluctlb: there is nothing to average yet. Add a sample first.");
    }
}

} // namespace detail

/// The time average of one number. The run should last 30 correlation times or more.
class TimeAverage {
public:
    void add(double sample) { means_.add({&sample, 1}); }

    /// After a single sample the error is infinite.
    [[nodiscard]] Estimate estimate() const {
        detail::require_samples(means_.samples());
        return means_.mean(0).estimate();
    }

    static void describe(auto& self, auto& part) { part("means", self.means_); }

private:
    detail::BlockMeans<> means_{1};
};

} // namespace fluctlb
