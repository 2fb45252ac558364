#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <sstream>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/noise/stored_block.hpp>

namespace fluctlb {
namespace detail {

/// The Philox stream of one site in one step, as a uniform random bit generator.
class SiteGenerator {
public:
    using result_type = std::uint32_t;

    SiteGenerator(const PhiloxKeys<std::uint64_t>& keys, const NoiseAddress& address)
        : keys_(keys), address_(address) {}

    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }

    result_type operator()() {
        if (used_ % 4 == 0) {
            words_[0] = address_.counter(used_ / 4);
            philox(words_, keys_);
        }
        return static_cast<result_type>(words_[0][used_++ % 4]);
    }

    /// True once it has run into the numbers of another stream.
    [[nodiscard]] bool overdrawn() const { return used_ / 4 >= NoiseAddress::draws; }

private:
    const PhiloxKeys<std::uint64_t>& keys_;
    NoiseAddress address_;
    std::array<std::array<std::uint64_t, 4>, 1> words_{};
    std::size_t used_ = 0;
};

} // namespace detail

/// Variates from any Boost.Random (or standard) distribution of zero mean and unit variance.
template <class Distribution>
struct DistributionVariate {
    Distribution distribution{};

    template <class Real, std::size_t Count>
    class Block : public detail::StoredBlock<Real, Count> {
    public:
        [[gnu::noinline]] void draw(const DistributionVariate& kind, const detail::NoiseKeys& keys,
                                    detail::NoiseAddress address) {
            const detail::PhiloxKeys<std::uint64_t> scalar_keys(keys.seed);
            Distribution sample = kind.distribution;
            for (int x = 0; x < detail::block_sites; ++x, ++address.site) {
                detail::SiteGenerator generator(scalar_keys, address);
                sample.reset();
                for (std::size_t k = 0; k < Count; ++k) {
                    this->variate(k)[x] =
                        x < address.used_sites ? static_cast<Real>(sample(generator)) : 0;
                }
            }
        }
    };

    /// Distributions do not report their moments, so this measures them, to 5 standard errors.
    void validate() const {
        constexpr int sites = 1 << 15;
        constexpr int per_site = 32;
        constexpr double count = sites * per_site;
        double mean = 0;
        double variance = 0;
        double fourth = 0;
        const detail::PhiloxKeys<std::uint64_t> keys(0);
        Distribution sample = distribution;
        for (std::uint64_t site = 0; site < sites; ++site) {
            detail::SiteGenerator generator(keys, {.site = site});
            for (int k = 0; k < per_site; ++k) {
                const auto z = static_cast<double>(sample(generator));
                mean += z / count;
                variance += z * z / count;
                fourth += z * z * z * z / count;
            }
            if (generator.overdrawn()) {
                detail::refuse("the noise distribution takes over 512 random words for a variate, "
                               "which is the limit. Use a distribution that rejects less.");
            }
        }
        const double variance_error = std::sqrt(std::abs(fourth - variance * variance) / count);
        if (!detail::is_finite(fourth) || std::abs(mean) > 5 / std::sqrt(count) ||
            std::abs(variance - 1) > std::min(5 * variance_error + 1e-9, 0.05)) {
            detail::refuse("the noise distribution has mean ", mean, " and variance ", variance,
                           ", but needs 0 and 1. Shift and scale it through its parameters.");
        }
    }

    bool operator==(const DistributionVariate&) const = default;

    static constexpr std::string_view name = "DistributionVariate";
    /// Distributions print and read their parameters, but have no name: some draws stand for it.
    template <class Self>
    static void describe(Self& self, auto& part) {
        std::conditional_t<std::is_const_v<Self>, const std::string, std::string> printed =
            self.print();
        part("parameters", printed);
        bool exact = self.draws(1024) == self.parse(self.print()).draws(1024);
        part.since_version(3, "reads_back_exactly", exact, true);
        if constexpr (!std::is_const_v<Self>) {
            if (!exact) {
                detail::refuse("its noise distribution rounds its parameters as it reads them, and "
                               "would give other bits. Make the solver with the same options, and "
                               "call load_checkpoint(fluid, path).");
            }
            self = self.parse(printed);
        }
        std::array<float, 4> first{};
        std::ranges::transform(self.draws(first.size()), first.begin(),
                               [](double z) { return static_cast<float>(z); });
        part("first_draws", std::as_const(first));
    }

private:
    [[nodiscard]] std::string print() const {
        std::ostringstream out;
        out.imbue(std::locale::classic());
        out.precision(std::numeric_limits<double>::max_digits10);
        out << distribution;
        return out.str();
    }

    [[nodiscard]] DistributionVariate parse(const std::string& printed) const {
        std::istringstream in(printed);
        in.imbue(std::locale::classic());
        DistributionVariate read = *this;
        in >> read.distribution;
        return read;
    }

    [[nodiscard]] std::vector<double> draws(std::size_t count) const {
        const detail::PhiloxKeys<std::uint64_t> keys(0);
        detail::SiteGenerator generator(keys, {});
        Distribution sample = distribution;
        sample.reset();
        std::vector<double> numbers(count);
        std::ranges::generate(numbers, [&] { return static_cast<double>(sample(generator)); });
        return numbers;
    }
};

} // namespace fluctlb
