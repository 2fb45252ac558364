// What a simulation of a flat interface or a channel will measure, before it runs: the exact
// stationary covariance of the lattice update, linearized about the steady profile.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include <fluctlb/analysis/capillary_spectrum.hpp>
#include <fluctlb/analysis/interface_heights.hpp>
#include <fluctlb/analysis/ratio_table.hpp>
#include <fluctlb/solver.hpp>
#include <fluctlb/theory/layered_covariance.hpp>
#include <fluctlb/theory/layered_state.hpp>

namespace fluctlb {

/// A layer is a position along the axis. A wave's n counts along the other axes, in order, as in
/// `interface_heights`. Variances exist only for a stable set-up with noise.
template <LatticePolicy Lattice>
class LayeredPrediction {
    static constexpr std::size_t D = Lattice::dimension;
    using Covariance = detail::LayeredCovariance<Lattice>;

public:
    using Waves = std::vector<Site<D - 1>>;

    struct WorstMode {
        int moment; ///< one past the last for a transported field
        int layer;
        double ratio;
    };

    template <class... Policies>
    LayeredPrediction(const Solver<Lattice, Policies...>& fluid, int axis, const Waves& waves = {})
        : kT_(fluid.options().noise.kT) {
        const auto scheme = detail::dual_scheme_of(fluid);
        auto layers = detail::layers_of(detail::Access::engine(fluid), *scheme, axis);
        solve_all(*scheme, std::move(layers), fluid.options().size, static_cast<std::size_t>(axis),
                  waves, fluid.threads());
    }

    /// True if none of the waves grows.
    [[nodiscard]] bool stable() const { return !growing_; }

    /// The steady profile, which is 0 in a wall.
    [[nodiscard]] const Field<1>& density() const { return density_; }

    /// The same for the composition or the relative temperature.
    [[nodiscard]] const Field<1>& profile(Transported field) const {
        detail::require_field(field, transports_);
        return field_;
    }

    /// Those that were solved, one of each pair n and -n.
    [[nodiscard]] Waves waves() const;

    /// <|m_a(k)|^2>/area in one layer, as the mean over the waves. Over all waves, that is the
    /// variance among the layer's sites. It is 0 in a wall.
    [[nodiscard]] double variance(int moment, int layer) const {
        return kT_ * mean(&Covariance::variances, row_of(moment), layer, waves_);
    }
    [[nodiscard]] double variance(Transported field, int layer) const {
        return kT_ * mean(&Covariance::variances, row_of(field), layer, waves_);
    }

    /// The same, over what equilibrium gives. It is 1 in a wall.
    [[nodiscard]] double ratio(int moment, int layer) const {
        return ratio_of(row_of(moment), layer, waves_);
    }
    [[nodiscard]] double ratio(Transported field, int layer) const {
        return ratio_of(row_of(field), layer, waves_);
    }

    /// The same for one wave.
    [[nodiscard]] double ratio(int moment, int layer, const Site<D - 1>& n) const {
        return ratio_of(row_of(moment), layer, find(n));
    }
    [[nodiscard]] double ratio(Transported field, int layer, const Site<D - 1>& n) const {
        return ratio_of(row_of(field), layer, find(n));
    }

    /// The ratio(moment, layer) that lies furthest from 1.
    [[nodiscard]] WorstMode worst() const;

    /// What a CapillarySpectrum of `interface_heights(density, profile, axis, rule)` will hold.
    /// For a mixture that takes the composition. The capillary length enters only the modes'
    /// `theory`.
    [[nodiscard]] std::vector<CapillaryMode<D - 1>>
    capillary_spectrum(const FlatInterface& profile, HeightRule rule = HeightRule::fit,
                       double capillary_length = 0) const;

private:
    /// The work grows as the cube of the numbers in a column, and the memory as their square.
    static constexpr int most_numbers = 4096;

    struct Solved {
        detail::Wave<D - 1> wave;
        Covariance covariance;
    };

    void solve_all(const detail::DualScheme<Lattice>& scheme, std::vector<detail::Layer<D>> layers,
                   const Site<D>& size, std::size_t axis, const Waves& wanted, int threads);
    void choose_waves(const Site<D>& size, std::size_t axis, const Waves& wanted);
    void require_variances() const;
    [[nodiscard]] std::span<const Solved> find(const Site<D - 1>& n) const;
    [[nodiscard]] static int row_of(int moment) {
        return static_cast<int>(detail::checked_index("the moment", moment, Lattice::size));
    }
    [[nodiscard]] int row_of(Transported field) const {
        detail::require_field(field, transports_);
        return Lattice::size;
    }
    [[nodiscard]] bool has_field() const { return transports_ != Transported::nothing; }
    [[nodiscard]] double mean(typename Covariance::Table Covariance::* table, int moment, int layer,
                              std::span<const Solved> over) const;
    [[nodiscard]] double ratio_of(int moment, int layer, std::span<const Solved> over) const;

    [[nodiscard]] bool stands_for(const detail::Wave<D - 1>& wave, const Site<D - 1>& n) const {
        return wave.index == detail::index_of(n, plane_) ||
               wave.index == detail::index_of(detail::scaled(n, -1), plane_);
    }

    double kT_;
    Site<D - 1> plane_{};
    Field<1> density_{{1}};
    Field<1> field_{{1}};
    Transported transports_{};
    std::vector<int> fluid_layers_;
    std::vector<Solved> waves_;
    std::optional<Site<D - 1>> growing_;
};

/// A wave along which a momentum is frozen never thermalizes. The wave n = 0 is one.
template <LatticePolicy Lattice>
void LayeredPrediction<Lattice>::choose_waves(const Site<D>& size, std::size_t axis,
                                              const Waves& wanted) {
    plane_ = detail::without_axis(size, axis);
    Site<D> two_layers = size;
    two_layers[axis] = 2;
    const auto frozen = [&](const Site<D - 1>& n, int across) {
        return detail::frozen_momenta<Lattice>(detail::with_axis(n, axis, across), two_layers) > 0;
    };
    for (const Site<D - 1>& n : wanted) {
        if (frozen(n, 0) || frozen(n, 1)) {
            detail::refuse("the wave n = ", n, " of layers of size ", plane_,
                           " holds a momentum that never thermalizes. Leave it out.");
        }
    }
    for (const auto& wave : detail::independent_waves(plane_)) {
        const auto is_it = [&](const Site<D - 1>& n) { return stands_for(wave, n); };
        if (wanted.empty() ? !frozen(wave.n, 0) && !frozen(wave.n, 1)
                           : std::ranges::any_of(wanted, is_it)) {
            waves_.push_back({wave, {}});
        }
    }
    if (waves_.empty()) {
        detail::refuse("layers of size ", plane_,
                       " hold no damped wave. Make the box 3 or more sites wide.");
    }
}

template <LatticePolicy Lattice>
void LayeredPrediction<Lattice>::solve_all(const detail::DualScheme<Lattice>& scheme,
                                           std::vector<detail::Layer<D>> layers,
                                           const Site<D>& size, std::size_t axis,
                                           const Waves& wanted, int threads) {
    choose_waves(size, axis, wanted);
    const detail::Column<Lattice> column(scheme, std::move(layers), axis);
    if (const int most = most_numbers / column.state_size(); column.count() > most) {
        detail::refuse("the fluid has ", column.count(), " layers, but the theory of layers takes ",
                       most, " at most. Use a thinner box.");
    }
    const auto steady = detail::steady_step(column);
    density_ = field_ = Field<1>({size[axis]});
    transports_ = scheme.transports;
    for (int n = 0; n < column.count(); ++n) {
        fluid_layers_.push_back(column.position(n));
        density_[{column.position(n)}] = steady.observed(n * scheme.observables());
        field_[{column.position(n)}] =
            has_field() ? steady.observed((n + 1) * scheme.observables() - 1) : 0;
    }

    const detail::LayeredSolver<Lattice> solver{scheme, column, steady, axis};
    std::vector<std::optional<Covariance>> solutions(waves_.size());
    detail::run_throwing_tasks(waves_.size(), threads, [&](std::size_t w) {
        solutions[w] =
            solver.solve(detail::wavevector(detail::with_axis(waves_[w].wave.n, axis, 0), size));
    });
    for (std::size_t w = 0; w < waves_.size(); ++w) {
        if (solutions[w]) {
            waves_[w].covariance = std::move(*solutions[w]);
        } else {
            growing_ = waves_[w].wave.n;
        }
    }
}

template <LatticePolicy Lattice>
void LayeredPrediction<Lattice>::require_variances() const {
    if (growing_) {
        detail::refuse(
            "this set-up is unstable, so it has no stationary state: the wave n = ", *growing_,
            " is not damped. Check `stable()` first. A smaller kappa, a wider interface "
            "or relaxation times nearer 1 may cure it.");
    }
    detail::require_above("kT", kT_, 0, "Variances need noise; try FDBENoise.");
}

template <LatticePolicy Lattice>
auto LayeredPrediction<Lattice>::waves() const -> Waves {
    Waves all;
    for (const Solved& solved : waves_) {
        all.push_back(solved.wave.n);
    }
    return all;
}

template <LatticePolicy Lattice>
double LayeredPrediction<Lattice>::mean(typename Covariance::Table Covariance::* table, int moment,
                                        int layer, std::span<const Solved> over) const {
    require_variances();
    detail::checked_index("the layer", layer, density_.shape()[0]);
    const auto place = std::ranges::find(fluid_layers_, layer);
    double sum = 0;
    int count = 0;
    for (const auto& [wave, covariance] : over) {
        if (place != fluid_layers_.end()) {
            sum += wave.multiplicity * (covariance.*table)(moment, place - fluid_layers_.begin());
        }
        count += wave.multiplicity;
    }
    return sum / count;
}

template <LatticePolicy Lattice>
double LayeredPrediction<Lattice>::ratio_of(int moment, int layer,
                                            std::span<const Solved> over) const {
    const double expected = mean(&Covariance::equilibrium, moment, layer, over);
    for (const Solved& solved : over) {
        if (moment % Lattice::size == 0 &&
            solved.covariance.equilibrium.row(moment).minCoeff() <= 0) {
            detail::refuse("the ", moment == 0 ? "density" : detail::name_of(transports_),
                           " has no equilibrium at the wave n = ", solved.wave.n,
                           ", since this scheme's profile is no minimum of the free energy. Use "
                           "`variance`, or leave that wave out.");
        }
    }
    return expected == 0 ? 1 : mean(&Covariance::variances, moment, layer, over) / expected;
}

template <LatticePolicy Lattice>
auto LayeredPrediction<Lattice>::find(const Site<D - 1>& n) const -> std::span<const Solved> {
    for (const Solved& one : waves_) {
        if (stands_for(one.wave, n)) {
            return {&one, 1};
        }
    }
    detail::refuse("the wave n = ", n, " was not solved. Take one of `waves()`.");
}

template <LatticePolicy Lattice>
auto LayeredPrediction<Lattice>::worst() const -> WorstMode {
    WorstMode worst{0, fluid_layers_.front(), 1};
    for (const int layer : fluid_layers_) {
        for (int moment = 0; moment < Lattice::size + (has_field() ? 1 : 0); ++moment) {
            if (const double found = ratio_of(moment, layer, waves_);
                std::abs(found - 1) > std::abs(worst.ratio - 1)) {
                worst = {moment, layer, found};
            }
        }
    }
    return worst;
}

template <LatticePolicy Lattice>
auto LayeredPrediction<Lattice>::capillary_spectrum(const FlatInterface& profile, HeightRule rule,
                                                    double capillary_length) const
    -> std::vector<CapillaryMode<D - 1>> {
    require_variances();
    detail::require_capillary_length(capillary_length);
    // Site 2n of each layer is nudged in fluid layer n, and site 2n + 1 the other way.
    const auto count = static_cast<int>(fluid_layers_.size());
    const double nudge = 1e-5 * (profile.liquid() - profile.vapor());
    Field<2> nudged({2 * count, density_.shape()[0]});
    for (int x = 0; x < 2 * count; ++x) {
        for (const int y : fluid_layers_) {
            const double sign = y != fluid_layers_.data()[x / 2] ? 0 : x % 2 == 0 ? 1 : -1;
            nudged[{x, y}] = (has_field() ? field_ : density_)[{y}] + sign * nudge;
        }
    }
    const auto heights = interface_heights(nudged, profile, 1, rule);

    std::vector<CapillaryMode<D - 1>> modes;
    for (const auto& [wave, covariance] : waves_) {
        double power = 0;
        for (const Field<1>& h : heights) {
            const auto slope = [&](int n) { return (h[{2 * n}] - h[{2 * n + 1}]) / (2 * nudge); };
            for (int n = 0; n < count * count; ++n) {
                power += slope(n / count) * covariance.densities(n / count, n % count) *
                         slope(n % count);
            }
        }
        modes.push_back(
            {wave.n,
             wave.magnitude(),
             {kT_ * power / static_cast<double>(heights.size()), 0},
             detail::capillary_power<Lattice>(wave, kT_, profile.tension(), capillary_length)});
    }
    return modes;
}

/// For a fluid that varies along this axis alone. It solves the given waves, or else all that
/// thermalize. Throws std::invalid_argument if the fluid is not layered, or has no steady state.
template <class Lattice, class... Policies>
LayeredPrediction<Lattice>
predict_layers(const Solver<Lattice, Policies...>& fluid, int axis,
               const typename LayeredPrediction<Lattice>::Waves& waves = {}) {
    return {fluid, axis, waves};
}

} // namespace fluctlb
