// From a density and a velocity at each fluid site to stored populations.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <optional>
#include <vector>

#include <fluctlb/engine/boundaries/boundary_handling.hpp>
#include <fluctlb/engine/storage/run_state.hpp>
#include <fluctlb/force/transport_limits.hpp>
#include <fluctlb/lattice/wavevector.hpp>
#include <fluctlb/parallel/exact_sum.hpp>

namespace fluctlb::detail {

template <std::size_t D>
struct SiteFlow {
    double density;
    std::array<double, D> velocity;
    double field = 0; ///< the transported one, if there is any
};

/// Takes a site of the whole box, and its index within the own block.
template <std::size_t D>
using FlowAt = FunctionRef<SiteFlow<D>(const Site<D>&, std::size_t)>;

template <std::size_t D>
[[gnu::noinline]] void require_initial(const SiteFlow<D>& given, const Site<D>& site,
                                       Transported field) {
    if (!is_positive(given.density)) {
        refuse("the initial density at site ", site, " is ", given.density,
               ", but must be finite and above 0. A liquid usually has density 1.");
    }
    if (!std::all_of(given.velocity.begin(), given.velocity.end(), is_finite)) {
        refuse("the initial velocity at site ", site, " is ", given.velocity,
               ", but must be finite. Keep it below about 0.1.");
    }
    if (field == Transported::relative_temperature && !is_positive(given.field)) {
        refuse("the initial relative temperature at site ", site, " is ", given.field,
               ", but must be finite and above 0. It is 1 at the noise's kT.");
    }
    if (!is_finite(given.field)) {
        refuse("the initial composition at site ", site, " is ", given.field,
               ", but must be finite. The phases usually lie at -1 and 1.");
    }
}

/// Over all ranks and the walls. Sites without a density are solid.
template <class Boundaries, std::size_t D>
FLUCTLB_SETUP TransportRange transport_range(const std::vector<SiteFlow<D>>& own,
                                             const Boundaries& boundaries,
                                             const Collectives& collectives) {
    constexpr double none = std::numeric_limits<double>::lowest();
    using Largest = std::array<double, 3>; // of -field, field and 1/density
    const auto larger = [](const Largest& a, const Largest& b) {
        return array_of<3>([&](auto n) { return std::max(a[n], b[n]); });
    };
    Largest largest{none, none, 0};
    for (const SiteFlow<D>& flow : own) {
        if (flow.density > 0) {
            largest = larger(largest, {-flow.field, flow.field, 1 / flow.density});
        }
    }
    largest = collectives.reduce(largest, larger);
    TransportRange range{{}, largest[2]};
    if (largest[2] > 0) {
        range.values = {-largest[0], largest[1]};
    }
    for (int label = 1; label <= boundaries.walls().count(); ++label) {
        if (const auto& wall = boundaries.walls().wall(static_cast<WallLabel>(label));
            wall.holds_temperature()) {
            range.values.push_back(wall.temperature);
            range.held_by_walls = true;
        }
    }
    return range;
}

/// The first fluid site of a block. That of the whole box gives the reference density.
template <std::size_t D>
struct FirstFluid {
    std::size_t index; ///< in the whole box
    SiteFlow<D> flow;
};

template <class Lattice, class Real, std::size_t D = Lattice::dimension>
std::optional<FirstFluid<D>> first_fluid(const BoundaryHandling<Lattice, Real>& boundaries,
                                         const FlowAt<D>& flow_at) {
    const RowLayout<D>& layout = boundaries.grid();
    for (std::size_t n = 0; n < layout.own_rows(); ++n) {
        const Row row = layout.own_row(n);
        for (std::size_t x = 0; x < layout.sites_in(1); ++x) {
            if (boundaries.is_fluid(layout.first_site(row) + x)) {
                return FirstFluid<D>{
                    layout.sites_in(layout.whole_index(row)) + x,
                    flow_at(layout.whole_site(static_cast<int>(x), row), layout.sites_in(n) + x)};
            }
        }
    }
    return std::nullopt;
}

/// Stores the density, the momentum and any transported field, and nothing else. It asks once for
/// each own fluid site. The reference density is the given one, or else that of the first site.
template <class Lattice, class Real>
[[gnu::noinline]] RunState
store_flow(Populations<Lattice, Real>& populations,
           const BoundaryHandling<Lattice, Real>& boundaries, const Collectives& collectives,
           const FlowAt<Lattice::dimension>& flow_at, Transported transported,
           std::optional<double> wanted_reference = {}) {
    const auto& grid = boundaries.grid();
    auto first = first_fluid(boundaries, flow_at);
    // A run that starts anew from its own state may hold a vapor at or below 0.
    const SiteFlow<Lattice::dimension> first_flow = collectives.reduce(first, earlier).value().flow;
    const double given = first_flow.density;
    const double first_field = first_flow.field; // So that the mean of a uniform one is exact.
    const double usable = given > 0 ? given : 1;
    const double reference = wanted_reference.value_or(usable);
    DensityRange range{usable, usable};
    ExactSum stored_mass;
    ExactSum stored_field;
    DensityRange fields{std::numeric_limits<double>::max(), std::numeric_limits<double>::lowest()};
    for (std::size_t n = 0; n < grid.own_rows(); ++n) {
        const Row row = grid.own_row(n);
        const auto p = populations.row(row);
        auto site = grid.whole_site(0, row);
        double row_mass = 0;
        double row_field = 0;
        for (std::size_t x = 0; x < grid.sites_in(1); ++x, ++site[0]) {
            if (!boundaries.is_fluid(grid.first_site(row) + x)) {
                continue;
            }
            const auto [density, velocity, field] =
                first ? first->flow : flow_at(site, grid.sites_in(n) + x);
            first.reset();
            fields.include(field, field);
            range.include(density > 0 ? density : range.lowest, density);
            for (std::size_t i = 0; i < Lattice::size; ++i) {
                const double flux = density * phase(velocity, Lattice::velocities[i]);
                p[i][x] =
                    static_cast<Real>(Lattice::weights[i] * (density - reference + flux / cs2));
            }
            if (transported != Transported::nothing) {
                populations.carried(0, row)[x] = static_cast<Real>(field - base_value(transported));
            }
            row_mass += density - reference;
            row_field += field - first_field;
        }
        stored_mass.add(row_mass);
        stored_field.add(row_field);
    }
    range = collectives.reduce(range, DensityRange::joined);
    const double stored = stored_mass.total(collectives);
    const auto sites = static_cast<double>(boundaries.fluid_sites());
    range.mean = reference + stored / sites;
    fields = collectives.reduce(fields, DensityRange::joined);
    return {.scaling = {reference, 0},
            .stored_mass = stored,
            .densities = range,
            .start = {range.mean, first_field + stored_field.total(collectives) / sites,
                      fields.lowest, fields.highest}};
}

} // namespace fluctlb::detail
