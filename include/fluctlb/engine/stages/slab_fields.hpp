// Where one thread keeps the fields of its slab: in a ring of a few layers for each.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include <fluctlb/engine/domain/grid.hpp>
#include <fluctlb/engine/storage/buffer.hpp>
#include <fluctlb/lattice/slots.hpp>
#include <fluctlb/support/function_ref.hpp>

namespace fluctlb::detail {

template <std::size_t D, class Real>
class SlabFields {
public:
    SlabFields() = default;

    /// For the layers from `first` to `end`. A field's ring has kept(field) layers. Those for which
    /// apart(field, layer) holds lie outside it.
    FLUCTLB_SETUP SlabFields(const Grid<D, Real>& grid, int first, int end, std::size_t fields,
                             FunctionRef<int(std::size_t)> kept,
                             FunctionRef<bool(std::size_t, int)> apart,
                             FunctionRef<bool(std::size_t)> holds_codes)
        : first_(first), fields_(fields), starts_(place(0, end)), layers_(starts_.size()) {
        std::ptrdiff_t used = Grid<D, Real>::gap;
        for (std::size_t field = 0; field < fields; ++field) {
            const std::ptrdiff_t layer_size = room_for_layer(grid, holds_codes(field));
            const auto take = [&](int layers) {
                return std::exchange(used, used + layers * layer_size);
            };
            const int count = kept(field);
            const std::ptrdiff_t ring = take(count);
            for (int layer = first; layer < end; ++layer) {
                starts_[place(field, layer)] =
                    apart(field, layer) ? take(1)
                                        : ring + wrap(layer, std::max(count, 1)) * layer_size;
            }
        }
        memory_ = Buffer<Real>(static_cast<std::size_t>(used));
        std::fill_n(memory_.data(), used, std::numeric_limits<Real>::quiet_NaN());
    }

    /// Comes before any use. A copy would still point into its original.
    void begin_trip() {
        if (std::exchange(pointed_at_, memory_.data()) != memory_.data()) {
            std::ranges::transform(starts_, layers_.begin(),
                                   [&](std::ptrdiff_t start) { return memory_.data() + start; });
        }
    }

    /// Where each field starts in this layer. The pointers of the next layer follow them.
    [[nodiscard]] Real** of_layer(int layer) { return layers_.data() + place(0, layer); }

private:
    /// The next layer's first images come after a layer of codes.
    static std::ptrdiff_t room_for_layer(const Grid<D, Real>& grid, bool of_codes) {
        constexpr auto size = static_cast<std::ptrdiff_t>(sizeof(Real));
        const std::ptrdiff_t places = grid.start({0, 1});
        const std::ptrdiff_t numbers = of_codes ? places / size + Grid<D, Real>::gap : places;
        // Layers whose size is a power of two would all fall into the same cache sets.
        constexpr std::ptrdiff_t line = std::ptrdiff_t{cache_line} / size;
        return round_up(numbers - 5 * line, 8 * line) + 5 * line;
    }

    [[nodiscard]] std::size_t place(std::size_t field, int layer) const {
        return static_cast<std::size_t>(layer - first_) * fields_ + field;
    }

    int first_ = 0;
    std::size_t fields_ = 0;
    Buffer<Real> memory_;
    std::vector<std::ptrdiff_t> starts_;
    std::vector<Real*> layers_;
    const Real* pointed_at_ = nullptr;
};

/// The layers that one thread takes.
template <std::size_t D, class Real>
struct ThreadSlab {
    int begin;
    int end;
    SlabFields<D, Real> fields;
    /// Room for the rows that a stencil sees across a Lees-Edwards plane.
    std::vector<Real> shifted;

    [[nodiscard]] bool owns(int layer) const { return begin <= layer && layer < end; }
};

/// Finds the rows of a slab's fields, and gives them their periodic images along x.
template <std::size_t D, class Real>
class FieldRows {
public:
    FieldRows(const Grid<D, Real>& grid, int widest_pass)
        : grid_(grid), has_one_image_(widest_pass < 2 && grid.padded_width() == grid.width()) {}

    [[nodiscard]] const Grid<D, Real>& grid() const { return grid_; }

    [[nodiscard]] Real* of(ThreadSlab<D, Real>& slab, std::size_t field, Row row) const {
        return slab.fields.of_layer(row.layer)[field] + row.line * grid_.pitch();
    }

    [[gnu::always_inline]] void add_images(Real* row) const {
        if (has_one_image_) {
            row[grid_.width()] = row[0];
            row[-1] = row[grid_.width() - 1];
        } else {
            add_all_images(row);
        }
    }

    /// For a layer that comes from memory. The CPU does not see the ends of its rows coming.
    void add_images_to_layer(Real* row) const {
        constexpr int lead = 8;
        for (int left = grid_.lines(); left > 0; --left, row += grid_.pitch()) {
            if (left > lead) {
                const Real* ahead = row + lead * grid_.pitch();
                __builtin_prefetch(ahead);
                __builtin_prefetch(ahead + grid_.width() - 1);
                __builtin_prefetch(ahead + grid_.width());
            }
            add_images(row);
        }
    }

private:
    [[gnu::noinline]] void add_all_images(Real* row) const { grid_.wrap_row(row, widest_radius); }

    Grid<D, Real> grid_;
    bool has_one_image_; ///< at each end of a row, and no padding
};

} // namespace fluctlb::detail
