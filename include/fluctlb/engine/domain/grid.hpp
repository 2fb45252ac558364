// The rows as the SIMD kernels need them: padded to whole batches, and with a gap between them.
#pragma once

#include <algorithm>
#include <cstddef>

#include <fluctlb/engine/domain/row_layout.hpp>
#include <fluctlb/simd/batch.hpp>

namespace fluctlb::detail {

/// The sites of a row from `begin`, which starts a batch, to `end`, which starts one or ends the
/// row.
struct Stretch {
    int begin = 0;
    int end = 0;
};

template <class Integer>
constexpr Integer round_up(Integer x, Integer multiple) {
    return (x + multiple - 1) / multiple * multiple;
}

template <std::size_t D, class Real>
struct Grid : RowLayout<D> {
    using RowLayout<D>::width;

    static constexpr int lanes = Batch<Real>::width;
    /// Between two rows: two images of each row's far end, in a whole number of batches.
    static constexpr int gap = std::max(lanes, 4);

    explicit Grid(const Site<D>& box) : RowLayout<D>(box) {}
    explicit Grid(const RowLayout<D>& layout) : RowLayout<D>(layout) {}

    /// Rows end in whole batches: a scalar tail would round differently.
    [[nodiscard]] int padded_width() const { return round_up(width(), lanes); }
    [[nodiscard]] std::ptrdiff_t pitch() const { return padded_width() + gap; }

    /// Where a row starts in an array of all rows.
    [[nodiscard]] std::ptrdiff_t start(Row row) const {
        return static_cast<std::ptrdiff_t>(this->index(row)) * pitch();
    }

    /// Puts periodic images past both ends of a row of a field.
    FLUCTLB_INLINE void wrap_row(auto* row, int images) const {
        const int end = width();
        if (end % lanes == 0 && lanes >= images) { // No padding, and no image of an image.
            for (int x = 0; x < images; ++x) {
                row[end + x] = row[x];
                row[-1 - x] = row[end - 1 - x];
            }
            return;
        }
        for (int x = width(); x < padded_width() + images; ++x) {
            row[x] = row[x - width()];
        }
        for (int x = -1; x >= -images; --x) {
            row[x] = row[x + width()];
        }
    }
};

} // namespace fluctlb::detail
