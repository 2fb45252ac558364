#pragma once

#include <fluctlb/lattice/cubic.hpp>

namespace fluctlb {

/// Three dimensions: rest, 6 faces and 12 edges.
struct D3Q19 {
private:
    static constexpr std::array<double, 4> shell_weights{1.0 / 3, 1.0 / 18, 1.0 / 36, 0};

public:
    static constexpr std::string_view name = "D3Q19";
    static constexpr int dimension = 3;
    static constexpr int size = 19;
    static constexpr auto velocities = detail::cubic_velocities<size>(shell_weights);
    static constexpr auto weights = detail::cubic_weights<size>(shell_weights);

    static constexpr auto polynomials = detail::cubic_basis<9>({{
        {"qx", 3, [](auto c) { return (3 * c.s - 5) * c.x; }},
        {"qy", 3, [](auto c) { return (3 * c.s - 5) * c.y; }},
        {"qz", 3, [](auto c) { return (3 * c.s - 5) * c.z; }},
        {"mx", 3, [](auto c) { return (c.y * c.y - c.z * c.z) * c.x; }},
        {"my", 3, [](auto c) { return (c.z * c.z - c.x * c.x) * c.y; }},
        {"mz", 3, [](auto c) { return (c.x * c.x - c.y * c.y) * c.z; }},
        {"eps", 4, [](auto c) { return 3 * c.s * c.s - 6 * c.s + 1; }},
        {"pixx", 4, [](auto c) { return (2 * c.s - 3) * (3 * c.x * c.x - c.s); }},
        {"piww", 4, [](auto c) { return (2 * c.s - 3) * (c.y * c.y - c.z * c.z); }},
    }});
};

} // namespace fluctlb
