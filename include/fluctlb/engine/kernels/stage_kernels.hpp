// The loops that fill one row of a stage's fields.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <type_traits>

#include <fluctlb/engine/kernels/row_view.hpp>
#include <fluctlb/engine/scheme/carried_numbers.hpp>
#include <fluctlb/noise/philox.hpp>

namespace fluctlb::detail {

/// A row of each field that the stages start from, or that one stage writes.
template <class Real>
using SourceRows = std::array<Real*, first_variate_slot>;

/// Unless `Bounded`, it serves only the open, periodic box.
template <class Lattice, class Real, bool Bounded, int Radius, std::size_t Slots,
          std::size_t Outputs, class Formula>
struct StageKernel {
    Formula formula;

    void operator()(const RowView<Lattice, Real>& view, const SourceRows<Real>& out) const {
        if constexpr (!Bounded) {
            fill(formula, view.bulk, out, {0, view.boundaries.grid().width()});
        } else if (!view.boundaries.solids().is_solid(view.index())) {
            // Gravity and the potential do not act on a transported field.
            view.template cover<Radius, Slots, Slots == plain_slot_count>(
                view.boundaries.outside().has_potential(),
                [&](const auto& rows, Stretch sites) { fill(formula, rows, out, sites); });
        }
    }

private:
    FLUCTLB_KERNEL static void fill(const Formula& formula, const auto& rows,
                                    const SourceRows<Real>& to, Stretch sites) {
        const auto fields = fields_of<Lattice, Radius, Slots>(rows);
        const LocalCopy<Formula> local = formula;
        const auto out = array_of<Outputs>([&](auto k) { return to[k]; });
        for (std::ptrdiff_t x = sites.begin; x < sites.end; x += Batch<Real>::width) {
            const auto values = local(fields.at(x));
            unroll<Outputs>([&](auto k) { Batch<Real>(output_of(values, k)).store(out[k] + x); });
        }
    }
};

/// Draws the variates of a row's links, each times sqrt(kT). Threads and ranks that both need a row
/// draw the same numbers. Walls of a fixed temperature take one more at each site.
template <class Scheme, class Real, bool Bounded>
class LinkVariates {
    using Lattice = typename Scheme::Lattice;
    using Variate = std::remove_cv_t<decltype(Scheme::Noise::variate)>;
    static constexpr std::size_t count =
        Lattice::size / 2 +
        (Bounded && Scheme::transports == Transported::relative_temperature ? 1 : 0);

public:
    static constexpr auto slots = [] {
        std::array<std::size_t, count> all{};
        std::iota(all.begin(), all.end(), first_variate_slot);
        return all;
    }();

    explicit LinkVariates(const typename Scheme::Noise& noise)
        : keys_(noise.seed), variate_(noise.variate), root_kT_(std::sqrt(noise.kT)) {}

    FLUCTLB_KERNEL void operator()(const RowView<Lattice, Real>& view,
                                   const SourceRows<Real>& to) const {
        const auto& grid = view.boundaries.grid();
        const int width = grid.width();
        const auto out = array_of<count>([&](auto k) { return to[k]; });
        if constexpr (Scheme::Kicked::count == 0) {
            unroll<count>([&](auto k) { std::fill_n(out[k], width, Real{0}); });
        } else {
            const std::size_t row = grid.whole_index_of_any(view.row);
            const double amplitude = root_kT_;
            typename Variate::template Block<Real, count> block;
            for (int start = 0; start < width; start += block_sites) {
                block.draw(variate_, keys_,
                           {view.step, NoiseAddress::site_number(row, start, width), Stream::links,
                            width - start});
                const std::ptrdiff_t sites = std::min(block_sites, width - start);
                for (std::ptrdiff_t n = 0; n < sites; n += Batch<Real>::width) {
                    unroll<count>(
                        [&](auto k) { block.at(k, n, amplitude).store(out[k] + start + n); });
                }
            }
        }
    }

private:
    NoiseKeys keys_;
    Variate variate_;
    double root_kT_;
};

} // namespace fluctlb::detail
