// The loops along one row. Each loads populations, calls the scheme's site code and stores.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <type_traits>

#include <fluctlb/engine/kernels/batch_access.hpp>
#include <fluctlb/engine/kernels/row_books.hpp>
#include <fluctlb/engine/kernels/transport_kernel.hpp>
#include <fluctlb/engine/stages/stage_plan.hpp>
#include <fluctlb/noise/variate_source.hpp>

namespace fluctlb::detail {

/// What one call of the collision works on.
struct RowPart {
    Row row;
    Stretch sites;
    Row stored; ///< where its populations are: `row`, but for a copy
    UpcomingRows upcoming;
    int ahead = 0; ///< as in a RowView
};

template <class Scheme, class Real>
struct RowKernels {
    using Lattice = typename Scheme::Lattice;
    using Space = typename Scheme::Space;
    using V = Batch<Real>;
    using Values = std::array<V, Scheme::Q>;
    using Storage = Populations<Lattice, Real>;
    using Bounded = BoundaryStencil<Scheme::D, Real, Scheme::radius, Scheme::slots>;
    using Stored = BatchAccess<Scheme, Real>;
    using Arrived = std::array<const Real*, Scheme::Q>;
    using Source = VariateSource<Scheme, Real>;
    using Place = typename Stored::Place;
    using Transporting = TransportKernel<Scheme, Real>;
    static constexpr std::size_t Q = Scheme::Q;
    static constexpr std::size_t Carried = Scheme::carried_slots.size();
    static constexpr bool books_momentum = loses_momentum<typename Scheme::Force>;

    Scheme scheme;
    Grid<Scheme::D, Real> grid;

    /// Writes sum_i f_i, any midway velocity, and the slot of each carried number unless those rows
    /// are null.
    FLUCTLB_KERNEL void sum_row(const Storage& storage, Row row, const SourceRows<Real>& to) const {
        const auto p = storage.row(row);
        const auto carried = Stored::carried_rows(storage, row);
        constexpr std::size_t velocities = Scheme::has_field ? Scheme::D : 0;
        const auto out = array_of<1 + Carried + velocities>([&](auto k) { return to[k]; });
        const Scaling s = storage.scaling;
        const int width = grid.padded_width();
        const bool copies = !Scheme::has_field || to[1] != nullptr;
        for (int x = 0; x < width; x += V::width) {
            V n = s.reference;
            if constexpr (Scheme::has_field) {
                const auto j = Stored::sum_pair_by_pair(p, x, n);
                unroll<velocities>([&](auto axis) {
                    const V sent = V::load(carried[Carried - velocities + axis] + x);
                    (0.5 * sent + 0.5 / n * j[axis]).store(out[1 + Carried + axis] + x);
                });
                Stored::look_ahead(carried, x);
            } else {
                n += contract<Space, 0>(Stored::pairs(p, x, s).even);
            }
            n.store(out[0] + x);
            Stored::look_ahead(p, x);
            if (copies) {
                unroll<Carried>([&](auto k) {
                    restored(Scheme::carried_slots[k], V::load(carried[k] + x), n)
                        .store(out[1 + k] + x);
                });
            }
        }
    }

    /// Beside walls, turns the j/rho in the midway velocity into G j/rho. What was sent holds G.
    FLUCTLB_KERNEL void complete_midway(const Storage& storage, Row row,
                                        const Triangle<const Real*, Scheme::D>& completion,
                                        const SourceRows<Real>& to) const {
        constexpr std::size_t D = Scheme::D;
        const auto carried = Stored::carried_rows(storage, row);
        for (int x = 0; x < grid.padded_width(); x += V::width) {
            const auto sent = array_of<D>(
                [&](auto axis) { return 0.5 * V::load(carried[Carried - D + axis] + x); });
            const auto arrived =
                completed([&](std::size_t n) { return V::load(completion[n] + x); },
                          array_of<D>([&](auto axis) {
                              return V::load(to[1 + Carried + axis] + x) - sent[axis];
                          }));
            unroll<D>(
                [&](auto axis) { (sent[axis] + arrived[axis]).store(to[1 + Carried + axis] + x); });
        }
    }

    /// The fused step. Rows is a bulk or a boundary stencil. The part that ends a row must come
    /// last.
    template <class Rows>
    FLUCTLB_SCHEDULED FLUCTLB_KERNEL void collide_row(Storage& storage, const Source& source,
                                                      const RowPart& part, const Rows& rows,
                                                      RowBooks<Scheme::D>& books) const {
        const LocalCopy<Scheme> local = scheme;
        const Scaling s = storage.scaling;
        const auto acceleration = books.acceleration;
        const auto fields = fields_in(rows);
        const int ahead = Scheme::radius < 0 ? part.ahead : 0;
        const auto p = storage.row(part.stored, ahead);
        const auto carried = Stored::carried_rows(storage, part.stored);
        const typename Storage::template Prefetcher<prefetched> upcoming(storage, part.upcoming);
        const std::size_t row = grid.whole_index(part.row);
        const auto [begin, end] = part.sites;
        [[maybe_unused]] const auto transport = transport_of(local, s.reference, acceleration);
        [[maybe_unused]] SurroundingsBlock<Scheme, Real> surroundings;
        typename Source::Block variates;
        alignas(cache_line) std::array<std::array<Real, block_sites>, 1 + summed> noted;
        for (std::ptrdiff_t start = begin, count = 0; start < end; start += count) {
            const std::ptrdiff_t skipped = start % block_sites;
            count = std::min<std::ptrdiff_t>(block_sites - skipped, end - start);

            if constexpr (Scheme::has_field) {
                Transporting::begin_block(transport, fields, start, count, surroundings);
            }
            source.draw(variates, row, static_cast<int>(start - skipped), ahead);
            for (std::ptrdiff_t n = 0; n < count; n += V::width) {
                const std::ptrdiff_t x = start + n;
                const auto variate = [&](auto k, double amplitude) {
                    return variates.at(k, skipped + n, amplitude);
                };
                const auto note = [&](std::size_t k, const V& value, double in_solid) {
                    fields.in_fluid(x, value, in_solid).store(noted[k].data() + n);
                };
                if constexpr (Scheme::weighs_links) {
                    collide_weighted(local, fields.at(x), {p, carried, x, s}, acceleration, variate,
                                     note);
                } else if constexpr (Scheme::has_field) {
                    Transporting::template collide<summed>(transport, fields.at(x), surroundings, n,
                                                           {p, carried, x, s}, variate, note);
                } else {
                    collide_batch(local, site_at(fields, p, x, s), {p, carried, x, s}, acceleration,
                                  variate, note);
                }
                // Last: GCC moves no product of constants out of the loop from behind a prefetch.
                if constexpr (Scheme::D == 2 && Scheme::radius >= 0) {
                    upcoming.fetch(x);
                }
            }
            if (may_hold_bad_density(noted[0].data(), count)) [[unlikely]] {
                books.check(noted[0].data(), static_cast<int>(count), static_cast<int>(start),
                            grid.sites_in(row), scheme.density_margin());
            }
            unroll<summed>([&](auto k) {
                if constexpr (books_momentum && k < Scheme::D) {
                    books.momentum_gain[k] += sum_block(noted[1 + k], count);
                } else {
                    books.mass += sum_block(noted[1 + k], count);
                }
            });
        }
        if (end == grid.width()) {
            storage.finish_row(p);
        }
    }

    /// Turns populations that hold only a density and a momentum into the scheme's equilibrium.
    FLUCTLB_KERNEL void equilibrate_row(Storage& storage, Row row, const Bounded& rows) const {
        const auto fields = fields_in(rows);
        const auto p = storage.row(row);
        const Scaling scaling = storage.scaling;
        for (int x = 0; x < grid.width(); x += V::width) {
            Values m = to_moments<Space>(Stored::pairs(p, x, scaling));
            m[0] += scaling.reference;
            const Values delta =
                scheme.equilibrate(site_at(fields, p, x, scaling), m, scaling.reference);
            const Values change = to_populations<Space>(delta);
            Stored::store_carried(Stored::carried_rows(storage, row), x,
                                  scheme.carry(fields.at(x), m, -delta[0]));
            unroll<Q>([&](auto i) { (V::load(p[i] + x) + change[i]).store(p[i] + x); });
        }
    }

    /// Writes observed moment a to out[a * padded_width + x], and after them any `motion`. Unless
    /// `all` are wanted, it leaves out the moments that relax.
    FLUCTLB_KERNEL void observe_row(const Arrived p, const Scaling scaling, const Bounded& rows,
                                    bool all, double* out) const {
        const auto fields = fields_in(rows);
        const int pitch = grid.padded_width();
        for (int x = 0; x < pitch; x += V::width) {
            const Values observed = scheme.observe(
                site_at(fields, p, x, scaling), Stored::values(p, x, scaling), scaling.reference);
            const auto write = [&](std::size_t a, const V& value, double offset = empty_sum) {
                if constexpr (std::is_same_v<Real, double>) {
                    (value + offset).store(out + static_cast<std::ptrdiff_t>(a) * pitch + x);
                } else {
                    for_each_lane(value, out, a, x,
                                  [=](double& to, double lane) { to = lane + offset; });
                }
            };
            write(0, observed[0], scaling.reference);
            unroll<1, Space::first_stress>([&](auto a) { write(a, observed[a], 0); });
            if (all) {
                unroll<Space::first_stress, Q>([&](auto a) { write(a, observed[a], 0); });
            }
            Stored::look_ahead(p, x);
            [[maybe_unused]] const auto show = [&]<std::size_t N>(const std::array<V, N>& motion) {
                unroll<N>([&](auto n) { write(Q + n, motion[n]); });
            };
            if constexpr (Scheme::weighs_links) {
                const auto site = fields.at(x);
                show(scheme.forcing(site).motion(observed));
            } else if constexpr (Scheme::has_field) {
                show(transport_of(scheme, scaling.reference, {})
                         .observe(fields.at(x), Stored::values(p, x, scaling), observed));
            }
        }
    }

    /// Adds to the observed stress modes half of what the next collision will do to them. That
    /// collision runs on a copy of the row.
    void add_half_collision(const Storage& storage, const Arrived& before, Storage& copy,
                            const Source& source, Row row, const Bounded& rows, double* out) const {
        const auto after = copy.row({0, 0});
        for (std::size_t i = 0; i < Q; ++i) {
            std::copy_n(before[i], grid.width(), after[i]);
        }
        for (std::size_t k = Carried; k < Scheme::stored_numbers; ++k) {
            std::copy_n(storage.carried(k, row), grid.width(), copy.carried(k, {0, 0}));
        }
        copy.scaling = storage.scaling;
        std::optional<BadSite> seen_by_the_caller;
        RowBooks<Scheme::D> books{seen_by_the_caller};
        collide_row(copy, source, {row, {0, grid.width()}, {}, {}}, rows, books);
        for (int x = 0; x < grid.width(); x += V::width) {
            // Opposite populations have changed places, which even modes do not notice.
            Values old = to_moments<Space>(Stored::pairs(before, x, storage.scaling));
            Values now = to_moments<Space>(Stored::pairs(after, x, {}));
            if constexpr (Scheme::weighs_links) {
                const auto fields = fields_in(rows);
                const auto site = fields.at(x);
                old =
                    scheme.observe(site, Stored::values(before, x, {}), storage.scaling.reference);
                now = scheme.forcing(site).before_leaving(Stored::values(after, x, {}));
            }
            unroll<Space::first_stress, Space::first_ghost>([&](auto a) {
                for_each_lane(now[a] - old[a], out, a, x,
                              [](double& to, double lane) { to += lane / 2; });
            });
        }
    }

private:
    /// On Intel's CPUs each request holds one of a few buffers. Asked for ten arrays or more, they
    /// would stall all but the long collision of weighted links.
    static constexpr std::size_t prefetched =
        FLUCTLB_FOR_INTEL && Carried > 0 && !Scheme::weighs_links ? Q / 2 + 1
                                                                  : Q + Scheme::stored_numbers;

    /// The numbers of a site that go into its row's books.
    static constexpr std::size_t summed =
        (books_momentum ? Scheme::D : 0) + (Scheme::can_rescale_mass ? 1 : 0);

    FLUCTLB_INLINE static auto fields_in(const auto& rows) {
        constexpr Reading how{.codes = Scheme::codes_links, .shifts = looks_around_first<Scheme>};
        return fields_of<Lattice, Scheme::radius, Scheme::slots, how>(rows);
    }

    /// Gravity needs a density, which a scheme without fields has only in its populations.
    FLUCTLB_INLINE static auto site_at(const auto& fields, const auto& p, std::ptrdiff_t x,
                                       const Scaling& s) {
        auto site = fields.at(x);
        if constexpr (Scheme::radius < 0 && requires { site.read.density; }) {
            site.read.density = contract<Space, 0>(Stored::pairs(p, x, s).even) + s.reference;
        }
        return site;
    }

    /// note(k, value, in_solid) takes the density that must be positive, and then the summed
    /// numbers.
    FLUCTLB_INLINE static void collide_batch(const Scheme& scheme, const auto& site,
                                             const Place& at,
                                             [[maybe_unused]] const auto& acceleration,
                                             const auto& variate, const auto& note) {
        const auto f = Stored::pairs(at.p, at.x, at.s);
        const V excess_density = scheme.observe(site, f)[0];
        const V density = excess_density + at.s.reference;
        // No store may come before this: the compiler would load and sum everything again.
        auto change = scheme.collide(site, f, at.s.reference, variate);
        note(0, density, 1);
        if constexpr (books_momentum) {
            const auto gain = Scheme::accelerate(site, change, density, acceleration);
            unroll<Scheme::D>([&](auto axis) { note(1 + axis, gain[axis], 0); });
        }
        if constexpr (Carried > 0) {
            Values m = scheme.observe(site, f);
            m[0] = density;
            Stored::store_carried(at.carried, at.x,
                                  scheme.carry(site, m, density - site[population_sum].here()));
        }
        if constexpr (Scheme::can_rescale_mass) {
            V gained = empty_sum;
            for_each_pair<Lattice>([&](auto i, auto /*opposite*/) { gained += change.mean[i]; });
            note(summed, excess_density + change.mean[0] + 2.0 * gained, 0);
        }
        Stored::store_swapped(at.p, at.x, at.s, join<Lattice>(change));
    }

    FLUCTLB_INLINE static void collide_weighted(const Scheme& scheme, const auto& site,
                                                const Place& at, const auto& acceleration,
                                                const auto& variate, const auto& note) {
        const Values f = Stored::values(at.p, at.x, at.s);
        Values m = scheme.observe(site, f, at.s.reference);
        m[0] += at.s.reference;
        auto k = array_of<Scheme::resting>(
            [&](auto axis) { return V::load(at.carried[Carried + axis] + at.x); });
        const auto sent =
            scheme.collide_weighted(site, f, at.s.reference, acceleration, variate, k);
        unroll<Scheme::resting>([&](auto axis) {
            k[axis].store(at.carried[Carried + axis] + at.x);
            Stored::look_ahead(at.carried[Carried + axis] + at.x);
        });
        Stored::store_carried(at.carried, at.x,
                              scheme.carry(site, m, m[0] - site[population_sum].here()));
        note(0, m[0] + scheme.density_margin(), 1);
        unroll<Scheme::D>([&](auto axis) { note(1 + axis, sent.momentum_gain[axis], 0); });
        unroll<Q>([&](auto i) {
            constexpr std::size_t back = opposite<Lattice>(i);
            sent.populations[i].store(at.p[back] + at.x);
            Stored::look_ahead(at.p[back] + at.x);
        });
    }

    FLUCTLB_INLINE static auto
    transport_of([[maybe_unused]] const Scheme& scheme, [[maybe_unused]] double reference,
                 [[maybe_unused]] const std::array<double, Scheme::D>& acceleration) {
        if constexpr (Scheme::has_field) {
            return Transport<Scheme, V>(scheme, reference, acceleration);
        } else {
            return nullptr;
        }
    }

    FLUCTLB_INLINE void for_each_lane(V batch, double* out, std::size_t a, int x,
                                      const auto& set) const {
        std::array<Real, V::width> lanes{};
        batch.store(lanes.data());
        double* to = out + static_cast<std::ptrdiff_t>(a) * grid.padded_width() + x;
        for (const Real lane : lanes) {
            set(*to++, lane);
        }
    }

    FLUCTLB_INLINE static double sum_block(std::array<Real, block_sites>& values,
                                           std::ptrdiff_t count) {
        if (count < block_sites) {
            std::fill(values.begin() + count, values.end(), Real{0});
        }
        V sum = empty_sum;
        unroll<block_sites / V::width>([&](auto n) { sum += V::load(&values[n * V::width]); });
        return sum_of_lanes(sum);
    }
};

} // namespace fluctlb::detail
