// Walls and streaming for the scalar solver, site by site and link by link.
#pragma once

#include <algorithm>
#include <array>
#include <cstdlib>
#include <numeric>
#include <vector>

#include <fluctlb/engine/surroundings.hpp>

namespace test {

template <class Lattice>
class ScalarBox {
    static constexpr std::size_t D = Lattice::dimension;
    using Values = std::array<double, Lattice::size>;

public:
    template <class Around>
    [[gnu::noinline]] explicit ScalarBox(const Around& around)
        : size_(around.grid().size), walls_(around.walls()), forces_(around.grid().sites()) {
        const auto width = static_cast<std::size_t>(size_[0]);
        for (std::size_t index = 0; index < forces_.size(); ++index) {
            potentials_.push_back(around.solids().potential(index / width)[index % width]);
        }
        for (std::size_t entry = 0; entry < D * forces_.size(); ++entry) {
            const std::size_t index = entry / D;
            forces_[index][entry % D] =
                around.force_row(entry % D, around.grid().row_at(index / width))[index % width];
        }
    }

    [[nodiscard]] bool solid(std::size_t index) const { return walls_.at(index) != 0; }
    [[nodiscard]] std::array<double, D> body_force(std::size_t index) const {
        return forces_[index];
    }

    /// Walks along the offset, and takes one step to turn around at a solid.
    [[gnu::noinline]] double read(const std::vector<double>& field, std::size_t index,
                                  fluctlb::Site<D> offset) const {
        const int steps = std::abs(std::ranges::max(offset, {}, [](int x) { return std::abs(x); }));
        for (int& x : offset) {
            x /= std::max(steps, 1);
        }
        for (int step = 0; step < steps; ++step) {
            if (solid(moved(index, offset))) {
                offset = fluctlb::detail::scaled(offset, -1);
            } else {
                index = moved(index, offset);
            }
        }
        return field.at(index);
    }

    [[nodiscard]] double wall_potential(std::size_t index) const { return potentials_[index]; }

    [[gnu::noinline]] void stream(std::size_t index, const Values& sent,
                                  std::vector<Values>& to) const {
        for (std::size_t i = 0; i < Lattice::size; ++i) {
            const std::size_t next = moved(index, Lattice::velocities[i]);
            (solid(next) ? to[index][fluctlb::detail::opposite<Lattice>(i)] : to[next][i]) =
                sent[i];
        }
    }

    [[gnu::noinline]] void slide(std::vector<Values>& f) const {
        for (std::size_t index = 0; index < f.size(); ++index) {
            const double density = std::accumulate(f[index].begin(), f[index].end(), 0.0);
            for (std::size_t i = 1; i < Lattice::size; ++i) {
                const auto& c = Lattice::velocities[i];
                if (const auto wall = walls_.at(moved(index, c)); wall != 0) {
                    const auto& u = walls_.wall(wall).given.velocity;
                    const double loss = 6 * Lattice::weights[i] * density *
                                        std::inner_product(c.begin(), c.end(), u.begin(), 0.0);
                    f[index][fluctlb::detail::opposite<Lattice>(i)] -= loss;
                    f[index][0] += loss;
                }
            }
        }
    }

private:
    [[nodiscard]] std::size_t moved(std::size_t index, const fluctlb::Site<D>& by) const {
        using namespace fluctlb::detail;
        return index_of(fluctlb::detail::moved(site_of(index, size_), by), size_);
    }

    fluctlb::Site<D> size_;
    fluctlb::detail::WallMap<Lattice> walls_;
    std::vector<std::array<double, D>> forces_;
    std::vector<double> potentials_;
};

} // namespace test
