// The part of the pressure tensor that an interaction force exerts, past the populations.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <optional>

#include <fluctlb/core/field.hpp>
#include <fluctlb/engine/driver/engine.hpp>
#include <fluctlb/thermo/free_energy.hpp>

namespace fluctlb::detail {

/// What the pressure tensor needs of a force's free energy. Empty if it has none.
struct InteractionPressure {
    std::function<double(double)> bulk{};
    double kappa = 0;
    /// On weighted links the populations press as a gas of this density does, at every site. For a
    /// transported field it is 0, and that field takes the density's place in all that follows.
    std::optional<double> gas_density{};
    /// f0' of a composition. Its force lacks origin times grad mu, and so its pressure origin mu.
    std::function<double(double)> potential{};
    double origin = 0;
};

template <class Force>
InteractionPressure pressure_of(const Force& force) {
    if constexpr (is_non_ideal<Force>) {
        const auto& f = force.free_energy;
        return {[&f](double rho) { return bulk_pressure(f, rho); }, static_cast<double>(f.kappa)};
    } else if constexpr (transported_by<Force> == Transported::composition) {
        const auto& f = force.free_energy;
        return {[&f](double phi) { return bulk_pressure(f, phi); }, static_cast<double>(f.kappa), 0,
                [&f](double phi) { return f.potential(phi); }};
    } else if constexpr (transported_by<Force> == Transported::relative_temperature) {
        return {[&force](double theta) { return force.pressure(theta); }, 0, 0};
    } else {
        return {};
    }
}

/// The pressure tensor of a square-gradient fluid, less the lattice gas's own:
///     (rho mu - f0 - (kappa/2) g^2 - cs2 rho) I + kappa g g,     g = grad rho.
/// Inside a wall of affinity h the density counts as h/kappa higher, as it does in mu. density(c)
/// is that of the site at the offset c.
template <class Lattice>
auto excess_pressure(const InteractionPressure& f, const FlagField<Lattice>& walls,
                     const Site<Lattice::dimension>& site, const auto& density) {
    constexpr std::size_t D = Lattice::dimension;
    const double rho = density(Site<D>{});
    const auto rise = [&](const Site<D>& c) {
        if (const WallLabel wall = walls.empty() ? 0 : walls.closing(site, c); wall != 0) {
            return f.kappa > 0 ? walls.wall(wall).affinity / f.kappa : 0;
        }
        const WallLabel label = walls.empty() ? 0 : walls.at(moved(site, c));
        return (label == 0 ? density(c) : walls.wall(label).density) - rho;
    };
    double laplacian = 0;
    for (std::size_t i = 1; i < Lattice::size; ++i) {
        laplacian += 2 / cs2 * Lattice::weights[i] * rise(Lattice::velocities[i]);
    }
    std::array<double, D> g{};
    std::array<double, D> squares{};  // as the free energy counts g^2: on the two links
    std::array<double, D> products{}; // as the first integral of a flat profile counts it
    double isotropic = f.bulk(rho) - cs2 * f.gas_density.value_or(rho) - f.kappa * rho * laplacian;
    if (f.origin != 0) {
        isotropic -= f.origin * (f.potential(rho) - f.kappa * laplacian - f.potential(f.origin));
    }
    for (std::size_t axis = 0; axis < D; ++axis) {
        Site<D> c{};
        c[axis] = 1;
        const double ahead = rise(c);
        const double behind = -rise(scaled(c, -1));
        g[axis] = (ahead + behind) / 2;
        squares[axis] = (ahead * ahead + behind * behind) / 2;
        products[axis] = ahead * behind;
        isotropic -= f.kappa * squares[axis] / 2;
    }
    std::array<std::array<double, D>, D> tensor{};
    for (std::size_t a = 0; a < D; ++a) {
        for (std::size_t b = 0; b < D; ++b) {
            tensor[a][b] = f.kappa * g[a] * g[b];
        }
        tensor[a][a] = isotropic + f.kappa * (squares[a] + products[a]) / 2;
    }
    return tensor;
}

/// At the own sites and in the ghost layers.
template <class Lattice, class Real>
Field<Lattice::dimension> held_density(const Engine<Lattice, Real>& engine) {
    const auto& grid = engine.grid();
    Field<Lattice::dimension> density(grid.size);
    engine.observe([&](const ObservedRow& row) {
        double* out = density.data() + grid.first_site(grid.own_row(row.index));
        for (std::size_t x = 0; x < row.width; ++x) {
            out[x] = row.transported == nullptr ? row.moment(0, x) : row.field(x);
        }
    });
    engine.domain().fill_ghost_layers(density.data());
    return density;
}

} // namespace fluctlb::detail
