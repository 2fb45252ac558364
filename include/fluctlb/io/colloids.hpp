// The colloids of a fluid as a table, and as points for ParaView.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include <fluctlb/boundary/colloid.hpp>
#include <fluctlb/io/csv.hpp>
#include <fluctlb/io/vtk_series.hpp>

namespace fluctlb {

/// An empty table, with the columns that `add_colloids` fills.
template <std::size_t D>
CsvTable colloid_table() {
    std::vector<std::string> columns{"step", "colloid", "radius", "mass"};
    for (const std::string name : {"", "velocity_", "spin_", "force_", "torque_"}) {
        const bool about_z_alone = D == 2 && (name == "spin_" || name == "torque_");
        for (const char axis : about_z_alone ? std::string("z") : std::string("xyz", D)) {
            columns.push_back(name + axis);
        }
    }
    return CsvTable(columns);
}

/// A row for each colloid as it is now. Every rank has them all.
template <class Fluid>
void add_colloids(CsvTable& table, const Fluid& fluid) {
    for (int n = 0; n < fluid.colloids(); ++n) {
        const auto colloid = fluid.colloid(n);
        table.row(fluid.time(), n, colloid.radius, colloid.mass, colloid.position, colloid.velocity,
                  colloid.spin, colloid.force, colloid.torque);
    }
}

namespace detail {

/// With all three components. A rotation in 2D is about z.
template <std::size_t N>
std::array<double, 3> in_space(const std::array<double, N>& vector) {
    std::array<double, 3> all{};
    std::copy(vector.begin(), vector.end(), all.begin() + (N == 1 ? 2 : 0));
    return all;
}

template <class Fluid>
std::string colloids_as_polydata(const Fluid& fluid, const VtkGeometry& geometry) {
    require_geometry(geometry);
    const auto array = [&](const char* type, const char* name, int components, const auto& value) {
        std::string xml = "<DataArray format=\"ascii\"" + xml_attribute("type", type) +
                          xml_attribute("Name", name) +
                          xml_attribute("NumberOfComponents", to_text(components)) + ">\n";
        for (int n = 0; n < fluid.colloids(); ++n) {
            xml += to_text(value(n, fluid.colloid(n))) + "\n";
        }
        return xml + "</DataArray>\n";
    };
    const auto point = [&](int /*number*/, const auto& colloid) {
        auto at = geometry.origin;
        for (std::size_t axis = 0; axis < colloid.position.size(); ++axis) {
            const double length = fluid.options().size[axis];
            const double x = colloid.position[axis];
            at[axis] += geometry.spacing * (x - length * std::floor((x + 0.5) / length));
        }
        return at;
    };
    const auto vector = [&](const char* name, const auto& of) {
        return array("Float64", name, 3,
                     [&](int, const auto& colloid) { return in_space(of(colloid)); });
    };
    const std::string count = to_text(fluid.colloids());
    return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"PolyData\" "
           "version=\"1.0\">\n"
           "<PolyData>\n<Piece" +
           xml_attribute("NumberOfPoints", count) + xml_attribute("NumberOfVerts", count) +
           ">\n<PointData Scalars=\"radius\" Vectors=\"velocity\">\n" +
           array("Float64", "radius", 1,
                 [&](int, const auto& c) { return geometry.spacing * c.radius; }) +
           vector("velocity", [](const auto& c) { return c.velocity; }) +
           vector("spin", [](const auto& c) { return components(c.spin); }) +
           vector("force", [](const auto& c) { return c.force; }) +
           vector("torque", [](const auto& c) { return components(c.torque); }) +
           "</PointData>\n<Points>\n" + array("Float64", "position", 3, point) +
           "</Points>\n<Verts>\n" +
           array("Int32", "connectivity", 1, [](int n, const auto&) { return n; }) +
           array("Int32", "offsets", 1, [](int n, const auto&) { return n + 1; }) +
           "</Verts>\n</Piece>\n</PolyData>\n</VTKFile>\n";
}

} // namespace detail

/// A point for each colloid, inside the box, with `radius`, `velocity`, `spin`, `force` and
/// `torque`. The geometry scales positions and radii. Any older file stays until this one is whole.
template <class Fluid>
void write_vtp(const Fluid& fluid, const std::filesystem::path& path,
               const VtkGeometry& geometry = {}) {
    const detail::Collectives collectives = detail::collectives_of(fluid);
    const auto write = [&] {
        if (collectives.rank() == 0) {
            detail::write_text(detail::colloids_as_polydata(fluid, geometry), path);
        }
    };
    collectives.call(write, "write_vtp");
}

/// As `write_frame`, for a series of those files. Give it an index of its own.
template <class Fluid>
void write_colloid_frame(const Fluid& fluid, std::int64_t step, const std::filesystem::path& index,
                         const VtkGeometry& geometry = {}) {
    detail::add_frame(detail::collectives_of(fluid), step, index, ".vtp",
                      [&](const std::filesystem::path& path) { write_vtp(fluid, path, geometry); });
}

} // namespace fluctlb
