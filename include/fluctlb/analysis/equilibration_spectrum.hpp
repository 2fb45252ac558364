#pragma once

#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numeric>
#include <span>
#include <vector>

#include <fluctlb/analysis/ratio_table.hpp>
#include <fluctlb/analysis/structure_factor.hpp>
#include <fluctlb/engine/scheme/equilibrium_variances.hpp>
#include <fluctlb/solver.hpp>

namespace fluctlb {

/// Accumulates equilibration ratios, <|m_a(k)|^2> / (sites G_aa(k)), from snapshots of a uniform
/// fluid. A ratio is 1 where mode a has the set temperature. Wherever a call takes a channel, that
/// is the index of a moment, or a Momentum.
template <LatticePolicy Lattice>
class EquilibrationSpectrum {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t Q = Lattice::size;
    using Table = detail::RatioTable<Lattice>;

public:
    /// Takes G from the fluid's kT, free energy and mean density. It takes no snapshot.
    template <class... Policies>
    explicit EquilibrationSpectrum(const Solver<Lattice, Policies...>& fluid)
        : EquilibrationSpectrum(fluid.options().size) {
        require_periodic(fluid);
        const auto scheme = detail::scheme_of(fluid);
        const auto sites = static_cast<double>(detail::volume(table_.size()));
        const double density = fluid.total_mass() / sites;
        detail::require_above("kT", scheme.noise().kT, 0,
                              "Equilibration ratios need noise; try FDBENoise.");
        scheme.require_outside_spinodal(density);
        expect(sites * scheme.noise().kT,
               [&](const auto& k) { return detail::equilibrium_variances(scheme, density, k); });
    }

    /// Adds one snapshot. Take them at even intervals, once the fluid has warmed up. A fluid of
    /// another kT, density or free energy is refused.
    template <class... Policies>
    void sample(const Solver<Lattice, Policies...>& fluid) {
        means_.require_present();
        if (fluid.options().size != table_.size()) {
            detail::refuse("the fluid has size ", fluid.options().size,
                           ", but this spectrum was made for ", table_.size(),
                           ". Make a spectrum for each size.");
        }
        require_periodic(fluid);
        const auto moments = fluid.moments();
        const auto& scheme = detail::scheme_of(fluid);
        const double mass = std::accumulate(moments[0].begin(), moments[0].end(), 0.0);
        const auto sites = static_cast<double>(moments[0].size());
        require_expected(sites * scheme.noise().kT, [&](const auto& k) {
            return detail::equilibrium_variances(scheme, mass / sites, k);
        });
        add(moments);
    }

    [[nodiscard]] std::size_t samples() const { return means_.samples(); }

    /// False at the few wavevectors where a momentum never thermalizes. All calls leave those out.
    [[nodiscard]] bool damped(const Site<D>& n) const { return table_.holds(n); }

    /// At k = 2 pi n / size.
    [[nodiscard]] Estimate ratio(detail::Channel channel, const Site<D>& n) const {
        return detail::estimate_of(mean_of()(table_.entry(channel, n)));
    }

    /// Averages over shells of |k| that are `width` thick.
    [[nodiscard]] std::vector<Bin> by_shell(detail::Channel channel, double width) const {
        return table_.by_shell(channel, width, mean_of());
    }

    /// Averages over equal sectors of the angle to the x axis, 0 to pi/2, for k_min <= |k| < k_max.
    [[nodiscard]] std::vector<Bin> by_angle(detail::Channel channel, double k_min, double k_max,
                                            int sectors) const {
        return table_.by_angle(channel, k_min, k_max, sectors, mean_of());
    }

    /// The blocks hold ratios, so a resumed run keeps the variances that they were divided by.
    static void describe(auto& self, auto& part) {
        part("size", self.table_.size());
        std::span expected(self.expected_);
        part("expected", expected);
        part("means", self.means_);
    }

private:
    using Variances = detail::FunctionRef<std::array<double, Q>(const std::array<double, D>&)>;

    static void require_periodic(const auto& fluid) {
        detail::require_periodic(detail::Access::engine(fluid), "EquilibrationSpectrum",
                                 "Use layer_temperatures, or under shear ShearedSpectrum.");
    }

    static std::vector<detail::Wave<D>> damped_waves(const Site<D>& size) {
        auto waves = detail::independent_waves(size);
        std::erase_if(waves, [&](const auto& wave) {
            return detail::frozen_momenta<Lattice>(wave.n, size) > 0;
        });
        return waves;
    }

    [[nodiscard]] auto mean_of() const {
        detail::require_samples(samples());
        return [this](std::size_t entry) { return means_.mean(entry); };
    }

    explicit EquilibrationSpectrum(const Site<D>& size);
    void expect(double scale, Variances variances);
    void require_expected(double scale, Variances variances) const;
    void add(const std::vector<Field<D>>& moments);

    Table table_;
    detail::Fourier<D> fourier_;
    std::vector<double> expected_;
    detail::BlockMeans<float> means_; // Blocks serve only the error bars.
};

template <LatticePolicy Lattice>
EquilibrationSpectrum<Lattice>::EquilibrationSpectrum(const Site<D>& size)
    : table_(size, damped_waves(size)), fourier_(size),
      means_(table_.waves().size() * Table::columns) {}

template <LatticePolicy Lattice>
void EquilibrationSpectrum<Lattice>::expect(double scale, Variances variances) {
    for (const auto& wave : table_.waves()) {
        for (const double variance : variances(wave.k)) {
            expected_.push_back(scale * variance);
        }
    }
}

/// Two waves tell a change in kT, in the density, in f0 and in kappa.
template <LatticePolicy Lattice>
void EquilibrationSpectrum<Lattice>::require_expected(double scale, Variances variances) const {
    const auto& waves = table_.waves();
    for (const std::size_t w : {std::size_t{0}, waves.size() / 2}) {
        for (std::size_t a = 0; a < 2 && w < waves.size(); ++a) {
            if (const double ratio = scale * variances(waves[w].k)[a] / expected_[w * Q + a];
                !detail::is_positive(0.002 - std::abs(ratio - 1))) {
                detail::refuse("in equilibrium this fluid's ", a == 0 ? "density" : "momentum",
                               " has ", ratio,
                               " times the variance that this spectrum was made for, so its kT, "
                               "mean density or free energy differs. Make a new spectrum.");
            }
        }
    }
}

template <LatticePolicy Lattice>
void EquilibrationSpectrum<Lattice>::add(const std::vector<Field<D>>& moments) {
    const auto& waves = table_.waves();
    std::vector<double> ratios(waves.size() * Table::columns);
    std::vector<detail::Complex> along_k(waves.size());
    for (std::size_t a = 0; a < Q; ++a) {
        const auto modes = detail::fluctuation_modes(moments[a], fourier_);
        for (std::size_t w = 0; w < waves.size(); ++w) {
            const detail::Complex mode = modes[waves[w].index];
            ratios[w * Table::columns + a] = std::norm(mode) / expected_[w * Q + a];
            if (1 <= a && a <= D) {
                along_k[w] += mode * (waves[w].k[a - 1] / waves[w].magnitude());
            }
        }
    }
    for (std::size_t w = 0; w < waves.size(); ++w) {
        detail::add_momentum_parts<Lattice>(&ratios[w * Table::columns],
                                            std::norm(along_k[w]) / expected_[w * Q + 1]);
    }
    means_.add(ratios);
}

FLUCTLB_PRECOMPILE_BY_LATTICE(EquilibrationSpectrum)

} // namespace fluctlb
