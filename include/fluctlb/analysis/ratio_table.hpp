// Equilibration ratios of every mode at every wavevector, measured or predicted, and their
// averages.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <numbers>
#include <optional>
#include <utility>
#include <vector>

#include <fluctlb/analysis/waves.hpp>
#include <fluctlb/core/errors.hpp>
#include <fluctlb/lattice/slots.hpp>
#include <fluctlb/lattice/wavevector.hpp>

namespace fluctlb {

/// The momentum along k, or across it (the mean of two directions in 3D).
enum class Momentum { longitudinal, transverse };

namespace detail {

inline void require_field(Transported asked, Transported own) {
    if (asked != own || asked == Transported::nothing) {
        refuse("this fluid has no ", name_of(asked),
               ". MixtureForce has a composition, and ThermalForce a relative temperature.");
    }
}

/// A moment's index, a Momentum, or a Transported field.
class Channel {
public:
    // NOLINTBEGIN(google-explicit-constructor)
    template <std::integral Integer>
    Channel(Integer moment) : number_(static_cast<int>(moment)) {}
    Channel(Momentum part) : number_(static_cast<int>(part)), is_moment_(false) {}
    Channel(Transported field) : number_(2), is_moment_(false), field_(field) {}
    // NOLINTEND(google-explicit-constructor)

    /// The two parts of the momentum follow the moments, and then the field that the fluid has.
    [[nodiscard]] std::size_t column(int moments, Transported own) const {
        if (field_) {
            require_field(*field_, own);
        }
        return is_moment_ ? checked_index("the moment", number_, moments)
                          : static_cast<std::size_t>(moments + number_);
    }

private:
    int number_;
    bool is_moment_ = true;
    std::optional<Transported> field_;
};

template <class Lattice>
class RatioTable {
    static constexpr std::size_t D = Lattice::dimension;

public:
    static constexpr std::size_t field_column = Lattice::size + 2;

    /// `waves` are those that thermalize, in the order of `independent_waves`.
    RatioTable(const Site<D>& size, std::vector<Wave<D>> waves, Transported field)
        : size_(size), waves_(std::move(waves)), field_(field) {}

    [[nodiscard]] Transported field() const { return field_; }
    [[nodiscard]] std::size_t columns() const {
        return field_column + (field_ == Transported::nothing ? 0 : 1);
    }
    [[nodiscard]] std::size_t column(Channel channel) const {
        return channel.column(Lattice::size, field_);
    }
    [[nodiscard]] const Site<D>& size() const { return size_; }
    [[nodiscard]] const std::vector<Wave<D>>& waves() const { return waves_; }

    /// Entries run over the columns of one wave, and then over the waves.
    [[nodiscard]] std::size_t entry(Channel channel, const Site<D>& n) const {
        const auto wave = find(n);
        if (wave == waves_.end()) {
            refuse("the wavevector n = ", n, " is undamped in a box of size ", size_,
                   ", so it has no equilibration ratio. Leave it out; `damped(n)` tells which.");
        }
        return static_cast<std::size_t>(wave - waves_.begin()) * columns() + column(channel);
    }

    [[nodiscard]] bool holds(const Site<D>& n) const { return find(n) != waves_.end(); }

    /// mean_of(entry) gives the ratio at one entry.
    template <class MeanOf>
    std::vector<Bin> by_shell(Channel channel, double width, const MeanOf& mean_of) const {
        require_above("the width of a shell", width, 1e-9, "It is a range of |k|; try 0.1.");
        return average(channel, mean_of, &Wave<D>::magnitude, [&](const Wave<D>& wave) {
            return std::floor(wave.magnitude() / width + nudge);
        });
    }

    template <class MeanOf>
    std::vector<Bin> by_angle(Channel channel, double k_min, double k_max, int sectors,
                              const MeanOf& mean_of) const {
        require_at_least("k_min", k_min, 0, "It is the inner radius of a shell.");
        require_above("k_max", k_max, k_min, "It is the outer radius of a shell.");
        require_at_least("the number of sectors", sectors, 1, "Try 9, for 10 degrees each.");
        return average(channel, mean_of, &Wave<D>::angle, [&](const Wave<D>& wave) {
            const double sector =
                std::floor(wave.angle() / (std::numbers::pi / 2) * sectors + nudge);
            const double k = wave.magnitude() + nudge;
            return k_min <= k && k < k_max ? std::optional(std::min(sector, sectors - 1.0))
                                           : std::nullopt;
        });
    }

private:
    [[nodiscard]] auto find(const Site<D>& n) const {
        const std::size_t given = index_of(n, size_);
        const std::size_t index = std::min(given, mirrored(given, size_));
        const auto wave = std::partition_point(waves_.begin(), waves_.end(),
                                               [&](const Wave<D>& w) { return w.index < index; });
        return wave != waves_.end() && wave->index == index ? wave : waves_.end();
    }

    template <class MeanOf, class Position, class Label>
    std::vector<Bin> average(Channel channel, const MeanOf& mean_of, Position position,
                             const Label& label) const {
        const std::size_t first = column(channel);
        return average_waves(waves_, position, label,
                             [&](std::size_t w) { return mean_of(w * columns() + first); });
    }

    Site<D> size_;
    std::vector<Wave<D>> waves_;
    Transported field_;
};

/// Completes a row of the table, given the ratio of the longitudinal momentum.
template <class Lattice>
void add_momentum_parts(double* row, double longitudinal) {
    double all = 0;
    for (int axis = 0; axis < Lattice::dimension; ++axis) {
        all += row[1 + axis];
    }
    row[Lattice::size] = longitudinal;
    row[Lattice::size + 1] = (all - longitudinal) / (Lattice::dimension - 1);
}

} // namespace detail
} // namespace fluctlb
