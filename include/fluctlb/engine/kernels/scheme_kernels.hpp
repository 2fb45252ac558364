// A scheme's kernels and its noise, behind the engine's interface.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include <fluctlb/engine/kernels/kernel_interface.hpp>
#include <fluctlb/engine/kernels/mirror_kernel.hpp>
#include <fluctlb/engine/kernels/resting_kernel.hpp>
#include <fluctlb/engine/kernels/row_kernels.hpp>
#include <fluctlb/engine/kernels/weighted_crossing.hpp>
#include <fluctlb/engine/scheme/likely_cause.hpp>
#include <fluctlb/engine/scheme/scheme.hpp>
#include <fluctlb/thermo/wetting.hpp>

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
    using Mirror = MirrorKernel<Scheme, Real>;
    static constexpr int radius = Scheme::radius;

public:
    SchemeKernels(const Scheme& scheme, const RowLayout<Scheme::D>& layout)
        : rows_{scheme, Grid<Scheme::D, Real>(layout)}, source_(scheme, layout.whole()) {
        if constexpr (Scheme::has_field) {
            SchemeKernels::require_stable({});
        }
    }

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
        using Force = typename Scheme::Force;
        SchemeTraits traits;
        traits.reads_fields = radius >= 0;
        traits.wets_walls = wets_walls<Force> && radius >= 0;
        traits.transports = Scheme::transports;
        traits.weighs_links = Scheme::weighs_links;
        traits.mirrors_links = Scheme::mirrors_links;
        traits.stored_numbers = Scheme::stored_numbers;
        traits.has_force = !std::is_same_v<Force, NoForce>;
        traits.acts_on_sites =
            radius_of<Force> >= 0 && !Scheme::has_field && !Scheme::mirrors_links;
        traits.takes_walls = !ColoredNoise<typename Scheme::Noise>;
        traits.takes_shear = allows_shear<Scheme>;
        traits.takes_reservoirs = radius < 0 ? !Scheme::can_rescale_mass : takes_reservoirs<Force>;
        traits.uniform_rates = has_uniform_rates<typename Scheme::Collision>;
        traits.density_margin = scheme().density_margin();
        traits.kT = scheme().noise().kT;
        traits.seed = scheme().noise().seed;
        if constexpr (radius >= 0 && allows_shear<Scheme>) {
            traits.takes_shear = plan(false).widest_pass() < 2 && plan(true).widest_pass() < 2;
        }
        if constexpr (Scheme::lets_phases_pass) {
            traits.lets_phases_pass = true;
            traits.phases = phases_if_any(scheme().force().free_energy);
        }
        if constexpr (Scheme::can_rescale_mass) {
            traits.rescales_mass = scheme().force().rescale_mass;
        }
        if constexpr (loses_momentum<typename Scheme::Force>) {
            traits.conserves_momentum = scheme().force().conserve_momentum;
        }
        if constexpr (Scheme::has_field && requires { double{scheme().force().origin}; }) {
            traits.origin = scheme().force().origin;
        }
        return traits;
    }

    [[nodiscard]] StagePlan<Lattice, Real> plan(bool density_is_given) const override {
        return StagePlan<Lattice, Real>::template of<false>(scheme(), density_is_given);
    }
    void require_usable(double density) const override { scheme().require_usable(density); }
    void require_holdable(double density) const override {
        require_usable(density);
        if (scheme().sound_speed_squared(density, 0) <= 0) {
            refuse("a reservoir's density is ", density,
                   ", but must lie outside the spinodal, where a uniform fluid would separate. Use "
                   "about the liquid's or the vapor's density.");
        }
    }
    void require_stable([[maybe_unused]] const TransportRange& range) const override {
        if constexpr (Scheme::has_field) {
            scheme().force().template require_stable<Lattice>(range);
        }
    }
    [[nodiscard]] std::string likely_cause(const DensityRange& initial) const override {
        return detail::likely_cause(scheme(), initial.lowest, initial.highest);
    }
    [[nodiscard]] std::string inaccuracy(const DensityRange& initial) const override {
        return detail::inaccuracy(scheme(), initial.lowest, initial.mean);
    }
    [[nodiscard]] double sound_speed_squared(double density) const override {
        return scheme().sound_speed_squared(density, 0);
    }
    bool choose(const RunStart& start, bool has_walls) override {
        rows_.scheme.choose(start, has_walls);
        return Scheme::chooses;
    }
    [[nodiscard]] double shear_time(double density) const override {
        return scheme().shear_time(density);
    }

    [[nodiscard]] MixtureEnergy mixture_energy([[maybe_unused]] double phi) const override {
        if constexpr (Scheme::transports == Transported::composition) {
            const auto& f = scheme().force().free_energy;
            return {f.energy(phi), f.potential(phi), f.curvature(phi),
                    static_cast<double>(f.kappa)};
        } else {
            return {};
        }
    }
    [[nodiscard]] std::optional<Wetting>
    mixture_wetting([[maybe_unused]] double degrees) const override {
        if constexpr (Scheme::transports == Transported::composition) {
            const auto& f = scheme().force().free_energy;
            const double affinity = degrees == 90 ? 0 : wall_affinity(f, degrees);
            if (const auto phases = phases_if_any(f); phases && f.kappa > 0) {
                return Wetting{affinity, phases->potential, tension_between(f, *phases)};
            }
        }
        return std::nullopt;
    }

    void set_mean_density(double density) override { source_.set_mean_density(scheme(), density); }
    void set_threads(int threads) override { source_.set_threads(threads); }
    void begin_step(std::uint64_t step) override { source_.begin_step(step); }

    void sum(const Storage& storage, const BoundaryHandling<Lattice, Real>& boundaries, Row row,
             const SourceRows<Real>& to) const override {
        rows_.sum_row(storage, row, to);
        const auto& solids = boundaries.solids();
        if (const auto* held = boundaries.held()) {
            held->write_densities(storage, boundaries.walls(), solids, row,
                                  {to.data(), 1 + Scheme::carried_slots.size()});
        }
        if constexpr (Scheme::has_field) {
            if (const std::size_t index = rows_.grid.index(row); solids.completes(index)) {
                rows_.complete_midway(storage, row, solids.completion(index), to);
            }
        }
    }
    void equilibrate(Storage& storage, const View& view) const override {
        rows_.equilibrate_row(storage, view.row,
                              view.template unsheared_stencil<radius, Scheme::slots>());
    }
    void observe(const Storage& storage, const View& view, bool all, double* out) const override {
        rows_.observe_row(storage.row(view.row), storage.scaling,
                          view.template unsheared_stencil<radius, Scheme::slots>(), all, out);
    }
    void collide(Storage& storage, const View& view, const UpcomingRows& upcoming,
                 RowBooks<Scheme::D>& books,
                 const RestingStep<Scheme::D, Real>& /*resting*/) const override {
        const RowPart whole{view.row, {0, rows_.grid.width()}, view.row, upcoming, view.ahead};
        rows_.collide_row(storage, source_, whole, view.bulk, books);
    }

    /// `copy` is room for one row.
    static void add_half_collision(const Interface& kernels, const Storage& storage, Storage& copy,
                                   const View& view, double* out) {
        const auto& self = static_cast<const SchemeKernels&>(kernels);
        std::vector<Real> room;
        self.rows_.add_half_collision(storage, Mirror{self.scheme(), view}.arrived(storage, room),
                                      copy, self.source_, view.row,
                                      view.template boundary_stencil<radius, Scheme::slots>(), out);
    }

protected:
    [[nodiscard]] const RowKernels<Scheme, Real>& rows() const { return rows_; }
    [[nodiscard]] const VariateSource<Scheme, Real>& source() const { return source_; }

private:
    RowKernels<Scheme, Real> rows_;
    VariateSource<Scheme, Real> source_;
};

/// For a box with walls, reservoirs, shear or anything that acts from outside.
template <class Scheme, class Real>
class BoundedKernels final : public SchemeKernels<Scheme, Real> {
    using Open = SchemeKernels<Scheme, Real>;
    using Open::radius;
    using Open::rows;
    using typename Open::Interface;
    using typename Open::Lattice;
    using typename Open::Mirror;
    using typename Open::Storage;
    using typename Open::View;
    static constexpr bool is_plain_gas = radius < 0 &&
                                         std::is_same_v<typename Scheme::Force, NoForce> &&
                                         has_uniform_rates<typename Scheme::Collision>;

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
        rows().equilibrate_row(storage, view.row,
                               view.template boundary_stencil<radius, Scheme::slots>());
        Mirror{this->scheme(), view}.undo_arrival(storage);
    }
    void observe(const Storage& storage, const View& view, bool all, double* out) const override {
        std::vector<Real> room;
        rows().observe_row(Mirror{this->scheme(), view}.arrived(storage, room), storage.scaling,
                           view.template boundary_stencil<radius, Scheme::slots>(), all, out);
    }

    /// Solid sites collide along with their row. Resetting them keeps them from diverging.
    /// Where a density is held, HeldSites does that. In a plain gas they are just more gas, which
    /// only a sliding plane or a colloid would read, so that now and then is enough.
    void collide(Storage& storage, const View& view, const UpcomingRows& upcoming,
                 RowBooks<Scheme::D>& books,
                 const RestingStep<Scheme::D, Real>& resting) const override {
        const auto& solids = view.boundaries.solids();
        if (solids.is_solid(view.index())) {
            return;
        }
        // The built-in forces read the potential in their stages alone.
        const auto& outside = view.boundaries.outside();
        const bool driven =
            view.boundaries.force().exists() || outside.accelerates() ||
            (outside.has_potential() && !HasOwnForcing<typename Scheme::Force, Lattice>);
        const bool resets = view.boundaries.held() == nullptr && !solids.runs(view.index()).empty();
        const bool seldom = is_plain_gas && resets && !view.boundaries.plane().exists() &&
                            !view.boundaries.has_colloids();
        if (seldom) {
            books.walls = view.boundaries.labels_from(rows().grid.first_site(view.row));
        }
        const auto collide_part = [&](const auto& stencil, Stretch sites) {
            const RowPart part{view.row, sites, view.row, upcoming, view.ahead};
            rows().collide_row(storage, this->source(), part, stencil, books);
        };
        const Mirror mirror{this->scheme(), view};
        mirror.arrive(storage);
        bool done = false;
        if constexpr (is_plain_gas) {
            done = driven && collide_under_uniform_drive(view, collide_part);
        }
        if (!done) {
            view.template cover<radius, Scheme::slots>(driven, collide_part);
        }
        mirror.leave(storage, books);
        if (resting.row != nullptr) {
            RestingKernel<Scheme, Real>::trade(this->scheme(), storage, view, resting);
        }
        if constexpr (Scheme::weighs_links) {
            prepare_crossing(this->scheme(), storage, view);
        }
        constexpr std::uint64_t period = 8;
        if (resets && (!seldom || books.wall_is_spoiled ||
                       (view.step + static_cast<std::uint64_t>(view.ahead)) % period == 0)) {
            view.boundaries.reset_solid(storage, view.row, view.ahead);
        }
    }

    void find_links(const View& view, int x, [[maybe_unused]] std::uint32_t open, double density,
                    OpenLinks<Lattice>& links) const override {
        const auto& boundaries = view.boundaries;
        unroll<Scheme::D>([&](auto axis) {
            links.force[axis] = boundaries.force_row(axis, view.row)[x] +
                                density * boundaries.outside().acceleration(axis, view.index())[x];
        });
        if constexpr (radius < 0) { // An empty site is observed with half of the policy's force.
            const auto m = this->scheme().observe(Neighborhood<Lattice, -1, AnyReader>{},
                                                  Pairs<double, Scheme::Q>{});
            unroll<Scheme::D>([&](auto axis) { links.force[axis] += 2 * m[1 + axis]; });
        } else if constexpr (takes_reservoirs<typename Scheme::Force>) {
            const Neighborhood<Lattice, 1, SiteReader<Scheme::D, Real>> site{{view.bulk, x}};
            double weight = 0;
            unroll<1, Scheme::Q>([&](auto j) {
                if ((open >> j & 1U) != 0) {
                    links.interaction[j] = this->scheme().force().open_link(site, j);
                    links.beside += Lattice::weights[j] * site.density().along(j);
                    weight += Lattice::weights[j];
                }
            });
            links.beside /= weight;
        }
    }

private:
    /// Returns false unless one acceleration or one force density is all that acts on the row.
    FLUCTLB_INLINE bool collide_under_uniform_drive(const View& view,
                                                    const auto& collide_part) const {
        using Space = typename Scheme::Space;
        const auto& force = view.boundaries.force();
        const auto& outside = view.boundaries.outside();
        const Stretch all{0, rows().grid.width()};
        const auto rates = this->scheme().rates(1.0);
        if (!force.exists() && outside.is_uniform(view.index())) {
            const auto gravity = array_of<Scheme::D>(
                [&](auto axis) { return double{*outside.acceleration(axis, view.index())}; });
            collide_part(FallingRow<Space, Real>{gravity, rates}, all);
            return true;
        }
        const double* shear = &rates[Space::first_stress + 1];
        if (force.is_field() || outside.accelerates() ||
            !std::equal(shear + 1, &rates[Space::first_ghost], shear)) {
            return false;
        }
        collide_part(
            PushedRow<Space, Real>{{force.uniform(), 1 / *shear, 1 / rates[Space::first_stress]}},
            all);
        return true;
    }
};

} // namespace fluctlb::detail
