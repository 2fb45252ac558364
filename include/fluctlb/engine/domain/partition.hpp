// Which rank owns which rows. Ranks form a Cartesian grid across the lines and the layers.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>

#include <fluctlb/core/site.hpp>
#include <fluctlb/parallel/ranks.hpp>
#include <fluctlb/parallel/threads.hpp>

namespace fluctlb::detail {

struct Row {
    int line; ///< y in 3D, and 0 in 2D
    int layer;
};

template <std::size_t D>
Row row_of(const Site<D>& site) {
    return {D > 2 ? site[1] : 0, site[D - 1]};
}

/// A rank's part of one axis. It holds its own positions and, if the axis is split, ghost layers
/// on either side. It counts them from the lowest ghost layer.
struct AxisRange {
    int whole = 1; ///< the length of the axis
    int first = 0; ///< where on it the own positions start
    int count = 1;
    int ghost_layers = 0;

    [[nodiscard]] bool split() const { return ghost_layers > 0; }
    [[nodiscard]] int held() const { return count + 2 * ghost_layers; }
    /// The own positions, and the ghost ones that lie within this reach of them.
    [[nodiscard]] int begin(int reach = 0) const {
        return ghost_layers - std::min(reach, ghost_layers);
    }
    [[nodiscard]] int end(int reach = 0) const {
        return ghost_layers + count + std::min(reach, ghost_layers);
    }
    [[nodiscard]] bool owns(int at) const {
        return ghost_layers <= at && at < ghost_layers + count;
    }
    [[nodiscard]] bool on_edge(int at) const {
        return split() && (at == begin() || at == end() - 1);
    }

    [[nodiscard]] int in_whole(int at) const {
        return split() ? wrap(at - ghost_layers + first, whole) : at;
    }
    /// Where a position of the whole axis is held: among the own, or else in a ghost layer.
    [[nodiscard]] int holding(int position) const {
        const int ahead = position < first ? position - first + whole : position - first;
        return ghost_layers + (ahead < count + ghost_layers ? ahead : ahead - whole);
    }
};

struct Subdomain {
    AxisRange lines;
    AxisRange layers;

    [[nodiscard]] bool split() const { return lines.split() || layers.split(); }
    [[nodiscard]] bool owns(Row row) const {
        return lines.owns(row.line) && layers.owns(row.layer);
    }
    /// As an own row or a ghost row.
    [[nodiscard]] bool holds(Row row) const {
        return 0 <= row.line && row.line < lines.held() && 0 <= row.layer &&
               row.layer < layers.held();
    }
    /// Whether an own row borders another rank's.
    [[nodiscard]] bool on_edge(Row row) const {
        return lines.on_edge(row.line) || layers.on_edge(row.layer);
    }
    [[nodiscard]] Row in_whole(Row row) const {
        return {lines.in_whole(row.line), layers.in_whole(row.layer)};
    }
    [[nodiscard]] Row holding(Row row) const {
        return {lines.holding(row.line), layers.holding(row.layer)};
    }
    /// The same, if the row is an own one.
    [[nodiscard]] std::optional<Row> owning(Row row) const {
        const Row held = holding(row);
        return owns(held) ? std::optional(held) : std::nullopt;
    }
};

struct Partition {
    Row whole;       ///< the lines and layers of the box
    Row parts{1, 1}; ///< the ranks across each
    int ghost_layers = 0;

    template <std::size_t D>
    static Partition undivided(const Site<D>& size) {
        require_box(size);
        return {{D > 2 ? size[1] : 1, size[D - 1]}};
    }

    [[nodiscard]] Subdomain subdomain_of(int rank) const {
        const auto along = [this](int length, int part, int count) {
            const int first = chunk_start(length, part, count);
            return AxisRange{length, first, chunk_start(length, part + 1, count) - first,
                             count > 1 ? ghost_layers : 0};
        };
        return {along(whole.line, rank % parts.line, parts.line),
                along(whole.layer, rank / parts.line, parts.layer)};
    }

    /// Of a row of the whole box.
    [[nodiscard]] int owner(Row row) const {
        const auto along = [](std::int64_t position, int length, int count) {
            return static_cast<int>(((position + 1) * count - 1) / length);
        };
        return along(row.line, whole.line, parts.line) +
               parts.line * along(row.layer, whole.layer, parts.layer);
    }
};

/// The ranks across the lines and the layers that leave the busiest one the fewest rows, with its
/// halo. Of equals it takes the one with more layers, whose rows lie together in memory and files.
template <std::size_t D>
Row best_parts(const Site<D>& size, int ranks, RankGrid wanted, int halo) {
    const Row whole = Partition::undivided(size).whole;
    const auto rows_along = [=](int length, int parts) {
        const int most = (length - 1) / parts + 1;
        return static_cast<double>(parts > 1 ? most + halo : most);
    };
    const auto allows = [](int given, int parts) { return given == 0 || given == parts; };
    std::optional<Row> best;
    double fewest = std::numeric_limits<double>::max();
    for (int lines = 1; lines <= std::min(ranks, whole.line); ++lines) {
        const int layers = ranks / lines;
        const double rows = rows_along(whole.line, lines) * rows_along(whole.layer, layers);
        if (lines * layers == ranks && layers <= whole.layer && rows < fewest &&
            allows(wanted.along_y, D > 2 ? lines : layers) &&
            allows(wanted.along_z, D > 2 ? layers : 1)) {
            best = {lines, layers};
            fewest = rows;
        }
    }
    if (!best) {
        const bool given = wanted.along_y != 0 || wanted.along_z != 0;
        refuse("a box of size ", size, " cannot be shared among ", ranks, " ranks",
               given ? text(" with along_y = ", wanted.along_y, " and along_z = ", wanted.along_z)
                     : "",
               ". Each takes whole rows along x, so their number must be ",
               D > 2 ? text("a product of at most ", whole.line, " along y and at most ",
                            whole.layer, " along z")
                     : text("at most ", whole.layer, ", all along y"),
               ". Use fewer ranks with more threads, or a larger box.");
    }
    return *best;
}

} // namespace fluctlb::detail
