// The density and the velocity between sites, by linear interpolation.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <span>
#include <vector>

#include <fluctlb/engine/driver/engine.hpp>
#include <fluctlb/engine/geometry/point_stencil.hpp>
#include <fluctlb/support/archive.hpp>

namespace fluctlb::detail {

/// The wall and the flow at some sites of the whole box, on every rank.
template <std::size_t D>
class ProbedSites {
public:
    template <class Engine>
    ProbedSites(const Engine& engine, auto sites) {
        std::ranges::sort(sites);
        sites_.assign(sites.begin(), std::unique(sites.begin(), sites.end()));
        bits_.resize(numbers * sites_.size());
        const auto& grid = engine.grid();
        const auto first_of = [&](std::size_t own_row) {
            return grid.sites_in(grid.whole_index(grid.own_row(own_row)));
        };
        std::vector<bool> wanted(grid.own_rows());
        for (std::size_t n = 0; n < wanted.size(); ++n) {
            wanted[n] = place_of(first_of(n)) < place_of(first_of(n) + grid.sites_in(1));
        }
        const auto read = [&](const ObservedRow& row) {
            const std::size_t first = first_of(row.index);
            for (std::size_t n = place_of(first), end = place_of(first + row.width); n < end; ++n) {
                const std::size_t x = sites_[n] - first;
                keep(n, row.wall(x), row.flow<D>(x));
            }
        };
        engine.observe(read, wanted);
        engine.collectives().sum(bits_);            // All ranks but a site's owner hold 0.
        if (const auto* bodies = engine.bodies()) { // They count as fluid without a density.
            bodies->for_each_covered(engine, [&](const Site<D>& site, const auto& velocity) {
                const std::size_t index = index_of(site, grid.whole());
                if (const std::size_t n = place_of(index);
                    n < sites_.size() && sites_[n] == index) {
                    keep(n, 0, {0, velocity});
                }
            });
        }
    }

    [[nodiscard]] WallLabel wall(std::size_t site) const {
        return static_cast<WallLabel>(bits_[numbers * place_of(site)]);
    }

    [[nodiscard]] SiteFlow<D> flow(std::size_t site) const {
        std::array<std::int64_t, D + 2> bits{};
        std::copy_n(&bits_[numbers * place_of(site) + 1], D + 2, bits.begin());
        return std::bit_cast<SiteFlow<D>>(bits);
    }

private:
    static constexpr std::size_t numbers = D + 3;

    void keep(std::size_t n, WallLabel wall, const SiteFlow<D>& flow) {
        bits_[numbers * n] = wall;
        std::ranges::copy(std::bit_cast<std::array<std::int64_t, D + 2>>(flow),
                          &bits_[numbers * n + 1]);
    }

    [[nodiscard]] std::size_t place_of(std::size_t site) const {
        return static_cast<std::size_t>(std::lower_bound(sites_.begin(), sites_.end(), site) -
                                        sites_.begin());
    }

    std::vector<std::size_t> sites_;
    std::vector<std::int64_t> bits_;
};

/// The density is that of the fluid sites alone, and 0 where none is within reach.
template <class Lattice, class Real, std::size_t D>
std::vector<SiteFlow<D>> flow_at(const Engine<Lattice, Real>& engine,
                                 std::span<const std::array<double, D>> positions) {
    const Site<D> size = engine.grid().whole();
    const auto stencil_at = [&](const std::array<double, D>& at) {
        return PointStencil<D>(at, Interpolation::two_point, size, engine.boundaries().plane());
    };
    const auto index = [&](const auto& corner) {
        return index_of(RowLayout<D>::site_at(corner.x, corner.row), size);
    };
    std::vector<std::size_t> sites;
    for (const auto& at : positions) {
        if (!is_position(at)) {
            refuse("the position is ", at, ", but must be finite and within ", furthest_position,
                   " of 0. Give it in sites.");
        }
        auto stencil = stencil_at(at);
        std::ranges::transform(stencil.corners(), std::back_inserter(sites), index);
    }
    engine.collectives().synchronize("positions with the checksum ", hash_of_bytes(positions));
    const ProbedSites<D> probed(engine, std::move(sites));

    std::vector<SiteFlow<D>> flows;
    for (const auto& at : positions) {
        auto stencil = stencil_at(at);
        for (auto& corner : stencil.corners()) {
            corner.wall = probed.wall(index(corner));
        }
        SiteFlow<D> sum{0, stencil.mirror(engine.boundaries().walls())};
        double in_fluid = 0;
        for (const auto& corner : stencil.corners()) {
            const SiteFlow<D> site = probed.flow(index(corner));
            in_fluid += corner.wall == 0 && site.density != 0 ? corner.weight : 0;
            sum.density += corner.weight * site.density;
            unroll<D>([&](auto axis) { sum.velocity[axis] += corner.felt * site.velocity[axis]; });
        }
        flows.push_back({in_fluid > 0 ? sum.density / in_fluid : 0, sum.velocity});
    }
    return flows;
}

} // namespace fluctlb::detail
