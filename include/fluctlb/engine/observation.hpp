// A trip through the box that only looks. It works in memory of its own and changes nothing.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include <fluctlb/engine/kernels.hpp>
#include <fluctlb/engine/observed_row.hpp>
#include <fluctlb/engine/pipeline.hpp>

namespace fluctlb::detail {

template <class Scheme, class Real>
struct Observation {
    using Lattice = typename Scheme::Lattice;
    using Storage = Populations<Lattice, Real>;
    using Bounded = Vicinity<Scheme::D, Real, Scheme::radius>;
    /// Adds to a row's observed moments, on the thread of a slab.
    using Addition = FunctionRef<void(std::size_t slab, Row, const Bounded&, double*)>;

    const Kernels<Scheme, Real>& kernels;
    const Storage& populations;
    const Surroundings<Lattice, Real>& around;
    const Division<Scheme::D>& part;
    int slabs;

    /// Shows every own row, or those that are `wanted`. Returns the first bad site on any rank.
    [[nodiscard]] std::optional<BadSite> show(const RowObserver& observer,
                                              const std::vector<bool>& wanted,
                                              const Addition& add = {}) const {
        const auto& grid = kernels.grid;
        Pipeline<Lattice, Real> sweep(kernels.scheme, part, slabs);
        const auto pitch = static_cast<std::size_t>(grid.padded_width());
        BadSites bad(static_cast<std::size_t>(slabs));
        std::vector<std::vector<double>> rows(bad.size(), std::vector<double>(Scheme::Q * pitch));
        part.peers.meet("a measurement");
        sweep.run(part, around, kernels.summing(populations), [&](int slab, const auto& view) {
            const std::size_t own = grid.own_index(view.row);
            if (!wanted.empty() && !wanted[own]) {
                return;
            }
            const auto mine = static_cast<std::size_t>(slab);
            const Bounded vicinity = view.template vicinity<Scheme::radius>();
            double* values = rows[mine].data();
            kernels.observe_row(populations, view.row, vicinity, values);
            if (add) {
                add(mine, view.row, vicinity, values);
            }
            around.fill_solid(view.index(), values, 1.0);
            find_bad_site(bad[mine], values, grid.width(),
                          grid.sites_in(grid.whole_index(view.row)));
            for (std::size_t a = 0; a < Scheme::Q; ++a) {
                around.fill_solid(view.index(), values + a * pitch, 0.0);
            }
            observer({own, grid.sites_in(own), grid.y_of(view.row), grid.sites_in(1), values, pitch,
                      around.walls().from(grid.first_site(view.row))});
        });
        return first_bad_site(bad, part.peers);
    }

    /// The same, with the stress modes taken halfway through the collision of this step.
    [[nodiscard]] std::optional<BadSite> show_midway(const RowObserver& observer,
                                                     VariateSource<Scheme, Real> source,
                                                     std::uint64_t step) const {
        source.begin_step(step);
        Site<Scheme::D> one_row{};
        one_row.fill(1);
        one_row[0] = kernels.grid.width();
        Storage blank(Grid<Scheme::D, Real>(one_row), Scheme::carries_offset);
        blank.clear(1);
        std::vector<Storage> copies(static_cast<std::size_t>(slabs), blank);
        return show(observer, {}, [&](std::size_t slab, Row row, const Bounded& rows, double* out) {
            kernels.add_half_collision(populations, copies[slab], source, row, rows, out);
        });
    }
};

} // namespace fluctlb::detail
