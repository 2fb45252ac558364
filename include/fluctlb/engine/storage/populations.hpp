// One array for each direction, streamed in place (the AA pattern of Bailey and others, 2009).
//
// A site writes f*_i to where it read f_i'. So each site owns Q places in a step, and sites may be
// updated in any order. After an even number of steps f_i(x) is in array i at x; after an odd
// number it is in array i' at x - c_i.
//
// The arrays hold f_i - w_i rho_ref, which keeps the digits of small fluctuations. They cover a
// rank's own rows, and one more wherever it has a neighbor.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>

#include <fluctlb/core/memory.hpp>
#include <fluctlb/engine/domain/grid.hpp>
#include <fluctlb/engine/storage/buffer.hpp>
#include <fluctlb/engine/storage/run_state.hpp>
#include <fluctlb/lattice/lattice.hpp>
#include <fluctlb/parallel/threads.hpp>
#include <fluctlb/simd/instructions.hpp>

namespace fluctlb::detail {

/// The rows whose populations, and whose carried numbers, the step will next read from memory.
struct UpcomingRows {
    Row populations;
    Row carried;
};

template <class Lattice, class Real>
class Populations {
public:
    static constexpr std::size_t Q = Lattice::size;
    using Box = Grid<Lattice::dimension, Real>;
    /// How far a prefetch may lead. An array is padded by more than this.
    static constexpr std::ptrdiff_t prefetch_lead = 4 * cache_line / sizeof(Real);

    Scaling scaling;

    /// Each carried number has one more array, and stays at its site.
    FLUCTLB_SETUP Populations(const Box& grid, std::size_t carried)
        : grid_(grid), lines_(grid.subdomain.lines.end(1) - grid.subdomain.lines.begin(1)),
          origin_(line_length -
                  row_start({grid.subdomain.lines.begin(1), grid.subdomain.layers.begin(1)})),
          stride_(stride_for(
              origin_ + row_start({grid.subdomain.lines.begin(1), grid.subdomain.layers.end(1)}))),
          arrays_(Q + carried) {
        require_memory(bytes());
        memory_ = Buffer<Real>(values());
    }

    [[nodiscard]] std::size_t arrays() const { return arrays_; }
    [[nodiscard]] std::size_t values() const { return arrays_ * static_cast<std::size_t>(stride_); }
    [[nodiscard]] double bytes() const { return static_cast<double>(values()) * sizeof(Real); }

    /// Sets everything to the reference state, each share of the layers from its own thread.
    void clear(int threads) {
        swapped_ = false;
        run_tasks(threads, [&](int thread) {
            for (std::size_t i = 0; i < arrays_; ++i) {
                std::fill(array(i) + chunk_start(stride_, thread, threads),
                          array(i) + chunk_start(stride_, thread + 1, threads), Real{0});
            }
        });
    }

    /// Pointers p with p[i][x] = f_i(x). The collision writes f*_i(x) to p[i'][x]. A row may be
    /// some steps ahead of the last `stream`.
    [[nodiscard]] std::array<Real*, Q> row(Row row, int ahead = 0) {
        return std::bit_cast<std::array<Real*, Q>>(pointers(row, swapped_ != (ahead % 2 != 0)));
    }
    [[nodiscard]] std::array<const Real*, Q> row(Row row) const { return pointers(row, swapped_); }

    /// Just after streaming: pointers p with p[i'][x] = f*_i(x), where the collision left it.
    [[nodiscard]] std::array<const Real*, Q> sent_reversed(Row row, int ahead = 0) const {
        return pointers(row, swapped_ == (ahead % 2 != 0));
    }
    [[nodiscard]] std::array<Real*, Q> sent_reversed(Row row, int ahead = 0) {
        return this->row(row, ahead + 1);
    }

    /// row(row)[0]
    [[nodiscard]] Real* at_rest(Row row) { return memory_.data() + start(0, row); }

    [[nodiscard]] Real* carried(std::size_t k, Row row) {
        return memory_.data() + start(Q + k, row);
    }
    [[nodiscard]] const Real* carried(std::size_t k, Row row) const {
        return memory_.data() + start(Q + k, row);
    }

    /// For code that keeps places from step to step: a row starts at array(i) + place(row), and
    /// the head of this file tells what that holds.
    [[nodiscard]] Real* array(std::size_t i) {
        return memory_.data() + static_cast<std::ptrdiff_t>(i) * stride_;
    }
    [[nodiscard]] std::ptrdiff_t place(Row row) const { return start(0, row); }
    [[nodiscard]] bool swapped() const { return swapped_; }

    /// A row of any array, free of the streaming phase: f_i, and after the last of them the
    /// carried numbers.
    template <class Self>
    [[nodiscard]] static auto* row_of(Self& self, std::size_t array, Row row) {
        return array < Q ? self.row(row)[array] : self.carried(array - Q, row);
    }

    /// True if the stored numbers have a finite sum above the bound at each own site that
    /// counts(index).
    template <class Counts>
    [[nodiscard]] bool sums_exceed(double bound, const Counts& counts) const {
        for (std::size_t n = 0; n < grid_.own_rows(); ++n) {
            const Row at = grid_.own_row(n);
            const auto p = row(at);
            for (int x = 0; x < grid_.width(); ++x) {
                double sum = 0;
                for (const Real* array : p) {
                    sum += array[x];
                }
                if (!is_positive(sum - bound) &&
                    counts(grid_.first_site(at) + static_cast<std::size_t>(x))) {
                    return false;
                }
            }
        }
        return true;
    }

    /// Puts sites of a row into the reference state. Without the empty statement GCC checks each
    /// pair of arrays for overlap and calls memset on each, which can take as long as a whole row.
    FLUCTLB_INLINE static void reset(const std::array<Real*, Q>& row, int begin, int end,
                                     Real at_rest = 0) {
        for (int x = begin; x < end; ++x) {
            unroll<Q>([&](auto i) { row[i][x] = i == 0 ? at_rest : 0; });
            asm volatile("");
        }
    }

    /// After a row's collision: resets its padding, and carries what left one end to the other.
    FLUCTLB_INLINE void finish_row(const std::array<Real*, Q>& row) const {
        reset(row, grid_.width(), grid_.padded_width());
        unroll<Q>([&](auto i) { carry_around(row, i); });
    }

    /// The second part for one population, if it has changed since.
    template <std::size_t I>
    FLUCTLB_INLINE void carry_around(const std::array<Real*, Q>& row, Index<I> /*i*/) const {
        constexpr std::size_t written = opposite<Lattice>(I);
        if constexpr (Lattice::velocities[I][0] > 0) {
            row[written][-1] = row[written][grid_.width() - 1];
        } else if constexpr (Lattice::velocities[I][0] < 0) {
            row[written][grid_.width()] = row[written][0];
        }
    }

    /// Summing a row does too little arithmetic to hide its loads, so in 2D the collision before it
    /// asks for them. The batches that share a cache line take turns over the first `Count` arrays.
    template <std::size_t Count>
    class Prefetcher {
    public:
        FLUCTLB_INLINE Prefetcher(const Populations& storage, const UpcomingRows& rows)
            : wanted_(storage.values() * sizeof(Real) > cached_bytes) {
            const auto p = storage.row(rows.populations);
            unroll<turns * per_turn>([&](auto n) { arrays_[n] = p[n % Q]; });
            unroll<std::min(Q, Count), Count>(
                [&](auto n) { arrays_[n] = storage.carried(n - Q, rows.carried); });
        }

        FLUCTLB_INLINE void fetch(std::ptrdiff_t x) const {
            if (wanted_) {
                const std::size_t turn = static_cast<std::size_t>(x) / Box::lanes % turns;
                unroll<per_turn>([&](auto n) { prefetch(arrays_[turn * per_turn + n] + x); });
            }
        }

    private:
        static constexpr std::size_t cached_bytes = 4U << 20U;
        static constexpr std::size_t turns = cache_line / sizeof(Batch<Real>);
        static constexpr std::size_t per_turn = (Count + turns - 1) / turns;

        std::array<const Real*, turns * per_turn> arrays_;
        bool wanted_;
    };

    /// After every row's collision.
    void stream() { swapped_ = !swapped_; }

private:
    static constexpr std::ptrdiff_t line_length = cache_line / sizeof(Real);

    /// Arrays start seven cache lines apart within a page, so they fall into different cache sets.
    static std::ptrdiff_t stride_for(std::ptrdiff_t used) {
        return round_up(used, 64 * line_length) + 7 * line_length;
    }

    [[nodiscard]] std::ptrdiff_t row_start(Row row) const {
        return (Lattice::dimension > 2 ? row.layer * lines_ + row.line : row.layer) * grid_.pitch();
    }

    [[nodiscard]] std::ptrdiff_t start(std::size_t array, Row row) const {
        return static_cast<std::ptrdiff_t>(array) * stride_ + origin_ + row_start(row);
    }

    [[nodiscard]] FLUCTLB_INLINE std::array<const Real*, Q> pointers(Row row, bool swapped) const {
        const Real* memory = memory_.data();
        // The starts of the lines and the layers at -1, 0 and 1, each wrapped once for all arrays.
        std::array<std::ptrdiff_t, 3> lines{};
        std::array<std::ptrdiff_t, 3> layers{};
        unroll<3>([&](auto n) {
            const int by = static_cast<int>(n) - 1;
            lines[n] = row_start({wrap_once(row.line + by, grid_.lines()), 0});
            layers[n] = row_start({0, wrap_once(row.layer + by, grid_.layers())});
        });
        std::array<const Real*, Q> p{};
        unroll<Q>([&](auto i) {
            constexpr std::size_t back = opposite<Lattice>(i);
            constexpr auto c = Lattice::velocities[back];
            const std::ptrdiff_t upstream = c[0] + lines[c[1] + 1] + layers[c.back() + 1];
            p[i] = memory + (swapped ? start(back, {}) + upstream : start(i, row));
        });
        return p;
    }

    Box grid_;
    std::ptrdiff_t lines_;  ///< in a layer of an array
    std::ptrdiff_t origin_; ///< where Row{0, 0} would start in an array
    std::ptrdiff_t stride_;
    std::size_t arrays_;
    bool swapped_ = false;
    Buffer<Real> memory_;
};

} // namespace fluctlb::detail
