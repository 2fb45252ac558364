// The sites of held density. Populations stream into them and out as at any other site, and stages
// see a uniform fluid there. In place of the collision they follow boundary/reservoir_site.hpp.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include <fluctlb/boundary/reservoir_site.hpp>
#include <fluctlb/engine/boundaries/held_sites.hpp>
#include <fluctlb/noise/boundary_noise.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
class Reservoirs final : public HeldSites<Lattice, Real> {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t Q = Lattice::size;
    using Base = HeldSites<Lattice, Real>;
    using FindLinks = typename Base::FindLinks;
    using Storage = Populations<Lattice, Real>;
    using Step = BoundaryStep<Lattice, Real>;
    using Pointers = std::array<Real*, Q>;

public:
    FLUCTLB_SETUP Reservoirs(const BoundaryConditions<Lattice, Real>& given,
                             const Grid<D, Real>& layout, const BoundaryTraits& traits)
        : layout_(layout), traits_(traits) {
        const FlagField<Lattice>& walls = given.walls;
        for (int label = 1; label <= walls.count(); ++label) {
            if (walls.wall(static_cast<WallLabel>(label)).is_open()) {
                labels_.push_back(static_cast<WallLabel>(label));
            }
        }
        for (std::size_t n = 0; n < layout.own_rows(); ++n) {
            first_of_row_.push_back(sites_.size());
            for (int x = 0; x < layout.width(); ++x) {
                add_site(given, x, layout.own_row(n));
            }
        }
        first_of_row_.push_back(sites_.size());
        baths_.resize(labels_.size());
    }

    [[nodiscard]] std::unique_ptr<Base> clone() const override {
        return std::make_unique<Reservoirs>(*this);
    }

    [[nodiscard]] std::span<const WallLabel> labels() const override { return labels_; }

    void write_densities(const Storage& populations, const FlagField<Lattice>& walls,
                         const SolidRows<Lattice, Real>& solids, Row row,
                         std::span<Real* const> to) const override {
        for (Real* out : to) {
            for (const SolidRun& run : solids.runs(layout_.index(row))) {
                if (run.held != 0) {
                    std::fill_n(out + run.first, run.count,
                                static_cast<Real>(walls.wall(run.held).density));
                }
            }
            for (const HeldSite& held : sites_of(*this, row)) {
                if (const Real passing = passing_at(populations, row, held); passing != 0) {
                    out[held.x] = passing;
                }
            }
        }
    }

    void begin_step(const Step& step) override {
        kT_ = step.bath.kT;
        for (std::size_t n = 0; n < labels_.size(); ++n) {
            const WallSurface<D>& held = step.conditions.walls.wall(labels_[n]);
            const double kept = 1 - 1 / step.bath.shear_time(held.density);
            baths_[n] = {
                held.density, held.given.velocity,        held.holds_velocity,
                kept,         std::sqrt(1 - kept * kept), step.bath.passing_phase(held.density)};
        }
        noise_.draw(step.bath.seed, step.bath.time, step.threads);
    }

    /// Held sites collide along with their row, and to the guard they look like fluid. So they get
    /// a density that it cannot fault.
    FLUCTLB_KERNEL void collide(Storage& populations, const SolidRows<Lattice, Real>& solids,
                                Row row, const FindLinks& find_links, Action collide_row) override {
        const Pointers p = populations.row(row);
        receive(populations, p, row, find_links);
        const std::size_t index = layout_.index(row);
        const auto runs = solids.is_solid(index) ? std::span<const SolidRun>{} : solids.runs(index);
        const auto reset = [&](Real at_rest) {
            for (const SolidRun& run : runs) {
                Storage::reset(p, run.first, run.first + run.count, at_rest);
            }
        };
        if (traits_.reads_fields) {
            reset(1);
        }
        collide_row();
        reset(0);
        send(p, row);
        for (const HeldSite& held : sites_of(*this, row)) {
            keep_passing(populations, row, held, held.passing);
        }
        if constexpr (D > 2) { // The CPU's own prefetcher loses its way at a held end of a row.
            unroll<4 * Q>([&](auto n) {
                __builtin_prefetch(p[n / 4] + layout_.pitch() +
                                   (n % 4 + 1) * cache_line / sizeof(Real));
            });
        }
        populations.finish_row(p);
    }

    void end_step(const Step& step) const override {
        std::vector<ExactSum> sums(labels_.size());
        for (const HeldSite& held : sites_) {
            sums[held.reservoir].add(held.supplied);
        }
        add_totals(step.supplied, sums, step.collectives);
    }

    void add_arrived(std::span<double> masses, double factor, const Storage& populations,
                     const Collectives& collectives) const override {
        std::vector<ExactSum> sums(labels_.size());
        for (std::size_t n = 0; n < layout_.own_rows(); ++n) {
            const auto p = populations.row(layout_.own_row(n));
            for (const HeldSite& held : sites_of(*this, layout_.own_row(n))) {
                double mass = 0;
                for_each_bit(held.open,
                             [&](std::size_t j) { mass += p[opposites<Lattice>[j]][held.x]; });
                sums[held.reservoir].add(factor * mass);
            }
        }
        add_totals(masses, sums, collectives);
    }

    FLUCTLB_SETUP void
    open_links(Storage& populations, const FlagField<Lattice>& walls, const FlagField<Lattice>* old,
               std::span<const std::array<double, D>> velocities) const override {
        for (std::size_t n = 0; n < layout_.own_rows(); ++n) {
            const Row row = layout_.own_row(n);
            for (const HeldSite& held : sites_of(*this, row)) {
                const Site<D> site = layout_.site_at(held.x, row);
                const double density = walls.wall(labels_[held.reservoir]).density * held.boltzmann;
                const bool is_new = old == nullptr || old->is_closed(old->at(site));
                if (is_new || old->at(site) == 0 || !has_fluid_beside(*old, site)) {
                    populations.at_rest(row)[held.x] = 0;
                    keep_passing(populations, row, held, 0);
                }
                for_each_bit(held.open, [&](std::size_t j) {
                    const Site<D> fluid = moved(site, Lattice::velocities[j]);
                    if (!is_new && old->at(fluid) == 0) {
                        return;
                    }
                    const std::size_t i = opposites<Lattice>[j];
                    const double flow =
                        velocities.empty()
                            ? 0
                            : density *
                                  flow_share<Lattice>(i, velocities[index_of(fluid, layout_.size)]);
                    populations.row(row)[i][held.x] =
                        static_cast<Real>(Lattice::weights[j] *
                                          (at_rest(density, populations.scaling.reference) + flow));
                    populations.at_rest(row)[held.x] +=
                        static_cast<Real>(Lattice::weights[j] * flow / 2);
                });
            }
        }
    }

    void copy_arrived(std::size_t i, Row row, const Real* from, Real* to) const override {
        for (const HeldSite& held : sites_of(*this, row)) {
            if (i == 0 || (i < Q ? (held.open >> opposites<Lattice>[i] & 1U) != 0
                                 : i == Q && traits_.lets_phases_pass)) {
                to[held.x] = from[held.x];
            }
        }
    }

private:
    /// One with an open link.
    struct HeldSite {
        int x;
        std::uint32_t open; ///< bit j: x + c_j is fluid
        std::uint16_t reservoir;
        bool two_sided;
        double boltzmann; ///< its density over the reservoir's
        std::size_t first_link;
        double supplied = 0; ///< in the last step
        Real waiting = 0;    ///< between steps it lies in the place of the rest population
        Real passing = 0; ///< as PassingPhase gives it; it lies in that of the first carried number
    };

    /// A reservoir in this step.
    struct Bath {
        double density;
        std::array<double, D> velocity;
        bool holds_velocity;
        double kept;     ///< of the shear stress, by a collision
        double restored; ///< sqrt(1 - kept^2)
        PassingPhase phase;
    };

    static auto sites_of(auto& self, Row row) {
        const std::size_t n = self.layout_.own_index(row);
        return std::span(self.sites_.data() + self.first_of_row_[n],
                         self.sites_.data() + self.first_of_row_[n + 1]);
    }

    [[nodiscard]] Real passing_at(const Storage& populations, Row row, const HeldSite& held) const {
        return traits_.lets_phases_pass ? populations.carried(0, row)[held.x] : 0;
    }
    void keep_passing(Storage& populations, Row row, const HeldSite& held, Real density) const {
        if (traits_.lets_phases_pass) {
            populations.carried(0, row)[held.x] = density;
        }
    }

    FLUCTLB_INLINE static void with_links(const HeldSite& held, const auto& use) {
        if (held.open == FaceLinks<Lattice, 1>::bits) {
            use(FaceLinks<Lattice, 1>{});
        } else if (held.open == FaceLinks<Lattice, -1>::bits) {
            use(FaceLinks<Lattice, -1>{});
        } else {
            use(AnyLinks{held.open});
        }
    }

    /// Before the row's collision, which overwrites what has arrived.
    FLUCTLB_INLINE void receive(const Storage& populations, const Pointers& p, Row row,
                                const FindLinks& find_links) {
        for (HeldSite& held : sites_of(*this, row)) {
            OpenLinks<Lattice> links;
            links.force = {};
            const double passing = passing_at(populations, row, held);
            const double density =
                passing != 0 ? passing : baths_[held.reservoir].density * held.boltzmann;
            if (find_links) {
                find_links(held.x, held.open, density, links);
            }
            with_links(held, [&](auto open) {
                answer(held, open, links, p, density, populations.scaling.reference);
            });
        }
    }

    /// After it. These few sites lie out of the order that the CPU expects, so in 3D it asks for
    /// the next row's.
    FLUCTLB_INLINE void send(const Pointers& p, Row row) const {
        for (const HeldSite& held : sites_of(*this, row)) {
            const auto put = [&](std::size_t i, Real value) {
                p[i][held.x] = value;
                if constexpr (D > 2) {
                    prefetch(p[i] + held.x + layout_.pitch());
                }
            };
            const Real* sent = &sent_[held.first_link];
            put(0, held.waiting);
            with_links(held, [&](auto open) {
                open.for_each([&](std::size_t j) { put(opposites<Lattice>[j], *sent++); });
            });
        }
    }

    /// Works out what a site will send.
    template <class Links>
    FLUCTLB_INLINE void answer(HeldSite& held, Links open, const OpenLinks<Lattice>& links,
                               const Pointers& p, double density, double reference) {
        const Bath& bath = baths_[held.reservoir];
        ReservoirSite<Lattice, Links> site;
        site.open = open;
        site.density = density;
        site.kT = kT_;
        const double isotropic = at_rest(site.density, reference);
        const auto variates = noise_.entry(static_cast<std::size_t>(&held - sites_.data()));
        std::array<double, Q> leaving;
        double supplied = 0;
        open.for_each([&](std::size_t j) {
            const double w = Lattice::weights[j];
            const OpenLink<double> link = traits_.reads_fields
                                              ? links.interaction[j]
                                              : OpenLink<double>{0, 0, w * site.density};
            const double common =
                w * (isotropic + 0.5 / cs2 * phase(links.force, Lattice::velocities[j]));
            const double f = p[opposites<Lattice>[j]][held.x];
            supplied += (link.arriving - link.leaving) - f; // The fluid's end gains the first.
            site.p[j] = f - (common + link.arriving);
            leaving[j] = common + link.leaving;
            site.weights[j] = link.weight;
            site.kicks[j] = std::sqrt(link.weight * (kT_ * (1 / cs2))) * variates[j];
        });
        held.waiting = held.passing = 0;
        if (bath.holds_velocity) {
            site.hold_all(bath.velocity);
        } else if (held.two_sided) {
            site.hold_density_by_link();
        } else {
            held.waiting =
                static_cast<Real>(site.hold_density(bath.kept, bath.restored, p[0][held.x]));
            if (traits_.lets_phases_pass) {
                held.passing =
                    static_cast<Real>(bath.phase.next(density, links.beside, site.outflow));
            }
        }
        Real* sent = &sent_[held.first_link];
        open.for_each([&](std::size_t j) {
            *sent = static_cast<Real>(site.p[j] + leaving[j]);
            supplied += *sent++;
        });
        held.supplied = supplied;
    }

    /// A stored population at rest, over its w_i.
    [[nodiscard]] double at_rest(double density, double reference) const {
        return traits_.weighs_links ? 0 : density - reference;
    }

    static bool has_fluid_beside(const FlagField<Lattice>& walls, const Site<D>& site) {
        return std::ranges::any_of(Lattice::velocities,
                                   [&](const Site<D>& c) { return walls.at(moved(site, c)) == 0; });
    }

    void add_site(const BoundaryConditions<Lattice, Real>& given, int x, Row row) {
        const std::size_t index = layout_.first_site(row) + static_cast<std::size_t>(x);
        const WallLabel label = given.walls.at(index);
        if (label == 0 || given.walls.is_closed(label)) {
            return;
        }
        HeldSite held{
            x,
            0,
            static_cast<std::uint16_t>(std::ranges::find(labels_, label) - labels_.begin()),
            false,
            traits_.reads_fields ? 1 : given.boltzmann_factor(index),
            sent_.size()};
        for (std::size_t j = 1; j < Q; ++j) {
            if (given.walls.at(moved(layout_.site_at(x, row), Lattice::velocities[j])) == 0 &&
                given.walls.closing(layout_.site_at(x, row), Lattice::velocities[j]) == 0) {
                held.two_sided = held.two_sided || (held.open >> opposites<Lattice>[j] & 1U) != 0;
                held.open |= 1U << j;
                sent_.push_back(0);
            }
        }
        if (held.open != 0) {
            sites_.push_back(held);
            noise_.add(index_of(layout_.whole_site(x, row), layout_.whole()), 0);
        }
    }

    void add_totals(std::span<double> masses, const std::vector<ExactSum>& sums,
                    const Collectives& collectives) const {
        for (std::size_t n = 0; n < labels_.size(); ++n) {
            masses[labels_[n]] += sums[n].total(collectives);
        }
    }

    Grid<D, Real> layout_;
    BoundaryTraits traits_;
    std::vector<WallLabel> labels_;
    std::vector<HeldSite> sites_;
    std::vector<std::size_t> first_of_row_; ///< for each own row, and one more
    BoundaryNoise noise_;                   ///< an entry for each site
    std::vector<Bath> baths_;
    std::vector<Real> sent_;
    double kT_ = 0;
};

} // namespace fluctlb::detail
