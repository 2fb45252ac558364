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
#include <fluctlb/theory/site_derivatives.hpp>

namespace fluctlb::detail {

/// The state is the populations, and then the carried numbers.
template <class Lattice>
class Linearization {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr int Q = Lattice::size;
    using Scheme = DualScheme<Lattice>;
    using Stored = typename Scheme::Stored;
    using Derivatives = SiteDerivatives<Lattice>;
    using Taps = typename Derivatives::Taps;

public:
    using Matrix = Deferred<Eigen::MatrixXcd, Lattice>;

    using Matrices = LinearStep<Matrix>;

    /// The kicks are those of the scheme's own kT.
    Linearization(const Scheme& scheme, const SiteFlow<D>& flow)
        : state_size_(Derivatives::state_size(scheme)), density_(flow.density) {
        const Stored base = steady_state(scheme, flow);
        sources_ = Derivatives::of_sources(scheme, base);
        uniform_ = scheme.sources(base, unwritten());
        for (const auto& stage : scheme.stages(false)) {
            stages_.push_back({stage.slot, Derivatives::of_stage(stage, around(uniform_fields()))});
            uniform_[stage.slot] = stage.formula(around(uniform_fields()));
        }
        collision_ = Derivatives::of_collision(scheme, around(uniform_fields()), base);
    }

    /// The variates of the links come before those of the collision.
    [[nodiscard]] Matrices at(const std::array<double, D>& k) const {
        Matrix fields = sources_;
        for (const auto& [slot, stencil] : stages_) {
            fields.row(static_cast<Eigen::Index>(slot)) = response(stencil, 1, fields, k);
        }
        const Eigen::Index rows = collision_.by_state.rows();
        const Eigen::Index own = collision_.by_variate.cols();
        Matrix all = Matrix::Zero(rows, fields.cols() + own);
        all.leftCols(fields.cols()) = response(collision_.by_field, rows, fields, k);
        all.leftCols(state_size_) += collision_.by_state;
        all.topRightCorner(state_size_, own) = collision_.by_variate;
        for (int i = 0; i < Q; ++i) {
            all.row(i) *= std::polar(1.0, -phase(k, Lattice::velocities.data()[i]));
        }
        return Matrices::from_blocks(all, state_size_);
    }

private:
    struct LinearStage {
        std::size_t slot;
        Taps stencil;
    };

    static typename Scheme::Slots unwritten() {
        typename Scheme::Slots fields;
        fields.fill(std::numeric_limits<double>::quiet_NaN());
        return fields;
    }

    [[nodiscard]] auto uniform_fields() const {
        return [this](std::size_t slot, const Site<D>& /*offset*/) { return uniform_[slot]; };
    }

    [[nodiscard]] typename Scheme::Reader around(decltype(Scheme::Reader::field) fields) const {
        return {.field = fields, .mean_density = density_};
    }

    void run_stages(const Scheme& scheme, const Stored& site, bool density_is_given) {
        uniform_ = scheme.sources(site, unwritten());
        for (const auto& stage : scheme.stages(density_is_given)) {
            uniform_[stage.slot] = stage.formula(around(uniform_fields()));
        }
    }

    /// The equilibrium, once the carried numbers have settled.
    Stored steady_state(const Scheme& scheme, const SiteFlow<D>& flow) {
        const double density = flow.density;
        typename Scheme::Moments m{density};
        for (std::size_t axis = 0; axis < D; ++axis) {
            m[1 + axis] = density * flow.velocity[axis];
        }
        run_stages(scheme, scheme.given(flow), true);
        Stored site = scheme.equilibrium(around(uniform_fields()), m);
        constexpr int most_steps = 100'000;
        for (int step = 0; step < most_steps; ++step) {
            run_stages(scheme, site, false);
            const auto next =
                scheme.collide(around(uniform_fields()), site, [](std::size_t) { return Dual(); })
                    .sent;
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

    /// The outputs of a stencil for a plane wave, per unit of each part of the state.
    static Matrix response(const Taps& stencil, Eigen::Index outputs, const Matrix& fields,
                           const std::array<double, D>& k) {
        Matrix symbol = Matrix::Zero(outputs, fields.rows());
        for (const auto& tap : stencil) {
            symbol.col(static_cast<Eigen::Index>(tap.slot)) +=
                std::polar(1.0, phase(k, tap.offset)) * tap.slopes;
        }
        return symbol.lazyProduct(fields);
    }

    int state_size_;
    double density_;
    typename Scheme::Slots uniform_{};
    Matrix sources_;
    std::vector<LinearStage> stages_;
    typename Derivatives::Collision collision_;
};

} // namespace fluctlb::detail
