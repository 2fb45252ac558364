// One lattice step, linearized about a uniform state by differentiating the scheme's own site code.
// Each stage becomes a stencil once; at a wavevector the stencils compose into the matrix M(k).
#pragma once

#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <limits>
#include <vector>

#include <fluctlb/lattice/wavevector.hpp>
#include <fluctlb/numerics/eigen.hpp>
#include <fluctlb/theory/dual_scheme.hpp>

namespace fluctlb::detail {

/// The state is the populations, and then the carried numbers.
template <class Lattice>
class Linearization {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr int Q = Lattice::size;
    using Scheme = DualScheme<Lattice>;
    using Reader = typename Scheme::Reader;
    using Stored = typename Scheme::Stored;
    using Slopes = Deferred<Eigen::VectorXd, Lattice>;

public:
    using Matrix = Deferred<Eigen::MatrixXcd, Lattice>;

    /// state' = step * state + kicks * variates, and observed = observe * state.
    struct Matrices {
        Matrix step;
        Matrix kicks;
        Matrix observe;
    };

    /// The kicks are those of the scheme's own kT.
    Linearization(const Scheme& scheme, double density, const std::array<double, D>& velocity)
        : state_size_(Q + static_cast<int>(scheme.carried_slots.size())) {
        const Stored base = steady_state(scheme, density, velocity);
        uniform_ = scheme.sources(base, unwritten());
        sources_ = Matrix::Zero(slot_count, state_size_);
        for (int n = 0; n < state_size_; ++n) {
            const auto fields = scheme.sources(probed(base, n), {});
            for (std::size_t slot = 0; slot < slot_count; ++slot) {
                sources_(static_cast<Eigen::Index>(slot), n) = fields[slot].slope;
            }
        }
        for (const auto& stage : scheme.stages(false)) {
            stages_.push_back({stage.slot, taps([&](const Reader& reader) -> Slopes {
                                   return Slopes::Constant(1, stage.formula(reader).slope);
                               })});
            uniform_[stage.slot] = stage.formula({uniform_fields()});
        }
        differentiate_collision(scheme, base);
    }

    [[nodiscard]] Matrices at(const std::array<double, D>& k) const {
        Matrix fields = sources_;
        for (const auto& [slot, stencil] : stages_) {
            fields.row(static_cast<Eigen::Index>(slot)) = response(stencil, 1, fields, k);
        }
        const Matrix outputs = response(collision_taps_, state_size_ + Q, fields, k) + by_state_;
        Matrices result{outputs.topRows(state_size_), by_variate_, outputs.bottomRows(Q)};
        for (int i = 0; i < Q; ++i) {
            const auto stream = std::polar(1.0, -phase(k, Lattice::velocities.data()[i]));
            result.step.row(i) *= stream;
            result.kicks.row(i) *= stream;
        }
        return result;
    }

private:
    /// How the outputs of some site code depend on one field at one offset.
    struct Tap {
        std::size_t slot;
        Site<D> offset;
        Slopes slopes;
    };

    struct LinearStage {
        std::size_t slot;
        std::vector<Tap> stencil;
    };

    static typename Scheme::Slots unwritten() {
        typename Scheme::Slots fields;
        fields.fill(std::numeric_limits<double>::quiet_NaN());
        return fields;
    }

    /// With a unit slope on one number of the state.
    static Stored probed(Stored site, int n) {
        (n < Q ? site.populations.data()[n] : site.carried.data()[n - Q]).slope = 1;
        return site;
    }

    [[nodiscard]] auto uniform_fields() const {
        return [this](std::size_t slot, const Site<D>& /*offset*/) { return uniform_[slot]; };
    }

    void run_stages(const Scheme& scheme, const Stored& site, bool density_is_given) {
        uniform_ = scheme.sources(site, unwritten());
        for (const auto& stage : scheme.stages(density_is_given)) {
            uniform_[stage.slot] = stage.formula({uniform_fields()});
        }
    }

    /// The equilibrium, once the carried numbers have settled.
    Stored steady_state(const Scheme& scheme, double density,
                        const std::array<double, D>& velocity) {
        typename Scheme::Moments m{density};
        for (std::size_t axis = 0; axis < D; ++axis) {
            m[1 + axis] = density * velocity[axis];
        }
        run_stages(scheme, {{density}}, true);
        Stored site = scheme.equilibrium({uniform_fields()}, m);
        constexpr int most_steps = 100'000;
        for (int step = 0; step < most_steps; ++step) {
            run_stages(scheme, site, false);
            const auto next =
                scheme.collide({uniform_fields()}, site, [](std::size_t) { return Dual(); }).sent;
            const auto settled = [=](Dual a, Dual b) {
                return !(std::abs(a.value - b.value) > 1e-14 * (density + std::abs(a.value)));
            };
            if (std::ranges::equal(site.carried, next.carried, settled)) {
                return site;
            }
            site.carried = next.carried;
        }
        refuse("the numbers that the force carries still change after ", most_steps,
               " steps of a uniform fluid, but linear theory needs a steady state. Let them relax "
               "faster, or start them at their steady values.");
    }

    std::vector<Tap> taps(FunctionRef<Slopes(const Reader&)> slopes_for) const {
        std::vector<Tap> found;
        for (std::size_t slot = 0; slot < slot_count; ++slot) {
            for (std::size_t i = 0; i < Q; ++i) {
                for (int steps = 1; steps <= (i == 0 ? 1 : widest_radius); ++steps) {
                    const Site<D> offset = scaled(Lattice::velocities[i], steps);
                    const auto probe = [&](std::size_t read, const Site<D>& at) {
                        return Dual(uniform_[read].value, read == slot && at == offset ? 1 : 0);
                    };
                    if (const auto slopes = slopes_for({probe}); !slopes.isZero(0)) {
                        found.push_back({slot, offset, slopes});
                    }
                }
            }
        }
        return found;
    }

    /// The outputs of a stencil for a plane wave, per unit of each part of the state.
    static Matrix response(const std::vector<Tap>& stencil, int outputs, const Matrix& fields,
                           const std::array<double, D>& k) {
        Matrix symbol = Matrix::Zero(outputs, slot_count);
        for (const Tap& tap : stencil) {
            symbol.col(static_cast<Eigen::Index>(tap.slot)) +=
                std::polar(1.0, phase(k, tap.offset)) * tap.slopes;
        }
        return symbol.lazyProduct(fields);
    }

    /// The outputs are the state after the collision, and then the observed moments.
    void differentiate_collision(const Scheme& scheme, const Stored& base) {
        const auto slopes = [&](const Reader& reader, const Stored& site, std::size_t variate) {
            const auto [sent, observed] = scheme.collide(
                reader, site, [=](std::size_t k) { return Dual(0, k == variate ? 1 : 0); });
            Slopes result(state_size_ + Q);
            for (int n = 0; n < state_size_; ++n) {
                result(n) = (n < Q ? sent.populations.data()[n] : sent.carried.data()[n - Q]).slope;
            }
            for (int a = 0; a < Q; ++a) {
                result(state_size_ + a) = observed.data()[a].slope;
            }
            return result;
        };
        const std::size_t none = scheme.variates;
        collision_taps_ = taps([&](const Reader& reader) { return slopes(reader, base, none); });
        by_state_.resize(state_size_ + Q, state_size_);
        for (int n = 0; n < state_size_; ++n) {
            by_state_.col(n) = slopes({uniform_fields()}, probed(base, n), none);
        }
        by_variate_.resize(state_size_, static_cast<Eigen::Index>(scheme.variates));
        for (std::size_t k = 0; k < scheme.variates; ++k) {
            by_variate_.col(static_cast<Eigen::Index>(k)) =
                slopes({uniform_fields()}, base, k).head(state_size_);
        }
    }

    int state_size_;
    typename Scheme::Slots uniform_{};
    Matrix sources_;
    std::vector<LinearStage> stages_;
    std::vector<Tap> collision_taps_;
    Matrix by_state_;
    Matrix by_variate_;
};

} // namespace fluctlb::detail
