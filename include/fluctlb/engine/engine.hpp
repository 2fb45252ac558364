// Owns the state of a run, and drives the row kernels through the pipeline.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include <fluctlb/engine/crossings.hpp>
#include <fluctlb/engine/initial_state.hpp>
#include <fluctlb/engine/observation.hpp>

namespace fluctlb::detail {

template <class Scheme, class Real>
class Engine {
    static constexpr std::size_t D = Scheme::D;
    using Sweep = Pipeline<typename Scheme::Lattice, Real>;
    using Source = VariateSource<Scheme, Real>;
    using View = RowView<typename Scheme::Lattice, Real>;
    using Bounded = Vicinity<D, Real, Scheme::radius>;

public:
    using Lattice = typename Scheme::Lattice;
    using Stored = Real;
    using Storage = Populations<Lattice, Real>;
    using Around = Surroundings<Lattice, Real>;
    static constexpr std::size_t stored_arrays = Scheme::Q + (Scheme::carries_offset ? 1 : 0);
    using InitialState = FunctionRef<SiteFlow<D>(const Site<D>&)>;

    /// Copies of a solver share the division, which never changes. Every rank must get to the end.
    Engine(const Scheme& scheme, std::shared_ptr<const Division<D>> part)
        : part_(std::move(part)), kernels_{scheme, Grid<D, Real>(part_->layout), {}},
          populations_(grid(), Scheme::carries_offset),
          around_(surroundings_of(Conditions<Lattice, Real>(grid()))),
          source_(scheme, grid().whole()), pipeline_(scheme, *part_, threads_), crossings_(*part_),
          row_masses_(Scheme::can_rescale_mass ? grid().own_rows() : 0) {
        peers().require_memory(populations_.bytes());
        set_threads(threads_);
        peers().meet("a new engine");
    }

    [[nodiscard]] const Scheme& scheme() const { return kernels_.scheme; }
    [[nodiscard]] const Grid<D, Real>& grid() const { return kernels_.grid; }
    [[nodiscard]] const Division<D>& division() const { return *part_; }
    [[nodiscard]] const Peers& peers() const { return part_->peers; }
    [[nodiscard]] const Around& around() const { return around_; }
    [[nodiscard]] const Storage& populations() const { return populations_; }
    [[nodiscard]] Storage& populations() { return populations_; }
    [[nodiscard]] int threads() const { return threads_; }
    [[nodiscard]] std::uint64_t time() const { return state_.time; }
    [[nodiscard]] bool holds_a_run() const { return initialized_ && failure_.empty(); }

    [[nodiscard]] RunState state() const {
        RunState now = state_;
        now.scaling = kernels_.scaling;
        return now;
    }

    void set_time(std::uint64_t time) { state_.time = time; }
    void count_coupling() { ++state_.couplings; }

    void set_threads(int threads) {
        pipeline_ = Sweep(scheme(), *part_, threads);
        source_.set_threads(threads);
        bad_sites_.assign(static_cast<std::size_t>(pipeline_.slabs()), {});
        spare_rows_.assign(bad_sites_.size(),
                           std::vector<Real>(static_cast<std::size_t>(grid().width())));
        threads_ = threads;
    }

    /// Calls `state` once for each own fluid site, in order. If that throws, the old run is kept.
    void initialize(const InitialState& state, bool uniform) {
        const auto checked = [&](const Site<D>& site) {
            const SiteFlow<D> given = state(site);
            require_initial(given, site);
            scheme().require_usable(given.density);
            return given;
        };
        std::vector<SiteFlow<D>> known;
        if (uniform) {
            known = {checked(grid().block().first)};
        } else if (holds_a_run()) {
            known.resize(grid().own_sites());
            grid().for_each_own_site([&](const Site<D>& site, std::size_t held, std::size_t own) {
                known[own] = around_.walls().at(held) == 0 ? checked(site) : SiteFlow<D>{};
            });
        }
        if (!known.empty()) { // A colored noise may refuse the mean, so ask before the run is lost.
            double mass = 0;
            for (const SiteFlow<D>& flow : known) {
                mass += flow.density;
            }
            source_.set_mean_density(scheme(), mass / static_cast<double>(known.size()));
        }
        peers().meet("a new run");
        around_.plane().rewind();
        start_from(
            [&](const Site<D>& site, std::size_t own) {
                return known.empty() ? checked(site) : known[uniform ? 0 : own];
            },
            {});
    }

    [[nodiscard]] Around surroundings_of(Conditions<Lattice, Real> given) const {
        return {grid(), std::move(given), Scheme::radius >= 0};
    }

    /// Calls change(surroundings). With `restart`, a run goes on from the density and velocity that
    /// it had, in local equilibrium. Only programs that call this compile the second collision.
    template <class Change>
    void surround(bool restart, const Change& change) {
        collide_bounded_ = &Kernels<Scheme, Real>::template collide_row<Bounded>;
        std::vector<SiteFlow<D>> flow(restart && holds_a_run() ? grid().own_sites() : 0);
        if (!flow.empty()) {
            observe([&](const ObservedRow& row) {
                for (std::size_t x = 0; x < row.width; ++x) {
                    flow[row.first_site + x] = row.template flow<D>(x);
                }
            });
        }
        peers().meet("new surroundings");
        change(around_);
        if (!flow.empty()) {
            start_from([&](const Site<D>& /*site*/, std::size_t own) { return flow[own]; }, state_);
        }
    }

    void step() {
        require_run();
        source_.begin_step(time());
        pipeline_.run(
            *part_, around_, kernels_.summing(populations_),
            [this](int slab, const View& view) {
                const double mass = collide(view, bad_sites_[static_cast<std::size_t>(slab)]);
                if constexpr (Scheme::can_rescale_mass) {
                    row_masses_[grid().own_index(view.row)] = mass;
                }
            },
            [this] { crossings_.send(*part_, populations_, pipeline_.slabs()); });
        populations_.stream();
        if (!peers().alone()) {
            crossings_.receive(*part_, populations_, pipeline_.slabs());
        }
        failure_ = describe(first_bad_site(bad_sites_, peers()));
        require_run();
        around_.reflect_and_carry(populations_, kernels_.scaling.reference, spare_rows_);
        ++state_.time;
        state_.couplings = 0;
        rescale_mass();
    }

    /// Shows every own row to `observer`, or those that are `wanted` by their index in the block.
    void observe(const RowObserver& observer, const std::vector<bool>& wanted = {}) const {
        require_none(observation().show(observer, wanted));
    }

    /// The same, with the stress modes taken halfway through the next collision.
    void observe_midway(const RowObserver& observer) const {
        require_none(observation().show_midway(observer, source_, time()));
    }

    void require_run() const {
        if (!initialized_) {
            throw std::logic_error("fluctlb: the fluid has no state yet. Call initialize first.");
        }
        if (!failure_.empty()) {
            throw DivergenceError(failure_);
        }
    }

    /// Throws if the last step diverged, which otherwise only the next would notice. A measurement
    /// takes memory, so it is made only if some population sum is suspect.
    void require_sound_densities() const {
        require_run();
        const double bound = state_.densities.lowest / 2 - kernels_.scaling.reference;
        const auto is_fluid = [&](std::size_t index) { return around_.walls().at(index) == 0; };
        if (peers().any(!populations_.sums_exceed(bound, is_fluid))) {
            observe([](const ObservedRow& /*row*/) {});
        }
    }

    /// Goes on from a saved run, whose arrays `read` fills in.
    void restore(const RunState& state, Around around, FunctionRef<void(Storage&)> read) {
        source_.set_mean_density(scheme(), state.densities.mean);
        surround(false, [&](Around& own) { own = std::move(around); });
        initialized_ = false;
        populations_.clear(pipeline_.slabs());
        read(populations_);
        peers().meet("a restored run");
        begin(state);
    }

private:
    /// Solid sites collide along with their row. Resetting them keeps them from diverging.
    double collide(const View& view, std::optional<BadSite>& bad) {
        const std::size_t index = view.index();
        if (around_.solids().is_solid(index)) {
            return 0;
        }
        const Row next = pipeline_.next_summed(view.row);
        const auto part = [&](Stretch sites) { return RowPart{view.row, sites, view.row, next}; };
        double mass = 0;
        view.template cover<Scheme::radius>(
            around_.force().exists(),
            [&](Stretch sites) {
                mass += kernels_.collide_row(populations_, source_, part(sites), view.window, bad);
            },
            [&](const Bounded& rows, Stretch sites) {
                mass += (kernels_.*collide_bounded_)(populations_, source_, part(sites), rows, bad);
            });
        if (!around_.solids().runs(index).empty()) {
            around_.reset_solid(populations_, view.row);
        }
        return mass;
    }

    /// The run goes on from the time of `clock`.
    void start_from(const FlowAt<D>& flow_at, const RunState& clock) {
        initialized_ = false;
        populations_.clear(pipeline_.slabs());
        RunState state =
            store_flow<typename Scheme::Space>(populations_, around_, peers(), flow_at);
        state.time = clock.time;
        state.couplings = clock.couplings;
        kernels_.scaling = state.scaling;
        source_.set_mean_density(scheme(), state.densities.mean);
        Sweep sweep(scheme(), *part_, threads_, true);
        peers().meet("the first equilibrium");
        sweep.run(*part_, around_, kernels_.summing(populations_),
                  [this](int /*slab*/, const View& view) {
                      kernels_.equilibrate_row(populations_, view.row,
                                               view.template vicinity<Scheme::radius>());
                  });
        begin(state);
    }

    void begin(const RunState& state) {
        std::fill(bad_sites_.begin(), bad_sites_.end(), std::nullopt);
        state_ = state;
        kernels_.scaling = state.scaling;
        failure_.clear();
        initialized_ = true;
    }

    void rescale_mass() {
        if constexpr (Scheme::can_rescale_mass) {
            if (scheme().force().rescale_mass) {
                ExactSum rows;
                std::ranges::for_each(row_masses_, [&](double mass) { rows.add(mass); });
                const double stored = rows.total(peers());
                Scaling& scaling = kernels_.scaling;
                const double mass =
                    stored + scaling.reference * static_cast<double>(around_.walls().fluid_sites());
                // After a NaN, spreading it over the box would hide the site where it arose.
                scaling.excess = is_positive(mass) ? (state_.stored_mass - stored) / mass : 0;
            }
        }
    }

    [[nodiscard]] Observation<Scheme, Real> observation() const {
        require_run();
        return {kernels_, populations_, around_, *part_, pipeline_.slabs()};
    }

    [[nodiscard]] std::string describe(const std::optional<BadSite>& bad) const {
        return describe_divergence(bad, scheme(), grid().whole(), state_);
    }

    void require_none(const std::optional<BadSite>& bad) const {
        if (bad) {
            throw DivergenceError(describe(bad));
        }
    }

    int threads_ = default_threads();
    std::shared_ptr<const Division<D>> part_;
    Kernels<Scheme, Real> kernels_;
    Storage populations_;
    Around around_;
    Source source_;
    Sweep pipeline_;
    Crossings<Lattice, Real> crossings_;
    std::vector<double> row_masses_;
    std::vector<std::vector<Real>> spare_rows_;
    BadSites bad_sites_;
    double (Kernels<Scheme, Real>::*collide_bounded_)(Storage&, const Source&, const RowPart&,
                                                      const Bounded&,
                                                      std::optional<BadSite>&) const = nullptr;

    RunState state_; ///< but for the scaling, which the kernels hold
    bool initialized_ = false;
    std::string failure_;
};

} // namespace fluctlb::detail
