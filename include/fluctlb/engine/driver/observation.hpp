// A trip through the box that only looks. It works in memory of its own and changes nothing.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include <fluctlb/engine/driver/observed_row.hpp>
#include <fluctlb/engine/driver/pipeline.hpp>
#include <fluctlb/engine/kernels/kernel_interface.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
struct Observation {
    /// Adds to a row's observed moments, on the thread of a slab.
    using Addition = FunctionRef<void(std::size_t slab, const RowView<Lattice, Real>&, double*)>;

    const KernelInterface<Lattice, Real>& kernels;
    const SchemeTraits& traits;
    const Populations<Lattice, Real>& populations;
    const BoundaryHandling<Lattice, Real>& boundaries;
    const Decomposition<Lattice::dimension>& domain;
    int slabs;
    std::uint64_t step;

    /// Shows every own row, or those that are `wanted`. Returns the first bad site on any rank.
    [[nodiscard]] std::optional<BadSite>
    show(const RowObserver& observer, const std::vector<bool>& wanted, const Addition& add) const {
        const auto& grid = boundaries.grid();
        Pipeline<Lattice, Real> pipeline(kernels.plan(false), domain, slabs);
        const auto pitch = static_cast<std::size_t>(grid.padded_width());
        BadSites bad(static_cast<std::size_t>(slabs));
        constexpr std::size_t first_field = Lattice::size + Lattice::dimension + 1;
        const std::size_t shown = traits.has_field()    ? first_field + 2
                                  : traits.weighs_links ? first_field
                                                        : Lattice::size;
        const std::size_t room = (shown + 1) * pitch;
        std::vector<double> rows(bad.size() * room);
        domain.collectives.synchronize("a measurement");
        const auto show_row = [&](int slab, const auto& view) {
            const std::size_t own = grid.own_index(view.row);
            if (!wanted.empty() && !wanted[own]) {
                return;
            }
            const auto mine = static_cast<std::size_t>(slab);
            double* values = rows.data() + mine * room;
            kernels.observe(populations, view, values);
            if (add) {
                add(mine, view, values);
            }
            double* raised = values + shown * pitch;
            for (std::size_t x = 0; x < pitch; ++x) {
                raised[x] = values[x] + traits.density_margin;
            }
            for (std::size_t x = 0; x < pitch && traits.has_field(); ++x) {
                // The next step would make this density NaN, and so must end the run now.
                const double speed = values[Lattice::size * pitch + x];
                raised[x] = is_finite(speed) ? raised[x] : speed;
            }
            boundaries.fill_solid(view.index(), raised, 1.0);
            find_bad_site(bad[mine], raised, grid.width(),
                          grid.sites_in(grid.whole_index(view.row)), traits.density_margin);
            for (std::size_t a = 0; a < shown; ++a) {
                boundaries.fill_solid(view.index(), values + a * pitch, 0.0);
            }
            observer({own, grid.sites_in(own), grid.y_of(view.row), grid.sites_in(1), values, pitch,
                      boundaries.labels_from(grid.first_site(view.row)),
                      shown > Lattice::size ? values + Lattice::size * pitch : nullptr,
                      traits.has_field() ? values + first_field * pitch : nullptr,
                      base_value(traits.transports)});
        };
        pipeline.run(domain, boundaries, step, kernels.summing(populations), show_row);
        return first_bad_site(bad, domain.collectives);
    }
};

} // namespace fluctlb::detail
