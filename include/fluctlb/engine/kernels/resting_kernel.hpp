// Just after a row's collision, its resting masses trade momentum with the fluid.
//
// Along each axis they meet only the two populations that move along it. A frozen momentum shows in
// their difference as it does in the whole momentum, and that is far cheaper to read and to change.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include <fluctlb/engine/kernels/row_books.hpp>
#include <fluctlb/engine/scheme/mechanical_energy.hpp>
#include <fluctlb/engine/scheme/traits.hpp>
#include <fluctlb/engine/stages/row_view.hpp>
#include <fluctlb/noise/ladd_variate.hpp>
#include <fluctlb/simd/roots.hpp>

namespace fluctlb::detail {

/// The link toward +axis.
template <class Lattice>
constexpr std::size_t link_along(std::size_t axis) {
    std::size_t i = 1;
    while (shell_of<Lattice>(i) != 1 || Lattice::velocities[i][axis] != 1) {
        ++i;
    }
    return i;
}

/// m/(m + M), where two opposite populations have the mass M = 2 w rho/cs2.
template <class Lattice>
inline constexpr double resting_share =
    resting_mass_beside_solids / (resting_mass_beside_solids + 2 / cs2 * shell_weight<Lattice>(1));

template <class Scheme, class Real>
class RestingKernel {
    using Lattice = typename Scheme::Lattice;
    using V = Batch<Real>;
    static constexpr std::size_t D = Scheme::D;
    static constexpr double w = shell_weight<Lattice>(1);
    static constexpr double share = resting_share<Lattice>;
    static constexpr bool is_noisy = Scheme::Kicked::count > 0;
    /// A force on links has added to what leaves, and that part is not in equilibrium.
    static constexpr bool acts_on_links =
        Scheme::radius >= 0 && takes_reservoirs<typename Scheme::Force>;

public:
    static void trade(const Scheme& scheme, Populations<Lattice, Real>& storage,
                      const RowView<Lattice, Real>& view, const RestingStep<D, Real>& step) {
        if constexpr (acts_on_links) {
            trade(scheme, storage, view, step,
                  view.template boundary_stencil<Scheme::radius, Scheme::slots>());
        } else {
            trade(scheme, storage, view, step, view.bulk);
        }
    }

private:
    struct Pair {
        V momentum;
        V density; ///< cs2/(2 w) times its mass
    };

    /// Those of one row, which is read from left to right.
    class Variates {
    public:
        FLUCTLB_INLINE Variates(const RowView<Lattice, Real>& view, const NoiseKeys& keys)
            : keys_(keys), step_(view.step + static_cast<std::uint64_t>(view.ahead)),
              first_(NoiseAddress::site_number(view.boundaries.grid().whole_index(view.row), 0,
                                               view.boundaries.grid().width())) {}

        FLUCTLB_INLINE void move_to(int x) {
            x_ = static_cast<std::size_t>(x);
            if (is_noisy && x_ / span != drawn_) {
                drawn_ = x_ / span;
                block_.draw({}, keys_, {step_, first_ + drawn_ * span, Stream::resting_masses});
            }
        }

        [[nodiscard]] FLUCTLB_INLINE V at(std::size_t axis, double amplitude) const {
            return block_.at(2 * axis + x_ / block_sites % 2,
                             static_cast<std::ptrdiff_t>(x_ % block_sites), amplitude);
        }

    private:
        /// Two blocks take hardly longer than one.
        static constexpr std::size_t span = std::size_t{2} * block_sites;

        LaddVariate::Block<Real, 2 * D> block_;
        const NoiseKeys& keys_;
        std::uint64_t step_;
        std::uint64_t first_;
        std::size_t x_ = 0;
        std::size_t drawn_ = ~std::size_t{0};
    };

    /// Unless it must be `whole`, that of the axes' populations serves.
    FLUCTLB_INLINE static V density_of([[maybe_unused]] const auto& site,
                                       [[maybe_unused]] const auto& p,
                                       [[maybe_unused]] std::ptrdiff_t x, V reference,
                                       [[maybe_unused]] bool whole) {
        V density = reference;
        if constexpr (Scheme::radius >= 0) {
            density = site.density().here();
        } else if (whole) {
            unroll<Scheme::Q>([&](auto i) { density += V::load(p[i] + x); });
        } else {
            unroll<D>([&](auto axis) {
                density +=
                    0.5 / (D * w) * (V::load(p[back<axis>] + x) + V::load(p[ahead<axis>] + x));
            });
        }
        return density;
    }

    FLUCTLB_KERNEL static void trade(const Scheme& scheme, Populations<Lattice, Real>& storage,
                                     const RowView<Lattice, Real>& view,
                                     const RestingStep<D, Real>& step, const auto& rows) {
        const auto fields = fields_of<Lattice, Scheme::radius, Scheme::slots, Reading{}>(rows);
        const auto& grid = view.boundaries.grid();
        const auto p = storage.row(view.row, view.ahead);
        const double reference = storage.scaling.reference;
        const double amplitude = std::sqrt(share * 2 * w / cs2 * scheme.noise().kT);
        const WallLabel* labels = view.boundaries.has_colloids()
                                      ? view.boundaries.labels_from(grid.first_site(view.row))
                                      : nullptr;
        Real* momenta = step.row->momenta.data();
        Real* impulses = step.records ? step.row->impulses.data() : nullptr;
        const Real* velocities =
            step.row->velocities.empty() ? nullptr : step.row->velocities.data();
        Variates variates(view, *step.keys);
        std::size_t at = 0;
        for (const auto& head : step.row->batches) {
            const std::ptrdiff_t x = head.x;
            variates.move_to(head.x);
            const auto site = fields.at(x);
            const V density = density_of(site, p, x, reference, velocities != nullptr);
            V warmth = 1.0;
            if constexpr (Scheme::heats) {
                warmth += scheme.force().field(site);
            }
            const V size = early_root(max(density * warmth, V(1e-30)));
            const unsigned fluid =
                labels == nullptr ? ~0U : fluid_lanes(labels + x, grid.width() - head.x);
            [[maybe_unused]] typename MechanicalEnergy<Lattice, V>::Sums lost;
            unroll<D>([&](auto axis) {
                // The collision has left each population in the place of its opposite.
                const V forward = V::load(p[back<axis>] + x);
                const V backward = V::load(p[ahead<axis>] + x);
                Pair pair = pair_along<axis>(scheme, site, forward, backward, density);
                if (velocities != nullptr) {
                    pair.momentum -= 2 * w / cs2 * pair.density * V::load(velocities + at);
                }
                V noise = 0.0;
                if constexpr (is_noisy) {
                    noise = (Scheme::weighs_links ? early_root(pair.density) : size) *
                            variates.at(axis, amplitude);
                }
                const V k = V::load(momenta + at);
                const V impulse = only_where((head.of_walls[axis] | head.of_colloids) & fluid,
                                             resting_impulse<V>(k, pair.momentum, share, noise));
                (k - impulse).store(momenta + at);
                if (impulses != nullptr) {
                    impulse.store(impulses + at);
                }
                const V faster = forward + 0.5 * impulse;
                const V slower = backward - 0.5 * impulse;
                faster.store(p[back<axis>] + x);
                slower.store(p[ahead<axis>] + x);
                if constexpr (Scheme::heats) {
                    const Index<ahead<axis>> i;
                    lost.add(i, 1, forward);
                    lost.add(i, -1, faster);
                    lost.add(i, 1, backward);
                    lost.add(i, -1, slower);
                }
                at += V::width;
            });
            if constexpr (Scheme::heats) {
                Real* heat = storage.carried(0, view.row) + x;
                const V energy = MechanicalEnergy<Lattice, V>(reference).of(lost);
                (V::load(heat) + 1 / scheme.force().capacity * energy).store(heat);
            }
        }
        storage.carry_around(p, Index<ahead<0>>{});
        storage.carry_around(p, Index<back<0>>{});
    }

    template <std::size_t Axis>
    static constexpr std::size_t ahead = link_along<Lattice>(Axis);
    template <std::size_t Axis>
    static constexpr std::size_t back = opposite<Lattice>(ahead<Axis>);

    /// On links of the weights Y and Y', the velocity is (cs2/2)(f/Y - f'/Y').
    template <std::size_t Axis>
    FLUCTLB_INLINE static Pair pair_along([[maybe_unused]] const Scheme& scheme,
                                          [[maybe_unused]] const auto& site, V forward, V backward,
                                          const V& density) {
        if constexpr (acts_on_links) {
            const auto there = scheme.force().open_link(site, Index<ahead<Axis>>{});
            const auto behind = scheme.force().open_link(site, Index<back<Axis>>{});
            forward -= there.leaving;
            backward -= behind.leaving;
            if constexpr (Scheme::weighs_links) {
                const V inverse = 2.0 / (there.weight + behind.weight);
                return {(forward * behind.weight - backward * there.weight) * inverse,
                        1 / w * there.weight * behind.weight * inverse};
            }
        }
        return {forward - backward, density};
    }

    /// A colloid may cover a site beside a wall.
    static unsigned fluid_lanes(const WallLabel* labels, int sites) {
        unsigned lanes = 0;
        for (int lane = 0; lane < std::min(sites, V::width); ++lane) {
            lanes |= labels[lane] == 0 ? 1U << lane : 0;
        }
        return lanes;
    }
};

} // namespace fluctlb::detail
