// Several passes over the rows in one trip through memory. A row's pass needs only that the rows
// next to it have had the pass before, so each pass follows one line and one layer behind the last.
//
// The front moves through the layers of a tile of lines, whose rows stay in cache from pass to
// pass. Each pass starts one line and one layer further on, and so may end past the periodic edge.
// Each thread takes a slab of layers, and finishes its far end once the next slab has begun.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include <fluctlb/engine/domain/partition.hpp>

namespace fluctlb::detail {

class Wavefront {
public:
    /// Takes the number of a slab, that of a pass, and a row.
    using Visit = FunctionRef<void(int, int, Row)>;

    /// A share of 1/passes + 1/tile of the visits finds its row outside the cache, which must hold
    /// passes times tile rows.
    Wavefront(Row box, int slabs, std::size_t row_bytes) : box_(box), slabs_(slabs) {
        const auto rows = static_cast<int>(cached_bytes / row_bytes);
        const int side = std::max(static_cast<int>(std::sqrt(rows)), fewest_passes);
        tile_ = std::min(side, box.line);
        passes_ = std::clamp(rows / tile_, fewest_passes, most_passes_ever);
        if (slabs > 1) { // The ends of two slabs must not meet.
            passes_ = std::min(passes_, std::max(box.layer / slabs / 2, 1));
        }
    }

    [[nodiscard]] int most_passes() const { return passes_; }

    [[gnu::noinline]] void run(int passes, const Visit& visit) const {
        const auto sweep_all = [&](bool starts, bool ends) {
            run_tasks(slabs_, [&](int slab) { sweep(slab, passes, starts, ends, visit); });
        };
        const bool at_once = slabs_ == 1 || passes == 1;
        sweep_all(true, at_once);
        if (!at_once) {
            sweep_all(false, true);
        }
    }

    static constexpr int most_passes_ever = 32;

private:
    /// About what a core has to itself, on all levels together. A larger tile in the last cache
    /// does better than a small one in the second.
    static constexpr std::size_t cached_bytes = 3U << 20U;
    /// Fewer would save too little. If they do not fit one cache, they may fit the next.
    static constexpr int fewest_passes = 4;

    void sweep(int slab, int passes, bool starts, bool ends, const Visit& visit) const {
        const int begin = chunk_start(box_.layer, slab, slabs_);
        const int end = chunk_start(box_.layer, slab + 1, slabs_);
        const int lag = 2 * (passes - 1); // of the last pass: it follows, and it starts further on
        const int tile = tile_ < box_.line ? tile_ : box_.line + lag;
        for (int edge = 0; edge < box_.line + lag; edge += tile) {
            for (int front = starts ? begin : end; front < (ends ? end + lag : end); ++front) {
                const int last = std::min(passes - 1, (front - begin) / 2);
                for (int pass = std::max((front - end + 2) / 2, 0); pass <= last; ++pass) {
                    const int layer = wrap(front - pass, box_.layer);
                    const int stop = std::min(edge + tile - pass, box_.line + pass);
                    for (int line = std::max(edge - pass, pass); line < stop; ++line) {
                        visit(slab, pass, {line < box_.line ? line : line % box_.line, layer});
                    }
                }
            }
        }
    }

    Row box_; ///< its lines and layers
    int slabs_;
    int tile_;
    int passes_;
};

} // namespace fluctlb::detail
