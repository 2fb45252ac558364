// The temperature, from the momenta that can thermalize.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <fluctlb/engine/observables/totals.hpp>
#include <fluctlb/lattice/thermal_energy.hpp>

namespace fluctlb::detail {

/// A row's sums against a velocity C of its own. A flow then costs no digits, and the energy
/// against any other velocity follows without a second look.
template <std::size_t D>
struct RowHeat {
    std::array<double, D> center; ///< C
    double mass;
    std::array<double, D> momentum; ///< sum (j - rho C)
    std::array<double, D> drift;    ///< sum rho (u - C)
    double twice_energy;            ///< sum (j - rho C).(u - C)

    [[nodiscard]] FLUCTLB_KERNEL static RowHeat of(const ObservedRow& given) {
        using V = Batch<double>;
        const ObservedRow row = given;
        const auto center = array_of<D>([&](auto axis) { return row.thermal_velocity(axis, 0); });
        V mass = 0.0;
        V energy = 0.0;
        std::array<V, D> momentum{};
        std::array<V, D> drift{};
        for (std::size_t x = 0; x < row.width; x += V::width) {
            const V density = row.moments(0, x);
            const V inverse = 1.0 / choose(density, density, 1.0); // One division serves all axes.
            mass += density;
            unroll<D>([&](auto axis) {
                const V j = row.moments(1 + axis, x) - density * center[axis];
                const V u = row.motion == nullptr ? j * inverse
                                                  : row.thermal_velocities(axis, x) - center[axis];
                momentum[axis] += j;
                drift[axis] += density * u;
                energy += j * u;
            });
        }
        return {center, sum_of_lanes(mass),
                array_of<D>([&](auto axis) { return sum_of_lanes(momentum[axis]); }),
                array_of<D>([&](auto axis) { return sum_of_lanes(drift[axis]); }),
                sum_of_lanes(energy)};
    }

    [[nodiscard]] double twice_energy_against(const std::array<double, D>& velocity) const {
        double sum = twice_energy;
        for (std::size_t axis = 0; axis < D; ++axis) {
            const double shift = center[axis] - velocity[axis];
            sum += shift * (momentum[axis] + drift[axis] + mass * shift);
        }
        return sum;
    }
};

/// In a box without walls the frozen momenta start at 0, and are only counted. A Lees-Edwards plane
/// frees those that alternate along x.
template <class Lattice, class Real>
ThermalEnergy::Total energy_without_walls(const Engine<Lattice, Real>& engine) {
    constexpr std::size_t D = Lattice::dimension;
    const LeesEdwardsPlane<D>& plane = engine.boundaries().plane();
    std::vector<RowHeat<D>> rows(engine.grid().own_rows());
    engine.observe([&](const ObservedRow& row) {
        rows[row.index] = RowHeat<D>::of(row);
        rows[row.index].center[0] -= plane.speed_at(row.y);
    });
    std::array<ExactSum, 1 + D> sums{};
    for (const RowHeat<D>& row : rows) {
        sums[D].add(row.mass);
        for (std::size_t axis = 0; axis < D; ++axis) {
            sums[axis].add(row.momentum[axis] + row.mass * row.center[axis]);
        }
    }
    const auto total = totals(sums, engine.collectives());
    const auto mean = array_of<D>([&](auto axis) { return total[axis] / total[D]; });
    ExactSum energy;
    for (const RowHeat<D>& row : rows) {
        energy.add(row.twice_energy_against(mean));
    }
    auto size = engine.grid().whole();
    const auto momenta = static_cast<double>(D * volume(size));
    size[0] |= plane.exists() ? 1 : 0;
    return {energy.total(engine.collectives()), momenta - frozen_momenta<Lattice>(size)};
}

/// The part of a run that one rank owns. Its sums are whole numbers, so parts add up to the same
/// bits however the ranks cut the run. Their signs go by the position in the whole box.
struct RunPart {
    std::size_t line;
    std::int64_t begin;
    std::int64_t length;
    std::int64_t j;
    std::int64_t u;
};

/// Joins the parts that meet at the borders of ranks.
template <std::same_as<RunPart> Part>
FLUCTLB_SETUP std::vector<Part> joined_runs(const std::vector<Part>& own,
                                            const Collectives& collectives) {
    std::vector<std::vector<Part>> outgoing(static_cast<std::size_t>(collectives.count()));
    for (const RunPart& part : own) {
        outgoing[part.line % outgoing.size()].push_back(part);
    }
    auto parts = collectives.all_to_all(outgoing);
    std::ranges::sort(parts, {}, [](const RunPart& p) { return std::pair(p.line, p.begin); });
    std::vector<Part> runs;
    for (const RunPart& part : parts) {
        if (runs.empty() || runs.back().line != part.line ||
            runs.back().begin + runs.back().length != part.begin) {
            runs.push_back({part.line, part.begin, 0, 0, 0});
        }
        runs.back().length += part.length;
        runs.back().j += part.j;
        runs.back().u += part.u;
    }
    return runs;
}

/// One component's momentum and velocity at the own sites, against the mean flow.
struct OwnComponent {
    std::vector<double> j;
    std::vector<double> u;
};

template <std::size_t D, std::same_as<RunPart> Part = RunPart>
FLUCTLB_SETUP ThermalEnergy::Total energy_along(std::size_t axis, const OwnComponent& own,
                                                const std::vector<char>& is_fluid,
                                                const Decomposition<D>& domain) {
    const auto unit_of = [&](const auto& values) {
        const auto [lowest, highest] = std::ranges::minmax(values);
        const auto larger = [](double a, double b) { return std::max(a, b); };
        return 0x1p-32 * domain.collectives.reduce(std::max({-lowest, highest, 1e-200}), larger);
    };
    const double unit_j = unit_of(own.j);
    const double unit_u = unit_of(own.u);
    ThermalEnergy energy;
    const auto add = [&](const RunPart& run) {
        const double sign = run.begin % 2 == 0 ? 1 : -1;
        energy.add_run(run.length, sign * unit_j * static_cast<double>(run.j),
                       sign * unit_u * static_cast<double>(run.u));
    };

    const Block<D> block = domain.layout.block();
    const Site<D> whole = domain.layout.whole();
    const bool is_cut = block.size[axis] < whole[axis];
    std::vector<Part> cut;
    const auto take = [&](std::size_t first, std::size_t stride, std::size_t length) {
        Site<D> site = site_in(block, first);
        const std::int64_t begin = std::exchange(site[axis], 0);
        RunPart part{index_of(site, whole), begin, 0, 0, 0};
        for (std::size_t n = first; n < first + length * stride; n += stride) {
            const std::int64_t sign = (begin + part.length++) % 2 == 0 ? 1 : -1;
            part.j += sign * std::llround(own.j[n] / unit_j);
            part.u += sign * std::llround(own.u[n] / unit_u);
            energy.add_site(own.j[n], own.u[n]);
        }
        const std::int64_t start = begin - block.first[axis];
        if (is_cut && (start == 0 || start + part.length == block.size[axis])) {
            cut.push_back(part);
        } else {
            add(part);
        }
    };
    for_each_run(block.size, axis, [&](std::size_t n) { return is_fluid[n] != 0; }, take);
    if (is_cut) {
        std::ranges::for_each(joined_runs(cut, domain.collectives), add);
    }
    return energy.total(domain.collectives);
}

template <class Lattice, class Real>
FLUCTLB_SETUP ThermalEnergy::Total energy_among_walls(const Engine<Lattice, Real>& engine) {
    constexpr std::size_t D = Lattice::dimension;
    const LeesEdwardsPlane<D>& plane = engine.boundaries().plane();
    const auto total = conserved_totals(engine, plane);
    std::vector<char> is_fluid(engine.grid().own_sites());
    const std::vector<double> zeros(is_fluid.size());
    std::vector<OwnComponent> components(D, {zeros, zeros});
    engine.observe([&](const ObservedRow& row) {
        for (std::size_t x = 0, n = row.first_site; x < row.width; ++x, ++n) {
            is_fluid[n] = row.wall(x) == 0 ? 1 : 0;
            for (std::size_t a = 0; a < D && row.wall(x) == 0; ++a) {
                const double flow = total[1 + a] / total[0] + (a == 0 ? plane.speed_at(row.y) : 0);
                components[a].j[n] = row.moment(1 + a, x) - row.moment(0, x) * flow;
                components[a].u[n] = row.thermal_velocity(a, x) - flow;
            }
        }
    });
    ThermalEnergy::Total sum;
    for (std::size_t axis = 0; axis < D; ++axis) {
        sum += energy_along(axis, components[axis], is_fluid, engine.domain());
    }
    return sum;
}

template <class Lattice, class Real>
double temperature(const Engine<Lattice, Real>& engine) {
    const bool open = engine.boundaries().walls().empty() && engine.bodies() == nullptr;
    const auto [twice_energy, freedoms] =
        open ? energy_without_walls(engine) : engine.wall_thermometer()(engine);
    if (freedoms < 1) {
        refuse("a box of size ", engine.grid().whole(), open ? "" : " with these walls",
               " has no temperature, since none of its momenta can fluctuate. Use 3 or more sites "
               "along some axis.");
    }
    return twice_energy / freedoms;
}

} // namespace fluctlb::detail
