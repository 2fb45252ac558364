// The resting masses beside solids, in batches of sites. Their momenta count as the solid's.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include <fluctlb/boundary/resting_mass.hpp>
#include <fluctlb/engine/domain/grid.hpp>
#include <fluctlb/engine/storage/buffer.hpp>

namespace fluctlb::detail {

/// Those of one row. Each list of numbers has D batches for each entry of `batches`.
template <std::size_t D, class Real>
struct RestingRow {
    static constexpr std::size_t lanes = Batch<Real>::width;

    struct Head {
        int x;
        std::array<std::uint16_t, D> of_walls; ///< for each axis, the lanes that trade along it
        std::uint16_t of_colloids;
    };

    std::vector<Head> batches;
    Buffer<Real> momenta;    ///< in the solid's frame
    Buffer<Real> impulses;   ///< to the fluid, in the last step
    Buffer<Real> velocities; ///< of the walls; empty if all rest

    static std::uint16_t bit_of(int x) {
        return static_cast<std::uint16_t>(1U << static_cast<std::size_t>(x) % lanes);
    }

    /// Of a site's first component. The next ones follow `lanes` apart.
    [[nodiscard]] std::size_t place(int x) const {
        return number_of(x) * D * lanes + static_cast<std::size_t>(x) % lanes;
    }

    [[nodiscard]] std::array<double, D> impulse(int x) const {
        return array_of<D>(
            [&, at = place(x)](auto axis) -> double { return impulses[at + axis * lanes]; });
    }

    /// It is added if need be.
    Head& batch_of(int x) {
        const std::size_t n = number_of(x);
        if (n == batches.size() || batches[n].x > x) {
            batches.insert(batches.begin() + static_cast<std::ptrdiff_t>(n),
                           {x - x % int{lanes}, {}, 0});
            for (Buffer<Real>* list : {&momenta, &impulses, &velocities}) {
                if (list != &velocities || !list->empty()) {
                    list->insert(list->begin() + static_cast<std::ptrdiff_t>(n * D * lanes),
                                 D * lanes, Real{0});
                }
            }
        }
        return batches[n];
    }

    /// Calls visit(x, axis, place) for each lane that trades, or with `trading` false each other
    /// one.
    void for_each_lane(bool trading, const auto& visit) const {
        for (std::size_t at = 0; at < momenta.size(); ++at) {
            const Head& head = batches[at / lanes / D];
            const std::size_t axis = at / lanes % D;
            if ((((head.of_walls[axis] | head.of_colloids) >> at % lanes & 1) != 0) == trading) {
                visit(head.x + static_cast<int>(at % lanes), axis, at);
            }
        }
    }

    /// Sets the momenta that nothing trades with to 0.
    void forget_unused() {
        for_each_lane(false,
                      [&](int /*x*/, std::size_t /*axis*/, std::size_t at) { momenta[at] = 0; });
    }

    /// One component of the momenta, as a whole row of sites.
    void copy_to(std::size_t axis, std::span<Real> row) const {
        std::ranges::fill(row, Real{0});
        for (std::size_t n = 0; n < batches.size(); ++n) {
            const auto x = static_cast<std::size_t>(batches[n].x);
            std::copy_n(&momenta[(n * D + axis) * lanes], std::min(lanes, row.size() - x), &row[x]);
        }
    }

    void copy_from(std::size_t axis, std::span<const Real> row) {
        for (int x = 0; x < std::ssize(row); ++x) {
            if (row.data()[x] != 0) {
                batch_of(x);
                momenta[place(x) + axis * lanes] = row.data()[x];
            }
        }
    }

private:
    /// Of the first batch that does not end before the site.
    [[nodiscard]] std::size_t number_of(int x) const {
        return static_cast<std::size_t>(
            std::ranges::lower_bound(batches, x - x % int{lanes}, {}, &Head::x) - batches.begin());
    }
};

/// A RestingRow for each own row, or none at all.
template <std::size_t D, class Real>
using RestingRows = std::vector<RestingRow<D, Real>>;

} // namespace fluctlb::detail
