// From the name of a model to a solver, for two_phase.hpp.
#pragma once

#include <memory>
#include <stdexcept>
#include <string>

#include <fluctlb/collision/swift_mrt.hpp>
#include <fluctlb/collision/two_phase_mrt.hpp>
#include <fluctlb/force/balanced.hpp>
#include <fluctlb/force/he_shan_doolen.hpp>
#include <fluctlb/force/lee_fischer.hpp>
#include <fluctlb/force/reversible.hpp>
#include <fluctlb/noise/fdbe_noise.hpp>
#include <fluctlb/solver.hpp>

#include "two_phase.hpp"

namespace example {

template <std::size_t D, class Collision, class Force, class Real>
class SolverOf final : public TwoPhaseFluid<D> {
public:
    using Vector = std::array<double, D>;

    SolverOf(const Settings& settings, const Collision& collision, const Force& force)
        : fluid_(
              {box_of<D>(settings), collision, force, {.kT = settings.kT, .seed = settings.seed}},
              settings.ranks) {
        if (settings.threads > 0) {
            fluid_.set_threads(settings.threads);
        }
    }

    void initialize(const fluctlb::Field<D>& density, const Vector& velocity) override {
        fluid_.initialize(density, velocity);
    }
    void add_wall(const typename TwoPhaseFluid<D>::Region& region,
                  const fluctlb::Wall<D>& wall) override {
        fluid_.add_wall(region, wall);
    }
    void set_body_force(const std::function<Vector(const fluctlb::Site<D>&)>& force) override {
        fluid_.set_body_force(force);
    }
    void set_free_energy(const fluctlb::Landau& energy) override {
        auto options = fluid_.options();
        if constexpr (requires { options.force.free_energy; }) {
            options.force.free_energy = energy;
        } else {
            options.collision.free_energy = energy;
        }
        fluid_.set_options(options);
    }
    void thermalize() override { fluid_.thermalize(); }
    void step() override { fluid_.step(); }
    [[nodiscard]] std::int64_t time() const override { return fluid_.time(); }
    [[nodiscard]] fluctlb::Field<D> moment(int a) const override { return fluid_.moment(a); }
    [[nodiscard]] fluctlb::Field<D> velocity(int axis) const override {
        return fluid_.velocity(axis);
    }
    [[nodiscard]] Vector total_momentum() const override { return fluid_.total_momentum(); }
    void save(const std::filesystem::path& path, const fluctlb::Attachments& more) const override {
        fluctlb::save_checkpoint(fluid_, path, more);
    }
    void load(const std::filesystem::path& path) override {
        fluctlb::load_checkpoint(fluid_, path);
    }

private:
    fluctlb::Solver<LatticeOf<D>, Collision, Force, fluctlb::FDBENoise, Real> fluid_;
};

template <std::size_t D, class Real>
std::unique_ptr<TwoPhaseFluid<D>> make_two_phase_fluid_in(const std::string& model,
                                                          const Settings& settings) {
    using namespace fluctlb;
    const auto make = [&]<class Collision, class Force>(const Collision& collision,
                                                        const Force& force) {
        return std::make_unique<SolverOf<D, Collision, Force, Real>>(settings, collision, force);
    };
    const Landau landau = free_energy_of(settings);
    const double tau = settings.tau;
    const MRT mrt{tau, tau, tau};
    const BalancedForce balanced{.free_energy = landau, .least_density = settings.least_density};

    if (const double ratio = settings.viscosity_ratio; ratio != 1) {
        if constexpr (D == 2 && std::is_same_v<Real, double>) {
            const double thin = 0.5 + (tau - 0.5) / ratio;
            const TwoPhaseMRT rates{mrt, {thin, thin, thin}, landau.liquid, landau.vapor};
            if (model == "reversible" && ratio > 0) {
                return make(rates, ReversibleForce{landau});
            }
            if (model == "balanced" && ratio > 0) {
                return make(rates, balanced);
            }
        }
        throw std::invalid_argument("--viscosity-ratio is " + std::to_string(ratio) +
                                    ", but must be above 0, and needs --model balanced or "
                                    "reversible in 2D without --float.");
    }
    if (model == "he-shan-doolen") {
        return make(mrt, HeShanDoolenForce{landau});
    }
    if (model == "lee-fischer") {
        return make(mrt, LeeFischerForce{landau});
    }
    if (model == "reversible") {
        return make(mrt, ReversibleForce{landau});
    }
    if (model == "balanced") {
        return make(mrt, balanced);
    }
    if (model == "swift") {
        return make(SwiftMRT{tau, tau, tau, landau}, NoForce{});
    }
    throw std::invalid_argument("there is no model '" + model + "'. See --help.");
}

} // namespace example
