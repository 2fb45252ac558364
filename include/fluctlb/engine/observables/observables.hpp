// The solver's measurements, each as a call that all ranks make together.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include <fluctlb/engine/observables/fields.hpp>
#include <fluctlb/engine/observables/probes.hpp>
#include <fluctlb/engine/observables/stress.hpp>
#include <fluctlb/engine/observables/thermometer.hpp>
#include <fluctlb/engine/observables/wall_force.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
class Observables {
public:
    static constexpr std::size_t D = Lattice::dimension;
    using Vector = std::array<double, D>;

    const Engine<Lattice, Real>& engine;

    [[nodiscard]] Field<D> moment(int a, Sites sites) const;
    [[nodiscard]] std::vector<Field<D>> moments(Sites sites) const;
    [[nodiscard]] Field<D> velocity(int axis, Sites sites) const;
    [[nodiscard]] FlowFields<D> flow(Sites sites) const;
    [[nodiscard]] Field<D> solid(Sites sites) const;
    [[nodiscard]] Field<D> transported(Sites sites) const;
    /// Takes the internal energy at a relative temperature.
    [[nodiscard]] double total_energy(FunctionRef<double(double)> internal) const;
    [[nodiscard]] Field<D> stress(const StressMethod<Lattice, Real>& method,
                                  const InteractionPressure& pressure, int alpha, int beta,
                                  Sites sites) const;
    [[nodiscard]] std::vector<double> density_at(std::span<const Vector> positions) const;
    [[nodiscard]] std::vector<Vector> velocity_at(std::span<const Vector> positions) const;
    [[nodiscard]] double total_mass() const;
    [[nodiscard]] Vector total_momentum() const;
    [[nodiscard]] double temperature() const;
    [[nodiscard]] Vector wall_force(int wall, const InteractionPressure& pressure) const;
    [[nodiscard]] Axial<D> wall_torque(int wall, const Vector& about,
                                       const InteractionPressure& pressure) const;
    [[nodiscard]] double mass_from(int reservoir) const;
};

template <class Lattice, class Real>
auto Observables<Lattice, Real>::moment(int a, Sites sites) const -> Field<D> {
    return field_call<D>(
        engine.domain(), [&] { return own_moment(engine, a); }, sites, "moment", a);
}

template <class Lattice, class Real>
auto Observables<Lattice, Real>::moments(Sites sites) const -> std::vector<Field<D>> {
    auto fields = engine.collectives().call([&] { return own_moments(engine); }, "moments");
    for (auto& own : fields) {
        own = field_call<D>(engine.domain(), [&] { return std::move(own); }, sites, "moments");
    }
    return fields;
}

template <class Lattice, class Real>
auto Observables<Lattice, Real>::velocity(int axis, Sites sites) const -> Field<D> {
    return field_call<D>(
        engine.domain(), [&] { return own_velocity(engine, axis); }, sites, "velocity", axis);
}

template <class Lattice, class Real>
auto Observables<Lattice, Real>::flow(Sites sites) const -> FlowFields<D> {
    auto fields = engine.collectives().call([&] { return own_flow_fields(engine); }, "flow");
    for (std::size_t n = 0; n <= D; ++n) {
        Field<D>& own = n < D ? fields.velocity[n] : fields.density;
        own = field_call<D>(engine.domain(), [&] { return std::move(own); }, sites, "flow");
    }
    return fields;
}

template <class Lattice, class Real>
auto Observables<Lattice, Real>::solid(Sites sites) const -> Field<D> {
    return field_call<D>(engine.domain(), [&] { return own_solid(engine); }, sites, "solid");
}

template <class Lattice, class Real>
auto Observables<Lattice, Real>::transported(Sites sites) const -> Field<D> {
    const auto field = [](const ObservedRow& row, std::size_t x) { return row.field(x); };
    return field_call<D>(
        engine.domain(), [&] { return own_field(engine, field); }, sites,
        name_of(engine.traits().transports));
}

/// The stored temperature holds all that the last step has moved.
template <class Lattice, class Real>
double Observables<Lattice, Real>::total_energy(FunctionRef<double(double)> internal) const {
    const auto energy = [&](const ObservedRow& row, std::size_t x) {
        const Real* stored = engine.populations().carried(0, engine.grid().own_row(row.index));
        return std::array{internal(row.base + stored[x]) + row.mechanical_energy(x)};
    };
    return engine.collectives().call([&] { return sum_over_sites<1>(engine, energy)[0]; },
                                     "total_energy");
}

template <class Lattice, class Real>
auto Observables<Lattice, Real>::stress(const StressMethod<Lattice, Real>& method,
                                        const InteractionPressure& pressure, int alpha, int beta,
                                        Sites sites) const -> Field<D> {
    return field_call<D>(
        engine.domain(), [&] { return own_stress(engine, method, pressure, alpha, beta); }, sites,
        "stress", alpha, beta);
}

template <class Lattice, class Real>
std::vector<double>
Observables<Lattice, Real>::density_at(std::span<const Vector> positions) const {
    const auto flows =
        engine.collectives().call([&] { return flow_at(engine, positions); }, "density_at");
    std::vector<double> densities(flows.size());
    std::ranges::transform(flows, densities.begin(), &SiteFlow<D>::density);
    return densities;
}

template <class Lattice, class Real>
auto Observables<Lattice, Real>::velocity_at(std::span<const Vector> positions) const
    -> std::vector<Vector> {
    const auto flows =
        engine.collectives().call([&] { return flow_at(engine, positions); }, "velocity_at");
    std::vector<Vector> velocities(flows.size());
    std::ranges::transform(flows, velocities.begin(), &SiteFlow<D>::velocity);
    return velocities;
}

template <class Lattice, class Real>
double Observables<Lattice, Real>::total_mass() const {
    return engine.collectives().call([&] { return conserved_totals(engine)[0]; }, "total_mass");
}

template <class Lattice, class Real>
auto Observables<Lattice, Real>::total_momentum() const -> Vector {
    const auto totals =
        engine.collectives().call([&] { return conserved_totals(engine); }, "total_momentum");
    Vector momentum{};
    std::copy(totals.begin() + 1, totals.end(), momentum.begin());
    return momentum;
}

template <class Lattice, class Real>
double Observables<Lattice, Real>::temperature() const {
    return engine.collectives().call([&] { return detail::temperature(engine); }, "temperature");
}

template <class Lattice, class Real>
auto Observables<Lattice, Real>::wall_force(int wall, const InteractionPressure& pressure) const
    -> Vector {
    return engine.collectives().call([&] { return wall_load(engine, pressure, wall).force; },
                                     "wall_force", wall);
}

template <class Lattice, class Real>
auto Observables<Lattice, Real>::wall_torque(int wall, const Vector& about,
                                             const InteractionPressure& pressure) const
    -> Axial<D> {
    return engine.collectives().call(
        [&] { return detail::wall_torque(engine, pressure, wall, about); }, "wall_torque", wall,
        about);
}

template <class Lattice, class Real>
double Observables<Lattice, Real>::mass_from(int reservoir) const {
    const auto mass = [&] {
        const WallLabel label = engine.boundaries().walls().label_of(Kind::reservoir, reservoir);
        engine.require_run();
        const double supplied = engine.supplied()[label];
        if (!is_finite(supplied)) {
            engine.require_sound_densities();
        }
        return supplied;
    };
    return engine.collectives().call(mass, "mass_from_reservoir", reservoir);
}

FLUCTLB_PRECOMPILE_BY_ENGINE(Observables)

} // namespace fluctlb::detail
