// A scheme's kernels and its noise, behind the engine's interface.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include <fluctlb/engine/kernels.hpp>
#include <fluctlb/engine/likely_cause.hpp>
#include <fluctlb/engine/row_work.hpp>
#include <fluctlb/engine/scheme.hpp>

namespace fluctlb::detail {

template <class Scheme>
constexpr bool allows_shear =
    Scheme::radius < 0 || requires { requires Scheme::Force::crosses_sliding_planes; };

template <class Scheme, class Real>
class SchemeWork final : public RowWork<typename Scheme::Lattice, Real> {
    using Lattice = typename Scheme::Lattice;
    using Work = RowWork<Lattice, Real>;
    using Storage = typename Work::Storage;
    using View = typename Work::View;

public:
    SchemeWork(const Scheme& scheme, const RowLayout<Scheme::D>& layout)
        : kernels_{scheme, Grid<Scheme::D, Real>(layout)}, source_(scheme, layout.whole()) {}

    [[nodiscard]] const Scheme& scheme() const { return kernels_.scheme; }

    [[nodiscard]] std::unique_ptr<Work> clone() const override {
        return std::make_unique<SchemeWork>(*this);
    }

    [[nodiscard]] SchemeTraits traits() const override {
        SchemeTraits traits{.reads_fields = Scheme::radius >= 0,
                            .carries_offset = Scheme::carries_offset,
                            .rescales_mass = false,
                            .takes_walls = !ColoredNoise<typename Scheme::Noise>,
                            .takes_shear = allows_shear<Scheme>};
        if constexpr (Scheme::can_rescale_mass) {
            traits.rescales_mass = scheme().force().rescale_mass;
        }
        return traits;
    }

    [[nodiscard]] StagePlan<Lattice, Real> plan(bool density_is_given) const override {
        return {scheme(), density_is_given};
    }
    void require_usable(double density) const override { scheme().require_usable(density); }
    [[nodiscard]] std::string likely_cause(const DensityRange& initial) const override {
        return detail::likely_cause(scheme(), initial.lowest, initial.highest);
    }

    void set_mean_density(double density) override { source_.set_mean_density(scheme(), density); }
    void set_threads(int threads) override { source_.set_threads(threads); }
    void begin_step(std::uint64_t step) override { source_.begin_step(step); }

    void sum(const Storage& storage, Row row, Real* sum, Real* estimate) const override {
        kernels_.sum_row(storage, row, sum, estimate);
    }
    void equilibrate(Storage& storage, const View& view) const override {
        kernels_.equilibrate_row(storage, view.row, vicinity(view));
    }
    void observe(const Storage& storage, const View& view, double* out) const override {
        kernels_.observe_row(storage, view.row, vicinity(view), out);
    }
    double collide(Storage& storage, const View& view, Row next_summed,
                   std::optional<BadSite>& bad) const override {
        const RowPart whole{view.row, {0, kernels_.grid.width()}, view.row, next_summed};
        return kernels_.collide_row(storage, source_, whole, view.window, bad);
    }

    /// Solid sites collide along with their row. Resetting them keeps them from diverging.
    static double collide_bounded(const Work& work, Storage& storage, const View& view,
                                  Row next_summed, std::optional<BadSite>& bad) {
        const auto& self = static_cast<const SchemeWork&>(work);
        const auto& solids = view.around.solids();
        if (solids.is_solid(view.index())) {
            return 0;
        }
        double mass = 0;
        const auto collide_part = [&](const auto& rows, Stretch sites) {
            const RowPart part{view.row, sites, view.row, next_summed};
            mass += self.kernels_.collide_row(storage, self.source_, part, rows, bad);
        };
        view.template cover<Scheme::radius>(view.around.force().exists(), collide_part);
        if (!solids.runs(view.index()).empty()) {
            view.around.reset_solid(storage, view.row);
        }
        return mass;
    }

    /// `copy` is room for one row.
    void add_half_collision(const Storage& storage, Storage& copy, const View& view,
                            double* out) const {
        kernels_.add_half_collision(storage, copy, source_, view.row, vicinity(view), out);
    }

private:
    static auto vicinity(const View& view) { return view.template vicinity<Scheme::radius>(); }

    Kernels<Scheme, Real> kernels_;
    VariateSource<Scheme, Real> source_;
};

} // namespace fluctlb::detail
