#pragma once

#include <numeric>
#include <vector>

#include "catch.hpp"
#include "fluid.hpp"

namespace test {

/// The variance of each moment in each layer along an axis, over what equipartition gives it.
class LayerRatios {
public:
    LayerRatios(const Combination& c, const Setup& setup, std::size_t axis)
        : modes_(c.modes), kT_(setup.kT), axis_(axis), layers_(setup.size[axis]),
          averages_(modes_.size() * static_cast<std::size_t>(layers_)) {}

    /// Each layer's own mean is taken off, and with it one degree of freedom.
    void sample(const Fluid& fluid) {
        const Moments m = fluid.moments();
        const auto layers = static_cast<std::size_t>(layers_);
        std::size_t stride = 1;
        for (std::size_t axis = 0; axis < axis_; ++axis) {
            stride *= static_cast<std::size_t>(m[0].shape()[axis]);
        }
        std::vector<double> sums(averages_.size());
        std::vector<double> squares(averages_.size());
        for (std::size_t a = 0; a < m.size(); ++a) {
            for (std::size_t first = 0; first < m[a].size(); first += stride) {
                const double* run = m[a].data() + first;
                const std::size_t place = a * layers + first / stride % layers;
                sums[place] = std::accumulate(run, run + stride, sums[place]);
                squares[place] = std::inner_product(run, run + stride, run, squares[place]);
            }
        }
        std::vector<double> fluid_sites(layers);
        for (std::size_t index = 0; index < m[0].size(); ++index) {
            fluid_sites[index / stride % layers] += m[0].data()[index] != 0 ? 1 : 0;
        }
        for (std::size_t place = 0; place < sums.size(); ++place) {
            const double sites = fluid_sites[place % layers];
            const double variance =
                (squares[place] - sums[place] * sums[place] / sites) / (sites - 1);
            const double density = sums[place % layers] / sites;
            averages_[place].add(variance * fluctlb::cs2 /
                                 (density * kT_ * modes_[place / layers].norm));
        }
    }

    [[nodiscard]] fluctlb::Estimate ratio(const fluctlb::Mode& mode, int position) const {
        const int place = mode.index * layers_ + position;
        return averages_[static_cast<std::size_t>(place)].estimate();
    }

    /// Checks each mode from `first_mode` on to 1%, and returns the worst departure from 1.
    [[nodiscard]] double checked_worst(std::size_t first_mode, const auto& positions) const {
        double worst = 0;
        for (const fluctlb::Mode& mode : modes_.subspan(first_mode)) {
            for (const int position : positions) {
                const fluctlb::Estimate found = ratio(mode, position);
                CAPTURE(mode.name, position, found.error);
                CHECK_THAT(found.value, near(1, 0.01));
                CHECK(found.error < 0.003); // So noise that is 3% off would fail.
                worst = std::max(worst, std::abs(found.value - 1));
            }
        }
        return worst;
    }

    /// The same for all layers but the first and the last, and all modes but the density.
    [[nodiscard]] double checked_worst() const {
        std::vector<int> inner(static_cast<std::size_t>(layers_ - 2));
        std::iota(inner.begin(), inner.end(), 1);
        return checked_worst(1, inner);
    }

private:
    std::span<const fluctlb::Mode> modes_;
    double kT_;
    std::size_t axis_;
    int layers_;
    std::vector<fluctlb::TimeAverage> averages_;
};

} // namespace test
