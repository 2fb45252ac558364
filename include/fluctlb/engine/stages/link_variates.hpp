// The pass that draws the noise of the links, for a force that transports a field.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstring>
#include <numeric>
#include <type_traits>

#include <fluctlb/engine/stages/stage_kernels.hpp>
#include <fluctlb/noise/ladd_variate.hpp>

namespace fluctlb::detail {

/// Draws the variates of a row's links, as codes or else each times sqrt(kT). Threads and ranks
/// that both need a row draw the same numbers. Walls of a fixed temperature take one more at each
/// site.
template <class Scheme, class Real, bool Bounded>
class LinkVariates {
    using Lattice = typename Scheme::Lattice;
    using Variate = std::remove_cv_t<decltype(Scheme::Noise::variate)>;
    static constexpr std::size_t count = Lattice::size / 2 + (Bounded && Scheme::heats ? 1 : 0);

public:
    static constexpr auto slots = [] {
        std::array<std::size_t, count> all{};
        std::iota(all.begin(), all.end(), first_variate_slot);
        return all;
    }();

    explicit LinkVariates(const typename Scheme::Noise& noise)
        : keys_(noise.seed), variate_(noise.variate), root_kT_(std::sqrt(noise.kT)) {}

    /// Codes are given the start of their layer, and get their periodic images here.
    FLUCTLB_KERNEL void operator()(const RowView<Lattice, Real>& view,
                                   const SourceRows<Real>& to) const {
        const auto& grid = view.boundaries.grid();
        const int width = grid.width();
        const auto out = array_of<count>([&](auto k) {
            if constexpr (Scheme::codes_links) {
                return codes_in(to[k]) + view.bulk.lines[0];
            } else {
                return to[k];
            }
        });
        if constexpr (Scheme::Kicked::count == 0) {
            unroll<count>([&](auto k) { std::fill_n(out[k], width, 0); });
        } else {
            const std::size_t row = grid.whole_index_of_any(view.row);
            Block block;
            for (int start = 0; start < width; start += block_sites) {
                block.draw(variate_, keys_,
                           {view.step, NoiseAddress::site_number(row, start, width), Stream::links,
                            width - start});
                unroll<count>([&](auto k) { write(block, k, out[k] + start, width - start); });
            }
        }
        if constexpr (Scheme::codes_links) {
            unroll<count>([&](auto k) { grid.wrap_row(out[k], 1); });
        }
    }

private:
    using Block = typename Variate::template Block<Real, count>;

    FLUCTLB_INLINE static void write(const Block& block, std::size_t k, VariateCode* to,
                                     int sites) {
        if (sites >= block_sites) {
            std::memcpy(to, block.codes(k), block_sites);
            return;
        }
        for (int x = 0; x < sites; x += Batch<Real>::width) {
            std::memcpy(to + x, block.codes(k) + x, Batch<Real>::width);
            asm volatile(""); // Else GCC makes one call of memcpy out of the loop.
        }
    }

    FLUCTLB_INLINE void write(const Block& block, std::size_t k, Real* to, int sites) const {
        for (int x = 0; x < std::min(block_sites, sites); x += Batch<Real>::width) {
            block.at(k, x, root_kT_).store(to + x);
        }
    }

    NoiseKeys keys_;
    Variate variate_;
    double root_kT_;
};

} // namespace fluctlb::detail
