// Owns the state of a run, and drives the row kernels through the pipeline. No policy enters it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include <fluctlb/engine/boundaries/resting_sites.hpp>
#include <fluctlb/engine/driver/initial_state.hpp>
#include <fluctlb/engine/driver/moving_bodies.hpp>
#include <fluctlb/engine/driver/observation.hpp>
#include <fluctlb/engine/driver/wavefront.hpp>
#include <fluctlb/engine/storage/population_exchange.hpp>
#include <fluctlb/support/cloned.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
class Engine {
    static constexpr std::size_t D = Lattice::dimension;
    using View = RowView<Lattice, Real>;

public:
    using Stored = Real;
    using Kernels = KernelInterface<Lattice, Real>;
    using MakeBounded = typename Kernels::MakeBounded;
    using Storage = Populations<Lattice, Real>;
    using Boundaries = BoundaryHandling<Lattice, Real>;
    using Bodies = MovingBodies<Lattice, Real>;
    using Addition = typename Observation<Lattice, Real>::Addition;
    using InitialState = FunctionRef<SiteFlow<D>(const Site<D>&)>;
    using MakeKernels = FunctionRef<std::unique_ptr<Kernels>(const RowLayout<D>&)>;

    /// The whole box in this process.
    Engine(const Site<D>& size, std::size_t stored_numbers, MakeKernels make_kernels);
    /// One rank's block, with a halo this many rows deep. Every rank must get to its end.
    Engine(const Site<D>& size, std::size_t stored_numbers, MakeKernels make_kernels,
           const Ranks& ranks, int halo_depth);
    Engine(const Engine&);
    Engine(Engine&&) noexcept;
    Engine& operator=(const Engine&);
    Engine& operator=(Engine&&) noexcept;
    ~Engine();

    [[nodiscard]] const Kernels& kernels() const { return *kernels_; }
    [[nodiscard]] const SchemeTraits& traits() const { return traits_; }
    [[nodiscard]] const Grid<D, Real>& grid() const { return boundaries_.grid(); }
    [[nodiscard]] const Decomposition<D>& domain() const { return *domain_; }
    [[nodiscard]] const Collectives& collectives() const { return domain_->collectives; }
    [[nodiscard]] const Boundaries& boundaries() const { return boundaries_; }
    [[nodiscard]] const Storage& populations() const { return populations_; }
    [[nodiscard]] Storage& populations() { return populations_; }
    [[nodiscard]] const RestingSites<Lattice, Real>& resting() const { return resting_; }
    [[nodiscard]] RestingSites<Lattice, Real>& resting() { return resting_; }
    /// Null without colloids.
    [[nodiscard]] const Bodies* bodies() const { return bodies_ ? &**bodies_ : nullptr; }
    [[nodiscard]] Bodies* bodies() { return bodies_ ? &**bodies_ : nullptr; }
    /// A change of the boundaries must follow.
    void set_bodies(std::unique_ptr<Bodies> bodies) {
        bodies ? void(bodies_.emplace(std::move(bodies))) : bodies_.reset();
    }
    [[nodiscard]] double mean_density() const { return state_.densities.mean; }
    [[nodiscard]] int threads() const { return threads_; }
    /// The threads that get work.
    [[nodiscard]] int slabs() const { return pipeline_.slabs(); }
    [[nodiscard]] std::uint64_t time() const { return state_.time; }
    [[nodiscard]] std::uint64_t noise_step() const { return state_.noise_step(); }
    [[nodiscard]] double restored_mass() const { return state_.restored_mass; }
    [[nodiscard]] const RunStart& run_start() const { return state_.start; }
    [[nodiscard]] bool holds_a_run() const { return initialized_ && failure_.empty(); }

    [[nodiscard]] RunState state() const {
        RunState now = state_;
        now.scaling = populations_.scaling;
        return now;
    }

    [[nodiscard]] bool has_stepped() const { return state_.stepped; }
    /// Whether the populations hold more than `initialize` put there.
    [[nodiscard]] bool is_under_way() const {
        return holds_a_run() && (state_.stepped || state_.thermalized);
    }
    /// A measurement may fill them in too, so that the next wall's costs nothing.
    [[nodiscard]] KeptWallForces& kept_wall_forces() const { return state_.wall_forces; }
    [[nodiscard]] std::mutex& measuring() const { return *measuring_; }
    /// By label, the mass that each reservoir has given the fluid.
    [[nodiscard]] std::vector<double> supplied() const;
    void set_supplied(std::vector<double> masses);

    /// A solver that was moved from has no box.
    [[nodiscard]] bool exists() const { return domain_ != nullptr; }

    void mark_thermalized() { state_.thermalized = true; }
    void set_time(std::uint64_t time) { state_.time = time; }
    void count_coupling() { ++state_.couplings; }
    void set_threads(int threads);

    /// Calls `state` once for each own fluid site, in order. If that throws, the old run is kept.
    /// So it is if `check` throws, which a transported field gives to see all values first.
    void initialize(const InitialState& state, bool uniform,
                    FunctionRef<void(const std::vector<SiteFlow<D>>&)> check);
    /// Goes on from a saved run, whose arrays `read` fills in.
    void restore(MakeBounded make_bounded, const RunState& state, Boundaries boundaries,
                 std::unique_ptr<Bodies> bodies, FunctionRef<void(Storage&)> read);
    /// Starts from local equilibrium again, with the clock as it is.
    void restart(const FlowAt<D>& flow_at) { start_from(flow_at, state_); }
    /// With `restart`, a run that is not yet under way keeps its density and velocity. It then does
    /// not matter whether the change or `initialize` came first.
    void change_boundaries(MakeBounded make_bounded, bool restart,
                           FunctionRef<void(Boundaries&)> change);
    /// For the same policies with other options.
    void change_kernels(Cloned<Kernels> kernels);
    /// Says so, if the noise is too strong for the fluctuations to be right.
    void tell_of_inaccuracy();
    /// Takes the mass that the populations now hold as the one to keep.
    void recount_mass();

    void step(std::int64_t count);

    /// Shows `observer` the conserved moments of every own row, or of those that are `wanted` by
    /// their index in the block.
    void observe(const RowObserver& observer, const std::vector<bool>& wanted = {}) const {
        show({observer, wanted, false, {}});
    }
    /// The same with the moments that relax.
    void observe_all_moments(const RowObserver& observer, const Addition& add = {}) const {
        show({observer, {}, true, add});
    }

    /// What `initialize` would need to give the fluid this flow.
    [[nodiscard]] std::vector<SiteFlow<D>> own_flow() const;

    void require_run() const;
    /// Throws if the last step diverged, which otherwise only the next would notice.
    void require_sound_densities() const;

private:
    using Domain = std::shared_ptr<const Decomposition<D>>;

    Engine(Domain domain, std::size_t stored_numbers, MakeKernels make_kernels);
    void attach_bodies(bool new_options = false) {
        if (bodies_) {
            bodies()->attach(*this, boundaries_, new_options);
        }
    }
    void show(const typename Observation<Lattice, Real>::Request& request) const;
    void choose_options(const RunStart& start);
    void adopt_plan();
    /// Only the `last` of the steps need leave what the forces on walls are read from.
    void step_once(bool last);
    [[nodiscard]] RestingStep<D, Real> resting_step(Row row, const NoiseKeys& keys, bool records);
    /// Null if each step needs the whole box to have had the one before.
    [[nodiscard]] std::optional<Wavefront> wavefront() const;
    /// Makes as many of the steps as one trip can, and returns their number.
    int step_in_one_trip(const Wavefront& wavefront, std::int64_t count);
    /// The collision, and any rules.
    [[nodiscard]] int passes_in_a_step() const { return boundaries_.walls().empty() ? 1 : 2; }
    /// Ends the run if any rank has found a bad site.
    void fail_on(const BadSites& found);
    void count_step();
    void collide(std::size_t slab, const View& view, const RestingStep<D, Real>& resting);
    /// The run goes on from the time of `clock`.
    void start_from(const FlowAt<D>& flow_at, const RunState& clock);
    void begin(const RunState& state);
    [[nodiscard]] double total_of_rows(std::size_t column) const;
    [[nodiscard]] std::size_t row_total_count() const {
        return traits_.rescales_mass || traits_.conserves_momentum ? (1 + D) * grid().own_rows()
                                                                   : 0;
    }
    void rescale_mass();
    /// The net force along an axis that walls or a potential can have caused.
    [[nodiscard]] double sink(std::size_t axis) const {
        const double per_density =
            traits_.conserves_momentum ? boundaries_.sinks()[axis] : unbounded_sink;
        return per_density == unbounded_sink ? per_density
                                             : 2 * state_.densities.highest * per_density;
    }
    [[nodiscard]] std::string describe(const BadSite& bad) const;

    int threads_;
    Domain domain_;       ///< copies of a solver share it
    Storage populations_; ///< first, since it refuses a box that is too large for the memory
    Cloned<Kernels> kernels_;
    SchemeTraits traits_;
    Boundaries boundaries_;
    RestingSites<Lattice, Real> resting_;
    std::optional<Cloned<Bodies>> bodies_;
    Pipeline<Lattice, Real> pipeline_;
    PopulationExchange<Lattice, Real> exchange_;
    std::vector<double> row_totals_; ///< each own row's mass, and then its gain of momentum
    std::array<double, D> acceleration_{};
    BadSites bad_sites_;
    bool bounded_ = false; ///< whether the kernels know boundaries
    RunState state_;       ///< but for the scaling, which the populations hold
    bool seed_is_unused_ = true;
    std::shared_ptr<std::mutex> measuring_ = std::make_shared<std::mutex>();
    bool has_told_ = false;
    bool initialized_ = false;
    std::string failure_;
};

} // namespace fluctlb::detail
