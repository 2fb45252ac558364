// The sites that a colloid covers, as one chord for each row.
//
// Offsets count from a base site beside the center, and go on past the edges of the box. Beyond a
// Lees-Edwards plane they count in the image there, whose offset is rounded to whole sites.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <fluctlb/boundary/rigid_body.hpp>
#include <fluctlb/engine/geometry/lees_edwards_plane.hpp>

namespace fluctlb::detail {

/// The whole sites by which streaming shifts what crosses the plane in the coming step.
template <std::size_t D>
int whole_shift(const LeesEdwardsPlane<D>& plane) {
    return static_cast<int>(std::round(plane.offset(0.5)));
}

/// Calls visit(offset) for each row from `lowest` to `highest` along y and z. The x offset is 0.
template <std::size_t D>
void for_each_row_offset(int lowest, int highest, const auto& visit) {
    for (int layer = lowest; layer <= highest; ++layer) {
        for (int line = lowest; line <= (D > 2 ? highest : lowest); ++line) {
            visit(RowLayout<D>::site_at(0, {line, layer}));
        }
    }
}

/// Calls visit(row) wherever a rank holds a row of the whole box, in its ghost layers too.
inline void for_each_held_copy(const Subdomain& part, Row whole, const auto& visit) {
    const auto first = [](const AxisRange& axis, int position) {
        return wrap(position - axis.first + axis.ghost_layers, axis.whole);
    };
    for (int layer = first(part.layers, whole.layer); layer < part.layers.held();
         layer += part.layers.whole) {
        for (int line = first(part.lines, whole.line); line < part.lines.held();
             line += part.lines.whole) {
            visit(Row{line, layer});
        }
    }
}

template <std::size_t D>
class ColloidShape {
public:
    using Vector = std::array<double, D>;

    struct Chord {
        int begin = 0;
        int end = 0;

        [[nodiscard]] bool holds(int x) const { return begin <= x && x < end; }
        bool operator==(const Chord&) const = default;
    };

    /// The box must be 2 sites longer than the diameter. Under shear y must lie in it.
    void place(const Colloid<D>& colloid, const Site<D>& box, const LeesEdwardsPlane<D>& plane) {
        reach_ = static_cast<int>(colloid.radius);
        frame_ = {.box = box, .sheared = plane.exists()};
        for (std::size_t axis = 0; axis < D; ++axis) {
            const double below = std::floor(colloid.position[axis]);
            center_[axis] = colloid.position[axis] - below;
            frame_.base[axis] = static_cast<int>(std::fmod(below, box[axis]));
        }
        const bool crosses = image_of(-reach_ - 1) != 0 || image_of(reach_ + 2) != 0;
        frame_.shift = crosses ? whole_shift(plane) : 0;
        slip_ = crosses ? std::remainder(plane.offset() - frame_.shift, box[0]) : 0;
        chords_.clear();
        for_each_row_offset<D>(-reach_, reach_ + 1, [&](const Site<D>& row) {
            chords_.push_back(chord_within(colloid.radius, row));
        });
    }

    /// Its rows have the offsets from -reach to reach + 1.
    [[nodiscard]] int reach() const { return reach_; }
    /// From the base site.
    [[nodiscard]] const Vector& center() const { return center_; }

    /// The same motion, with the velocity that it has at the base site.
    [[nodiscard]] Screw<D> at_base(const Screw<D>& motion) const {
        return screw_of<D>(velocity_at_arm<D>(motion, plus(Vector{}, -1, center_)),
                           angular_part<D>(motion));
    }

    /// Which sheared image of the box has the row at this offset along y. It is 0 without shear.
    [[nodiscard]] int image_of(int dy) const {
        const int y = frame_.base[1] + dy;
        return frame_.sheared ? (y - wrap(y, frame_.box[1])) / frame_.box[1] : 0;
    }

    /// From the center to a site.
    [[nodiscard]] Vector arm(const Site<D>& offset) const {
        Vector to = plus(position_of(offset), -1, center_);
        to[0] += slip_ == 0 ? 0 : image_of(offset[1]) * slip_;
        return to;
    }

    [[nodiscard]] Site<D> in_box(const Site<D>& offset) const {
        Site<D> site = moved(frame_.base, offset);
        site[0] -= image_of(offset[1]) * frame_.shift;
        return array_of<D>([&](auto axis) {
            const int length = frame_.box[axis];
            return 0 <= site[axis] && site[axis] < length ? site[axis] : wrap(site[axis], length);
        });
    }

    /// Of any row.
    [[nodiscard]] Chord chord(const Site<D>& row) const {
        const int span = 2 * reach_ + 2;
        int index = 0;
        for (std::size_t axis = D; axis-- > 1;) {
            const int n = row[axis] + reach_;
            if (n < 0 || n >= span) {
                return {};
            }
            index = index * span + n;
        }
        return chords_.data()[index];
    }

    [[nodiscard]] int sites() const {
        int count = 0;
        for (const Chord& chord : chords_) {
            count += chord.end - chord.begin;
        }
        return count;
    }

    /// Calls visit(offset of the row, chord) for each chord that holds sites.
    void for_each_chord(const auto& visit) const {
        const Chord* chord = chords_.data();
        for_each_row_offset<D>(-reach_, reach_ + 1, [&](const Site<D>& row) {
            if (const Chord& own = *chord++; own.begin < own.end) {
                visit(row, own);
            }
        });
    }

    void for_each_site(const auto& visit) const {
        for_each_chord([&](Site<D> offset, const Chord& chord) {
            for (offset[0] = chord.begin; offset[0] < chord.end; ++offset[0]) {
                visit(std::as_const(offset));
            }
        });
    }

    /// Calls visit(offset) for each site outside it that lies within a distance of the center.
    void for_each_site_around(double distance, const auto& visit) const {
        const int reach = static_cast<int>(distance);
        for_each_row_offset<D>(-reach, reach + 1, [&](Site<D> offset) {
            const Chord near = chord_within(distance, offset);
            const Chord own = chord(offset);
            for (offset[0] = near.begin; offset[0] < near.end; ++offset[0]) {
                if (!own.holds(offset[0])) {
                    visit(std::as_const(offset));
                }
            }
        });
    }

    /// Calls visit(offset) for each of its sites that the other does not cover.
    void for_each_site_outside(const ColloidShape& other, const auto& visit) const {
        for_each_chord([&](Site<D> offset, const Chord& own) {
            if (frame_ == other.frame_ && own == other.chord(offset)) {
                return;
            }
            for (offset[0] = own.begin; offset[0] < own.end; ++offset[0]) {
                if (!other.covers(in_box(offset))) {
                    visit(std::as_const(offset));
                }
            }
        });
    }

    /// Whether both cover the same sites, at the same offsets.
    [[nodiscard]] bool matches(const ColloidShape& other) const {
        return frame_ == other.frame_ && chords_ == other.chords_;
    }

private:
    struct Frame {
        Site<D> box{};
        Site<D> base{};
        int shift = 0;
        bool sheared = false;

        bool operator==(const Frame&) const = default;
    };

    [[nodiscard]] Chord chord_within(double radius, const Site<D>& row) const {
        Vector to_row = arm(row);
        const double middle = -std::exchange(to_row[0], 0);
        const double half = std::sqrt(std::max(radius * radius - dot(to_row, to_row), 0.0));
        const Chord chord{static_cast<int>(std::floor(middle - half)) + 1,
                          static_cast<int>(std::ceil(middle + half))};
        return chord.begin < chord.end ? chord : Chord{};
    }

    [[nodiscard]] bool covers(const Site<D>& site) const {
        const Site<D> offset = array_of<D>([&](auto axis) {
            return wrap(site[axis] - frame_.base[axis] + reach_, frame_.box[axis]) - reach_;
        });
        const Chord own = chord(offset);
        const int x = offset[0] + image_of(offset[1]) * frame_.shift;
        return wrap(x - own.begin, frame_.box[0]) < own.end - own.begin;
    }

    Frame frame_;
    Vector center_{};
    double slip_ = 0; ///< what the plane's offset has beyond the whole shift
    int reach_ = 0;
    std::vector<Chord> chords_;
};

} // namespace fluctlb::detail
