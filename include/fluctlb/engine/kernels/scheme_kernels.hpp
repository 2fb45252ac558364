// A scheme's kernels and its noise, behind the engine's interface.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include <fluctlb/engine/kernels/kernel_interface.hpp>
#include <fluctlb/engine/kernels/momentum_balance.hpp>
#include <fluctlb/engine/kernels/row_kernels.hpp>
#include <fluctlb/engine/kernels/weighted_crossing.hpp>
#include <fluctlb/engine/scheme/likely_cause.hpp>
#include <fluctlb/engine/scheme/scheme.hpp>

namespace fluctlb::detail {

template <class Scheme>
constexpr bool allows_shear = Scheme::radius < 0 || crosses_sliding_planes<typename Scheme::Force>;

/// For the open, periodic box.
template <class Scheme, class Real>
class SchemeKernels : public KernelInterface<typename Scheme::Lattice, Real> {
protected:
    using Lattice = typename Scheme::Lattice;
    using Interface = KernelInterface<Lattice, Real>;
    using Storage = typename Interface::Storage;
    using View = typename Interface::View;
    static constexpr int radius = Scheme::radius;

public:
    SchemeKernels(const Scheme& scheme, const RowLayout<Scheme::D>& layout)
        : rows_{scheme, Grid<Scheme::D, Real>(layout)}, source_(scheme, layout.whole()) {}

    [[nodiscard]] const Scheme& scheme() const { return rows_.scheme; }

    /// A colored noise keeps its factors until the next `set_mean_density`.
    void adopt(const Scheme& scheme) {
        rows_.scheme = scheme;
        source_.adopt(scheme.noise());
    }

    [[nodiscard]] std::unique_ptr<Interface> clone() const override {
        return std::make_unique<SchemeKernels>(*this);
    }

    [[nodiscard]] SchemeTraits traits() const override {
        SchemeTraits traits{.reads_fields = Scheme::radius >= 0,
                            .carried_numbers = Scheme::carried_slots.size(),
                            .rescales_mass = false,
                            .takes_walls = !ColoredNoise<typename Scheme::Noise>,
                            .takes_shear = allows_shear<Scheme>,
                            .conserves_momentum = false,
                            .weighs_links = Scheme::weighs_links,
                            .density_margin = scheme().density_margin()};
        if constexpr (radius >= 0 && allows_shear<Scheme>) {
            traits.takes_shear = plan(false).widest_pass() < 2 && plan(true).widest_pass() < 2;
        }
        if constexpr (Scheme::can_rescale_mass) {
            traits.rescales_mass = scheme().force().rescale_mass;
        }
        if constexpr (loses_momentum<typename Scheme::Force>) {
            traits.conserves_momentum = scheme().force().conserve_momentum;
        }
        return traits;
    }

    [[nodiscard]] StagePlan<Lattice, Real> plan(bool density_is_given) const override {
        return StagePlan<Lattice, Real>::template of<false>(scheme(), density_is_given);
    }
    void require_usable(double density) const override { scheme().require_usable(density); }
    [[nodiscard]] std::string likely_cause(const DensityRange& initial) const override {
        return detail::likely_cause(scheme(), initial.lowest, initial.highest);
    }

    void set_mean_density(double density) override { source_.set_mean_density(scheme(), density); }
    void set_threads(int threads) override { source_.set_threads(threads); }
    void begin_step(std::uint64_t step) override { source_.begin_step(step); }

    void sum(const Storage& storage, Row row, const SourceRows<Real>& to) const override {
        rows_.sum_row(storage, row, to);
    }
    void equilibrate(Storage& storage, const View& view) const override {
        rows_.equilibrate_row(storage, view.row, view.template unsheared_stencil<radius>());
    }
    void observe(const Storage& storage, const View& view, double* out) const override {
        rows_.observe_row(storage, view.row, view.template unsheared_stencil<radius>(), out);
    }
    void collide(Storage& storage, const View& view, Row next_summed,
                 RowBooks<Scheme::D>& books) const override {
        const RowPart whole{view.row, {0, rows_.grid.width()}, view.row, next_summed};
        with_books(storage, view, books,
                   [&] { rows_.collide_row(storage, source_, whole, view.bulk, books); });
    }

    /// `copy` is room for one row.
    static void add_half_collision(const Interface& kernels, const Storage& storage, Storage& copy,
                                   const View& view, double* out) {
        const auto& self = static_cast<const SchemeKernels&>(kernels);
        self.rows_.add_half_collision(storage, copy, self.source_, view.row,
                                      view.template boundary_stencil<radius>(), out);
    }

protected:
    [[nodiscard]] const RowKernels<Scheme, Real>& rows() const { return rows_; }
    [[nodiscard]] const VariateSource<Scheme, Real>& source() const { return source_; }

    static void with_books(Storage& storage, const View& view, RowBooks<Scheme::D>& books,
                           const auto& collide) {
        const auto book = [&]([[maybe_unused]] bool before) {
            if constexpr (loses_momentum<typename Scheme::Force> && !Scheme::weighs_links) {
                if (books.balances_momentum) {
                    book_momentum(storage, view, books, before);
                }
            }
        };
        book(true);
        collide();
        book(false);
    }

private:
    RowKernels<Scheme, Real> rows_;
    VariateSource<Scheme, Real> source_;
};

/// For a box with walls, shear or a body force.
template <class Scheme, class Real>
class BoundedKernels final : public SchemeKernels<Scheme, Real> {
    using Open = SchemeKernels<Scheme, Real>;
    using Open::radius;
    using Open::rows;
    using typename Open::Interface;
    using typename Open::Lattice;
    using typename Open::Storage;
    using typename Open::View;

public:
    explicit BoundedKernels(const Open& open) : Open(open) {}

    static std::unique_ptr<Interface> from(const Interface& open) {
        return std::make_unique<BoundedKernels>(static_cast<const Open&>(open));
    }

    [[nodiscard]] std::unique_ptr<Interface> clone() const override { return from(*this); }

    [[nodiscard]] StagePlan<Lattice, Real> plan(bool density_is_given) const override {
        return StagePlan<Lattice, Real>::template of<true>(this->scheme(), density_is_given);
    }
    void equilibrate(Storage& storage, const View& view) const override {
        rows().equilibrate_row(storage, view.row, view.template boundary_stencil<radius>());
    }
    void observe(const Storage& storage, const View& view, double* out) const override {
        rows().observe_row(storage, view.row, view.template boundary_stencil<radius>(), out);
    }

    /// Solid sites collide along with their row. Resetting them keeps them from diverging.
    void collide(Storage& storage, const View& view, Row next_summed,
                 RowBooks<Scheme::D>& books) const override {
        const auto& solids = view.boundaries.solids();
        if (solids.is_solid(view.index())) {
            return;
        }
        const auto collide_part = [&](const auto& stencil, Stretch sites) {
            const RowPart part{view.row, sites, view.row, next_summed};
            rows().collide_row(storage, this->source(), part, stencil, books);
        };
        Open::with_books(storage, view, books, [&] {
            view.template cover<radius>(view.boundaries.force().exists(), collide_part);
        });
        if constexpr (Scheme::weighs_links) {
            prepare_crossing(this->scheme(), storage, view);
        }
        if (!solids.runs(view.index()).empty()) {
            view.boundaries.reset_solid(storage, view.row);
        }
    }
};

} // namespace fluctlb::detail
