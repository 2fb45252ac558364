#pragma once

#include <fluctlb/lattice/cubic.hpp>

namespace fluctlb {

/// Three dimensions: rest, 6 faces, 12 edges and 8 corners.
struct D3Q27 {
private:
    static constexpr std::array<double, 4> shell_weights{8.0 / 27, 2.0 / 27, 1.0 / 54, 1.0 / 216};

public:
    static constexpr std::string_view name = "D3Q27";
    static constexpr int dimension = 3;
    static constexpr int size = 27;
    static constexpr auto velocities = detail::cubic_velocities<size>(shell_weights);
    static constexpr auto weights = detail::cubic_weights<size>(shell_weights);

    /// The ghosts are products of Hermite polynomials, one for each axis.
    static constexpr auto polynomials = detail::cubic_basis<17>({{
        {"hxxy", 3, [](auto c) { return (c.x * c.x - cs2) * c.y; }},
        {"hxxz", 3, [](auto c) { return (c.x * c.x - cs2) * c.z; }},
        {"hxyy", 3, [](auto c) { return c.x * (c.y * c.y - cs2); }},
        {"hxyz", 3, [](auto c) { return c.x * c.y * c.z; }},
        {"hxzz", 3, [](auto c) { return c.x * (c.z * c.z - cs2); }},
        {"hyyz", 3, [](auto c) { return (c.y * c.y - cs2) * c.z; }},
        {"hyzz", 3, [](auto c) { return c.y * (c.z * c.z - cs2); }},
        {"hxxyy", 4, [](auto c) { return (c.x * c.x - cs2) * (c.y * c.y - cs2); }},
        {"hxxyz", 4, [](auto c) { return (c.x * c.x - cs2) * c.y * c.z; }},
        {"hxxzz", 4, [](auto c) { return (c.x * c.x - cs2) * (c.z * c.z - cs2); }},
        {"hxyyz", 4, [](auto c) { return c.x * (c.y * c.y - cs2) * c.z; }},
        {"hxyzz", 4, [](auto c) { return c.x * c.y * (c.z * c.z - cs2); }},
        {"hyyzz", 4, [](auto c) { return (c.y * c.y - cs2) * (c.z * c.z - cs2); }},
        {"hxxyyz", 5, [](auto c) { return (c.x * c.x - cs2) * (c.y * c.y - cs2) * c.z; }},
        {"hxxyzz", 5, [](auto c) { return (c.x * c.x - cs2) * c.y * (c.z * c.z - cs2); }},
        {"hxyyzz", 5, [](auto c) { return c.x * (c.y * c.y - cs2) * (c.z * c.z - cs2); }},
        {"hxxyyzz", 6,
         [](auto c) { return (c.x * c.x - cs2) * (c.y * c.y - cs2) * (c.z * c.z - cs2); }},
    }});
};

} // namespace fluctlb
