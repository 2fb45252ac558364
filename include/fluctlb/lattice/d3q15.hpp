#pragma once

#include <fluctlb/lattice/cubic.hpp>

namespace fluctlb {

/// Three dimensions: rest, 6 faces and 8 corners.
struct D3Q15 {
private:
    static constexpr std::array<double, 4> shell_weights{2.0 / 9, 1.0 / 9, 0, 1.0 / 72};

public:
    static constexpr std::string_view name = "D3Q15";
    static constexpr int dimension = 3;
    static constexpr int size = 15;
    static constexpr auto velocities = detail::cubic_velocities<size>(shell_weights);
    static constexpr auto weights = detail::cubic_weights<size>(shell_weights);

    /// chi is -2, 1, -2 on rest, face, corner, and q is chi c.
    static constexpr auto polynomials = detail::cubic_basis<5>({{
        {"chi", 4, [](auto c) { return -1.5 * c.s * c.s + 4.5 * c.s - 2; }},
        {"qx", 3, [](auto c) { return (2.5 - 1.5 * c.s) * c.x; }},
        {"qy", 3, [](auto c) { return (2.5 - 1.5 * c.s) * c.y; }},
        {"qz", 3, [](auto c) { return (2.5 - 1.5 * c.s) * c.z; }},
        {"mxyz", 3, [](auto c) { return c.x * c.y * c.z; }},
    }});
};

} // namespace fluctlb
