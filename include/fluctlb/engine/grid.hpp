// The box as the engine walks it: rows along x, which stack into layers along the last axis.
// In 2D a layer is one row. Threads share out the layers, and a row is never split.
#pragma once

#include <algorithm>
#include <cstddef>

#include <fluctlb/core/batch.hpp>
#include <fluctlb/core/site.hpp>

namespace fluctlb::detail {

struct Row {
    int line; ///< y in 3D, and 0 in 2D
    int layer;
};

/// The sites of a row from `begin`, which starts a batch, to `end`, which starts one or ends the
/// row.
struct Stretch {
    int begin = 0;
    int end = 0;
};

/// wrap(x, length) for an x that is at most one site outside.
constexpr int wrap_once(int x, int length) {
    if (x < 0) {
        return x + length;
    }
    return x < length ? x : x - length;
}

template <class Integer>
constexpr Integer round_up(Integer x, Integer multiple) {
    return (x + multiple - 1) / multiple * multiple;
}

template <std::size_t D, class Real>
struct Grid {
    static constexpr int lanes = Batch<Real>::width;
    /// Between two rows: two images of each row's far end, in a whole number of batches.
    static constexpr int gap = std::max(lanes, 4);

    explicit Grid(const Site<D>& box) : size(box) { require_box(box); }

    Site<D> size;

    [[nodiscard]] int width() const { return size[0]; }
    [[nodiscard]] int lines() const { return D > 2 ? size[1] : 1; }
    [[nodiscard]] int layers() const { return size[D - 1]; }
    [[nodiscard]] std::size_t sites() const { return volume(size); }
    [[nodiscard]] std::size_t rows() const { return index({0, layers()}); }

    /// Rows end in whole batches: a scalar tail would round differently.
    [[nodiscard]] int padded_width() const { return round_up(width(), lanes); }
    [[nodiscard]] std::ptrdiff_t pitch() const { return padded_width() + gap; }

    [[nodiscard]] std::size_t index(Row row) const {
        return static_cast<std::size_t>(std::ptrdiff_t{row.layer} * lines() + row.line);
    }
    [[nodiscard]] Row row_at(std::size_t number) const {
        const auto per_layer = static_cast<std::size_t>(lines());
        return {static_cast<int>(number % per_layer), static_cast<int>(number / per_layer)};
    }
    [[nodiscard]] static int y_of(Row row) { return D > 2 ? row.line : row.layer; }
    [[nodiscard]] std::size_t first_site(Row row) const {
        return index(row) * static_cast<std::size_t>(width());
    }
    /// Where a row starts in an array of all rows.
    [[nodiscard]] std::ptrdiff_t start(Row row) const {
        return static_cast<std::ptrdiff_t>(index(row)) * pitch();
    }

    /// The row that a lattice velocity leads to.
    [[nodiscard]] Row neighbor(Row row, const Site<D>& c) const {
        return {D > 2 ? wrap_once(row.line + c[1], lines()) : 0,
                wrap_once(row.layer + c[D - 1], layers())};
    }

    /// The row any number of lines and layers away.
    [[nodiscard]] Row moved(Row row, int by_lines, int by_layers) const {
        const auto image = [](int x, int length) {
            return 0 <= x && x < length ? x : wrap(x, length);
        };
        return {D > 2 ? image(row.line + by_lines, lines()) : 0,
                image(row.layer + by_layers, layers())};
    }

    /// Puts periodic images past both ends of a row of a field.
    void wrap_row(Real* row, int images) const {
        for (int x = width(); x < padded_width() + images; ++x) {
            row[x] = row[x - width()];
        }
        for (int x = -1; x >= -images; --x) {
            row[x] = row[x + width()];
        }
    }
};

} // namespace fluctlb::detail
