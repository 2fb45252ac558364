// Fills the sites of a removed wall, layer by layer from the fluid inward. Each takes the mean of
// its neighbors' stored numbers, which suits any scheme and whatever its force carries.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <fluctlb/engine/driver/engine.hpp>

namespace fluctlb::detail {

template <class Lattice>
class FreedSites {
    static constexpr std::size_t D = Lattice::dimension;

public:
    /// Takes the boundaries as they are before the removal.
    template <class Real>
    FreedSites(const BoundaryHandling<Lattice, Real>& boundaries, WallLabel removed,
               const Decomposition<D>& domain)
        : domain_(domain), depth_(domain.layout.sites()), fluid_sites_(boundaries.fluid_sites()) {
        for (std::size_t held = 0; held < depth_.size(); ++held) {
            depth_[held] = boundaries.is_fluid(held) ? 0 : unreached;
        }
        domain.layout.for_each_own_site([&](const auto& /*site*/, std::size_t held, std::size_t) {
            if (boundaries.walls().at(held) == removed) {
                enclosed_.push_back(held);
            }
        });
        while (add_layer()) {
        }
    }

    template <class Real>
    void fill(Populations<Lattice, Real>& populations) const {
        const RowLayout<D>& layout = domain_.layout;
        std::vector<double> values(layout.sites());
        for (std::size_t array = 0; array < populations.arrays(); ++array) {
            const auto for_each_own = [&](const auto& visit) {
                for (std::size_t n = 0; n < layout.own_rows(); ++n) {
                    Real* stored = populations.row_of(populations, array, layout.own_row(n));
                    const std::size_t first = layout.first_site(layout.own_row(n));
                    for (std::size_t x = 0; x < layout.sites_in(1); ++x) {
                        visit(stored[x], first + x);
                    }
                }
            };
            ExactSum sum;
            for_each_own([&](Real stored, std::size_t held) {
                values[held] = stored;
                sum.add(depth_[held] == 0 ? values[held] : 0.0);
            });
            extend(values, sum.total(domain_.collectives) / static_cast<double>(fluid_sites_));
            for_each_own(
                [&](Real& stored, std::size_t held) { stored = static_cast<Real>(values[held]); });
        }
    }

private:
    static constexpr std::int32_t unreached = 1 << 30;

    /// Calls visit(index, weight) for the neighbors that lie less deep than this.
    void for_each_source(std::size_t held, std::int32_t depth, const auto& visit) const {
        const Site<D>& size = domain_.layout.size;
        const Site<D> site = site_of(held, size);
        for (std::size_t i = 1; i < Lattice::size; ++i) {
            if (const std::size_t other = index_of(moved(site, Lattice::velocities[i]), size);
                depth_[other] < depth) {
                visit(other, Lattice::weights[i]);
            }
        }
    }

    /// False once no more sites can be reached.
    bool add_layer() {
        const auto depth = static_cast<std::int32_t>(layers_.size() + 1);
        std::vector<std::size_t> layer;
        std::erase_if(enclosed_, [&](std::size_t held) {
            for_each_source(held, depth, [&](std::size_t, double) { depth_[held] = depth; });
            if (depth_[held] == depth) {
                layer.push_back(held);
            }
            return depth_[held] == depth;
        });
        domain_.fill_ghost_layers(depth_.data());
        layers_.push_back(layer);
        return domain_.collectives.any(!layer.empty());
    }

    void extend(std::vector<double>& values, double mean) const {
        for (const auto& layer : layers_) {
            domain_.fill_ghost_layers(values.data());
            for (const std::size_t held : layer) {
                double sum = 0;
                double weights = 0;
                for_each_source(held, depth_[held], [&](std::size_t other, double weight) {
                    sum += weight * values[other];
                    weights += weight;
                });
                values[held] = sum / weights;
            }
        }
        for (const std::size_t held : enclosed_) {
            values[held] = mean;
        }
    }

    const Decomposition<D>& domain_;
    std::vector<std::int32_t> depth_; ///< of each held site, in links from the old fluid
    std::vector<std::vector<std::size_t>> layers_;
    std::vector<std::size_t> enclosed_; ///< by other solids; they take the mean of the whole fluid
    std::size_t fluid_sites_;
};

} // namespace fluctlb::detail
