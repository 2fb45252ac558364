// Sums in fixed point, which ignore the order of their terms and so the threads and the ranks.
// A colloid needs a dozen of them in each step, for which ExactSum would be too long.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <type_traits>
#include <vector>

#include <fluctlb/parallel/collectives.hpp>

namespace fluctlb::detail {

/// It has room for 2^32 terms of the greatest size.
struct FixedSum {
    std::int64_t high = 0;
    std::int64_t low = 0;

    void add(const FixedSum& term, std::int64_t times = 1) {
        high += times * term.high;
        low += times * term.low;
    }
};

/// Keeps 58 bits below the scale. A term of more than 4 to 8 times the scale counts as 0: it comes
/// from a fluid that has diverged, which the next step reports.
class FixedPoint {
public:
    explicit FixedPoint(double scale)
        : per_unit_(std::ldexp(1.0, 58 - std::ilogb(std::max(scale, 1e-200)))) {}

    [[nodiscard]] FixedSum operator()(double term) const {
        const double units = term * per_unit_;
        const auto whole = static_cast<std::int64_t>(std::abs(units) < 0x1p61 ? units : 0);
        return {whole >> low_bits, whole & ((1 << low_bits) - 1)};
    }

    [[nodiscard]] double value(const FixedSum& sum) const {
        return (static_cast<double>(sum.high) * (1 << low_bits) + static_cast<double>(sum.low)) /
               per_unit_;
    }

private:
    static constexpr int low_bits = 30;
    double per_unit_;
};

/// For items that consist of 64-bit integers alone.
template <class Item>
void sum_over_ranks(std::vector<Item>& items, const Collectives& collectives) {
    static_assert(std::has_unique_object_representations_v<Item> && alignof(Item) == 8);
    collectives.sum(
        {reinterpret_cast<std::int64_t*>(items.data()), items.size() * sizeof(Item) / 8});
}

} // namespace fluctlb::detail
