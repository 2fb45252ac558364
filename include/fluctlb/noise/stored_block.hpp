#pragma once

#include <array>
#include <cstddef>

#include <fluctlb/noise/philox.hpp>

namespace fluctlb::detail {

/// A block of variates that are worked out in full before the collision reads them.
template <class Real, std::size_t Count>
class StoredBlock {
public:
    /// `amplitude` times variate k, for the sites from x on.
    [[nodiscard]] FLUCTLB_INLINE Batch<Real> at(std::size_t k, std::ptrdiff_t x,
                                                double amplitude) const {
        return amplitude * Batch<Real>::load(values_[k].data() + x);
    }

protected:
    FLUCTLB_INLINE Real* variate(std::size_t k) { return values_[k].data(); }

private:
    alignas(64) std::array<std::array<Real, block_sites>, Count> values_;
};

} // namespace fluctlb::detail
