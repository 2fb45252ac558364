// The box as the engine walks it: rows along x, which stack into layers along the last axis.
// In 2D a layer is one row. Ranks and threads share out the rows, and a row is never split.
//
// A rank holds its own block and ghost layers around it, as a small periodic box. A Row, `index`
// and `size` refer to that. Rows and sites have two more numberings: within the own block, and
// within the whole box. In one process all three are the same.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <utility>

#include <fluctlb/core/site.hpp>
#include <fluctlb/engine/domain/partition.hpp>

namespace fluctlb::detail {

/// wrap(x, length) for an x that is at most one site outside.
constexpr int wrap_once(int x, int length) {
    if (x < 0) {
        return x + length;
    }
    return x < length ? x : x - length;
}

template <std::size_t D>
struct RowLayout {
    explicit RowLayout(const Site<D>& box)
        : RowLayout(box[0], Partition::undivided(box).subdomain_of(0)) {}

    RowLayout(int width, const Subdomain& part)
        : subdomain(part), size(site_at(width, {part.lines.held(), part.layers.held()})) {}

    Subdomain subdomain;
    Site<D> size;

    [[nodiscard]] int width() const { return size[0]; }
    [[nodiscard]] int lines() const { return D > 2 ? size[1] : 1; }
    [[nodiscard]] int layers() const { return size[D - 1]; }
    [[nodiscard]] std::size_t sites() const { return volume(size); }
    [[nodiscard]] std::size_t rows() const { return index({0, layers()}); }

    [[nodiscard]] std::size_t index(Row row) const { return number(row, lines()); }
    [[nodiscard]] Row row_at(std::size_t index) const { return numbered(index, lines()); }
    [[nodiscard]] std::size_t first_site(Row row) const { return sites_in(index(row)); }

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

    // The own block.

    [[nodiscard]] Block<D> block() const {
        return {site_at(0, {subdomain.lines.first, subdomain.layers.first}),
                site_at(width(), {subdomain.lines.count, subdomain.layers.count})};
    }
    [[nodiscard]] std::size_t own_rows() const {
        return number({0, subdomain.layers.count}, subdomain.lines.count);
    }
    [[nodiscard]] std::size_t own_sites() const { return sites_in(own_rows()); }
    [[nodiscard]] std::size_t own_index(Row row) const {
        return number(
            {row.line - subdomain.lines.ghost_layers, row.layer - subdomain.layers.ghost_layers},
            subdomain.lines.count);
    }
    [[nodiscard]] Row own_row(std::size_t own_index) const {
        const Row row = numbered(own_index, subdomain.lines.count);
        return {row.line + subdomain.lines.ghost_layers, row.layer + subdomain.layers.ghost_layers};
    }

    // The whole box.

    [[nodiscard]] Site<D> whole() const {
        return site_at(width(), {subdomain.lines.whole, subdomain.layers.whole});
    }
    /// Of an own row.
    [[nodiscard]] std::size_t whole_index(Row row) const {
        return number({row.line - subdomain.lines.ghost_layers + subdomain.lines.first,
                       row.layer - subdomain.layers.ghost_layers + subdomain.layers.first},
                      subdomain.lines.whole);
    }
    /// Of a ghost row too.
    [[nodiscard]] std::size_t whole_index_of_any(Row row) const {
        return number(subdomain.in_whole(row), subdomain.lines.whole);
    }
    [[nodiscard]] Site<D> whole_site(int x, Row row) const {
        return site_at(x, subdomain.in_whole(row));
    }
    [[nodiscard]] const AxisRange& y_axis() const {
        return D > 2 ? subdomain.lines : subdomain.layers;
    }
    [[nodiscard]] int y_of(Row row) const {
        return y_axis().in_whole(D > 2 ? row.line : row.layer);
    }

    /// The sites of this many rows, and so the first site of the row with this number.
    [[nodiscard]] std::size_t sites_in(std::size_t count) const {
        return count * static_cast<std::size_t>(width());
    }

    /// Calls visit(site of the whole box, its index among those held, its index in the block).
    template <class Visit>
    void for_each_own_site(const Visit& visit) const {
        for (std::size_t n = 0, own = 0; n < own_rows(); ++n) {
            const Row row = own_row(n);
            std::size_t held = first_site(row);
            for (Site<D> site = whole_site(0, row); site[0] < width(); ++site[0]) {
                visit(std::as_const(site), held++, own++);
            }
        }
    }

    static Site<D> site_at(int x, Row row) {
        Site<D> site{x, row.line};
        site[D - 1] = row.layer;
        return site;
    }

private:
    static std::size_t number(Row row, int lines) {
        return static_cast<std::size_t>(D > 2 ? std::ptrdiff_t{row.layer} * lines + row.line
                                              : row.layer);
    }
    static Row numbered(std::size_t index, int lines) {
        const auto per_layer = static_cast<std::size_t>(D > 2 ? lines : 1);
        return {static_cast<int>(index % per_layer), static_cast<int>(index / per_layer)};
    }
};

/// Whole boxes of numbers, one after the other as a file has them. A rank has its own rows.
template <std::size_t D, class T>
struct SiteArrays {
    const RowLayout<D>& layout;
    std::size_t boxes;
    std::function<T*(std::size_t box, Row row)> row;

    [[nodiscard]] std::uint64_t count() const { return boxes * volume(layout.whole()); }

    /// Calls visit(the place of its first number among all, row), with rising places.
    void for_each_own_row(FunctionRef<void(std::uint64_t, std::span<T>)> visit) const {
        for (std::size_t box = 0; box < boxes; ++box) {
            for (std::size_t n = 0; n < layout.own_rows(); ++n) {
                const Row own = layout.own_row(n);
                visit(box * volume(layout.whole()) + layout.sites_in(layout.whole_index(own)),
                      {row(box, own), layout.sites_in(1)});
            }
        }
    }
};

} // namespace fluctlb::detail
