// Streams populations from rank to rank. An edge row sends only the directions that leave the
// block.
#pragma once

#include <algorithm>
#include <cstddef>

#include <fluctlb/engine/domain/decomposition.hpp>
#include <fluctlb/engine/storage/populations.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
class PopulationExchange {
    using Domain = Decomposition<Lattice::dimension>;
    using Storage = Populations<Lattice, Real>;

public:
    explicit PopulationExchange(const Domain& domain)
        : exchange_(domain.populations, domain.layout.sites_in(1)) {}

    /// Once the edge has collided. The collision left a periodic image at the end of each row.
    void send(const Domain& domain, const Storage& populations, int threads) {
        exchange_.post(domain.collectives, domain.populations, threads,
                       [&](const HaloRow& halo_row, Real* to) {
                           const std::size_t i = halo_row.direction;
                           std::copy_n(
                               Storage::row_of(populations, opposites<Lattice>[i], halo_row.row) -
                                   Lattice::velocities[i][0],
                               domain.layout.width(), to);
                       });
    }

    /// After streaming.
    void receive(const Domain& domain, Storage& populations, int threads) {
        exchange_.receive(domain.collectives, domain.populations, threads,
                          [&](const HaloRow& halo_row, Real* from) {
                              std::copy_n(
                                  from, domain.layout.width(),
                                  Storage::row_of(populations, halo_row.direction, halo_row.row));
                          });
    }

private:
    HaloExchange<Real> exchange_;
};

} // namespace fluctlb::detail
