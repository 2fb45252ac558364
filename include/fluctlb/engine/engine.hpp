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

#include <fluctlb/core/cloned.hpp>
#include <fluctlb/engine/crossings.hpp>
#include <fluctlb/engine/initial_state.hpp>
#include <fluctlb/engine/observation.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
class Engine {
    static constexpr std::size_t D = Lattice::dimension;
    using Sweep = Pipeline<Lattice, Real>;
    using View = RowView<Lattice, Real>;

public:
    using Stored = Real;
    using Work = RowWork<Lattice, Real>;
    using BoundedCollision = typename Work::BoundedCollision;
    using Storage = Populations<Lattice, Real>;
    using Around = Surroundings<Lattice, Real>;
    using InitialState = FunctionRef<SiteFlow<D>(const Site<D>&)>;

    /// Copies of a solver share the division, which never changes. Every rank must get to the end.
    FLUCTLB_SETUP Engine(Storage populations, std::unique_ptr<Work> work,
                         std::shared_ptr<const Division<D>> part)
        : part_(std::move(part)), work_(std::move(work)), traits_(work_->traits()),
          around_(Grid<D, Real>(part_->layout)), populations_(std::move(populations)),
          pipeline_(work_->plan(false), *part_, threads_), crossings_(*part_),
          row_masses_(traits_.rescales_mass ? grid().own_rows() : 0),
          bad_sites_(static_cast<std::size_t>(slabs())) {
        peers().require_memory(populations_.bytes());
        work_->set_threads(threads_);
        peers().meet("a new engine");
    }

    [[nodiscard]] const Work& work() const { return *work_; }
    [[nodiscard]] const SchemeTraits& traits() const { return traits_; }
    [[nodiscard]] const Grid<D, Real>& grid() const { return around_.grid(); }
    [[nodiscard]] const Division<D>& division() const { return *part_; }
    [[nodiscard]] const Peers& peers() const { return part_->peers; }
    [[nodiscard]] const Around& around() const { return around_; }
    [[nodiscard]] const Storage& populations() const { return populations_; }
    [[nodiscard]] Storage& populations() { return populations_; }
    [[nodiscard]] int threads() const { return threads_; }
    /// The threads that get work.
    [[nodiscard]] int slabs() const { return pipeline_.slabs(); }
    [[nodiscard]] std::uint64_t time() const { return state_.time; }
    [[nodiscard]] bool holds_a_run() const { return initialized_ && failure_.empty(); }

    [[nodiscard]] RunState state() const {
        RunState now = state_;
        now.scaling = populations_.scaling;
        return now;
    }

    void set_time(std::uint64_t time) { state_.time = time; }
    void count_coupling() { ++state_.couplings; }

    FLUCTLB_SETUP void set_threads(int threads) {
        pipeline_ = Sweep(work_->plan(false), *part_, threads);
        work_->set_threads(threads);
        bad_sites_.resize(static_cast<std::size_t>(slabs()));
        spare_rows_.resize(grid().sites_in(bad_sites_.size()));
        threads_ = threads;
    }

    /// Calls `state` once for each own fluid site, in order. If that throws, the old run is kept.
    FLUCTLB_SETUP void initialize(const InitialState& state, bool uniform) {
        const auto checked = [&](const Site<D>& site) {
            const SiteFlow<D> given = state(site);
            require_initial(given, site);
            work_->require_usable(given.density);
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
            work_->set_mean_density(mass / static_cast<double>(known.size()));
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
        return {grid(), std::move(given), traits_.reads_fields};
    }

    /// With `restart`, a run goes on from the density and velocity that it had before the change,
    /// in local equilibrium. Only programs that call this compile the step's work at boundaries.
    void surround(BoundedCollision collision, bool restart, FunctionRef<void(Around&)> change) {
        spare_rows_.resize(grid().sites_in(bad_sites_.size()));
        collide_bounded_ = collision;
        finish_streaming_ = &Around::reflect_and_carry;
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

    [[gnu::noinline]] void step() {
        require_run();
        work_->begin_step(time());
        pipeline_.run(
            *part_, around_, work_->summing(populations_),
            [this](int slab, const View& view) { collide(static_cast<std::size_t>(slab), view); },
            [this] { crossings_.send(*part_, populations_, slabs()); });
        populations_.stream();
        if (!peers().alone()) {
            crossings_.receive(*part_, populations_, slabs());
        }
        if (const auto bad = first_bad_site(bad_sites_, peers())) {
            failure_ = describe(*bad);
        }
        require_run();
        if (finish_streaming_ != nullptr) {
            (around_.*finish_streaming_)(populations_, slabs(), spare_rows_.data());
        }
        ++state_.time;
        state_.couplings = 0;
        if (traits_.rescales_mass) {
            rescale_mass();
        }
    }

    /// Shows every own row to `observer`, or those that are `wanted` by their index in the block.
    void observe(const RowObserver& observer, const std::vector<bool>& wanted = {},
                 const typename Observation<Lattice, Real>::Addition& add = {}) const {
        require_run();
        const Observation<Lattice, Real> look{*work_, populations_, around_, *part_, slabs()};
        if (const auto bad = look.show(observer, wanted, add)) {
            throw DivergenceError(describe(*bad));
        }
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
        const double bound = state_.densities.lowest / 2 - populations_.scaling.reference;
        const auto is_fluid = [&](std::size_t index) { return around_.walls().at(index) == 0; };
        if (peers().any(!populations_.sums_exceed(bound, is_fluid))) {
            observe([](const ObservedRow& /*row*/) {});
        }
    }

    /// Goes on from a saved run, whose arrays `read` fills in.
    void restore(BoundedCollision collision, const RunState& state, Around around,
                 FunctionRef<void(Storage&)> read) {
        work_->set_mean_density(state.densities.mean);
        surround(collision, false, [&](Around& own) { own = std::move(around); });
        initialized_ = false;
        populations_.clear(slabs());
        read(populations_);
        peers().meet("a restored run");
        begin(state);
    }

private:
    void collide(std::size_t slab, const View& view) {
        const Row next = pipeline_.next_summed(view.row);
        const double mass =
            collide_bounded_ != nullptr
                ? collide_bounded_(*work_, populations_, view, next, bad_sites_[slab])
                : work_->collide(populations_, view, next, bad_sites_[slab]);
        if (traits_.rescales_mass) {
            row_masses_[grid().own_index(view.row)] = mass;
        }
    }

    /// The run goes on from the time of `clock`.
    FLUCTLB_SETUP void start_from(const FlowAt<D>& flow_at, const RunState& clock) {
        initialized_ = false;
        populations_.clear(slabs());
        RunState state = store_flow(populations_, around_, peers(), flow_at);
        state.time = clock.time;
        state.couplings = clock.couplings;
        populations_.scaling = state.scaling;
        work_->set_mean_density(state.densities.mean);
        Sweep sweep(work_->plan(true), *part_, threads_);
        peers().meet("the first equilibrium");
        sweep.run(
            *part_, around_, work_->summing(populations_),
            [this](int /*slab*/, const View& view) { work_->equilibrate(populations_, view); });
        begin(state);
    }

    void begin(const RunState& state) {
        std::fill(bad_sites_.begin(), bad_sites_.end(), std::nullopt);
        state_ = state;
        populations_.scaling = state.scaling;
        failure_.clear();
        initialized_ = true;
    }

    void rescale_mass() {
        ExactSum rows;
        for (const double mass : row_masses_) {
            rows.add(mass);
        }
        const double stored = rows.total(peers());
        Scaling& scaling = populations_.scaling;
        const double mass =
            stored + scaling.reference * static_cast<double>(around_.walls().fluid_sites());
        // After a NaN, spreading it over the box would hide the site where it arose.
        scaling.excess = is_positive(mass) ? (state_.stored_mass - stored) / mass : 0;
    }

    [[nodiscard]] std::string describe(const BadSite& bad) const {
        return text("fluctlb: the run diverged at step ", time(), ": the density at site ",
                    site_of(bad.index, grid().whole()), " is ", bad.density,
                    ", but must be finite and above 0. Likely cause: ",
                    work_->likely_cause(state_.densities), ".");
    }

    int threads_ = default_threads();
    std::shared_ptr<const Division<D>> part_;
    Cloned<Work> work_;
    SchemeTraits traits_;
    Around around_;
    Storage populations_;
    Sweep pipeline_;
    Crossings<Lattice, Real> crossings_;
    std::vector<double> row_masses_;
    BadSites bad_sites_;
    std::vector<Real> spare_rows_; ///< one for each slab
    BoundedCollision collide_bounded_ = nullptr;
    void (Around::*finish_streaming_)(Storage&, int, Real*) = nullptr;
    RunState state_; ///< but for the scaling, which the populations hold
    bool initialized_ = false;
    std::string failure_;
};

} // namespace fluctlb::detail
