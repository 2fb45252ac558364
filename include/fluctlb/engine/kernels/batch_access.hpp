// How the row kernels read and write what one batch of sites stores. p[i][x] is f_i at site x.
#pragma once

#include <array>
#include <cstddef>

#include <fluctlb/engine/storage/populations.hpp>
#include <fluctlb/lattice/flow.hpp>

namespace fluctlb::detail {

template <class Scheme, class Real>
struct BatchAccess {
    using Lattice = typename Scheme::Lattice;
    using V = Batch<Real>;
    using Values = std::array<V, Scheme::Q>;
    using Storage = Populations<Lattice, Real>;
    static constexpr std::size_t Q = Scheme::Q;
    static constexpr std::size_t Carried = Scheme::carried_slots.size();
    /// The carried numbers, and then the momentum of any resting mass.
    using Numbers = std::array<Real*, Scheme::stored_numbers>;

    /// Where one batch of sites is stored.
    struct Place {
        const std::array<Real*, Q>& p;
        const Numbers& carried;
        std::ptrdiff_t x;
        const Scaling& s;
    };

    /// In 3D there are more arrays than the CPU's own prefetcher follows. Only the ideal gas on
    /// narrow batches, up to D3Q19, is better off without the hints: it has no load to spare.
    static constexpr bool hints = Scheme::D > 2 &&
                                  (Scheme::radius >= 0 || sizeof(V) == cache_line || Q > 19);

    FLUCTLB_INLINE static void look_ahead(const Real* place) {
        if constexpr (hints) {
            prefetch_to_change(place + Storage::prefetch_lead);
        }
    }

    /// The same in each of the rows. Without the empty statement GCC deletes the lambda's call.
    template <class Pointer, std::size_t N>
    FLUCTLB_INLINE static void look_ahead(const std::array<Pointer, N>& rows, std::ptrdiff_t x) {
        if constexpr (hints) {
            unroll<N>([&](auto n) {
                look_ahead(rows[n] + x);
                asm volatile("");
            });
        }
    }

    /// f_i - w_i reference
    FLUCTLB_INLINE static V load(const auto& p, std::size_t i, std::ptrdiff_t x, const Scaling& s) {
        const V stored = V::load(p[i] + x);
        return Scheme::can_rescale_mass
                   ? (1 + s.excess) * stored + s.excess * s.reference * Lattice::weights[i]
                   : stored;
    }

    FLUCTLB_INLINE static Values values(const auto& p, std::ptrdiff_t x, const Scaling& s) {
        return array_of<Q>([&](auto i) { return load(p, i, x, s); });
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

    /// Adds to the density, and returns the momentum. It keeps few numbers at a time.
    FLUCTLB_INLINE static auto sum_pair_by_pair(const auto& p, std::ptrdiff_t x, V& density) {
        V sum = V::load(p[0] + x);
        auto momentum = array_of<Scheme::D>([](auto /*axis*/) { return V(empty_sum); });
        for_each_pair<Lattice>([&](auto i, auto j) {
            const V forward = V::load(p[i] + x);
            const V backward = V::load(p[j] + x);
            sum += forward + backward;
            unroll<Scheme::D>([&](auto axis) {
                add_scaled(momentum[axis], Lattice::velocities[i][axis], forward - backward);
            });
        });
        density += sum;
        return momentum;
    }

    FLUCTLB_INLINE static auto carried_rows(auto& storage, Row row) {
        std::array<decltype(storage.carried(0, row)), Scheme::stored_numbers> rows{};
        unroll<Scheme::stored_numbers>([&](auto k) { rows[k] = storage.carried(k, row); });
        return rows;
    }

    FLUCTLB_INLINE static void store_carried(const Numbers& rows, std::ptrdiff_t x,
                                             const std::array<V, Carried>& values) {
        unroll<Carried>([&](auto k) { values[k].store(rows[k] + x); });
    }
};

} // namespace fluctlb::detail
