// The loops along one row. Each loads populations, calls the scheme's site code and stores.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>

#include <fluctlb/engine/guard.hpp>
#include <fluctlb/engine/populations.hpp>
#include <fluctlb/engine/run_state.hpp>
#include <fluctlb/engine/stage_plan.hpp>
#include <fluctlb/noise/variate_source.hpp>

namespace fluctlb::detail {

template <class Scheme, class Real>
struct Kernels {
    using Lattice = typename Scheme::Lattice;
    using Space = typename Scheme::Space;
    using V = Batch<Real>;
    using Values = std::array<V, Scheme::Q>;
    using Storage = Populations<Lattice, Real>;
    using Fields = RowFields<Lattice, Real, Scheme::radius>;
    using Source = VariateSource<Scheme, Real>;
    static constexpr std::size_t Q = Scheme::Q;

    Scheme scheme;
    Grid<Scheme::D, Real> grid;
    Scaling scaling;

    /// Writes sum_i f_i, and that plus the carried offset.
    FLUCTLB_KERNEL void sum_row(const Storage& storage, Row row, Real* sum, Real* estimate) const {
        const auto p = storage.row(row);
        const Real* offsets = Scheme::carries_offset ? storage.offsets(row) : nullptr;
        const Scaling s = scaling;
        const int width = grid.padded_width();
        for (int x = 0; x < width; x += V::width) {
            const V n = to_moments<Space>(pairs(p, x, s))[0] + s.reference;
            n.store(sum + x);
            unroll<Q>([&](auto i) { look_ahead(p[i] + x); });
            if constexpr (Scheme::carries_offset) {
                (n + V::load(offsets + x)).store(estimate + x);
            }
        }
    }

    /// The fused step. Returns the row's stored mass after it, if the scheme rescales mass.
    FLUCTLB_SCHEDULED FLUCTLB_KERNEL double collide_row(Storage& storage, const Source& source,
                                                        Row row, Row next_summed,
                                                        const Window<Real>& window,
                                                        std::optional<BadSite>& bad) const {
        const LocalCopy<Scheme> local = scheme;
        const Scaling s = scaling;
        const Fields fields(window);
        const auto p = storage.row(row);
        Real* offsets = Scheme::carries_offset ? storage.offsets(row) : nullptr;
        const typename Storage::Prefetcher upcoming(storage, next_summed);
        const int width = grid.width();
        typename Source::Block variates;
        alignas(cache_line) std::array<Real, block_sites> densities;
        alignas(cache_line) std::array<Real, block_sites> masses;
        double mass = 0;

        for (std::ptrdiff_t start = 0; start < width; start += block_sites) {
            const std::ptrdiff_t count = std::min<std::ptrdiff_t>(block_sites, width - start);

            source.draw(variates, grid.index(row), static_cast<int>(start));
            for (std::ptrdiff_t n = 0; n < count; n += V::width) {
                const std::ptrdiff_t x = start + n;
                if constexpr (Scheme::D == 2 && Scheme::radius >= 0) {
                    upcoming.fetch(x);
                }
                const auto site = fields.at(x);
                const auto f = pairs(p, x, s);
                const V excess_density = local.observe(site, f)[0];
                const V density = excess_density + s.reference;
                // No store may come before this: the compiler would load and sum everything again.
                const auto change =
                    local.collide(site, f, s.reference, [&](auto k, double amplitude) {
                        return variates.at(k, n, amplitude);
                    });

                density.store(densities.data() + n);
                if constexpr (Scheme::carries_offset) {
                    (density - site[population_sum].here()).store(offsets + x);
                }

                if constexpr (Scheme::can_rescale_mass) {
                    V gained = empty_sum;
                    for_each_pair<Lattice>(
                        [&](auto i, auto /*opposite*/) { gained += change.mean[i]; });
                    (excess_density + change.mean[0] + 2.0 * gained).store(masses.data() + n);
                }
                store_swapped(p, x, s, join<Lattice>(change));
            }
            if (may_hold_bad_density(densities.data(), count)) [[unlikely]] {
                find_bad_site(bad, densities.data(), static_cast<int>(count),
                              grid.first_site(row) + static_cast<std::size_t>(start));
            }
            if constexpr (Scheme::can_rescale_mass) {
                mass += sum_block(masses, count);
            }
        }
        storage.finish_row(p);
        return mass;
    }

    /// Turns populations that hold only a density and a momentum into the scheme's equilibrium.
    FLUCTLB_KERNEL void equilibrate_row(Storage& storage, Row row,
                                        const Window<Real>& window) const {
        const Fields fields(window);
        const auto p = storage.row(row);
        for (int x = 0; x < grid.width(); x += V::width) {
            Values m = to_moments<Space>(pairs(p, x, scaling));
            m[0] += scaling.reference;
            const Values delta = scheme.equilibrate(fields.at(x), m);
            const Values change = to_populations<Space>(delta);
            unroll<Q>([&](auto i) { (V::load(p[i] + x) + change[i]).store(p[i] + x); });
            if constexpr (Scheme::carries_offset) {
                (-delta[0]).store(storage.offsets(row) + x);
            }
        }
    }

    /// Writes observed moment a to out[a * padded_width + x]. Given a source, the stress modes get
    /// half of what the next collision will do to them.
    template <class... MaybeSource>
    FLUCTLB_KERNEL void observe_row(const Storage& storage, Row row, const Window<Real>& window,
                                    double* out, const MaybeSource&... source) const {
        const Fields fields(window);
        const auto p = storage.row(row);
        [[maybe_unused]] typename Source::Block variates;
        for (int x = 0; x < grid.width(); x += V::width) {
            const auto f = pairs(p, x, scaling);
            Values observed = scheme.observe(fields.at(x), f);
            if constexpr (sizeof...(source) > 0) {
                const int n = x % block_sites;
                if (n == 0) {
                    (source.draw(variates, grid.index(row), x), ...);
                }
                const auto change = scheme.collide(
                    fields.at(x), f, scaling.reference,
                    [&](auto k, double amplitude) { return variates.at(k, n, amplitude); });
                const Values delta = to_moments<Space>(pair_up<Lattice>(join<Lattice>(change)));
                unroll<Space::first_stress, Space::first_ghost>(
                    [&](auto a) { observed[a] += 0.5 * delta[a]; });
            }
            unroll<Q>([&](auto a) {
                std::array<Real, V::width> lanes{};
                observed[a].store(lanes.data());
                double* to = out + static_cast<std::ptrdiff_t>(a) * grid.padded_width() + x;
                for (const Real lane : lanes) {
                    *to++ = lane + (a == 0 ? scaling.reference : 0);
                }
            });
        }
    }

private:
    /// In 3D there are more arrays than the CPU's own prefetcher follows. Only the ideal gas on
    /// narrow batches is better off without the hints: it has no load to spare for them.
    FLUCTLB_INLINE static void look_ahead(const Real* place) {
        if constexpr (Scheme::D > 2 && (Scheme::radius >= 0 || sizeof(V) == cache_line)) {
            __builtin_prefetch(place + Storage::ahead);
        }
    }

    /// f_i - w_i reference
    FLUCTLB_INLINE static V load(const auto& p, std::size_t i, std::ptrdiff_t x, const Scaling& s) {
        const V stored = V::load(p[i] + x);
        return Scheme::can_rescale_mass
                   ? (1 + s.excess) * stored + s.excess * s.reference * Lattice::weights[i]
                   : stored;
    }

    FLUCTLB_INLINE static Pairs<V, Q> pairs(const auto& p, std::ptrdiff_t x, const Scaling& s) {
        return pair_up<Lattice>(load(p, 0, x, s), [&](auto i) { return load(p, i, x, s); });
    }

    /// Adding the change, and not rebuilding f from its moments, keeps the rounding of the weights
    /// out of the conserved quantities.
    FLUCTLB_INLINE static void store_swapped(const std::array<Real*, Q>& p, std::ptrdiff_t x,
                                             const Scaling& s, const Values& change) {
        (load(p, 0, x, s) + change[0]).store(p[0] + x);
        look_ahead(p[0] + x);
        for_each_pair<Lattice>([&](auto i, auto j) {
            const V forward = load(p, i, x, s) + change[i];
            const V backward = load(p, j, x, s) + change[j];
            forward.store(p[j] + x);
            backward.store(p[i] + x);
            look_ahead(p[i] + x);
            look_ahead(p[j] + x);
        });
    }

    FLUCTLB_INLINE static double sum_block(std::array<Real, block_sites>& values,
                                           std::ptrdiff_t count) {
        std::fill(values.begin() + count, values.end(), Real{0});
        V sum = empty_sum;
        unroll<block_sites / V::width>([&](auto n) { sum += V::load(&values[n * V::width]); });
        sum.store(values.data());
        double total = 0;
        unroll<V::width>([&](auto lane) { total += values[lane]; });
        return total;
    }
};

} // namespace fluctlb::detail
