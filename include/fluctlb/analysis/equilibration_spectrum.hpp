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
#include <fluctlb/analysis/transported_field.hpp>
#include <fluctlb/engine/scheme/equilibrium_variances.hpp>

namespace fluctlb {

/// Accumulates equilibration ratios, <|m_a(k)|^2> / (sites G_aa(k)), from snapshots of a uniform
/// fluid. A ratio is 1 where mode a has the set temperature. Wherever a call takes a channel, that
/// is the index of a moment, a Momentum, or a Transported field.
template <LatticePolicy Lattice>
class EquilibrationSpectrum {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t Q = Lattice::size;
    using Table = detail::RatioTable<Lattice>;

public:
    /// Takes G from the fluid's kT, free energy and mean density, and the mean of any transported
    /// field. It takes no snapshot.
    template <class... Policies>
    explicit EquilibrationSpectrum(const Solver<Lattice, Policies...>& fluid)
        : EquilibrationSpectrum(fluid.options().size, detail::scheme_of(fluid).transports) {
        require_periodic(fluid);
        const auto scheme = detail::scheme_of(fluid);
        const auto sites = static_cast<double>(detail::volume(table_.size()));
        const double density = fluid.total_mass() / sites;
        detail::require_above("kT", scheme.noise().kT, 0,
                              "Equilibration ratios need noise; try FDBENoise.");
        scheme.require_outside_spinodal(density);
        double field = 0;
        if constexpr (decltype(scheme)::has_field) {
            field = detail::mean_of_field(detail::transported_field(fluid));
            detail::require_field_equilibrium(field, scheme.force().stiffness(field, 0));
        }
        expect(sites * scheme.noise().kT, [&](const auto& k) {
            return detail::equilibrium_variances(scheme, density, field, k);
        });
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
        auto moments = fluid.moments();
        const auto& scheme = detail::scheme_of(fluid);
        if (scheme.transports != table_.field()) {
            detail::refuse("the fluid's force is of another kind than this spectrum was made for. "
                           "Make a new spectrum.");
        }
        double field = 0;
        if constexpr (detail::SchemeOf<Solver<Lattice, Policies...>>::has_field) {
            field = detail::mean_of_field(moments.emplace_back(detail::transported_field(fluid)));
        }
        const double mass = std::accumulate(moments[0].begin(), moments[0].end(), 0.0);
        const auto sites = static_cast<double>(moments[0].size());
        require_expected(sites * scheme.noise().kT, [&](const auto& k) {
            return detail::equilibrium_variances(scheme, mass / sites, field, k);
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
    using Variances = detail::FunctionRef<std::array<double, Q + 1>(const std::array<double, D>&)>;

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

    /// The moments, and any transported field.
    [[nodiscard]] std::size_t fields() const { return table_.columns() - 2; }

    EquilibrationSpectrum(const Site<D>& size, Transported field);
    void expect(double scale, Variances variances);
    void require_expected(double scale, Variances variances) const;
    void add(const std::vector<Field<D>>& moments);

    Table table_;
    detail::Fourier<D> fourier_;
    std::vector<double> expected_;
    detail::BlockMeans<float> means_; // Blocks serve only the error bars.
};

template <LatticePolicy Lattice>
EquilibrationSpectrum<Lattice>::EquilibrationSpectrum(const Site<D>& size, Transported field)
    : table_(size, damped_waves(size), field), fourier_(size),
      means_(table_.waves().size() * table_.columns()) {}

template <LatticePolicy Lattice>
void EquilibrationSpectrum<Lattice>::expect(double scale, Variances variances) {
    for (const auto& wave : table_.waves()) {
        const auto all = variances(wave.k);
        for (std::size_t a = 0; a < fields(); ++a) {
            expected_.push_back(scale * all[a]);
        }
    }
}

/// Two waves tell a change in kT, in the density, in f0 and in kappa.
template <LatticePolicy Lattice>
void EquilibrationSpectrum<Lattice>::require_expected(double scale, Variances variances) const {
    const auto& waves = table_.waves();
    // The mean relative temperature trades energy with the populations, and so wanders.
    const bool wanders = table_.field() == Transported::relative_temperature && !waves.empty();
    const double tolerance =
        0.002 +
        (wanders ? 20 * std::sqrt(Q * std::pow(expected_[Q], 2) /
                                  std::pow(static_cast<double>(detail::volume(table_.size())), 3))
                 : 0);
    for (const std::size_t w : {std::size_t{0}, waves.size() / 2}) {
        for (const std::size_t a : {std::size_t{0}, std::size_t{1}, Q}) {
            if (a >= fields() || w >= waves.size()) {
                continue;
            }
            if (const double ratio = scale * variances(waves[w].k)[a] / expected_[w * fields() + a];
                !detail::is_positive(tolerance - std::abs(ratio - 1))) {
                detail::refuse(
                    "in equilibrium this fluid's ",
                    a == Q   ? detail::name_of(table_.field())
                    : a == 0 ? "density"
                             : "momentum",
                    " has ", ratio,
                    " times the variance that this spectrum was made for, so its kT, "
                    "mean density or free energy differs. Make a new spectrum.",
                    table_.field() == Transported::relative_temperature
                        ? " The noise cools a cold start a little, so make it after the warm-up."
                        : "");
            }
        }
    }
}

template <LatticePolicy Lattice>
void EquilibrationSpectrum<Lattice>::add(const std::vector<Field<D>>& moments) {
    const auto& waves = table_.waves();
    std::vector<double> ratios(waves.size() * table_.columns());
    std::vector<detail::Complex> along_k(waves.size());
    for (std::size_t a = 0; a < fields(); ++a) {
        const auto modes = detail::fluctuation_modes(moments[a], fourier_);
        for (std::size_t w = 0; w < waves.size(); ++w) {
            const detail::Complex mode = modes[waves[w].index];
            ratios[w * table_.columns() + (a < Q ? a : Table::field_column)] =
                std::norm(mode) / expected_[w * fields() + a];
            if (1 <= a && a <= D) {
                along_k[w] += mode * (waves[w].k[a - 1] / waves[w].magnitude());
            }
        }
    }
    for (std::size_t w = 0; w < waves.size(); ++w) {
        detail::add_momentum_parts<Lattice>(&ratios[w * table_.columns()],
                                            std::norm(along_k[w]) / expected_[w * fields() + 1]);
    }
    means_.add(ratios);
}

FLUCTLB_PRECOMPILE_BY_LATTICE(EquilibrationSpectrum)

} // namespace fluctlb
