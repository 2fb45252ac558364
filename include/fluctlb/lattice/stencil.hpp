// How site code sees the fields around its site.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include <fluctlb/lattice/flow.hpp>
#include <fluctlb/lattice/slots.hpp>
#include <fluctlb/support/unroll.hpp>

namespace fluctlb::detail {

template <int Radius, int Steps>
constexpr bool reaches() {
    static_assert(
        Steps <= Radius,
        "fluctlb: this code reads past its radius. Raise that of its stage<R>, or give the "
        "force a member such as `static constexpr int radius = 1;`.");
    return true;
}

/// One field around one site. `read(id, offset)` is the engine's, or the predictor's.
template <class Lattice, int Radius, class Reader, std::size_t Id>
class Stencil {
public:
    using Value = typename Reader::Value;

    FLUCTLB_INLINE explicit Stencil(const Reader& read) : read_(read) {}

    /// A number, or for a velocity an array.
    [[nodiscard]] FLUCTLB_INLINE auto here() const { return along<0>(Index<0>{}); }

    /// p(x + Steps c_i)
    template <int Steps = 1, std::size_t I>
    [[nodiscard]] FLUCTLB_INLINE auto along(Index<I> /*i*/) const {
        static_assert(reaches < Radius, Steps<0 ? -Steps : Steps>());
        constexpr auto offset = scaled(Lattice::velocities[I], Steps);
        if constexpr (is_velocity(Id)) {
            return array_of<Lattice::dimension>(
                [&](auto axis) -> Value { return read_(Id + axis, offset); });
        } else {
            return Value(read_(Id, offset));
        }
    }

    /// sum_i w_i c_i [p(x + c_i) - p(x - c_i)] / (2 cs2)
    [[nodiscard]] FLUCTLB_INLINE std::array<Value, Lattice::dimension> gradient() const {
        static_assert(reaches<Radius, 1>());
        return vector_of<Lattice>(neighbors().odd, 1 / cs2);
    }

    /// (2/cs2) sum_i w_i [p(x + c_i) - p(x)]
    [[nodiscard]] FLUCTLB_INLINE Value laplacian() const {
        static_assert(reaches<Radius, 1>());
        const Value moving = contract<MomentSpace<Lattice>, 0, true>(neighbors().even, 2 / cs2);
        return moving - 2 / cs2 * (1 - Lattice::weights[0]) * here();
    }

private:
    [[nodiscard]] FLUCTLB_INLINE auto neighbors() const {
        return pair_up<Lattice>(Value(empty_sum), [this](auto i) { return this->along(i); });
    }

    const Reader& read_;
};

/// Over a site's links to walls of a fixed temperature: sum_i w_i/cs2, and the same sum with each
/// term times its wall's relative temperature.
template <class V>
struct HeldWalls {
    V weight;
    V value;
};

/// A symmetric matrix, as the rows of its lower triangle.
template <class V, std::size_t D>
using Triangle = std::array<V, D*(D + 1) / 2>;

/// G v, given entry(n) of the Triangle of G - 1.
template <class V, std::size_t D>
FLUCTLB_INLINE std::array<V, D> completed(const auto& entry, std::array<V, D> v) {
    const std::array<V, D> given = v;
    unroll<D * D>([&](auto n) {
        constexpr std::size_t row = std::max(n / D, n % D);
        v[n / D] += entry(row * (row + 1) / 2 + std::min(n / D, n % D)) * given[n % D];
    });
    return v;
}

/// The `site` argument of site code.
template <class L, int Radius, class Reader>
struct Neighborhood {
    using Lattice = L;
    using Value = typename Reader::Value;

    Reader read;

    template <std::size_t Id>
    FLUCTLB_INLINE Stencil<L, Radius, Reader, Id> operator[](SlotId<Id> /*slot*/) const {
        return Stencil<L, Radius, Reader, Id>(read);
    }
    [[nodiscard]] FLUCTLB_INLINE auto density() const { return (*this)[density_estimate]; }

    /// What the energy of nearby walls, and any outside potential, add to the chemical potential.
    [[nodiscard]] FLUCTLB_INLINE Value wall_potential() const {
        if constexpr (requires { read.wall_potential(); }) {
            return read.wall_potential();
        } else {
            return empty_sum;
        }
    }

    // The rest is for a force that transports a field.

    /// The value, or 0 if link i ends in a solid.
    template <std::size_t I>
    [[nodiscard]] FLUCTLB_INLINE Value if_open(Index<I> i, const Value& value) const {
        if constexpr (requires { read.if_open(i, value); }) {
            return read.if_open(i, value);
        } else {
            return value;
        }
    }

    /// G v. Beside a wall, the matrix G makes up for the links that a gradient or a flux along the
    /// wall lacks. The engine applies it to the force, and to the velocities that the force reads.
    [[nodiscard]] FLUCTLB_INLINE auto completed(const std::array<Value, L::dimension>& v) const {
        if constexpr (requires { read.completion(std::size_t{}); }) {
            return detail::completed([&](std::size_t n) { return read.completion(n); }, v);
        } else {
            return v;
        }
    }

    /// Of variance kT, and the same from both ends of link i. The end with the lower i owns it.
    template <std::size_t I>
    [[nodiscard]] FLUCTLB_INLINE Value link_variate(Index<I> i) const {
        constexpr std::size_t owned = std::min(I, opposite<L>(I));
        const auto variate = (*this)[SlotId<first_variate_slot + pair_number<L>(owned)>{}];
        if constexpr (owned == I) {
            return variate.here();
        } else {
            return variate.along(i);
        }
    }

    /// Only a site that may lie beside a wall has these two. The variate has the variance kT.
    [[nodiscard]] FLUCTLB_INLINE HeldWalls<Value> held_walls() const
        requires requires { read.held_walls(); }
    {
        return read.held_walls();
    }
    [[nodiscard]] FLUCTLB_INLINE Value own_variate() const {
        return (*this)[SlotId<first_variate_slot + L::size / 2>{}].here();
    }
};

} // namespace fluctlb::detail
