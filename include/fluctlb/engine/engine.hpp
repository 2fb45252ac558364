// Owns the state of a run, and drives the row kernels through the pipeline.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include <fluctlb/engine/initial_state.hpp>
#include <fluctlb/engine/kernels.hpp>
#include <fluctlb/engine/observed_row.hpp>
#include <fluctlb/engine/pipeline.hpp>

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
    using InitialState = std::function<SiteFlow<D>(const Site<D>&)>;

    Engine(const Scheme& scheme, const Site<D>& size)
        : kernels_{scheme, Grid<D, Real>(size), {}}, populations_(grid(), Scheme::carries_offset),
          around_(surroundings_of(Conditions<Lattice, Real>(grid()))), source_(scheme, size),
          pipeline_(scheme, grid(), threads_),
          row_masses_(Scheme::can_rescale_mass ? grid().rows() : 0) {
        set_threads(threads_);
    }

    [[nodiscard]] const Scheme& scheme() const { return kernels_.scheme; }
    [[nodiscard]] const Grid<D, Real>& grid() const { return kernels_.grid; }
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
        pipeline_ = Sweep(scheme(), grid(), threads);
        source_.set_threads(threads);
        bad_sites_.assign(static_cast<std::size_t>(pipeline_.slabs()), {});
        spare_rows_.assign(bad_sites_.size(),
                           std::vector<Real>(static_cast<std::size_t>(grid().width())));
        threads_ = threads;
    }

    /// Calls `state` once for each fluid site, in order. If that throws, the run before it is kept.
    void initialize(const InitialState& state, bool uniform) {
        const auto checked = [&](std::size_t index) {
            const Site<D> site = site_of(index, grid().size);
            const SiteFlow<D> given = state(site);
            require_initial(given, site);
            scheme().require_usable(given.density);
            return given;
        };
        std::vector<SiteFlow<D>> known(uniform ? 1 : holds_a_run() ? grid().sites() : 0);
        double mass = 0;
        for (std::size_t index = 0; index < known.size(); ++index) {
            if (uniform || around_.walls().at(index) == 0) {
                known[index] = checked(index);
                mass += known[index].density;
            }
        }
        if (!known.empty()) { // A colored noise may refuse the mean, so ask before the run is lost.
            source_.set_mean_density(scheme(), mass / static_cast<double>(known.size()));
        }
        around_.plane().rewind();
        start_from(
            [&](std::size_t index) {
                return known.empty() ? checked(index) : known[uniform ? 0 : index];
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
        std::vector<SiteFlow<D>> flow(restart && holds_a_run() ? grid().sites() : 0);
        if (!flow.empty()) {
            observe([&](const ObservedRow& row) {
                for (std::size_t x = 0; x < row.width; ++x) {
                    flow[row.first_site + x] = row.template flow<D>(x);
                }
            });
        }
        change(around_);
        if (!flow.empty()) {
            start_from([&](std::size_t index) { return flow[index]; }, state_);
        }
    }

    void step() {
        require_run();
        source_.begin_step(time());
        pipeline_.run(around_, sum_row(), [this](int slab, const View& view) {
            const double mass = collide(view, bad_sites_[static_cast<std::size_t>(slab)]);
            if constexpr (Scheme::can_rescale_mass) {
                row_masses_[view.index()] = mass;
            }
        });
        failure_ = describe(bad_sites_);
        require_run();
        populations_.stream();
        around_.reflect_and_carry(populations_, kernels_.scaling.reference, spare_rows_);
        ++state_.time;
        state_.couplings = 0;
        rescale_mass();
    }

    /// Shows every row to `observer`, or those that are `wanted` by their index. It works in memory
    /// of its own and changes nothing.
    void observe(const RowObserver& observer, const std::vector<bool>& wanted = {}) const {
        observe_with(observer, wanted, {});
    }

    /// The same, with the stress modes taken halfway through the next collision.
    void observe_midway(const RowObserver& observer) const {
        require_run();
        Source source = source_;
        source.begin_step(time());
        Site<D> one_row{};
        one_row.fill(1);
        one_row[0] = grid().width();
        Storage blank(Grid<D, Real>(one_row), Scheme::carries_offset);
        blank.clear(1);
        std::vector<Storage> copies(bad_sites_.size(), blank);
        observe_with(
            observer, {}, [&](std::size_t slab, Row row, const Bounded& rows, double* out) {
                kernels_.add_half_collision(populations_, copies[slab], source, row, rows, out);
            });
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
        if (!populations_.sums_exceed(state_.densities.lowest / 2 - kernels_.scaling.reference,
                                      [&](std::size_t i) { return around_.walls().at(i) == 0; })) {
            observe([](const ObservedRow& /*row*/) {});
        }
    }

    /// Solid sites show as 0.
    void for_each_stored_row(const std::function<void(std::span<const Real>)>& visit) const {
        std::vector<Real> copy;
        Storage::for_each_row(populations_, [&](std::size_t row, std::span<const Real> values) {
            copy.assign(values.begin(), values.end());
            around_.fill_solid(row, copy.data(), Real{0});
            visit(copy);
        });
    }

    /// Goes on from a saved run. `read` fills the rows in the order of `for_each_stored_row`.
    void restore(const RunState& state, Around around,
                 const std::function<void(std::span<Real>)>& read) {
        source_.set_mean_density(scheme(), state.densities.mean);
        initialized_ = false;
        surround(false, [&](Around& own) { own = std::move(around); });
        populations_.clear(pipeline_.slabs());
        Storage::for_each_row(populations_,
                              [&](std::size_t /*row*/, std::span<Real> to) { read(to); });
        begin(state);
    }

private:
    using BadSites = std::vector<std::optional<BadSite>>;
    using RowAddition = std::function<void(std::size_t, Row, const Bounded&, double*)>;

    [[nodiscard]] auto sum_row() const {
        return [this](Row row, Real* sum, Real* estimate) {
            kernels_.sum_row(populations_, row, sum, estimate);
        };
    }

    /// Solid sites collide along with their row. Resetting them keeps them from diverging.
    double collide(const View& view, std::optional<BadSite>& bad) {
        const std::size_t index = view.index();
        if (around_.solids().is_solid(index)) {
            return 0;
        }
        const Row next{view.row.line,
                       wrap(view.row.layer + pipeline_.depth() + 1, grid().layers())};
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
        RunState state = store_flow<typename Scheme::Space>(populations_, around_, flow_at);
        state.time = clock.time;
        state.couplings = clock.couplings;
        kernels_.scaling = state.scaling;
        source_.set_mean_density(scheme(), state.densities.mean);
        Sweep(scheme(), grid(), threads_, true)
            .run(around_, sum_row(), [this](int /*slab*/, const View& view) {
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

    /// Rows are summed in a fixed order, so the factor does not depend on the threads.
    void rescale_mass() {
        if constexpr (Scheme::can_rescale_mass) {
            if (scheme().force().rescale_mass) {
                const auto stored = static_cast<double>(
                    std::accumulate(row_masses_.begin(), row_masses_.end(), 0.0L));
                Scaling& scaling = kernels_.scaling;
                const double mass =
                    stored + scaling.reference * static_cast<double>(around_.fluid_sites());
                // After a NaN, spreading it over the box would hide the site where it arose.
                scaling.excess = is_positive(mass) ? (state_.stored_mass - stored) / mass : 0;
            }
        }
    }

    void observe_with(const RowObserver& observer, const std::vector<bool>& wanted,
                      const RowAddition& add) const {
        require_run();
        Sweep sweep(scheme(), grid(), threads_);
        const auto pitch = static_cast<std::size_t>(grid().padded_width());
        BadSites bad(bad_sites_.size());
        std::vector<std::vector<double>> rows(bad.size(), std::vector<double>(Scheme::Q * pitch));
        sweep.run(around_, sum_row(), [&](int slab, const View& view) {
            const std::size_t index = view.index();
            if (!wanted.empty() && !wanted[index]) {
                return;
            }
            const auto mine = static_cast<std::size_t>(slab);
            const std::size_t first = grid().first_site(view.row);
            const Bounded vicinity = view.template vicinity<Scheme::radius>();
            double* values = rows[mine].data();
            kernels_.observe_row(populations_, view.row, vicinity, values);
            if (add) {
                add(mine, view.row, vicinity, values);
            }
            around_.fill_solid(index, values, 1.0);
            find_bad_site(bad[mine], values, grid().width(), first);
            for (std::size_t a = 0; a < Scheme::Q; ++a) {
                around_.fill_solid(index, values + a * pitch, 0.0);
            }
            observer({index, first, static_cast<std::size_t>(grid().width()), values, pitch,
                      around_.walls().from(first)});
        });
        if (const std::string failure = describe(bad); !failure.empty()) {
            throw DivergenceError(failure);
        }
    }

    [[nodiscard]] std::string describe(const BadSites& bad_sites) const {
        return describe_divergence(bad_sites, scheme(), grid().size, state_);
    }

    int threads_ = default_threads();
    Kernels<Scheme, Real> kernels_;
    Storage populations_;
    Around around_;
    Source source_;
    Sweep pipeline_;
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
