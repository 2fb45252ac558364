// The uniform state that a linear theory expands around, read off a fluid.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string_view>

#include <fluctlb/analysis/transported_field.hpp>

namespace fluctlb::detail {

/// Refuses a field that departs from its mean by more than thermal noise and round-off explain.
template <std::size_t D>
[[gnu::noinline]] void require_uniform(std::string_view name, const Field<D>& field, double mean,
                                       double thermal, double round_off) {
    double variance = 0;
    std::size_t worst = 0;
    for (std::size_t index = 0; index < field.size(); ++index) {
        const double deviation = field.data()[index] - mean;
        variance += deviation * deviation / static_cast<double>(field.size());
        worst = std::abs(deviation) > std::abs(field.data()[worst] - mean) ? index : worst;
    }
    if (std::sqrt(variance) > 3 * thermal + round_off ||
        std::abs(field.data()[worst] - mean) > 10 * thermal + round_off) {
        refuse("the fluid is not uniform: its ", name, " is ", field.data()[worst], " at site ",
               site_of(worst, field.shape()), " and ", mean,
               " on average, while noise explains about ", thermal,
               ". Linear theory holds for a uniform fluid only. Initialize one at each phase's "
               "density, and ask for each.");
    }
}

template <class Lattice, class Collision, class Force, class Noise, class Real>
SiteFlow<Lattice::dimension>
uniform_state(const Solver<Lattice, Collision, Force, Noise, Real>& fluid) {
    require_periodic(Access::engine(fluid), "linear theory",
                     "Ask it of a second fluid with the same options.");
    if (Access::engine(fluid).boundaries().force().is_field()) {
        refuse("linear theory needs a uniform fluid, but this one's body force is a field. Ask it "
               "of a second fluid with the same options.");
    }
    const auto scheme = scheme_of(fluid);
    const double mass = fluid.total_mass();
    SiteFlow<Lattice::dimension> state{mass / static_cast<double>(volume(fluid.options().size)),
                                       fluid.total_momentum()};
    const double kT = scheme.noise().kT;
    const double c2 = scheme.sound_speed_squared(state.density, 0);
    const double round_off = sizeof(Real) < sizeof(double) ? 1e-5 : 1e-10;

    // Two phases may well have their mean inside the spinodal, but the better message is this one.
    require_uniform("density", fluid.density(), state.density,
                    std::sqrt(state.density * kT / (c2 > 0 ? c2 : cs2)), round_off * state.density);
    scheme.require_outside_spinodal(state.density);
    if constexpr (decltype(scheme)::has_field) {
        const auto field = transported_field(fluid);
        state.field = mean_of_field(field);
        const double stiffness = scheme.force().stiffness(state.field, 0);
        require_uniform(name_of(scheme.transports), field, state.field,
                        std::sqrt(std::abs(kT / scheme.force().stiffness(state.field, 0.1))),
                        round_off);
        require_field_equilibrium(state.field, stiffness);
    }
    for (std::size_t axis = 0; axis < state.velocity.size(); ++axis) {
        state.velocity[axis] /= mass;
        require_uniform("velocity", fluid.velocity(static_cast<int>(axis)), state.velocity[axis],
                        std::sqrt(kT / state.density), round_off);
    }
    return state;
}

} // namespace fluctlb::detail
