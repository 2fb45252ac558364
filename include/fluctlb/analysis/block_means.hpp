// Means of correlated samples, with their errors, from the means of blocks of successive ones.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <limits>
#include <span>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

#include <fluctlb/core/errors.hpp>

namespace fluctlb::detail {

/// A mean, and estimates of its variance. All add over independent series.
struct Mean {
    double value = 0;
    double scatter = 0;    ///< taking the blocks as independent
    double correlated = 0; ///< with the covariance of nearby blocks; noisy on its own
    double neighbors = 0;  ///< `scatter` times the correlation of successive blocks
    double spread = 0;     ///< the variance of one sample

    void add(double weight, const Mean& other) {
        value += weight * other.value;
        scatter += weight * weight * other.scatter;
        correlated += weight * weight * other.correlated;
        neighbors += weight * weight * other.neighbors;
        spread += weight * weight * other.spread;
    }

    [[nodiscard]] double error() const { return std::sqrt(std::max(scatter, correlated)); }

    /// A short series hides its slowest changes, and so seems worth more samples than it is. Fast
    /// noise over a drift passes that first test, but not the second.
    [[nodiscard]] bool is_reliable() const {
        constexpr double least_independent_samples = 20;
        return spread / least_independent_samples >= std::max(scatter, correlated) &&
               neighbors <= 0.6 * scatter;
    }
};

/// Tells whether what holds it was moved from.
class MoveWatch {
public:
    MoveWatch() = default;
    MoveWatch(const MoveWatch&) = default;
    MoveWatch(MoveWatch&& other) noexcept : holds_(std::exchange(other.holds_, false)) {}
    MoveWatch& operator=(const MoveWatch&) = default;
    MoveWatch& operator=(MoveWatch&& other) noexcept {
        holds_ = std::exchange(other.holds_, false);
        return *this;
    }
    ~MoveWatch() = default;

    void require() const { require_not_moved(holds_, "average"); }

private:
    bool holds_ = true;
};

/// Batch means of many series that are sampled together. Blocks double in length as samples come
/// in, so there are 16 to 31. The error holds if the correlation time is at most a block or two.
template <class Stored = double>
class BlockMeans {
public:
    explicit BlockMeans(std::size_t series) : totals_(series), squares_(series), open_(series) {}

    void require_present() const { watch_.require(); }

    [[nodiscard]] std::size_t samples() const {
        require_present();
        return samples_;
    }

    void add(std::span<const double> sample) {
        require_present();
        for (std::size_t s = 0; s < totals_.size(); ++s) {
            totals_[s] += sample[s];
            squares_[s] += sample[s] * sample[s];
            open_[s] += sample[s];
        }
        if (++samples_ % block_length_ == 0) {
            close_block();
        }
    }

    [[nodiscard]] Mean mean(std::size_t s) const {
        const auto count = static_cast<double>(blocks());
        Mean result{totals_[s] / static_cast<double>(samples_), unknown};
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
        result.neighbors = used * covariance(1) / (count - 1);
        result.spread = std::max(
            squares_[s] / static_cast<double>(samples_) - result.value * result.value, 0.0);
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
        self.require_present();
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
        if (!part.predates(3)) {
            array("squares", std::span(self.squares_));
        } else if constexpr (!std::is_const_v<Self>) { // Then only the blocks tell of reliability.
            std::ranges::fill(self.squares_, 1e250);
        }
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

    MoveWatch watch_;
    std::vector<double> totals_;
    std::vector<double> squares_;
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

} // namespace fluctlb::detail
