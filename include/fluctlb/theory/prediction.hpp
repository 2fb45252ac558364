// What a simulation will measure, before it runs: the exact stationary covariance of the real
// lattice update, linearized about the fluid's mean density and velocity.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include <fluctlb/analysis/ratio_table.hpp>
#include <fluctlb/engine/scheme/equilibrium_variances.hpp>
#include <fluctlb/support/precompiled.hpp>
#include <fluctlb/theory/linear_algebra.hpp>
#include <fluctlb/theory/linearization.hpp>
#include <fluctlb/theory/uniform_state.hpp>

namespace fluctlb {

/// Wherever a call takes a channel, that is the index of a moment, a Momentum, or a Transported
/// field. Ratios exist only for a stable set-up with noise; otherwise asking for one throws
/// std::invalid_argument.
template <LatticePolicy Lattice>
class Prediction {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t Q = Lattice::size;
    using Table = detail::RatioTable<Lattice>;
    using Wave = detail::Wave<D>;
    using Matrix = detail::Deferred<Eigen::MatrixXcd, Lattice>;

public:
    struct WorstMode {
        int moment; ///< one past the last for a transported field
        Site<D> n;
        double ratio;
    };

    template <class... Policies>
    explicit Prediction(const Solver<Lattice, Policies...>& fluid)
        : table_(fluid.options().size, {}, detail::scheme_of(fluid).transports) {
        using Scheme = detail::SchemeOf<Solver<Lattice, Policies...>>;
        const Scheme scheme = detail::scheme_of(fluid);
        const auto state = detail::uniform_state(fluid);
        scheme.require_usable(state.density);
        kT_ = scheme.noise().kT;
        scheme_ = detail::dual_scheme_of(fluid);
        solve_all(state, fluid.threads(), [&](const Wave& wave) {
            return detail::equilibrium_variances(scheme, state.density, state.field, wave.k);
        });
    }

    /// True if no wavevector of the box grows.
    [[nodiscard]] bool stable() const { return growth_ <= 1 + growth_tolerance; }
    /// The largest factor by which a mode grows in one step; 1 if stable, since mass is conserved.
    [[nodiscard]] double growth_factor() const { return growth_; }
    /// The n at which that happens.
    [[nodiscard]] const Site<D>& fastest_growing() const { return fastest_; }

    /// In steps, over the damped wavevectors. Variances settle twice as fast, so five of these
    /// warm a fluid up to 1 part in 20,000.
    [[nodiscard]] double slowest_relaxation_time() const {
        require_stable();
        return slowest_ > 0 ? -1 / std::log(slowest_) : 0;
    }

    /// The wavevectors at which some mode never decays, one of each pair n and -n. They have no
    /// ratios.
    [[nodiscard]] const std::vector<Site<D>>& undamped() const { return undamped_; }
    [[nodiscard]] bool damped(const Site<D>& n) const { return table_.holds(n); }

    /// <|m_a(k)|^2> / (sites G_aa(k)) at k = 2 pi n / size.
    [[nodiscard]] double ratio(detail::Channel channel, const Site<D>& n) const {
        require_ratios();
        return ratios_[table_.entry(channel, n)];
    }

    /// The same, this many steps after kT jumped to the fluid's from the stationary state of
    /// another. A fluid that `initialize` has just started had 0.
    [[nodiscard]] double ratio_after_jump(detail::Channel channel, const Site<D>& n,
                                          std::int64_t steps, double earlier_kT) const;

    /// The shape of a line: S(k, omega)/S(k), where S(k, omega) is the sum over all steps t of
    /// exp(i omega t) times the correlation. Its mean over -pi < omega < pi is 1. It takes no
    /// Momentum.
    [[nodiscard]] double line_shape(detail::Channel channel, const Site<D>& n, double omega) const;

    /// The same averages as those of EquilibrationSpectrum.
    [[nodiscard]] std::vector<Bin> by_shell(detail::Channel channel, double width) const {
        return table_.by_shell(channel, width, mean_of());
    }
    [[nodiscard]] std::vector<Bin> by_angle(detail::Channel channel, double k_min, double k_max,
                                            int sectors) const {
        return table_.by_angle(channel, k_min, k_max, sectors, mean_of());
    }

    /// The ratio that lies furthest from 1, over all moments, any field and the damped waves.
    [[nodiscard]] WorstMode worst() const {
        require_ratios();
        if (ratios_.empty()) {
            detail::refuse("a box of size ", table_.size(),
                           " has no damped wavevector. Use a larger one.");
        }
        std::size_t worst = 0;
        for (std::size_t entry = 0; entry < ratios_.size(); ++entry) {
            const std::size_t column = entry % table_.columns();
            if ((column < Q || column == Table::field_column) &&
                std::abs(ratios_[entry] - 1) > std::abs(ratios_[worst] - 1)) {
                worst = entry;
            }
        }
        return {static_cast<int>(std::min(worst % table_.columns(), Q)),
                table_.waves()[worst / table_.columns()].n, ratios_[worst]};
    }

private:
    /// Round-off in the eigenvalues is about 1e-14. This growth would take 1e10 steps to show.
    static constexpr double growth_tolerance = 1e-10;
    static constexpr double least_damping = 1e-13;

    /// The variances that the scheme should give at one wavevector.
    using Equilibrium = std::array<double, Q + 1>;
    using Ratios = std::array<double, Table::field_column + 1>;

    struct Solution {
        double radius = 1;
        bool damped = false;
        Ratios ratios{};
    };

    /// The last variates of a colored noise are `factor` times independent ones.
    static void color(Matrix& kicks, const std::vector<std::vector<double>>& factor) {
        const auto column = [&](std::size_t n) {
            return kicks.col(kicks.cols() - static_cast<Eigen::Index>(factor.size() - n));
        };
        for (std::size_t b = 0; b < factor.size(); ++b) {
            column(b) *= factor[b][b];
            for (std::size_t a = b + 1; a < factor.size(); ++a) {
                column(b) += factor[a][b] * column(a);
            }
        }
    }

    using Matrices = typename detail::Linearization<Lattice>::Matrices;

    [[nodiscard]] Matrices matrices_at(const std::array<double, D>& k) const {
        auto matrices = linear_->at(k);
        color(matrices.kicks, scheme_->colored_factor(density_, k));
        return matrices;
    }

    /// A row of the table, from the stationary covariance of what the matrices observe.
    [[nodiscard]] Ratios ratios_of(const detail::SchurForm<Matrix>& step, const Matrices& matrices,
                                   const std::array<double, D>& k,
                                   const Equilibrium& expected) const {
        const detail::Deferred<Eigen::MatrixXd, Lattice> covariance =
            step.stationary_covariance(matrices.kicks, matrices.observe).real() / kT_;
        Ratios ratios{};
        for (Eigen::Index a = 0; a < covariance.rows(); ++a) {
            ratios.data()[a < Lattice::size ? a : a + 2] =
                (covariance(a, a) + matrices.direct.row(a).squaredNorm() / kT_) /
                expected.data()[a];
        }
        const Eigen::Matrix<double, D, 1> direction =
            Eigen::Matrix<double, D, 1>(k.data()).normalized();
        const double along_k = direction.dot(covariance.template block<D, D>(1, 1) * direction);
        detail::add_momentum_parts<Lattice>(ratios.data(), along_k / expected[1]);
        return ratios;
    }

    [[nodiscard]] Solution solve(const Wave& wave, const Equilibrium& expected) const {
        const Matrices matrices = matrices_at(wave.k);
        const detail::SchurForm<Matrix> step(matrices.step);
        Solution solution{step.eigenvalues().cwiseAbs().maxCoeff()};
        solution.damped = solution.radius < 1 - least_damping &&
                          detail::frozen_momenta<Lattice>(wave.n, table_.size()) == 0;
        if (solution.damped && kT_ != 0) {
            solution.ratios = ratios_of(step, matrices, wave.k, expected);
        }
        return solution;
    }

    void solve_all(const detail::SiteFlow<D>& state, int threads,
                   detail::FunctionRef<Equilibrium(const Wave&)> expected_at);

    void collect(const std::vector<Wave>& waves, const std::vector<Solution>& solutions) {
        std::vector<Wave> damped_waves;
        for (std::size_t w = 0; w < waves.size(); ++w) {
            const Solution& solution = solutions[w];
            if (solution.radius > std::max(growth_, 1 + growth_tolerance)) {
                growth_ = solution.radius;
                fastest_ = waves[w].n;
            }
            if (solution.damped) {
                slowest_ = std::max(slowest_, solution.radius);
                damped_waves.push_back(waves[w]);
                ratios_.insert(ratios_.end(), solution.ratios.data(),
                               solution.ratios.data() + table_.columns());
            } else {
                undamped_.push_back(waves[w].n);
            }
        }
        table_ = Table(table_.size(), std::move(damped_waves), table_.field());
    }

    void require_stable() const {
        if (!stable()) {
            detail::refuse(
                "this set-up is unstable, so it has no stationary state: the wavevector n = ",
                fastest_, " grows by a factor of ", growth_,
                " a step. Check `stable()` first. "
                "A smaller kappa, or relaxation times nearer 1, may cure it.");
        }
    }

    void require_ratios() const {
        require_stable();
        detail::require_above("kT", kT_, 0, "Equilibration ratios need noise; try FDBENoise.");
    }

    [[nodiscard]] auto mean_of() const {
        require_ratios();
        return [this](std::size_t entry) { return detail::Mean{ratios_[entry]}; };
    }

    std::shared_ptr<const detail::DualScheme<Lattice>> scheme_;
    std::shared_ptr<const detail::Linearization<Lattice>> linear_;
    double density_ = 0;
    Table table_;
    std::vector<double> ratios_;
    std::vector<Site<D>> undamped_;
    double kT_ = 0;
    double growth_ = 1;
    double slowest_ = 0;
    Site<D> fastest_{};
};

template <LatticePolicy Lattice>
void Prediction<Lattice>::solve_all(const detail::SiteFlow<D>& state, int threads,
                                    detail::FunctionRef<Equilibrium(const Wave&)> expected_at) {
    density_ = state.density;
    linear_ = std::make_shared<detail::Linearization<Lattice>>(*scheme_, state);
    const std::vector<Wave> waves = detail::independent_waves(table_.size());
    std::vector<Solution> solutions(waves.size());
    // Wave 0 is k = 0, where mass and momentum stay as they are.
    detail::run_throwing_tasks(waves.size() - 1, threads, [&](std::size_t w) {
        solutions[w + 1] = solve(waves[w + 1], expected_at(waves[w + 1]));
    });
    collect(waves, solutions);
}

/// C(t) = C + (earlier kT / kT - 1) M^t C (M^t)^H
template <LatticePolicy Lattice>
double Prediction<Lattice>::ratio_after_jump(detail::Channel channel, const Site<D>& n,
                                             std::int64_t steps, double earlier_kT) const {
    const double stationary = ratio(channel, n);
    detail::require_step_count(steps);
    detail::require_at_least("the earlier kT", earlier_kT, 0, "It is 0 for a cold start.");
    const auto k = detail::wavevector(n, table_.size());
    Matrices matrices = matrices_at(k);
    const detail::SchurForm<Matrix> step(matrices.step);
    Equilibrium unit{};
    unit.fill(1);
    const auto variance = [&] {
        return ratios_of(step, matrices, k, unit)[table_.column(channel)];
    };
    const double whole = variance();
    matrices.direct.setZero(); // That noise is of the new kT.
    for (Matrix power = matrices.step; steps > 0; steps /= 2) {
        if (steps % 2 == 1) {
            matrices.observe = Matrix(matrices.observe.lazyProduct(power));
        }
        power = Matrix(power.lazyProduct(power));
    }
    return stationary * (1 + (earlier_kT / kT_ - 1) * variance() / whole);
}

/// |O (exp(-i omega) - M)^-1 B + direct|^2
template <LatticePolicy Lattice>
double Prediction<Lattice>::line_shape(detail::Channel channel, const Site<D>& n,
                                       double omega) const {
    static_cast<void>(ratio(channel, n));
    detail::require_at_least("|omega|", std::abs(omega), 0, "It is in radians a step.");
    const std::size_t column = table_.column(channel);
    if (Q <= column && column < Table::field_column) {
        detail::refuse("line_shape takes no Momentum. Give the index of one component.");
    }
    const auto k = detail::wavevector(n, table_.size());
    const Matrices matrices = matrices_at(k);
    const detail::SchurForm<Matrix> step(matrices.step);
    const auto row = static_cast<Eigen::Index>(std::min(column, Q));
    const Matrix seen = matrices.observe.row(row);
    const Matrix response = step.response(matrices.kicks, seen, std::polar(1.0, -omega));
    Equilibrium unit{};
    unit.fill(1);
    return (response + matrices.direct.row(row)).squaredNorm() /
           (kT_ * ratios_of(step, matrices, k, unit)[column]);
}

FLUCTLB_PRECOMPILE_BY_LATTICE(Prediction)

/// Throws std::invalid_argument if the fluid is not uniform, or lies inside the spinodal.
template <class Lattice, class... Policies>
Prediction<Lattice> predict_equilibration(const Solver<Lattice, Policies...>& fluid) {
    return Prediction<Lattice>(fluid);
}

} // namespace fluctlb
