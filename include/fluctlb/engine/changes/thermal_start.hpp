// What can be done between `initialize` and the first step: set the clock, and draw the
// fluctuations of equilibrium.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <vector>

#include <fluctlb/engine/changes/spectral_filter.hpp>
#include <fluctlb/engine/driver/engine.hpp>
#include <fluctlb/engine/observables/totals.hpp>
#include <fluctlb/noise/normals.hpp>

namespace fluctlb::detail {

template <class Engine>
void require_untouched(const Engine& engine, const char* call) {
    engine.require_run();
    if (engine.is_under_way()) {
        refuse<std::logic_error>(call,
                                 " came after a step or after thermalize, but must come before. "
                                 "Call initialize, set_time and thermalize in this order.");
    }
}

template <class Engine>
void start_clock(Engine& engine, std::int64_t time) {
    constexpr std::int64_t latest = std::int64_t{1} << 62U;
    const auto set = [&] {
        require_untouched(engine, "set_time");
        if (time < 0 || time > latest) {
            refuse("the time is ", time, ", but must be from 0 to ", latest, ". Give it in steps.");
        }
        engine.set_time(static_cast<std::uint64_t>(time));
    };
    engine.collectives().call(set, "set_time", time);
}

/// What equilibrium needs of the policies.
struct ThermalModel {
    double kT;
    std::uint64_t seed;
    FunctionRef<double(double density, double K2)> c2;
    bool non_ideal;
    bool pressure_in_equilibrium;
    Transported transports;
    /// Over the local kT, the variance of a wave of the stored field.
    FunctionRef<double(double field, double density, double K2)> stored_variance;
};

template <class Lattice, class Real>
class ThermalStart {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t Q = Lattice::size;
    static constexpr double w0 = Lattice::weights[0];
    using Filter = SpectralFilter<Lattice>;

public:
    ThermalStart(Engine<Lattice, Real>& engine, const ThermalModel& model)
        : engine_(engine), model_(model), keys_(model.seed), mean_(engine.state().densities.mean) {}

    FLUCTLB_SETUP void run() {
        require_untouched(engine_, "thermalize");
        if (model_.non_ideal) {
            require_uniform();
        }
        const std::vector<SiteFlow<D>> given = engine_.own_flow();
        std::vector<SiteFlow<D>> flow = given;
        const auto before = conserved_totals(engine_);
        if (model_.transports != Transported::nothing) {
            shake_field(flow);
        }
        shake_density(flow);
        if (auto* bodies = engine_.bodies()) {
            of_colloids_ = bodies->thermalize(model_.kT, keys_, engine_.noise_step());
        }
        for (std::size_t axis = 0; axis < D; ++axis) {
            shake_velocity(flow, axis);
        }
        const std::vector<double> rest = rest_populations();
        engine_.restart([&](const Site<D>& /*site*/, std::size_t own) { return flow[own]; });
        shake_other_modes(given, rest);
        restore_momentum(before);
        shake_resting_masses(given);
        if (model_.transports != Transported::nothing) {
            keep_sent_velocity(given);
        }
        engine_.mark_thermalized();
    }

private:
    /// Calls visit(site, index among those held, index in the block) for each own fluid site.
    void for_each_site(FunctionRef<void(const Site<D>&, std::size_t, std::size_t)> visit) const {
        engine_.grid().for_each_own_site([&](const auto& site, std::size_t held, std::size_t own) {
            if (engine_.boundaries().is_fluid(held)) {
                visit(site, held, own);
            }
        });
    }

    [[nodiscard]] std::array<double, 4> draw(const Site<D>& site, std::size_t number) const {
        const std::size_t index = index_of(site, engine_.grid().whole());
        return normals(keys_, {engine_.noise_step(), index, Stream::start}, number);
    }

    void require_uniform() const {
        const DensityRange range = engine_.state().densities;
        if (range.highest - range.lowest > 1e-5 * mean_ ||
            engine_.boundaries().walls().has_wall_energy()) {
            refuse(
                "thermalize needs a uniform density and walls at 90 degrees, unless the fluid is "
                "ideal. This one has densities from ",
                range.lowest, " to ", range.highest,
                engine_.boundaries().walls().has_wall_energy() ? " and a wetting wall" : "",
                ". Let the noise warm it up instead.");
        }
    }

    /// The field, with each wave times the root of variance(c2(k)).
    [[nodiscard]] std::vector<double> colored(std::vector<double> white,
                                              FunctionRef<double(double)> variance) const {
        const double largest_K2 = Filter::largest_K2();
        const auto c2 = [&](double x) { return model_.c2(mean_, (x + 1) / 2 * largest_K2); };
        const auto root = [&](double x) { return std::sqrt(variance(c2(x))); };
        const bool exists = is_positive(c2(-1)) && is_positive(variance(c2(1)));
        const auto series = exists ? chebyshev_series(root) : std::vector<double>{};
        if (series.empty()) {
            refuse("at the density ", mean_, " the squared sound speed runs from ", c2(-1), " to ",
                   c2(1), ", but thermalize needs it clearly above 0, and with SwiftMRT below ",
                   cs2 / (1 - w0),
                   ". Start outside the spinodal, and then quench with set_options.");
        }
        return Filter{engine_.boundaries().walls(), engine_.domain()}.apply(series,
                                                                            std::move(white));
    }

    /// The field is drawn where the leapfrog ends, and so is independent of the momenta. Its total
    /// stays. A temperature sets the kT of all that is drawn.
    void shake_field(std::vector<SiteFlow<D>>& flow) {
        const auto values =
            transport_range(flow, engine_.boundaries(), engine_.collectives()).values;
        const auto [lowest, highest] = std::ranges::minmax(values);
        const bool wetting = engine_.boundaries().walls().has_wall_energy();
        if (highest - lowest > 1e-5 || wetting) {
            refuse("thermalize needs a uniform ", name_of(model_.transports),
                   ", and walls that leave it so. This one runs from ", lowest, " to ", highest,
                   wetting ? " and has a wetting wall" : "", ". Let the noise warm it up instead.");
        }
        model_.kT *= model_.transports == Transported::relative_temperature ? highest : 1;
        const auto variance = [&, value = highest](double x) {
            return model_.stored_variance(value, mean_, (x + 1) / 2 * Filter::largest_K2());
        };
        const auto root = [&](double x) { return std::sqrt(std::max(variance(x), 0.0)); };
        const auto series =
            is_positive(variance(-1)) ? chebyshev_series(root) : std::vector<double>{};
        if (series.empty()) {
            refuse(
                "at the ", name_of(model_.transports), " ", highest,
                " the fluid is unstable or nearly so, but thermalize needs an equilibrium. Start "
                "well outside the spinodal, and then quench with set_options.");
        }
        std::vector<double> rise(engine_.grid().sites());
        for_each_site([&](const Site<D>& site, std::size_t held, std::size_t /*own*/) {
            rise[held] = std::sqrt(model_.kT) * draw(site, 2 + Q / 4)[0];
        });
        rise =
            Filter{engine_.boundaries().walls(), engine_.domain()}.apply(series, std::move(rise));
        const double shift = total_over_fluid(rise) / fluid_sites();
        for_each_site([&](const auto& /*site*/, std::size_t held, std::size_t own) {
            flow[own].field += rise[held] - shift;
        });
    }

    /// The thermal part of the last step's velocity has already moved the field that was drawn.
    void keep_sent_velocity(const std::vector<SiteFlow<D>>& given) {
        const auto& grid = engine_.grid();
        const std::size_t first = engine_.traits().stored_numbers - D;
        for_each_site([&](const Site<D>& site, std::size_t /*held*/, std::size_t own) {
            const Row row = grid.own_row(own / grid.sites_in(1));
            for (std::size_t axis = 0; axis < D; ++axis) {
                engine_.populations().carried(first + axis, row)[site[0]] =
                    static_cast<Real>(given[own].velocity[axis]);
            }
        });
    }

    [[nodiscard]] double total_over_fluid(const std::vector<double>& held_values) const {
        ExactSum sum;
        for_each_site(
            [&](const auto&, std::size_t held, std::size_t) { sum.add(held_values[held]); });
        return sum.total(engine_.collectives());
    }

    [[nodiscard]] double fluid_sites() const {
        return static_cast<double>(engine_.boundaries().fluid_sites());
    }

    /// <|drho(k)|^2> = rho kT / c2(k) for each site. The total mass stays.
    void shake_density(std::vector<SiteFlow<D>>& flow) const {
        std::vector<double> rise(engine_.grid().sites());
        for_each_site([&](const Site<D>& site, std::size_t held, std::size_t own) {
            rise[held] = std::sqrt(flow[own].density * model_.kT / cs2) * draw(site, 0)[0];
        });
        if (model_.non_ideal) {
            rise = colored(std::move(rise), [](double c2) { return cs2 / c2; });
        }
        const double share = total_over_fluid(rise) / (mean_ * fluid_sites());
        for_each_site([&](const Site<D>& site, std::size_t held, std::size_t own) {
            double& density = flow[own].density;
            density += rise[held] - share * density;
            if (!is_positive(density + engine_.traits().density_margin)) {
                refuse("kT = ", model_.kT, " gives the density ", density, " at site ", site,
                       ". Lower kT, or use BalancedForce and leave out its least_density.");
            }
        });
    }

    /// <u^2> = kT / rho, but for the mean flow and the patterns that could never thermalize.
    void shake_velocity(std::vector<SiteFlow<D>>& flow, std::size_t axis) const {
        const double least_mass = engine_.traits().density_margin / 1000;
        const auto mass = [&](std::size_t own) { return std::max(flow[own].density, least_mass); };
        std::vector<double> u(flow.size());
        for_each_site([&](const Site<D>& site, std::size_t /*held*/, std::size_t own) {
            u[own] = std::sqrt(model_.kT / mass(own)) * draw(site, 0)[1 + axis];
        });
        for (const auto& pattern : frozen_patterns<Lattice>(engine_.grid().whole())) {
            const Site<D>& n = pattern.first;
            if (pattern.second != axis ||
                (n != Site<D>{} && !engine_.boundaries().walls().empty())) {
                continue;
            }
            const auto sign = [&](const Site<D>& site) { return sign_in(n, site); };
            std::array<ExactSum, 2> sums{};
            for_each_site([&](const Site<D>& site, std::size_t /*held*/, std::size_t own) {
                sums[0].add(sign(site) * mass(own) * u[own]);
                sums[1].add(mass(own));
            });
            auto total = totals(sums, engine_.collectives());
            if (auto* bodies = engine_.bodies(); bodies != nullptr && n == Site<D>{}) {
                total = {total[0] + of_colloids_[1 + axis], total[1] + of_colloids_[0]};
                bodies->accelerate(axis, -total[0] / total[1]);
            }
            for_each_site([&](const Site<D>& site, std::size_t /*held*/, std::size_t own) {
                u[own] -= sign(site) * total[0] / total[1];
            });
        }
        for (std::size_t own = 0; own < flow.size(); ++own) {
            flow[own].velocity[axis] += u[own];
        }
    }

    /// The density that was drawn moves with the flow, and so has changed the momentum.
    void restore_momentum(const std::array<double, 1 + D>& before) {
        const auto now = conserved_totals(engine_);
        const auto lack = array_of<D>(
            [&](auto axis) { return (before[1 + axis] - now[1 + axis]) / fluid_sites(); });
        const auto& grid = engine_.grid();
        for (std::size_t n = 0; n < grid.own_rows(); ++n) {
            const auto p = engine_.populations().row(grid.own_row(n));
            for (std::size_t i = 1; i < Q; ++i) {
                const auto gain = static_cast<Real>(Lattice::weights[i] / cs2 *
                                                    phase(lack, Lattice::velocities[i]));
                for (std::size_t x = 0; x < grid.sites_in(1); ++x) {
                    p[i][x] += engine_.boundaries().is_fluid(grid.first_site(grid.own_row(n)) + x)
                                   ? gain
                                   : 0;
                }
            }
        }
    }

    /// Those beside walls. The others are too few or too small to matter.
    void shake_resting_masses(const std::vector<SiteFlow<D>>& given) {
        const auto& grid = engine_.grid();
        auto& rows = engine_.resting().rows;
        for (std::size_t n = 0; n < rows.size(); ++n) {
            rows[n].for_each_lane(true, [&](int x, std::size_t axis, std::size_t at) {
                const double density =
                    given[grid.sites_in(n) + static_cast<std::size_t>(x)].density;
                rows[n].momenta[at] = static_cast<Real>(
                    std::sqrt(resting_mass_beside_solids * std::max(density, 0.0) * model_.kT) *
                    draw(grid.whole_site(x, grid.own_row(n)), 3 + Q / 4)[axis]);
            });
        }
    }

    /// Populations of variance w_i, less their mass and their momentum.
    [[nodiscard]] std::array<double, Q> white_modes(const Site<D>& site) const {
        std::array<double, Q> f{};
        std::array<double, 4> z{};
        double mass = 0;
        std::array<double, D> momentum{};
        for (std::size_t i = 0; i < Q; ++i) {
            z = i % 4 == 0 ? draw(site, 1 + i / 4) : z;
            f[i] = std::sqrt(Lattice::weights[i]) * z[i % 4];
            mass += f[i];
            for (std::size_t axis = 0; axis < D; ++axis) {
                momentum[axis] += f[i] * Lattice::velocities[i][axis];
            }
        }
        for (std::size_t i = 0; i < Q; ++i) {
            f[i] -= Lattice::weights[i] * (mass + phase(momentum, Lattice::velocities[i]) / cs2);
        }
        return f;
    }

    /// In Swift's model the modes that hold the rest population have another variance, as its noise
    /// does. Empty for any other scheme.
    [[nodiscard]] std::vector<double> rest_populations() const {
        if (!model_.pressure_in_equilibrium) {
            return {};
        }
        std::vector<double> white(engine_.grid().sites());
        for_each_site([&](const Site<D>& site, std::size_t held, std::size_t /*own*/) {
            white[held] = white_modes(site)[0];
        });
        return colored(std::move(white),
                       [](double c2) { return 1 + (1 - c2 / cs2) * (1 / w0 - 1); });
    }

    void shake_other_modes(const std::vector<SiteFlow<D>>& given, const std::vector<double>& rest) {
        const auto& grid = engine_.grid();
        for_each_site([&](const Site<D>& site, std::size_t held, std::size_t own) {
            const auto f = white_modes(site);
            const double extra = rest.empty() ? 0 : (rest[held] - f[0]) / (1 - w0);
            const double size = std::sqrt(given[own].density * model_.kT / cs2);
            const auto p = engine_.populations().row(grid.own_row(own / grid.sites_in(1)));
            for (std::size_t i = 0; i < Q; ++i) {
                const double shape = (i == 0 ? 1 : 0) - Lattice::weights[i];
                p[i][site[0]] += static_cast<Real>(size * (f[i] + extra * shape));
            }
        });
    }

    Engine<Lattice, Real>& engine_;
    ThermalModel model_;
    PhiloxKeys<std::uint64_t> keys_;
    double mean_;                             ///< density
    std::array<double, 1 + D> of_colloids_{}; ///< their mass, and their thermal momentum
};

template <class Scheme, class Lattice, class Real>
void thermalize(Engine<Lattice, Real>& engine, const Scheme& scheme) {
    constexpr bool in_equilibrium = is_non_ideal<typename Scheme::Collision>;
    const auto c2 = [&](double density, double K2) {
        return scheme.sound_speed_squared(density, K2);
    };
    const auto stored_variance = [&]([[maybe_unused]] double field, [[maybe_unused]] double density,
                                     [[maybe_unused]] double K2) {
        if constexpr (Scheme::has_field) {
            return scheme.force().stored_variance(field, density, K2);
        } else {
            return 0.0;
        }
    };
    const ThermalModel model{scheme.noise().kT,
                             scheme.noise().seed,
                             c2,
                             in_equilibrium || is_non_ideal<typename Scheme::Force>,
                             in_equilibrium,
                             Scheme::transports,
                             stored_variance};
    engine.collectives().call([&] { ThermalStart(engine, model).run(); }, "thermalize");
}

} // namespace fluctlb::detail
