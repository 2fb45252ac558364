// One lattice step, linearized about a uniform state by differentiating the scheme's own site code.
// Each stage becomes a stencil once; at a wavevector the stencils compose into the matrix M(k).
#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <limits>
#include <vector>

#include <fluctlb/core/function_ref.hpp>
#include <fluctlb/engine/scheme.hpp>
#include <fluctlb/lattice/wavevector.hpp>
#include <fluctlb/theory/basis_matrices.hpp>
#include <fluctlb/theory/dual.hpp>

namespace fluctlb::detail {

/// Uniform fields, with a unit slope on one field at one offset.
template <std::size_t D>
struct ProbeReader {
    using Value = Dual;

    std::array<double, slot_count> uniform;
    std::size_t probed_slot = slot_count;
    Site<D> probed_offset{};

    Dual operator()(std::size_t slot, const Site<D>& offset) const {
        return {uniform[slot], slot == probed_slot && offset == probed_offset ? 1.0 : 0.0};
    }
};

/// The state is the moments of f, and then the carried offset if there is one.
template <class Lattice>
class Linearization {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr int Q = Lattice::size;
    static constexpr int collision_outputs = 2 * Q;
    static constexpr int none = -1;
    using Reader = ProbeReader<D>;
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
    template <class Scheme>
    Linearization(const Scheme& scheme, double density, const std::array<double, D>& velocity)
        : state_size_(Scheme::carries_offset ? Q + 1 : Q),
          basis_(basis_matrices<typename Scheme::Space>()) {
        uniform_.fill(std::numeric_limits<double>::quiet_NaN());
        uniform_[population_sum.id] = uniform_[density_estimate.id] = density;
        scheme.add_stages(*this);

        std::array<Dual, Q> m{density};
        for (std::size_t axis = 0; axis < D; ++axis) {
            m[1 + axis] = density * velocity[axis];
        }
        const auto shift =
            scheme.equilibrate(Neighborhood<Lattice, widest_radius, Reader>{{uniform_}}, m);
        for (std::size_t a = 0; a < Q; ++a) {
            m[a] += shift[a];
        }
        differentiate_collision(scheme, m);
    }

    // What a policy sees of a stage plan.
    [[nodiscard]] static bool density_is_given() { return false; }

    template <int Radius, std::size_t Id, class Formula>
    void add(const Stage<Radius, Id, Formula>& stage) {
        const auto evaluate = [&](const Reader& reader) -> Dual {
            return stage.formula(Neighborhood<Lattice, Radius, Reader>{reader});
        };
        stages_.push_back({Id, taps([&](const Reader& reader) {
                               return Slopes::Constant(1, evaluate(reader).slope);
                           })});
        uniform_[Id] = evaluate({uniform_}).value;
    }

    [[nodiscard]] Matrices at(const std::array<double, D>& k) const {
        Matrix fields = Matrix::Zero(slot_count, state_size_);
        fields(population_sum.id, 0) = fields(density_estimate.id, 0) = 1;
        if (state_size_ > Q) {
            fields(density_estimate.id, Q) = 1;
        }
        for (const auto& [slot, stencil] : stages_) {
            fields.row(static_cast<Eigen::Index>(slot)) = response(stencil, 1, fields, k);
        }
        Matrix outputs = response(collision_taps_, collision_outputs, fields, k);
        outputs.leftCols(Q) += by_moment_;

        const Matrix stream = diagonal_in_populations<Lattice>(
            basis_, k, [](double kc) { return std::polar(1.0, -kc); });
        Matrices result{Matrix::Zero(state_size_, state_size_),
                        Matrix::Zero(state_size_, by_variate_.cols()), outputs.bottomRows(Q)};
        result.step.topRows(Q) = stream.lazyProduct(outputs.topRows(Q));
        result.kicks.topRows(Q) = stream.lazyProduct(by_variate_);
        if (state_size_ > Q) { // The new offset is the observed density less the population sum.
            result.step.row(Q) = result.observe.row(0);
            result.step(Q, 0) -= 1;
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

    std::vector<Tap> taps(FunctionRef<Slopes(const Reader&)> slopes_for) const {
        std::vector<Tap> found;
        for (std::size_t slot = 0; slot < slot_count; ++slot) {
            for (std::size_t i = 0; i < Q; ++i) {
                for (int steps = 1; steps <= (i == 0 ? 1 : widest_radius); ++steps) {
                    const Site<D> offset = scaled(Lattice::velocities[i], steps);
                    if (const auto slopes = slopes_for({uniform_, slot, offset});
                        !slopes.isZero(0)) {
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

    /// The outputs are the moments after the collision, and then the observed ones.
    template <class Scheme>
    void differentiate_collision(const Scheme& scheme, const std::array<Dual, Q>& base) {
        using Space = typename Scheme::Space;
        const auto slopes = [&](const Reader& reader, int moment, int variate) {
            auto m = base;
            if (moment != none) {
                m[static_cast<std::size_t>(moment)].slope = 1;
            }
            const Neighborhood<Lattice, Scheme::radius, Reader> site{reader};
            const auto f = pair_up<Lattice>(to_populations<Space>(m));
            const auto observed = scheme.observe(site, f);
            const auto halves = scheme.collide(site, f, 0, [&](std::size_t k, double amplitude) {
                return Dual(0, static_cast<int>(k) == variate ? amplitude : 0);
            });
            const auto change = to_moments<Space>(pair_up<Lattice>(join<Lattice>(halves)));
            Slopes result(collision_outputs);
            for (std::size_t a = 0; a < Q; ++a) {
                const auto row = static_cast<Eigen::Index>(a);
                result(row) = m[a].slope + change[a].slope;
                result(Q + row) = observed[a].slope;
            }
            return result;
        };

        tabulate_collision(slopes, Scheme::Kicked::count);
    }

    /// slopes(reader, moment, variate) probes the fields, one moment or one variate.
    void tabulate_collision(FunctionRef<Slopes(const Reader&, int, int)> slopes, int variates) {
        collision_taps_ = taps([&](const Reader& reader) { return slopes(reader, none, none); });
        by_moment_.resize(collision_outputs, Q);
        for (int a = 0; a < Q; ++a) {
            by_moment_.col(a) = slopes({uniform_}, a, none);
        }
        by_variate_.resize(Q, variates);
        for (int k = 0; k < variates; ++k) {
            by_variate_.col(k) = slopes({uniform_}, none, k).head(Q);
        }
    }

    int state_size_;
    BasisMatrices<Lattice> basis_;
    std::array<double, slot_count> uniform_{};
    std::vector<LinearStage> stages_;
    std::vector<Tap> collision_taps_;
    Matrix by_moment_;
    Matrix by_variate_;
};

} // namespace fluctlb::detail
