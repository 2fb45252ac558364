// The colloids of a run. Every rank moves all of them, and works on the links at its own sites.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <fluctlb/engine/colloids/colloid_checks.hpp>
#include <fluctlb/engine/colloids/loads/colloid_loads.hpp>
#include <fluctlb/engine/colloids/site_turnover.hpp>

namespace fluctlb::detail {

/// What a checkpoint holds of them.
template <std::size_t D>
struct SuspensionState {
    std::vector<RigidBody<D>> bodies;
    /// What covered sites had beyond the mean density, and what leaked where links are missing. It
    /// goes back to the fluid on all links of the next step.
    double owed_mass = 0;
    /// The momentum that covered and leaking mass has by moving with a colloid. If the colloid got
    /// it at once, a uniform flow would shake it. It has no trend, and all colloids share it
    /// slowly.
    std::array<double, D> owed_momentum{};
    /// For each wall's label the components of the force of its contacts, in the last step.
    std::vector<double> wall_forces;

    /// For what comes from a file. The next step checks the speeds and the gaps.
    void validate(const Site<D>& box) const {
        double sum = owed_mass + length_of(owed_momentum);
        for (const RigidBody<D>& body : bodies) {
            require_shape(body, box);
            require_applied(body);
            sum += body.excess_density + body.excess_potential + body.composition +
                   length_of(body.given_motion) + length_of(body.contact_stress);
        }
        if (!is_finite(sum)) {
            refuse("what the colloids owe the fluid is ", sum, ", but must be finite.");
        }
    }

    static void describe(auto& self, auto& part) {
        part("bodies", self.bodies);
        part("owed_mass", self.owed_mass);
        part("owed_momentum", self.owed_momentum);
        part("wall_forces", self.wall_forces);
    }
};

template <class Lattice, class Real>
class Suspension final : public MovingBodies<Lattice, Real> {
    using Base = MovingBodies<Lattice, Real>;
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t N = D + rotations<D>;
    using typename Base::Boundaries;
    using typename Base::Run;
    using typename Base::Totals;
    using typename Base::Vector;
    using Links = ColloidLinks<Lattice, Real>;
    using Mixture = Composition<Lattice, Real>;

public:
    explicit Suspension(SuspensionState<D> state = {}) : state_(std::move(state)) {}

    /// Null if the engine has none.
    static const Suspension* of(const Run& engine) {
        return static_cast<const Suspension*>(engine.bodies());
    }

    [[nodiscard]] const SuspensionState<D>& state() const { return state_; }
    [[nodiscard]] std::size_t size() const override { return state_.bodies.size(); }

    /// Refuses a body that could not have this number, which may be a new one.
    void require_place(const Run& engine, std::size_t number, const RigidBody<D>& body) const;
    /// These take what `require_place` has let pass. A new body drops the fluid that it covers.
    void add(const Run& engine, Boundaries& boundaries, const RigidBody<D>& body);
    void set(Run& engine, Boundaries& boundaries, std::size_t number, const RigidBody<D>& body);
    void set_applied(std::size_t number, const Screw<D>& load) {
        state_.bodies[number].applied = load;
    }

    [[nodiscard]] std::unique_ptr<Base> clone() const override;
    void require_fit(const Run& engine, const Boundaries& boundaries) const override {
        require_fit(engine, boundaries, 0);
    }
    void require_fit(const KernelInterface<Lattice, Real>& kernels) const override;
    void attach(const Run& engine, Boundaries& boundaries, bool new_options) override;
    void begin_run(const Run& engine, Boundaries& boundaries) override;
    void begin_step(Run& engine) override;
    Vector exchange(Run& engine) override;
    void move(Run& engine, Boundaries& boundaries) override;
    Totals thermalize(double kT, const PhiloxKeys<std::uint64_t>& keys,
                      std::uint64_t time) override;
    void accelerate(std::size_t axis, double speed) override;
    [[nodiscard]] Totals totals(const Run& engine) const override;
    void for_each_covered(const Run& engine,
                          FunctionRef<void(const Site<D>&, const Vector&)> visit) const override;
    void paint_stress(const Run& engine, std::size_t alpha, std::size_t beta,
                      Field<D>& own) const override;
    [[nodiscard]] Vector force_on(WallLabel wall) const override;

private:
    /// From further away no link reaches a colloid, even after a step and across a sliding plane.
    static constexpr double link_range = 3;

    /// The share of the owed momentum that is paid in each step.
    static constexpr double payment_rate = 1.0 / 1024;
    /// At which a colloid's excess density and potential follow the fluid. Sound is much faster,
    /// and so has no effect.
    static constexpr double following_rate = 1.0 / 256;

    using Sums = ColloidSums<Lattice, Real>;
    using Loads = ColloidLoads<D>;

    static typename Links::Fluid fluid_of(Run& engine) {
        return {engine.populations(), engine.mean_density(), engine.boundaries().plane().jump(),
                engine.traits().kT};
    }
    [[nodiscard]] int threads_for(const Run& engine) const {
        return std::min(engine.slabs(), static_cast<int>(size()));
    }
    /// Its colloids have the numbers from `first` on.
    void require_fit(const Run& engine, const Boundaries& boundaries, std::size_t first) const;

    void sort_by_memory();
    [[nodiscard]] std::vector<Sums> sum_links(Run& engine);
    void finish_velocities(const Run& engine, const std::vector<Loads>& loads);
    void return_populations(Run& engine, const std::vector<Sums>& sums, double extra);

    /// Brings the covered sites of some colloids up to their positions, and returns the impulse on
    /// each. If just one has jumped, the sites that it leaves get the velocity of the one that it
    /// `replaced`.
    std::vector<Screw<D>> turn_over(Run& engine, Boundaries& boundaries, std::size_t first,
                                    std::size_t count, const RigidBody<D>* replaced);
    void mark_neighbors(std::span<const ChangedSite<D>> sites);
    void wet(const Run& engine, Boundaries& boundaries, std::size_t first);
    /// For the potential and the tension, which all angles share. They are 0 if there is one phase.
    [[nodiscard]] Wetting any_wetting() const {
        return wettings_.begin()->second.value_or(Wetting{});
    }
    [[nodiscard]] double ambient_potential(const RigidBody<D>& body) const {
        return any_wetting().potential + body.excess_potential;
    }

    SuspensionState<D> state_;
    std::vector<ColloidShape<D>> shapes_;
    std::vector<ColloidShape<D>> next_shapes_;
    std::vector<Links> links_;
    /// Whether a colloid's links must be found again: it, or one near it, has changed its sites.
    std::vector<char> stale_;
    HeldShells<Lattice, Real> shells_;
    bool shells_are_stale_ = true;
    std::optional<std::pair<double, double>> plane_;    ///< the offset and the jump, as last seen
    std::map<double, std::optional<Wetting>> wettings_; ///< by contact angle

    // Of the step under way.
    std::vector<NearPair<D>> near_;
    std::vector<Contact<D>> contacts_;
    std::vector<Midpoint<D>> midpoints_;
    std::vector<std::pair<Site<D>, std::size_t>> by_memory_; ///< a sort key, and the colloid
};

} // namespace fluctlb::detail
