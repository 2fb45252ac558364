// Owns the state of a run, and drives the row kernels through the pipeline. No policy enters it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <fluctlb/engine/driver/initial_state.hpp>
#include <fluctlb/engine/driver/moving_bodies.hpp>
#include <fluctlb/engine/driver/observation.hpp>
#include <fluctlb/engine/driver/wavefront.hpp>
#include <fluctlb/engine/storage/population_exchange.hpp>
#include <fluctlb/lattice/thermal_energy.hpp>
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
    /// Counts the heat among walls. Whatever adds a wall brings it, so that no other program
    /// compiles it.
    using Thermometer = ThermalEnergy::Total (*)(const Engine&);
    using Addition = typename Observation<Lattice, Real>::Addition;
    using InitialState = FunctionRef<SiteFlow<D>(const Site<D>&)>;
    using MakeKernels = FunctionRef<std::unique_ptr<Kernels>(const RowLayout<D>&)>;

    /// The whole box in this process.
    Engine(const Site<D>& size, std::size_t carried_numbers, MakeKernels make_kernels);
    /// One rank's block, with a halo this many rows deep. Every rank must get to its end.
    Engine(const Site<D>& size, std::size_t carried_numbers, MakeKernels make_kernels,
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
    [[nodiscard]] const KeptWallForces& kept_wall_forces() const { return state_.wall_forces; }
    [[nodiscard]] KeptWallForces& kept_wall_forces() { return state_.wall_forces; }
    /// By label, the mass that each reservoir has given the fluid.
    [[nodiscard]] std::vector<double> supplied() const;
    void set_supplied(std::vector<double> masses);

    /// A solver that was moved from has no box.
    [[nodiscard]] bool exists() const { return domain_ != nullptr; }

    [[nodiscard]] Thermometer wall_thermometer() const { return wall_thermometer_; }
    void set_wall_thermometer(Thermometer thermometer) { wall_thermometer_ = thermometer; }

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

    Engine(Domain domain, std::size_t carried_numbers, MakeKernels make_kernels);
    void attach_bodies(bool new_options = false) {
        if (bodies_) {
            bodies()->attach(*this, boundaries_, new_options);
        }
    }
    void show(const typename Observation<Lattice, Real>::Request& request) const;
    void step_once();
    /// Null if each step needs the whole box to have had the one before.
    [[nodiscard]] std::optional<Wavefront> wavefront() const;
    /// Makes as many of the steps as one trip can, and returns their number.
    int step_in_one_trip(const Wavefront& wavefront, std::int64_t count);
    /// The collision, and any rules.
    [[nodiscard]] int passes_in_a_step() const { return boundaries_.walls().empty() ? 1 : 2; }
    /// Ends the run if any rank has found a bad site.
    void fail_on(const BadSites& found);
    void count_step();
    void collide(std::size_t slab, const View& view);
    /// The run goes on from the time of `clock`.
    void start_from(const FlowAt<D>& flow_at, const RunState& clock);
    void begin(const RunState& state);
    [[nodiscard]] double total_of_rows(std::size_t column) const;
    [[nodiscard]] std::size_t row_total_count() const {
        return traits_.rescales_mass || traits_.conserves_momentum ? (1 + D) * grid().own_rows()
                                                                   : 0;
    }
    void rescale_mass();
    /// Walls and an outside potential take up momentum anyway.
    [[nodiscard]] bool balances_momentum() const {
        return traits_.conserves_momentum && boundaries_.walls().empty() &&
               !boundaries_.conditions().outside.has_potential();
    }
    [[nodiscard]] std::string describe(const BadSite& bad) const;

    int threads_;
    Domain domain_;       ///< copies of a solver share it
    Storage populations_; ///< first, since it refuses a box that is too large for the memory
    Cloned<Kernels> kernels_;
    SchemeTraits traits_;
    Boundaries boundaries_;
    std::optional<Cloned<Bodies>> bodies_;
    Pipeline<Lattice, Real> pipeline_;
    PopulationExchange<Lattice, Real> exchange_;
    std::vector<double> row_totals_; ///< each own row's mass, and then its gain of momentum
    std::array<double, D> acceleration_{};
    BadSites bad_sites_;
    bool bounded_ = false; ///< whether the kernels know boundaries
    RunState state_;       ///< but for the scaling, which the populations hold
    Thermometer wall_thermometer_ = nullptr;
    bool initialized_ = false;
    std::string failure_;
};

} // namespace fluctlb::detail
