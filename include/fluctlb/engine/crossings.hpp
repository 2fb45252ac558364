// Streams populations from rank to rank. Of a row on the edge, only the directions that leave go.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include <fluctlb/engine/division.hpp>
#include <fluctlb/engine/populations.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
class Crossings {
    using Part = Division<Lattice::dimension>;
    using Storage = Populations<Lattice, Real>;

public:
    explicit Crossings(const Part& part) : mail_(part.crossings, part.layout.sites_in(1)) {}

    /// Once the edge has collided. The collision left a periodic image at the end of each row.
    void send(const Part& part, const Storage& populations, int threads) {
        static constexpr auto opposites = [] {
            std::array<std::size_t, Lattice::size> table{};
            for (std::size_t i = 0; i < table.size(); ++i) {
                table[i] = opposite<Lattice>(i);
            }
            return table;
        }();
        mail_.post(part.peers, part.crossings, threads, [&](const Passage& passage, Real* to) {
            const std::size_t i = passage.direction;
            std::copy_n(Storage::row_of(populations, opposites[i], passage.row) -
                            Lattice::velocities[i][0],
                        part.layout.width(), to);
        });
    }

    /// After streaming.
    void receive(const Part& part, Storage& populations, int threads) {
        mail_.receive(part.peers, part.crossings, threads, [&](const Passage& passage, Real* from) {
            std::copy_n(from, part.layout.width(),
                        Storage::row_of(populations, passage.direction, passage.row));
        });
    }

private:
    Mail<Real> mail_;
};

} // namespace fluctlb::detail
