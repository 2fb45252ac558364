// A trip through the box that only looks. It works in memory of its own and changes nothing.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include <fluctlb/engine/driver/observed_row.hpp>
#include <fluctlb/engine/kernels/kernel_interface.hpp>
#include <fluctlb/engine/stages/pipeline.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
struct Observation {
    using View = RowView<Lattice, Real>;
    /// Adds to a row's observed moments, on the thread of a slab.
    using Addition = FunctionRef<void(std::size_t slab, const View&, double*)>;

    struct Request {
        const RowObserver& observer;
        const std::vector<bool>& wanted; ///< by a row's index in the block; empty for all
        bool all_moments;                ///< or the conserved ones
        const Addition& add;
    };

    const KernelInterface<Lattice, Real>& kernels;
    const SchemeTraits& traits;
    const Populations<Lattice, Real>& populations;
    const BoundaryHandling<Lattice, Real>& boundaries;
    const Decomposition<Lattice::dimension>& domain;
    int slabs;
    std::uint64_t step;

    /// Returns the first bad site on any rank.
    [[nodiscard]] std::optional<BadSite> show(const Request& request) const {
        const auto& grid = boundaries.grid();
        Pipeline<Lattice, Real> pipeline(kernels.plan(false), domain, slabs);
        BadSites bad(static_cast<std::size_t>(slabs));
        const std::size_t room = (shown() + 1) * pitch();
        Buffer<double> rows(bad.size() * room);
        domain.collectives.synchronize("a measurement");
        const auto show_row = [&](int slab, const View& view) {
            const std::size_t own = grid.own_index(view.row);
            if (!request.wanted.empty() && !request.wanted[own]) {
                return;
            }
            const auto mine = static_cast<std::size_t>(slab);
            double* values = rows.data() + mine * room;
            kernels.observe(populations, view, request.all_moments, values);
            if (request.add) {
                request.add(mine, view, values);
            }
            check(view, values, bad[mine]);
            for (std::size_t a = 0; a < shown(); ++a) {
                if (request.all_moments || a <= Lattice::dimension || a >= Lattice::size) {
                    set_outside_fluid(view, values + a * pitch(), 0);
                }
            }
            request.observer({own, grid.sites_in(own), grid.y_of(view.row), grid.sites_in(1),
                              values, pitch(), boundaries.labels_from(grid.first_site(view.row)),
                              shown() > Lattice::size ? values + Lattice::size * pitch() : nullptr,
                              traits.has_field() ? values + first_field * pitch() : nullptr,
                              base_value(traits.transports)});
        };
        pipeline.run(domain, boundaries, step, kernels.summing(populations, boundaries), show_row);
        return first_bad_site(bad, domain.collectives);
    }

private:
    static constexpr std::size_t first_field = Lattice::size + Lattice::dimension + 1;

    [[nodiscard]] std::size_t pitch() const {
        return static_cast<std::size_t>(boundaries.grid().padded_width());
    }
    /// The rows of numbers in an ObservedRow.
    [[nodiscard]] std::size_t shown() const {
        return traits.has_field()    ? first_field + 2
               : traits.weighs_links ? first_field
                                     : Lattice::size;
    }

    void set_outside_fluid(const View& view, double* numbers, double value) const {
        boundaries.fill_solid(view.index(), numbers, value);
        std::fill(numbers + boundaries.grid().width(), numbers + pitch(), value);
    }

    /// It works in the room after the values.
    void check(const View& view, double* values, std::optional<BadSite>& bad) const {
        using V = Batch<double>;
        const auto& grid = boundaries.grid();
        double* raised = values + shown() * pitch();
        for (std::size_t x = 0; x < pitch(); x += V::width) {
            (V::load(values + x) + traits.density_margin).store(raised + x);
        }
        for (std::size_t x = 0; x < pitch() && traits.has_field(); ++x) {
            // The next step would make this density NaN, and so must end the run now.
            const double speed = values[Lattice::size * pitch() + x];
            raised[x] = is_finite(speed) ? raised[x] : speed;
        }
        set_outside_fluid(view, raised, 1);
        if (may_hold_bad_density(raised, grid.width())) {
            find_bad_site(bad, raised, grid.width(), grid.sites_in(grid.whole_index(view.row)),
                          traits.density_margin);
        }
    }
};

} // namespace fluctlb::detail
