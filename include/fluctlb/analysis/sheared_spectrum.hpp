#pragma once

#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include <fluctlb/analysis/estimate.hpp>
#include <fluctlb/analysis/fluid_modes.hpp>
#include <fluctlb/numerics/calculus.hpp>

namespace fluctlb {
namespace detail {

/// The transverse velocity's spectrum under shear over that at rest, by linearized hydrodynamics:
///     (2 nu/k^2) int_0^inf q^4 exp(-2 nu int_0^s q^2) ds,     q(s) = |(kx, ky + rate kx s)|
inline double sheared_ratio(const std::array<double, 2>& k, double rate, double nu) {
    const double drift = rate * k[0];
    const double k2 = dot(k, k);
    const auto decay = [&](double s) {
        return 2 * nu * s * (k2 + drift * s * (k[1] + drift * s / 3));
    };
    constexpr double forgotten = 40;
    double end = 1;
    while (decay(end) < forgotten) {
        end *= 2;
    }
    end = bisect(0, end, [&](double s) { return decay(s) < forgotten; });
    return 2 * nu / k2 * integral(0, end, [&](double s) {
               return std::pow(k[0] * k[0] + std::pow(k[1] + drift * s, 2), 2) *
                      std::exp(-decay(s));
           });
}

} // namespace detail

/// Accumulates the spectrum of the transverse velocity in the plane of shear, over its value in
/// equilibrium. In 3D it takes the waves with k_z = 0. Each n collects the wave that at the time of
/// a snapshot lies nearest to 2 pi n / size.
class ShearedSpectrum {
public:
    /// Takes the fluid's kT, density, viscosity and shear rate. It takes no snapshot.
    template <class... Policies>
    explicit ShearedSpectrum(const Solver<Policies...>& fluid)
        : size_{fluid.options().size[0], fluid.options().size[1]}, rate_(fluid.shear_rate()),
          kT_(fluid.options().noise.kT), fourier_(size_), means_(detail::volume(size_)) {
        detail::require_above("kT", kT_, 0, "A spectrum needs noise; try FDBENoise.");
        require_fits(fluid);
        viscosity_ = viscosity_of(fluid, fluid.total_mass());
    }

    /// Adds one snapshot. Take them at even intervals, once the flow is steady.
    template <class... Policies>
    void sample(const Solver<Policies...>& fluid) {
        means_.require_present();
        require_fits(fluid);
        const auto moments = fluid.moments();
        const auto& plane = detail::Access::engine(fluid).boundaries().plane();
        std::array<std::vector<detail::Complex>, 2> momentum;
        momentum.fill(std::vector<detail::Complex>(detail::volume(size_)));
        double mass = 0;
        for (std::size_t index = 0; index < moments[0].size(); ++index) {
            const std::size_t place = index % momentum[0].size();
            const double density = moments[0].data()[index];
            const int y = static_cast<int>(place / static_cast<std::size_t>(size_[0]));
            momentum[0][place] += moments[1].data()[index] - density * plane.speed_at(y);
            momentum[1][place] += moments[2].data()[index];
            mass += density;
        }
        if (const double viscosity = viscosity_of(fluid, mass);
            fluid.options().noise.kT != kT_ || std::abs(viscosity / viscosity_ - 1) > 0.002) {
            detail::refuse("the fluid has kT = ", fluid.options().noise.kT, " and the viscosity ",
                           viscosity, ", but this spectrum was made for ", kT_, " and ", viscosity_,
                           ". Make a new spectrum.");
        }
        add(momentum, mass, plane.offset());
    }

    [[nodiscard]] std::size_t samples() const { return means_.samples(); }

    /// 1 in a fluid at rest.
    [[nodiscard]] Estimate ratio(const Site<2>& n) const {
        return detail::estimate_of(means_.mean(place_of(n)));
    }

    /// Linearized hydrodynamics, averaged over the wavevectors that were sampled. It holds for long
    /// waves only.
    [[nodiscard]] double predicted(const Site<2>& n) const {
        const Site<2> folded = detail::site_of(place_of(n), size_);
        double sum = 0;
        for (std::size_t bin = 0; bin < offsets_.size(); ++bin) {
            if (offsets_[bin] > 0) {
                const double offset = static_cast<double>(bin) * size_[0] / offset_bins;
                const auto k = detail::sheared_wavevector(folded, size_, offset);
                sum += offsets_[bin] * detail::sheared_ratio(k, rate_, viscosity_);
            }
        }
        return sum / static_cast<double>(samples());
    }

    static void describe(auto& self, auto& part) {
        part("size", std::as_const(self.size_));
        part("rate", std::as_const(self.rate_));
        part("kT", std::as_const(self.kT_));
        part("viscosity", self.viscosity_);
        std::span offsets(self.offsets_);
        part("offsets", offsets);
        part("means", self.means_);
    }

private:
    static constexpr int offset_bins = 1024;

    static double viscosity_of(const auto& fluid, double mass) {
        const auto sites = static_cast<double>(detail::volume(fluid.options().size));
        const auto rates = detail::scheme_of(fluid).rates(mass / sites);
        double viscosity = 0;
        for (const Mode& mode : fluid.modes) {
            if (mode.kind == ModeKind::shear) {
                viscosity = cs2 * (1 / rates[static_cast<std::size_t>(mode.index)] - 0.5);
            }
        }
        return viscosity;
    }

    void require_fits(const auto& fluid) const {
        if (const int count = fluid.walls() + fluid.reservoirs() + fluid.colloids(); count > 0) {
            detail::refuse(
                "ShearedSpectrum needs a box without walls, reservoirs and colloids, but the "
                "fluid has ",
                count, ". Use structure_factor(fluid, field).");
        }
        const Site<2> size{fluid.options().size[0], fluid.options().size[1]};
        if (size != size_ || fluid.shear_rate() != rate_) {
            detail::refuse("the fluid has size ", size, " and shear rate ", fluid.shear_rate(),
                           ", but this spectrum was made for ", size_, " and ", rate_,
                           ". Make a spectrum for each.");
        }
    }

    [[nodiscard]] std::size_t place_of(const Site<2>& n) const {
        detail::require_samples(samples());
        const std::size_t place = detail::index_of(n, size_);
        if (place == 0) {
            detail::refuse("n is ", n, ", but k = 0 has no transverse direction. Take another n.");
        }
        return place;
    }

    void add(std::array<std::vector<detail::Complex>, 2>& momentum, double mass, double offset) {
        for (auto& component : momentum) {
            detail::sheared_transform(component, size_, offset, fourier_);
        }
        std::vector<double> ratios(momentum[0].size());
        for (std::size_t place = 1; place < ratios.size(); ++place) {
            const auto k = detail::sheared_wavevector(detail::site_of(place, size_), size_, offset);
            ratios[place] = std::norm(k[0] * momentum[1][place] - k[1] * momentum[0][place]) /
                            (detail::dot(k, k) * mass * kT_);
        }
        means_.add(ratios);
        const auto bin = static_cast<int>(std::lround(offset / size_[0] * offset_bins));
        ++offsets_[static_cast<std::size_t>(detail::wrap(bin, offset_bins))];
    }

    Site<2> size_;
    double rate_;
    double kT_;
    double viscosity_ = 0;
    detail::Fourier<2> fourier_;
    detail::BlockMeans<float> means_;
    std::vector<double> offsets_ = std::vector<double>(offset_bins); ///< snapshots at each offset
};

} // namespace fluctlb
