// The force and the torque of a mixture on a colloid.
//
// With mu and the bulk free energy f counted from the chemical potential around the colloid, the
// pressure tensor is phi mu I + Pi, where Pi = kappa g g - (f + kappa g^2/2) I and g = grad phi.
// The first part acts on the links, where it is the transpose of the flux that the surface drives.
// Pi would feel the lattice. Since div Pi = -mu g, its force is taken further out, as
// sum (Pi.grad s - s mu g) for a window s that is 1 at the surface and falls to 0.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include <fluctlb/engine/colloids/mixture/composition.hpp>
#include <fluctlb/engine/colloids/mixture/soft_surface.hpp>

namespace fluctlb::detail {

/// They add over ranks.
template <std::size_t D>
struct MixtureSums {
    Screw<D, FixedSum> load;       ///< about the base site
    FixedSum link_pressure;        ///< w phi mu, over the links
    std::array<FixedSum, D> slope; ///< of the window, which adds up to 0 unless a solid is near

    // Over the shell in which the window falls: a weight, and mu and the trace of Pi/D times it.
    FixedSum weight;
    FixedSum potential;
    FixedSum pressure;

    [[nodiscard]] double mean(const FixedSum& sum, const FixedPoint& fixed) const {
        return fixed.value(weight) > 0 ? fixed.value(sum) / fixed.value(weight) : 0;
    }
};

template <class Lattice, class Real>
struct MixtureLoad {
    static constexpr std::size_t D = Lattice::dimension;

    const Engine<Lattice, Real>& engine;
    const Composition<Lattice, Real>& composition;
    SoftSurface<Lattice> surface;
    double ambient_potential;
    FixedPoint fixed;

    /// Over the own sites.
    [[nodiscard]] MixtureSums<D> sums() const {
        const double reach = surface.radius + window_end + link_reach;
        const Samples samples = sample_within(reach + link_reach);
        MixtureSums<D> total{};
        surface.shape.for_each_site_around(reach, [&](const Site<D>& offset) {
            const Site<D> site = surface.shape.in_box(offset);
            const auto row = engine.grid().subdomain.owning(row_of(site));
            if (row && samples.at(offset).presence > 0) {
                const Real* of_walls = engine.boundaries().potential_row(engine.grid().index(*row));
                add_site(offset, local_at(samples, offset, of_walls[site[0]]), total);
            }
        });
        return total;
    }

private:
    using Vector = std::array<double, D>;

    static constexpr double link_reach = SoftSurface<Lattice>::link_reach;
    /// The gaps between which the window falls. Its stencils must stay off the soft surface.
    static constexpr double window_begin = 2;
    static constexpr double window_end = 4;

    struct Sample {
        double phi;
        double presence;
        double own_presence; ///< as this colloid alone would leave it
        double window;
    };

    /// A cube of sites around the colloid.
    struct Samples {
        int reach;
        Buffer<Sample> sites;

        [[nodiscard]] std::size_t place(const Site<D>& offset) const {
            std::ptrdiff_t index = 0;
            unroll<D>([&](auto n) { index = index * (2 * reach + 2) + offset[D - 1 - n] + reach; });
            return static_cast<std::size_t>(index);
        }
        [[nodiscard]] const Sample& at(const Site<D>& offset) const { return sites[place(offset)]; }
    };

    struct Local : Sample {
        double mu;
        Vector gradient{};
        Vector slope{};                 ///< of the window, as the mean over the staircases
        Vector area{};                  ///< of the links into the colloid
        double link_weight = 0;         ///< of those links
        std::array<Vector, D> stress{}; ///< Pi
    };

    static double window(double gap) {
        const double t = std::clamp((window_end - gap) / (window_end - window_begin), 0.0, 1.0);
        return t * t * (3 - 2 * t);
    }

    /// It leaves out the rows that this rank does not hold.
    [[nodiscard, gnu::flatten]] Samples sample_within(double distance) const {
        const auto& grid = engine.grid();
        Samples samples{static_cast<int>(distance), {}};
        Site<D> corner{};
        corner.fill(samples.reach + 1);
        samples.sites.resize(samples.place(corner) + 1);
        surface.shape.for_each_site(
            [&](const Site<D>& offset) { samples.sites[samples.place(offset)] = {0, 0, 0, 1}; });
        surface.shape.for_each_site_around(distance, [&](const Site<D>& offset) {
            const Site<D> site = surface.shape.in_box(offset);
            if (const Row row = grid.subdomain.holding(row_of(site)); grid.subdomain.holds(row)) {
                const Real hidden = engine.boundaries().solids().hidden(grid.index(row))[site[0]];
                const double gap = surface.gap(offset);
                samples.sites[samples.place(offset)] = {
                    composition.at(site[0], row),
                    composition.is_fluid(site[0], row) ? 1.0 - hidden : 0,
                    surface.presence(offset, gap), window(gap)};
            }
        });
        return samples;
    }

    [[nodiscard, gnu::flatten]] Local local_at(const Samples& samples, const Site<D>& offset,
                                               double of_walls) const {
        const Sample& here = samples.at(offset);
        const MixtureEnergy f = engine.kernels().mixture_energy(here.phi);
        const double p = here.presence;
        Local local{here, p * f.potential + of_walls - ambient_potential};
        std::array<std::array<double, 2>, D> rises{}; // along each axis and against it
        unroll<1, Lattice::size>([&](auto i) {
            const Sample& next = samples.at(moved(offset, Lattice::velocities[i]));
            const Vector c = position_of(Lattice::velocities[i]);
            const double W = Lattice::weights[i] / cs2;
            const double open = std::min(p, next.presence);
            const double rise = open > 0 ? next.phi - here.phi : 0;
            local.mu -= 2 * W * f.kappa * open * rise;
            local.gradient = plus(local.gradient, W * rise, c);
            for (std::size_t axis = 0; axis < D && dot(c, c) == 1; ++axis) {
                rises[axis][c[axis] > 0 ? 0 : 1] += c[axis] * rise * open / p;
            }

            // Halfway along a closed link the window is 1 at this colloid, and 0 at other solids.
            const double closed_by_own = p - std::clamp(next.own_presence, open, p);
            const double step =
                open * (next.window - here.window) + 2 * (closed_by_own - (p - open) * here.window);
            local.slope = plus(local.slope, W * step, c);
            if (next.own_presence == 0) {
                local.area = plus(local.area, 2 * W, c);
                local.link_weight += Lattice::weights[i];
            }
        });
        local.stress = stress_of(f.energy - ambient_potential * here.phi, f.kappa, rises);
        return local;
    }

    /// As the free energy counts g^2 on the two links, and the first integral of a flat profile
    /// their product.
    static std::array<Vector, D> stress_of(double energy, double kappa,
                                           const std::array<std::array<double, 2>, D>& rises) {
        for (const auto& [ahead, behind] : rises) {
            energy += kappa * (ahead * ahead + behind * behind) / 4;
        }
        const Vector g =
            array_of<D>([&](auto axis) { return (rises[axis][0] + rises[axis][1]) / 2; });
        return array_of<D>([&](auto axis) {
            Vector row = plus(Vector{}, kappa * g[axis], g);
            row[axis] -= energy;
            return row;
        });
    }

    void add_site(const Site<D>& offset, const Local& local, MixtureSums<D>& sums) const {
        const double pressure = (local.phi - engine.traits().origin) * local.mu;
        const Vector on_links = plus(Vector{}, pressure, local.area);
        const Vector further_out = array_of<D>([&](auto axis) {
            return dot(local.stress[axis], local.slope) -
                   local.window * local.mu * local.gradient[axis];
        });
        // Turning a colloid changes no free energy, so the second force acts at the center.
        const auto torque = plus(components(cross(position_of(offset), on_links)), 1,
                                 components(cross(surface.shape.center(), further_out)));
        unroll<rotations<D>>([&](auto k) { sums.load[D + k].add(fixed(torque[k])); });
        sums.link_pressure.add(fixed(local.link_weight * pressure));

        // The scale of `fixed` is the density.
        const double unit = engine.mean_density();
        const double weight = unit * local.presence * local.window * (1 - local.window);
        sums.weight.add(fixed(weight));
        sums.potential.add(fixed(weight * local.mu));
        unroll<D>([&](auto axis) {
            sums.load[axis].add(fixed(on_links[axis] + further_out[axis]));
            sums.slope[axis].add(fixed(unit * local.slope[axis]));
            sums.pressure.add(fixed(weight * local.stress[axis][axis] / D));
        });
    }
};

} // namespace fluctlb::detail
