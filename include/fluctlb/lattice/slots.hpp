// The fields that a force works with, and how it declares them.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <tuple>

#include <fluctlb/support/attributes.hpp>

namespace fluctlb {

/// A second conserved field, which a force moves along the links.
enum class Transported : std::uint8_t { nothing, composition, relative_temperature };

namespace detail {

/// The field is stored less this, which is also where it starts unless it is given.
constexpr double base_value(Transported field) {
    return field == Transported::relative_temperature ? 1 : 0;
}

constexpr const char* name_of(Transported field) {
    return std::array{"such field", "composition",
                      "relative temperature"}[static_cast<std::size_t>(field)];
}

/// For a fluid that has the member which reads the field. An AnySolver always has, and must be
/// asked.
template <class Fluid>
bool holds_field(const Fluid& fluid, [[maybe_unused]] Transported field) {
    if constexpr (requires { fluid.transports(); }) {
        return fluid.transports() == field;
    } else {
        return true;
    }
}

template <std::size_t Id>
struct SlotId {
    static constexpr std::size_t id = Id;
};

/// sum_i f_i
inline constexpr SlotId<0> population_sum{};
/// Starts as the population sum, plus an offset if the force carries one. Stages may refine it.
inline constexpr SlotId<1> density_estimate{};

/// Only a force that transports a field has more. A velocity takes three, whatever the dimension.
inline constexpr std::size_t plain_slot_count = 6;
inline constexpr std::size_t first_velocity_slot = 10;
/// Beside a transported field, each site carries its velocity after the collision, (j + F)/rho.
/// Across a Lees-Edwards plane a stencil sees a velocity in its own frame.
inline constexpr SlotId<first_velocity_slot> sent_velocity{};
/// The mean of that and the populations' j/rho, now that they have streamed.
inline constexpr SlotId<first_velocity_slot + 3> midway_velocity{};
/// One for each link that a site owns, and then one for the site itself.
inline constexpr std::size_t first_variate_slot = first_velocity_slot + 6;
inline constexpr std::size_t slot_count = first_variate_slot + 14;

inline constexpr int widest_radius = 2;

constexpr bool is_velocity(std::size_t slot) {
    return first_velocity_slot <= slot && slot < first_variate_slot;
}

/// Of a slot that is a velocity's.
constexpr std::size_t axis_of(std::size_t slot) {
    return (slot - first_velocity_slot) % 3;
}

template <int Radius, class Formula, std::size_t... Id>
struct Stage {
    static_assert(0 <= Radius && Radius <= widest_radius,
                  "fluctlb: a stage's radius must be 0, 1 or 2. Chain stages to reach further.");
    static constexpr std::array outputs{Id...};

    Formula formula;
};

/// Output n of a stage's formula, which gives an array if it has several.
template <class V, std::size_t N>
FLUCTLB_INLINE V output_of(const std::array<V, N>& values, std::size_t n) {
    return values[n];
}

template <class V>
FLUCTLB_INLINE V output_of(const V& value, std::size_t /*n*/) {
    return value;
}

} // namespace detail

/// Names a scalar field that a force may compute. It has four, or eight if it transports a field.
template <std::size_t N>
    requires(N + 2 < detail::first_velocity_slot)
using Slot = detail::SlotId<N + 2>;

/// The slots that a force fills at each site for the next step, as in `Carried{memory}`.
template <std::size_t... Id>
struct Carried {
    static constexpr std::array<std::size_t, sizeof...(Id)> slots{Id...};

    constexpr explicit Carried(detail::SlotId<Id>... /*slots*/) {}
};

/// Sets `slot` to formula(site) everywhere. The formula reads earlier stages within Radius sites.
template <int Radius, std::size_t Id, class Formula>
detail::Stage<Radius, Formula, Id> stage(detail::SlotId<Id> /*slot*/, Formula formula) {
    return {formula};
}

/// The same for several slots, in a force that transports a field. The formula gives an array of
/// their values, and reads none of them.
template <int Radius, std::size_t... Id, class Formula>
detail::Stage<Radius, Formula, Id...> stage(std::tuple<detail::SlotId<Id>...> /*slots*/,
                                            Formula formula) {
    return {formula};
}

} // namespace fluctlb
