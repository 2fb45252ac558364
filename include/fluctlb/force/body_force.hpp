#pragma once

#include <array>
#include <string_view>

#include <fluctlb/core/errors.hpp>
#include <fluctlb/force/force.hpp>

namespace fluctlb {
namespace detail {

/// A vector that is written before the dimension is known: {x, y}, {x, y, z} or a std::array.
struct AnyVector : std::array<double, 3> {
    // NOLINTBEGIN(google-explicit-constructor)
    constexpr AnyVector(double x = 0, double y = 0, double z = 0) : array{x, y, z} {}
    constexpr AnyVector(const std::array<double, 2>& v) : array{v[0], v[1], 0} {}
    constexpr AnyVector(const std::array<double, 3>& v) : array(v) {}
    // NOLINTEND(google-explicit-constructor)
};

} // namespace detail

/// A given force density, the same at every site.
struct BodyForce {
    detail::AnyVector uniform{};

    template <class Neighbors>
    [[nodiscard]] FLUCTLB_INLINE auto force_density(const Neighbors& /*site*/) const {
        std::array<typename Neighbors::Value, Neighbors::Lattice::dimension> force{};
        detail::unroll<Neighbors::Lattice::dimension>(
            [&](auto axis) { force[axis] = uniform[axis]; });
        return force;
    }

    void validate(int dimension) const {
        const std::array<double, 3>& force = uniform;
        for (const double component : force) {
            if (!detail::is_finite(component)) {
                detail::refuse("the uniform force is ", force,
                               ", but must be finite. Give it in lattice units, such as 1e-6.");
            }
        }
        if (dimension == 2 && force[2] != 0) {
            detail::refuse("the uniform force is ", force,
                           ", but on a 2D lattice its z component must be 0. Give two components.");
        }
    }

    static constexpr std::string_view name = "BodyForce";
    static void describe(auto& self, auto& part) { part("uniform", self.uniform); }
};

} // namespace fluctlb
